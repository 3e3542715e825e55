package trim

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
)

// isOnACycle reports whether the other edges lead from an edge's head back to its tail.
func isOnACycle(g smallgraphs.Graph, position int, undirected bool) bool {
	reached := []uint32{g.Edges[position].To}
	for i := 0; i < len(reached); i++ {
		for j, e := range g.Edges {
			if undirected && e.To == reached[i] {
				e.From, e.To = e.To, e.From
			}
			if j != position && e.From == reached[i] && !slices.Contains(reached, e.To) {
				reached = append(reached, e.To)
			}
		}
	}
	return slices.Contains(reached, g.Edges[position].From)
}

func TestTrimmingDropsNoEdgeOfACycle(t *testing.T) {
	const spread = 5 // so that the marks take several words
	graphs := slices.Collect(smallgraphs.AllDirected(4))
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 2))
		g := smallgraphs.Sparse(rng)
		g.Edges = slices.DeleteFunc(g.Edges, func(smallgraphs.Edge) bool { return rng.IntN(8) == 0 })
		graphs = append(graphs, g)
	}
	for _, undirected := range []bool{false, true} {
		trimmer, dropped := New(40*spread, undirected), 0
		for _, g := range graphs {
			trimmer.Reset(0)
			for _, e := range g.Edges {
				trimmer.Add([]cycles.Link{{From: e.From * spread, To: e.To * spread}})
			}
			left := trimmer.Trim()
			for position, e := range g.Edges {
				if slices.Contains(left, Ends{e.From * spread, e.To * spread, uint32(position)}) {
					continue
				}
				dropped++
				if isOnACycle(g, position, undirected) {
					t.Fatalf("undirected %v: dropped %v of %v", undirected, e, g)
				}
			}
		}
		if dropped == 0 {
			t.Errorf("undirected %v: nothing was dropped", undirected)
		}
	}
}
