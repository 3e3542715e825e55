package flat

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAPatchedGraphEqualsARebuiltOne(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 10))
		n, undirected, build := 1+rng.IntN(11), seed%4 == 0, NewGraph
		if undirected {
			build = NewUndirected
		}
		edges := make([]Edge, rng.IntN(4*n))
		for i := range edges {
			edges[i] = Edge{From: rng.Uint32N(uint32(n)), To: rng.Uint32N(uint32(n))}
		}
		before, counts := build(n, edges), map[Edge]int{}
		n += rng.IntN(3)
		for range rng.IntN(6) {
			u, v, count := rng.Uint32N(uint32(n)), rng.Uint32N(uint32(n)), rng.IntN(3)
			if undirected {
				u, v = min(u, v), max(u, v)
			}
			counts[Edge{From: u, To: v}] = count
			edges = slices.DeleteFunc(edges, func(e Edge) bool {
				return e == Edge{From: u, To: v} || (undirected && e == Edge{From: v, To: u})
			})
			edges = append(edges, slices.Repeat([]Edge{{From: u, To: v}}, count)...)
		}
		if got, want := fmt.Sprint(before.With(n, counts)), fmt.Sprint(build(n, edges)); got != want {
			t.Fatalf("seed %d:\ngot  %s\nwant %s", seed, got, want)
		}
	}
}
