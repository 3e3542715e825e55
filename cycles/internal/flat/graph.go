package flat

import (
	"slices"
	"sync/atomic"
)

// Edge leads from one vertex to another.
type Edge struct{ From, To uint32 }

// Graph is a [Source] held in flat arrays. It never changes and is safe for concurrent use.
type Graph struct {
	OutLists, InLists Lists
	Loops             []bool
	IsUndirected      bool
	mutual            Lists // undirected only: the neighbors joined by more than one edge
	ShardStarts       StartsCache
}

// NewGraph returns the directed graph on n vertices with the given edges. Parallel edges count as
// one. It panics if an edge names a vertex of n or more.
func NewGraph(n int, edges []Edge) *Graph { return fromRows(groupByTail(n, edges), false) }

// NewUndirected is [NewGraph] for edges without direction. Two edges between the same vertices
// form a cycle of length 2.
func NewUndirected(n int, edges []Edge) *Graph { return fromRows(groupByTail(n, edges), true) }

// FromLists returns the graph in which the successors of v are heads[start[v]:start[v+1]], in
// rising order, with one entry for each parallel edge. It takes both slices over.
func FromLists(start, heads []uint32, undirected bool) *Graph {
	return fromRows(Lists{start, heads}, undirected)
}

func fromRows(rows Lists, undirected bool) *Graph {
	g := &Graph{IsUndirected: undirected, Loops: make([]bool, rows.Len())}
	if !undirected {
		g.OutLists = rows.simplify(g.Loops)
		g.InLists = g.OutLists.Transpose()
		return g
	}
	both := rows.merge(rows.Transpose())
	g.mutual = both.repeated()
	g.OutLists = both.simplify(g.Loops)
	g.InLists = g.OutLists
	return g
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return len(g.Loops) }

// Undirected reports whether the edges have no direction.
func (g *Graph) Undirected() bool { return g.IsUndirected }

// Out returns the successors of v, rising, without v. The caller must not change the list.
func (g *Graph) Out(v uint32) []uint32 { return g.OutLists.Of(v) }

// In returns the predecessors of v, rising, without v. The caller must not change the list.
func (g *Graph) In(v uint32) []uint32 { return g.InLists.Of(v) }

// Loop reports whether v has an edge to itself.
func (g *Graph) Loop(v uint32) bool { return g.Loops[v] }

// Mutual returns the vertices that form a cycle of length 2 with v, rising.
func (g *Graph) Mutual(v uint32) []uint32 {
	if g.IsUndirected {
		return g.mutual.Of(v)
	}
	return appendCommon(nil, g.OutLists.Of(v), g.InLists.Of(v))
}

// Side returns the out-lists, or else the in-lists.
func (g *Graph) Side(forward bool) *Lists {
	if forward {
		return &g.OutLists
	}
	return &g.InLists
}

// AppendMutualFrom appends the vertices of Mutual(v) that are at least floor.
func (g *Graph) AppendMutualFrom(dst []uint32, v, floor uint32) []uint32 {
	if g.IsUndirected {
		return append(dst, AtLeast(g.mutual.Of(v), floor)...)
	}
	return appendCommon(dst, AtLeast(g.OutLists.Of(v), floor), AtLeast(g.InLists.Of(v), floor))
}

// filter returns the graph of the edges that keep accepts. keep must be symmetric.
func (g *Graph) filter(keep func(u, v uint32) bool) *Graph {
	f := &Graph{IsUndirected: g.IsUndirected, Loops: slices.Clone(g.Loops), OutLists: g.OutLists.filter(keep)}
	for v, loop := range g.Loops {
		f.Loops[v] = loop && keep(uint32(v), uint32(v))
	}
	if g.IsUndirected {
		f.InLists = f.OutLists
		f.mutual = g.mutual.filter(keep)
	} else {
		f.InLists = g.InLists.filter(keep)
	}
	return f
}

// Without returns the graph in which the given vertices have no edges.
func (g *Graph) Without(vertices []uint32) *Graph {
	if len(vertices) == 0 {
		return g
	}
	gone := make([]bool, g.Vertices())
	for _, v := range vertices {
		gone[v] = true
	}
	return g.filter(func(u, v uint32) bool { return !gone[u] && !gone[v] })
}

// RankByDegree returns a new number for each of the n vertices, so that degree falls as numbers
// rise. Vertices of equal degree keep their order.
func RankByDegree(n int, edges []Edge) []uint32 {
	degree := make([]uint32, n)
	for _, e := range edges {
		degree[e.From]++
		degree[e.To]++
	}
	return rankFalling(degree)
}

// rankFalling replaces each value by its position in a stable falling sort.
func rankFalling(values []uint32) []uint32 {
	if len(values) == 0 {
		return values
	}
	next := make([]uint32, int(slices.Max(values))+1)
	for _, d := range values {
		next[d]++
	}
	var position uint32
	for d := len(next) - 1; d >= 0; d-- {
		next[d], position = position, position+next[d]
	}
	for v, d := range values {
		values[v] = next[d]
		next[d]++
	}
	return values
}

// StartsCache keeps the last division of the axis among a graph's roots, for a process that runs many
// shards.
type StartsCache = atomic.Pointer[CachedStarts]

// CachedStarts is a division, with a key for the costs that it goes by.
type CachedStarts struct {
	Key    string
	Starts []uint64
}
