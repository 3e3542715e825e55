// Package delta finds the cycles that one state of a graph has and another lacks: those of a transaction, of one new edge,
// or beyond a baseline. It searches only around what differs.
package delta

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
)

// delta is the edges that a graph has and another state of it lacks, as a query sees them.
// A cycle that uses several of them is credited to the first, so that it is found once.
type delta struct {
	*graphs.Reader
	past        Past             // if set, it stands in for the stored graph
	revives     bool             // a ring that has rested for over a window is new again
	links, lost []cycles.Link    // for a search of links; lost is what the other state has in their place
	pairs       []kernel.Arrival // for a search of rings
	order       map[store.EdgeID]int
	other       *kernel.Ring   // see ringInOtherState
	firstAt     map[uint32]int // for each vertex, the first of the pairs that has it
}

func (d *delta) key(l cycles.Link) store.EdgeID {
	if d.View.Undirected && l.To < l.From {
		l = l.Reversed()
	}
	return store.IDOf(l)
}

func (d *delta) pairKey(u, v uint32) store.EdgeID { return d.key(cycles.Link{From: u, To: v}) }

// position returns which of the delta's edges a step of a cycle is, if any.
func (d *delta) position(key store.EdgeID) (int, bool) {
	if d.order == nil {
		d.order = map[store.EdgeID]int{}
		for i, l := range d.links {
			d.order[d.key(l)] = i
		}
		for i, j := range d.pairs {
			d.order[d.pairKey(j.From, j.To)] = i
		}
	}
	i, ok := d.order[key]
	return i, ok
}

// first returns the first of the delta's edges that a cycle owes its existence to, or -1.
func (d *delta) first(c index.Cycle) int {
	first := -1
	for i, v := range c.Vertices {
		key := d.pairKey(v, c.Vertices[(i+1)%len(c.Vertices)])
		if len(c.Links) > 0 {
			key = d.key(c.Links[i])
		}
		at, ok := d.position(key)
		if ok && len(c.Links) == 0 && d.View.Undirected {
			ok = d.pairs[at].Joins
			if len(c.Vertices) == 2 {
				ok = d.pairs[at].Doubles
			}
		}
		if ok && (first < 0 || at < first) {
			first = at
		}
	}
	return first
}

// Has is [Difference.Has]. A distinct ring without one of the delta's pairs has the same choices in the other state,
// so only the others are looked up.
func (d *delta) Has() func(index.Cycle) bool {
	if d.ByChoice || !d.ByLinks {
		return func(c index.Cycle) bool { return d.first(c) >= 0 }
	}
	changed, other := map[store.EdgeID]bool{}, d.ringInOtherState()
	for _, l := range d.links {
		changed[d.pairKey(l.From, l.To)] = true
	}
	return func(c index.Cycle) bool {
		for i, v := range c.Vertices {
			if changed[d.pairKey(v, c.Vertices[(i+1)%len(c.Vertices)])] {
				return !rings.HasChoice(other, c.Vertices)
			}
		}
		return false
	}
}

// Ends is [Difference.Ends].
func (d *delta) Ends() []cycles.Edge {
	ends := graphs.AppendPairs(nil, d.links)
	for _, p := range d.pairs {
		ends = append(ends, p.Edge)
	}
	slices.SortFunc(ends, graphs.CompareEnds)
	return slices.Compact(ends)
}
