package store

import (
	"errors"
	"math"
	"sort"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
)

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
