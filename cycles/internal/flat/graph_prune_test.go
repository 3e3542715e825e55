package flat

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
)

// closes reports whether a simple path can be closed to a cycle of at least so many edges, by vertices of floor or above.
func closes(g *Graph, path []uint32, least int, floor uint32) bool {
	return slices.ContainsFunc(g.Out(path[len(path)-1]), func(w uint32) bool {
		if w == path[0] {
			return len(path) >= least
		}
		return w >= floor && !slices.Contains(path, w) && closes(g, append(path, w), least, floor)
	})
}

// auditPruning checks each dropped edge and each dropped root by a plain search.
func auditPruning(t *testing.T, small smallgraphs.Graph, undirected bool) {
	t.Helper()
	var edges []Edge
	for _, e := range small.Edges {
		edges = append(edges, Edge(e))
	}
	g := NewGraph(small.Vertices, edges)
	if undirected {
		g = NewUndirected(small.Vertices, edges)
	}
	pruned := Prune(g)
	for v := range uint32(g.Vertices()) {
		for _, w := range g.Out(v) {
			onCycle := closes(g, []uint32{v, w}, 2, 0)
			if Contains(pruned.Graph.Out(v), w) != onCycle || Contains(pruned.Graph.In(w), v) != onCycle {
				t.Fatalf("%v, undirected %v: the edge from %d to %d is on a cycle: %v", small, undirected, v, w, onCycle)
			}
		}
		if pruned.Graph.Loop(v) != g.Loop(v) || (!pruned.Roots[v] && closes(g, []uint32{v}, 3, v)) {
			t.Fatalf("%v, undirected %v: a cycle of root %d is lost", small, undirected, v)
		}
	}
}

func TestPruningDropsNothingOfACycle(t *testing.T) {
	for g := range smallgraphs.AllDirected(realdata.Effort(4, 5)) {
		auditPruning(t, g, false)
	}
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		g := smallgraphs.Sparse(rng)
		g.Edges = slices.DeleteFunc(g.Edges, func(smallgraphs.Edge) bool { return rng.IntN(12) == 0 })
		auditPruning(t, g, seed%3 == 0)
	}
}
