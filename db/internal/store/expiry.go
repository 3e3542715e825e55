package store

import (
	"cmp"
	"container/heap"
	"context"
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
)

// RemoveBefore removes the edges whose times lie before a time, and returns how many. It reads only those, and
// a few ahead, which spare the next calls a read. It may leave vertices for [Txn.DropStranded].
func (t *Txn) RemoveBefore(before int64) (removed int, err error) {
	if before <= t.Earliest {
		return 0, nil
	}
	if t.expiredEnds == nil {
		t.expiredEnds = idSet{}
	}
	earlier := t.changed[layers.Removed]
	due := t.work.due
	for due != nil && len(due.rows) > 0 && due.rows[0].Time < before && err == nil {
		if row := due.takeFirst(); due.dropped[row.ID] {
			delete(due.dropped, row.ID)
		} else {
			t.noteEnds(&row)
			err = t.apply(&layers.Change{Row: row, Side: layers.Removed})
		}
	}
	if err == nil && (due == nil || due.until < before-1) {
		err = t.removeFromTimelines(before)
	}
	t.Earliest = before
	return int(t.changed[layers.Removed] - earlier), cmp.Or(err, context.Cause(t.ctx))
}

func (t *Txn) noteEnds(expired *columns.Row) {
	t.expiredEnds.add(expired.Pair.Vertex())
	t.expiredEnds.add(expired.Pair.Neighbor())
}

func (t *Txn) removeFromTimelines(before int64) error {
	period := layers.Period{Since: t.Earliest, Until: math.MaxInt64}
	if due := t.work.due; due != nil {
		period.Since = max(period.Since, due.until+1)
	}
	next := &dueEdges{until: math.MaxInt64}
	err := t.edges.ScanPeriod(t.ctx, layers.Added, period, func(rows []columns.Row) error {
		expired := sort.Search(len(rows), func(i int) bool { return rows[i].Time >= before })
		for i := range rows[:expired] {
			t.noteEnds(&rows[i])
		}
		if err := t.removeRows(rows[:expired]); err != nil {
			return err
		}
		next.rows = append(next.rows, rows[expired:]...)
		if len(next.rows) < t.store.thresholds.DueAhead {
			return nil
		}
		next.until = next.rows[len(next.rows)-1].Time - 1 // more of the last time may follow
		next.rows = slices.DeleteFunc(next.rows, func(row columns.Row) bool { return row.Time > next.until })
		return disk.ErrStop
	})
	t.work.due = next
	if errors.Is(err, disk.ErrStop) {
		return nil
	}
	return err
}

// dueEdges is every edge whose time is at most until, as a heap with the earliest first.
type dueEdges struct {
	rows    []columns.Row
	until   int64
	dropped map[columns.ID]bool // rows that have been removed otherwise
}

// drop notes that an edge has been removed. d may be nil.
func (d *dueEdges) drop(row *columns.Row) {
	if d != nil && row.Time != NoTime && row.Time <= d.until && !layers.IsBare(row) {
		remember(&d.dropped, row.ID, true)
	}
}

// add takes a new edge that has a time. d may be nil.
func (d *dueEdges) add(row *columns.Row) {
	if d == nil || row.Time > d.until {
		return
	}
	if d.dropped[row.ID] { // the id is in use again, so the heap still holds an edge that has gone
		d.rows[slices.IndexFunc(d.rows, func(old columns.Row) bool { return old.ID == row.ID })] = *row
		delete(d.dropped, row.ID)
		return
	}
	d.rows = append(d.rows, *row)
	heap.Fix(d, len(d.rows)-1)
}

// takeFirst is heap.Pop without an allocation.
func (d *dueEdges) takeFirst() columns.Row {
	first, last := d.rows[0], len(d.rows)-1
	d.rows[0] = d.rows[last]
	d.rows = d.rows[:last]
	if last > 0 {
		heap.Fix(d, 0)
	}
	return first
}

func (d *dueEdges) Len() int           { return len(d.rows) }
func (d *dueEdges) Less(i, j int) bool { return d.rows[i].Time < d.rows[j].Time }
func (d *dueEdges) Swap(i, j int)      { d.rows[i], d.rows[j] = d.rows[j], d.rows[i] }
func (d *dueEdges) Push(any)           { panic("rows come by add") }
func (d *dueEdges) Pop() any           { panic("rows leave by takeFirst") }

// CountBefore returns how many edges [Txn.RemoveBefore] would remove. It reads nothing if that has read them ahead.
func (t *Txn) CountBefore(before int64) (n int64, err error) {
	if before <= t.Earliest {
		return 0, nil
	}
	if due := t.work.due; due != nil && due.until >= before-1 {
		return due.countBefore(before, 0), nil
	}
	err = t.scanFromEarliest(func(rows []columns.Row) bool {
		earlier := sort.Search(len(rows), func(i int) bool { return rows[i].Time >= before })
		n += int64(earlier)
		return earlier == len(rows)
	})
	return n, err
}

// countBefore counts in the part of the heap below a position.
func (d *dueEdges) countBefore(before int64, at int) (n int64) {
	if at >= len(d.rows) || d.rows[at].Time >= before {
		return 0
	}
	if !d.dropped[d.rows[at].ID] {
		n = 1
	}
	return n + d.countBefore(before, 2*at+1) + d.countBefore(before, 2*at+2)
}

// NthTime returns the time of the edge that has n others before it in order of time, or NoTime.
func (t *Txn) NthTime(n int64) (time int64, err error) {
	time = NoTime
	if n < 0 {
		return time, nil
	}
	err = t.scanFromEarliest(func(rows []columns.Row) bool {
		if n < int64(len(rows)) {
			time = rows[n].Time
		}
		n -= int64(len(rows))
		return n >= 0
	})
	return time, err
}

func (t *Txn) scanFromEarliest(visit func([]columns.Row) (more bool)) error {
	err := t.edges.ScanPeriod(t.ctx, layers.Added, layers.Period{Since: t.Earliest, Until: math.MaxInt64}, func(rows []columns.Row) error {
		if !visit(rows) {
			return disk.ErrStop
		}
		return nil
	})
	if errors.Is(err, disk.ErrStop) {
		return nil
	}
	return err
}
