package planner

import (
	"cmp"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
)

// Naming writes the cycles of a run as users see them. It outlives the run, and is safe for
// concurrent use.
type Naming struct {
	Names    *store.Names
	Vertices int
	// Ranks gives each id's position in name order. A local search does without.
	Ranks []uint32

	anchored bool         // cycles keep the vertex that they start with
	mirrored bool         // cycles may be written in either direction
	ends     *cycles.Ends // of paths
}

// Anchored reports whether cycles start with the vertex that they are found with.
func (n *Naming) Anchored() bool { return n.anchored }

// Mirrored reports whether a cycle's direction has to be chosen.
func (n *Naming) Mirrored() bool { return n.mirrored }

// IsOfPaths reports whether no step leads from the last vertex back to the first.
func (n *Naming) IsOfPaths() bool { return n.ends != nil }

// IsLast reports whether a vertex ends every path. The search of pairs hands a path over from there.
func (n *Naming) IsLast(v uint32) bool { return n.ends != nil && v == n.ends.To }

func (n *Naming) compare(u, v uint32) int {
	if n.Ranks != nil {
		return cmp.Compare(n.Ranks[u], n.Ranks[v])
	}
	// A merged vertex may have the name of one that stays itself.
	return cmp.Or(nameorder.Compare(n.Names.Name(u), n.Names.Name(v)), cmp.Compare(u, v))
}

// sort puts vertices in the order of their names.
func (n *Naming) sort(vertices []uint32) {
	if n.Ranks == nil || len(vertices) < 64 {
		slices.SortFunc(vertices, n.compare)
		return
	}
	keys := make([]uint64, len(vertices)) // plain numbers sort several times faster
	for i, v := range vertices {
		keys[i] = uint64(n.Ranks[v])<<32 | uint64(v)
	}
	slices.Sort(keys)
	for i, key := range keys {
		vertices[i] = uint32(key)
	}
}

// Before reports whether one vertex comes before another in the order of names.
func (n *Naming) Before(u, v uint32) bool { return n.compare(u, v) < 0 }

// Arrange puts a cycle's vertices in the order in which they are written. An undirected cycle
// goes towards the smaller of its first vertex's neighbors.
func (n *Naming) Arrange(cycle []uint32) []uint32 {
	if n.IsLast(cycle[0]) {
		rotate(cycle, 1)
	}
	if !n.anchored {
		first := 0
		for i := 1; i < len(cycle); i++ {
			if n.Before(cycle[i], cycle[first]) {
				first = i
			}
		}
		rotate(cycle, first)
	}
	if n.mirrored && len(cycle) > 2 && n.Before(cycle[len(cycle)-1], cycle[1]) {
		slices.Reverse(cycle[1:])
	}
	return cycle
}

// rotate moves s[first] to the front.
func rotate[T any](s []T, first int) {
	if first > 0 {
		slices.Reverse(s[:first])
		slices.Reverse(s[first:])
		slices.Reverse(s)
	}
}
