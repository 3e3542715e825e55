package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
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
	if t.Edges >= maxEdges {
		return columns.Row{}, fmt.Errorf("a graph holds at most %d edges", maxEdges)
	}
	c := layers.Change{Row: layers.Bare(p)}
	if !d.Bare() {
		id := columns.ID{Pair: p, Time: d.Time, Serial: t.newSerial(p, d.Time)}
		c.Row = columns.NewRow(id, d.Amount, d.Label, d.inSheets())
	}
	if d.inSheets() {
		t.noteProperties(d.Properties)
		t.Keyed = d.Key != ""
		c.Properties = d.appendSheeted(make([]byte, 0, len(d.Key)+4))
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
			return !d.fits(pattern)
		})
	}
	if err != nil {
		return 0, err
	}
	return len(rows), t.removeRows(rows)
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
	if t.legacy != nil {
		return codec.Damaged("graph %q could not be upgraded from its earlier format; check and repair it", t.Name)
	}
	if t.changed == [2]int64{} {
		t.Stamp = newStamp()
	}
	by := 1 - 2*int64(c.Side)
	t.changed[c.Side]++
	t.dirty, t.delta = true, nil
	t.Edges += by
	t.work.degrees.patch(c.Pair, by)
	t.Pairs = min(t.Edges, t.Pairs+max(by, 0))
	if !layers.IsBare(&c.Row) {
		t.tally(&c.Row, by)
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
	t.edges.Layers = withLayer(t.edges.Layers, layer)
	t.work.serials, t.heldProperties = nil, 0
	return err
}

// own returns the transaction's own changes.
func (t *Txn) own() *layers.Stack {
	own := t.edges
	own.Layers, own.Partial = own.Layers[t.ownLayers:], true
	own.Log = layers.NewLog(own.Log.Changes[t.ownChanges:])
	return &own
}

// changedPairs returns the pairs whose edges have changed, unless they are too many to be known.
func (t *Txn) changedPairs() (changed []pairs.Pair, known bool) {
	own := t.edges.Log.Changes[t.ownChanges:]
	if len(t.edges.Layers) > t.ownLayers || len(own) > mostJournaled {
		return nil, false
	}
	changed = make([]pairs.Pair, len(own))
	for i := range own {
		changed[i] = own[i].Pair
	}
	return changed, true
}

// CountEdges returns how many edges the transaction has added and removed. One that came and went is in neither.
func (t *Txn) CountEdges() (added, removed int64, err error) {
	added, removed = t.changed[layers.Added], t.changed[layers.Removed]
	if added == 0 || removed == 0 {
		return added, removed, nil
	}
	var kept int64
	err = t.own().Scan(t.ctx, layers.Added, func(rows []columns.Row) error {
		kept += int64(len(rows))
		return nil
	})
	return kept, removed - (added - kept), err
}

// Delta is the edges that [Txn.CountEdges] counts, in order of time.
type Delta struct{ Added, Removed []cycles.Link }

// Delta returns what the transaction has done to the edges. The caller must not change it.
func (t *Txn) Delta() (*Delta, error) {
	if t.delta != nil {
		return t.delta, nil
	}
	added, err := t.ownLinks(layers.Added)
	if err != nil {
		return nil, err
	}
	removed, err := t.ownLinks(layers.Removed)
	if err != nil {
		return nil, err
	}
	t.delta = &Delta{added, removed}
	return t.delta, nil
}

func (t *Txn) ownLinks(side layers.Side) (links []cycles.Link, err error) {
	if t.changed[side] == 0 {
		return nil, nil
	}
	k := t.newLinker(allAttributes)
	err = t.own().Scan(t.ctx, side, func(rows []columns.Row) error {
		links = k.appendLinks(links, rows)
		return nil
	})
	// The bare edges that have come or gone are the last of their pair.
	nearby := t.Nearby()
	var stayed int64
	for i := len(links) - 1; i >= 0 && err == nil; i-- {
		l := &links[i]
		if l.Serial > 0 {
			continue
		}
		if i+1 == len(links) || links[i+1].From != l.From || links[i+1].To != l.To {
			stayed = nearby.bareEdges(pairs.Make(l.From, l.To))
			if side == layers.Added {
				stayed -= 1 - l.Serial/2
			}
			err = cmp.Or(t.Err(), context.Cause(t.ctx))
		}
		l.Serial -= 2 * stayed
	}
	slices.SortFunc(links, compareByTime)
	return links, err
}
