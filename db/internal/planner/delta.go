package planner

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
)

// delta is the edges that a graph has and another state of it lacks, as a query sees them.
// A cycle that uses several of them is credited to the first, so that it is found once.
type delta struct {
	undirected  bool
	revives     bool          // a ring that has rested for over a window is new again
	links, lost []cycles.Link // for a search of links; lost is what the other state has in their place
	pairs       []gainedPair  // for a search of rings
	order       map[store.EdgeID]int
	firstAt     map[uint32]int // for each vertex, the first of the pairs that has it
	shard       cycles.Shard
}

// gainedPair is a pair of vertices whose gained edges can make a new ring.
type gainedPair struct {
	cycles.Edge
	joined  bool // the other state has no edge between them
	doubled bool // undirected: only this state has the two edges between them that make a cycle of length 2
}

func (d *delta) key(l cycles.Link) store.EdgeID {
	if d.undirected && l.To < l.From {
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
		if ok && len(c.Links) == 0 && d.undirected {
			ok = d.pairs[at].joined
			if len(c.Vertices) == 2 {
				ok = d.pairs[at].doubled
			}
		}
		if ok && (first < 0 || at < first) {
			first = at
		}
	}
	return first
}

// accountedFor returns the test of whether a cycle of the query exists because of the run's delta. A distinct ring
// without one of the delta's pairs has the same choices in the other state, so only the others are looked up.
func (r *Run) accountedFor() func(index.Cycle) bool {
	if r.alteration != nil {
		return r.alteration.isNew
	}
	if r.byChoice || !r.byLinks {
		return func(c index.Cycle) bool { return r.delta.first(c) >= 0 }
	}
	lostPairs, other := map[store.EdgeID]bool{}, r.ringInOtherState()
	for _, l := range r.delta.links {
		lostPairs[r.delta.pairKey(l.From, l.To)] = true
	}
	return func(c index.Cycle) bool {
		for i, v := range c.Vertices {
			if lostPairs[r.delta.pairKey(v, c.Vertices[(i+1)%len(c.Vertices)])] {
				return !hasChoice(other, c.Vertices)
			}
		}
		return false
	}
}

// changedEnds returns pairs of vertices such that each cycle that passes [Run.accountedFor] has both ends of one.
func (r *Run) changedEnds() (ends []cycles.Edge) {
	if r.alteration != nil {
		for _, v := range r.alteration.suspects {
			ends = append(ends, cycles.Edge{From: v, To: v})
		}
		return ends
	}
	d := r.delta
	for _, l := range d.links {
		ends = append(ends, cycles.Edge{From: l.From, To: l.To})
	}
	for _, p := range d.pairs {
		ends = append(ends, p.Edge)
	}
	slices.SortFunc(ends, compareEnds)
	return slices.Compact(ends)
}
