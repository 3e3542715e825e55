package cycles

import "github.com/lcdb-go/lcdb/cycles/internal/flat"

// Edge leads From one vertex To another. Both are uint32.
type Edge = flat.Edge

// Source is a graph whose lists are read on demand. A search through a vertex or an edge asks only
// for the lists near it, from one goroutine at a time. Its methods are
//
//	Vertices() int             one more than the highest vertex
//	Undirected() bool          whether a cycle and its mirror image are one
//	Out(v uint32) []uint32     the successors of v
//	In(v uint32) []uint32      the predecessors of v
//	Mutual(v uint32) []uint32  the vertices that form a cycle of length 2 with v
//	Loop(v uint32) bool        whether v has an edge to itself
//
// Lists rise strictly, leave out the vertex itself and stay unchanged until the search ends.
// In an undirected graph Out and In are the same list.
type Source = flat.Source

// Graph is a [Source] held in flat arrays, with its methods Vertices, Undirected, Out, In, Mutual and Loop.
// It never changes and is safe for concurrent use. The caller must not change its lists.
type Graph = flat.Graph

// NewGraph returns the directed graph on n vertices with the given edges. Parallel edges count as
// one. It panics if an edge names a vertex of n or more.
func NewGraph(n int, edges []Edge) *Graph { return flat.NewGraph(n, edges) }

// NewUndirected is [NewGraph] for edges without direction. Two edges between the same vertices
// form a cycle of length 2.
func NewUndirected(n int, edges []Edge) *Graph { return flat.NewUndirected(n, edges) }

// RankByDegree returns a new number for each of the n vertices, so that degree falls as numbers
// rise. Vertices of equal degree keep their order.
func RankByDegree(n int, edges []Edge) []uint32 { return flat.RankByDegree(n, edges) }
