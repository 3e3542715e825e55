package kernel

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/multi"
)

// FromLists returns the graph in which the successors of v are heads[start[v]:start[v+1]], in
// rising order, with one entry for each parallel edge. It takes both slices over.
func FromLists(start, heads []uint32, undirected bool) *cycles.Graph {
	return flat.FromLists(start, heads, undirected)
}

// BuildMultigraph is [cycles.NewMultigraph] for a graph too large to be held as links first. fill must hand
// about so many links to add, in rising order of From and then of To. add does not keep the slice.
func BuildMultigraph(ctx context.Context, n, links int, undirected bool, fill func(add func([]cycles.Link)) error) (*cycles.Multigraph, error) {
	return multi.BuildMultigraph(ctx, n, links, undirected, fill)
}

// StrongComponents labels each vertex with a vertex of its strongly connected component, by
// Kosaraju's two searches.
func StrongComponents(g *cycles.Graph) []uint32 { return flat.StrongComponents(g) }

// PairNumbers numbers a graph's pairs in order. An undirected pair has its lower vertex first.
type PairNumbers = flat.PairNumbers

// NumberPairs numbers those of a graph, self-loops included.
func NumberPairs(g *cycles.Graph) *PairNumbers { return flat.NumberPairs(g) }

// HasChord reports whether an edge joins two vertices of a ring, other than from each to the next. leads
// says whether there is an edge from u to v.
func HasChord(ring []uint32, undirected bool, leads func(u, v uint32) bool) bool {
	return multi.HasChord(ring, undirected, leads)
}

// Mirror turns a cycle round in place. It starts at the same vertex as before.
func Mirror(cycle []cycles.Link) { multi.Mirror(cycle) }
