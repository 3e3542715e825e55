// Package tangle sums up cycles that are too many to read: as the groups of vertices that they join, and as
// a cut that breaks them all.
//
// It has three ways to get at the cycles. If they are few, it lists them. If they are all the short cycles
// of a graph, it looks for paths in that. Otherwise it asks the search for one cycle at a time.
package tangle

import (
	"context"
	"maps"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
)

// Rings is the cycles of a query, as sequences of vertices.
type Rings struct {
	Vertices             int
	Pairs                int // at most
	Undirected           bool
	MinLength, MaxLength int
	// Budget is how many vertices of rings are worth listing.
	Budget int

	// Each hands over the rings within a scope, in a fixed order, until visit returns false.
	Each func(scope Scope, visit func(ring []uint32) bool) error
	// Graph returns the pairs that rings may use. If it is nil, Each takes only the zero scope.
	Graph func() (*cycles.Graph, error)
	// Plain says that the rings are all the graph's cycles of their lengths.
	Plain bool
	// Gates, if set, returns pairs of the graph of which each ring has one, or nil if it knows of none.
	Gates func() []cycles.Edge
}

// Scope narrows rings down. Its zero value is all of them.
type Scope struct {
	Pair      *cycles.Edge // they use it
	Among     []uint32     // they have one of these, which rise
	MaxLength int          // if it is positive
	Without   *Set
	// IsBrief says that the search will soon be given up, and IsQuiet that it tells no progress.
	IsBrief, IsQuiet bool
}

// byPaths reports whether any path that closes a cycle within the greatest length gives a ring, apart from
// the cycles of one edge and the undirected ones of two.
func (r *Rings) byPaths() bool {
	return r.Plain && (r.MinLength <= 2 || (r.MinLength == 3 && r.Undirected))
}

func (r *Rings) allows(length int) bool { return r.MinLength <= length && length <= r.MaxLength }

// first returns the first ring in a scope, or nil.
func (r *Rings) first(scope Scope) (first []uint32, err error) {
	err = r.Each(scope, func(ring []uint32) bool {
		first = slices.Clone(ring)
		return false
	})
	return first, err
}

// list visits rings until they have so many vertices together, and reports whether that was all of them.
func (r *Rings) list(budget int, visit func(ring []uint32)) (complete bool, err error) {
	complete = true
	err = r.Each(Scope{}, func(ring []uint32) bool {
		budget -= len(ring)
		complete = budget >= 0 || r.Graph == nil
		if complete {
			visit(ring)
		}
		return complete
	})
	return complete, err
}

// pair returns the one way to write a pair.
func pair(u, v uint32, undirected bool) cycles.Edge {
	if undirected && v < u {
		u, v = v, u
	}
	return cycles.Edge{From: u, To: v}
}

// eachPair visits a graph's pairs but for the self-loops, until ctx ends or visit fails.
func eachPair(ctx context.Context, g *cycles.Graph, visit func(u, v uint32) error) error {
	for u := range uint32(g.Vertices()) {
		for _, v := range g.Out(u) {
			if g.Undirected() && v < u {
				continue
			}
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			if err := visit(u, v); err != nil {
				return err
			}
		}
	}
	return nil
}

func contains(list []uint32, v uint32) bool {
	_, found := slices.BinarySearch(list, v)
	return found
}

// Set is pairs, or else vertices, each of which is written as a pair with itself.
type Set struct {
	byVertex, undirected bool
	items                map[cycles.Edge]bool
	pairsAt              []int32 // by vertex
}

// NewSet returns an empty set.
func NewSet(r *Rings, byVertex bool) *Set {
	return &Set{byVertex, r.Undirected, map[cycles.Edge]bool{}, make([]int32, r.Vertices)}
}

// Put adds or takes out an item: a pair, which if undirected has its lower vertex first, or a vertex as a pair with itself.
func (s *Set) Put(item cycles.Edge, in bool) {
	if s.items[item] == in {
		return
	}
	s.items[item] = in
	change := int32(-1)
	if in {
		change = 1
	}
	s.pairsAt[item.From] += change
	s.pairsAt[item.To] += change
}

// Clone returns a copy, which a search may read while the set changes.
func (s *Set) Clone() *Set {
	return &Set{s.byVertex, s.undirected, maps.Clone(s.items), slices.Clone(s.pairsAt)}
}

// Severs reports whether the set takes away the edges from u to v.
func (s *Set) Severs(u, v uint32) bool {
	if s.byVertex {
		return s.pairsAt[u] > 0 || s.pairsAt[v] > 0
	}
	return s.pairsAt[u] > 0 && s.pairsAt[v] > 0 && s.items[pair(u, v, s.undirected)]
}

// Touches reports whether the set may take away an edge of a vertex.
func (s *Set) Touches(v uint32) bool { return s.byVertex || s.pairsAt[v] > 0 }

// itemAt returns what a cut can take away at one position of a ring.
func itemAt(ring []uint32, position int, byVertex, undirected bool) cycles.Edge {
	if byVertex {
		return cycles.Edge{From: ring[position], To: ring[position]}
	}
	return pair(ring[position], ring[(position+1)%len(ring)], undirected)
}
