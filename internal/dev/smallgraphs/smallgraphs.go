// Package smallgraphs makes numbered graphs that are small enough for brute force. It imports nothing of
// lcdb, so that the tests of every package can use it.
package smallgraphs

import (
	"iter"
	"math/rand/v2"
)

// Edge leads from one vertex to another.
type Edge struct{ From, To uint32 }

// Graph has the vertices 0 to Vertices-1.
type Graph struct {
	Vertices int
	Edges    []Edge
}

// AllDirected yields every directed graph on n vertices that has no self-loops and no parallel edges, in
// every numbering: 4,096 for 4 vertices, and about a million for 5.
func AllDirected(n int) iter.Seq[Graph] {
	return subsets(n, func(u, v uint32) bool { return u != v })
}

// AllUndirected is [AllDirected] with at most one edge between two vertices, from the lower to the higher.
func AllUndirected(n int) iter.Seq[Graph] {
	return subsets(n, func(u, v uint32) bool { return u < v })
}

func subsets(n int, possible func(u, v uint32) bool) iter.Seq[Graph] {
	var pairs []Edge
	for u := range uint32(n) {
		for v := range uint32(n) {
			if possible(u, v) {
				pairs = append(pairs, Edge{u, v})
			}
		}
	}
	return func(yield func(Graph) bool) {
		for mask := range 1 << len(pairs) {
			g := Graph{Vertices: n}
			for i, e := range pairs {
				if mask>>i&1 == 1 {
					g.Edges = append(g.Edges, e)
				}
			}
			if !yield(g) {
				return
			}
		}
	}
}

// Sparse returns a strongly connected graph of 6 to 40 vertices, most often of few. It is a ring with 2 to 8
// ears: paths, or single edges, between vertices that are there already. So its cycles are long and of many
// lengths, yet number at most 511 even without directions. An ear may be a self-loop or a parallel edge.
func Sparse(rng *rand.Rand) Graph {
	n := uint32(6 + rng.IntN(1+rng.IntN(35)))
	g := Graph{Vertices: int(n)}
	used := uint32(1)
	for ears := 2 + rng.IntN(7); ears >= 0; ears-- {
		from, to := rng.Uint32N(used), rng.Uint32N(used)
		inner := n - used
		if ears > 0 {
			inner = rng.Uint32N(1 + inner*2/3)
		}
		for range inner {
			g.Edges = append(g.Edges, Edge{from, used})
			from, used = used, used+1
		}
		g.Edges = append(g.Edges, Edge{from, to})
	}
	return g.Renumbered(rng)
}

// Renumbered returns the graph with its vertices numbered at random. The edges keep their order.
func (g Graph) Renumbered(rng *rand.Rand) Graph {
	number := rng.Perm(g.Vertices)
	renumbered := Graph{Vertices: g.Vertices}
	for _, e := range g.Edges {
		renumbered.Edges = append(renumbered.Edges, Edge{uint32(number[e.From]), uint32(number[e.To])})
	}
	return renumbered
}
