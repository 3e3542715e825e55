package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// AddEdge adds an edge between ids.
func (t *Txn) AddEdge(from, to uint32, d *Attributes) error {
	_, err := t.addEdge(pairs.Make(from, to), d)
	return err
}

// AddLink is AddEdge for a caller who needs the new link. That of a bare edge takes a read.
func (t *Txn) AddLink(from, to uint32, d *Attributes) (cycles.Link, error) {
	row, err := t.addEdge(pairs.Make(from, to), d)
	if err != nil {
		return cycles.Link{}, err
	}
	if layers.IsBare(&row) {
		return bareLink(row.Pair, t.Nearby().bareEdges(row.Pair)-1), t.Err()
	}
	return t.linkOf(&row), nil
}

func (t *Txn) addEdge(p pairs.Pair, d *Attributes) (columns.Row, error) {
	if t.Edges >= layers.MaxEdges {
		return columns.Row{}, fmt.Errorf("a graph holds at most %d edges", layers.MaxEdges)
	}
	c := layers.Change{Row: layers.Bare(p)}
	if !d.Bare() {
		id := columns.ID{Pair: p, Time: d.Time, Serial: t.newSerial(p, d.Time)}
		c.Row = columns.NewRow(id, d.Amount, d.Label, d.InSheets())
	}
	if d.InSheets() {
		t.NoteProperties(d.Properties)
		t.Keyed = d.Key != ""
		c.Properties = d.AppendSheeted(make([]byte, 0, len(d.Key)+4))
		t.heldProperties += int64(len(c.Properties))
	}
	if d.Time != NoTime {
		t.Earliest = min(t.Earliest, d.Time)
		t.work.due.add(&c.Row)
	}
	return c.Row, t.apply(&c)
}

// RemoveBetween removes the edges from u to v, or in an undirected graph between them, that have all the attributes
// that a pattern gives. It returns how many.
func (t *Txn) RemoveBetween(u, v uint32, pattern *Attributes) (removed int, err error) {
	var time *int64
	if pattern.Time != NoTime {
		time = &pattern.Time
	}
	rows, err := t.edgesBetween(pairs.Make(u, v), time)
	if pattern.Amount != "" || pattern.Label != "" || len(pattern.Properties) > 0 {
		rows = slices.DeleteFunc(rows, func(row columns.Row) bool {
			d, failure := t.comparedAttributes(&row, false)
			err = cmp.Or(err, failure)
			return !d.Fits(pattern)
		})
	}
	if err != nil {
		return 0, err
	}
	return len(rows), t.removeRows(rows)
}

// RemoveLinks removes edges that a scan of the transaction has given with their times, in the order of that scan, and
// returns how many. A bare one stands for all the bare edges of its pair.
func (t *Txn) RemoveLinks(links []cycles.Link) (removed int, err error) {
	for len(links) > 0 {
		p := pairs.Make(links[0].From, links[0].To)
		chosen, bare := map[columns.ID]bool{}, false
		for ; len(links) > 0 && pairs.Make(links[0].From, links[0].To) == p; links = links[1:] {
			l := &links[0]
			chosen[columns.ID{Pair: p, Time: l.Time, Serial: l.Serial}], bare = true, bare || l.Serial <= 0
		}
		rows, err := t.lookups.edges.Edges(nil, layers.PairOf(p.Vertex(), p.Neighbor()))
		if err != nil {
			return 0, err
		}
		rows = slices.DeleteFunc(rows, func(row columns.Row) bool {
			if layers.IsBare(&row) {
				return !bare
			}
			return !chosen[row.ID]
		})
		if err := t.removeRows(rows); err != nil {
			return 0, err
		}
		removed += len(rows)
	}
	return removed, nil
}

// edgesBetween returns the edges of a pair, and in an undirected graph those of its reverse. If a time is given, it
// returns only those that have attributes and that time.
func (v *View) edgesBetween(p pairs.Pair, time *int64) (all []columns.Row, err error) {
	for _, p := range slices.Compact([]pairs.Pair{p, v.reverseIfUndirected(p)}) {
		var rows []columns.Row
		if time != nil {
			rows, err = v.lookups.edges.EdgesAt(nil, p, *time)
		} else {
			rows, err = v.lookups.edges.Edges(nil, layers.PairOf(p.Vertex(), p.Neighbor()))
		}
		if err != nil {
			return nil, err
		}
		all = append(rows, all...)
	}
	return all, nil
}

func (v *View) reverseIfUndirected(p pairs.Pair) pairs.Pair {
	if v.Undirected {
		return p.Reversed()
	}
	return p
}

// removeSelected removes the selected edges.
func (t *Txn) removeSelected(selections ...layers.Selection) (removed int, err error) {
	for _, s := range selections {
		rows, err := t.lookups.edges.Edges(nil, s)
		if err == nil {
			err = t.removeRows(rows)
		}
		if err != nil {
			return 0, err
		}
		removed += len(rows)
	}
	return removed, nil
}

// removeRows removes edges. A pair's bare edges go all together or not at all.
func (t *Txn) removeRows(rows []columns.Row) error {
	for i := range rows {
		t.work.due.drop(&rows[i])
		if err := t.apply(&layers.Change{Row: rows[i], Side: layers.Removed}); err != nil {
			return err
		}
	}
	return context.Cause(t.ctx)
}

// bytesPerChange is the memory that a change takes in the log and while it is sorted into a layer, with room
// for the collector.
const bytesPerChange = 512

// apply enters a change in the log, the counts and the lists that have been read.
func (t *Txn) apply(c *layers.Change) error {
	if t.IsLegacy() {
		return codec.Damaged("graph %q could not be upgraded from its earlier format; check and repair it", t.Name)
	}
	if t.changed == [2]int64{} {
		t.Stamp = catalog.NewStamp()
	}
	by := 1 - 2*int64(c.Side)
	t.changed[c.Side]++
	t.dirty, t.delta = true, nil
	t.Edges += by
	t.work.degrees.patch(c.Pair, by)
	t.Pairs = min(t.Edges, t.Pairs+max(by, 0))
	if !layers.IsBare(&c.Row) {
		t.Tally(&c.Row, by)
	}
	log := &t.edges.Log
	log.Append(c)
	t.Nearby().patch(c)
	held := len(log.Changes) - t.ownChanges
	if held < t.store.thresholds.Held && int64(held)*bytesPerChange+4*t.heldProperties < max(t.memory, 1<<20) {
		return nil
	}
	if err := t.writeLayer(log.Changes[t.ownChanges:]); err != nil {
		return err
	}
	log.TakeBack(t.ownChanges)
	return nil
}

// writeLayer adds a layer of changes, which the caller must then take out of the log.
func (t *Txn) writeLayer(changes []layers.Change) error {
	layer, err := t.store.writeLayer(t.ctx, &layers.Stack{Log: layers.NewLog(changes), Limit: t.IDs, Partial: true})
	t.edges.Layers = layers.With(t.edges.Layers, layer)
	t.work.serials, t.heldProperties = nil, 0
	return err
}
