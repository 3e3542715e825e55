package cycles

import (
	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/multi"
)

// Edge leads from one vertex to another.
type Edge struct{ From, To uint32 }

// Source is a graph whose lists are read on demand. A search through a vertex or an edge asks only
// for the lists near it, from one goroutine at a time.
//
// Lists rise strictly, leave out the vertex itself and stay unchanged until the search ends.
// In an undirected graph Out and In are the same list.
type Source interface {
	// Vertices returns one more than the highest vertex.
	Vertices() int
	// Undirected reports whether a cycle and its mirror image are one.
	Undirected() bool
	// Out returns the successors of v.
	Out(v uint32) []uint32
	// In returns the predecessors of v.
	In(v uint32) []uint32
	// Mutual returns the vertices that form a cycle of length 2 with v.
	Mutual(v uint32) []uint32
	// Loop reports whether v has an edge to itself.
	Loop(v uint32) bool
}

// Graph is a [Source] held in flat arrays. It never changes and is safe for concurrent use.
type Graph struct{ core flat.Graph }

// NewGraph returns the directed graph on n vertices with the given edges. Parallel edges count as
// one. It panics if an edge names a vertex of n or more.
func NewGraph(n int, edges []Edge) *Graph { return graphOf(flat.NewGraph(n, twins[flat.Edge](edges))) }

// NewUndirected is [NewGraph] for edges without direction. Two edges between the same vertices
// form a cycle of length 2.
func NewUndirected(n int, edges []Edge) *Graph {
	return graphOf(flat.NewUndirected(n, twins[flat.Edge](edges)))
}

// FromLists returns the graph in which the successors of v are heads[start[v]:start[v+1]], in
// rising order, with one entry for each parallel edge. It takes both slices over.
func FromLists(start, heads []uint32, undirected bool) *Graph {
	return graphOf(flat.FromLists(start, heads, undirected))
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return g.core.Vertices() }

// Undirected reports whether the edges have no direction.
func (g *Graph) Undirected() bool { return g.core.Undirected() }

// Out returns the successors of v, rising, without v. The caller must not change the list.
func (g *Graph) Out(v uint32) []uint32 { return g.core.Out(v) }

// In returns the predecessors of v, rising, without v. The caller must not change the list.
func (g *Graph) In(v uint32) []uint32 { return g.core.In(v) }

// Mutual returns the vertices that form a cycle of length 2 with v, rising.
func (g *Graph) Mutual(v uint32) []uint32 { return g.core.Mutual(v) }

// Loop reports whether v has an edge to itself.
func (g *Graph) Loop(v uint32) bool { return g.core.Loop(v) }

// With returns the graph grown to n vertices, in which each of the given edges occurs as often as
// the map says. In an undirected graph an edge and its reverse must not disagree. It copies the
// arrays, which is many times faster than building them.
func (g *Graph) With(n int, counts map[Edge]int) *Graph {
	changed := make(map[flat.Edge]int, len(counts))
	for e, count := range counts {
		changed[flat.Edge(e)] = count
	}
	return graphOf(g.core.With(n, changed))
}

// Without returns the graph in which the given vertices have no edges.
func (g *Graph) Without(vertices []uint32) *Graph { return graphOf(g.core.Without(vertices)) }

// RankByDegree returns a new number for each of the n vertices, so that degree falls as numbers
// rise. Vertices of equal degree keep their order.
func RankByDegree(n int, edges []Edge) []uint32 { return flat.RankByDegree(n, twins[flat.Edge](edges)) }

// StrongComponents labels each vertex with a vertex of its strongly connected component, by
// Kosaraju's two searches.
func StrongComponents(g *Graph) []uint32 { return flat.StrongComponents(&g.core) }

// HasChord reports whether an edge joins two vertices of a ring, other than from each to the next. leads
// says whether there is an edge from u to v.
func HasChord(ring []uint32, undirected bool, leads func(u, v uint32) bool) bool {
	return multi.HasChord(ring, undirected, leads)
}
