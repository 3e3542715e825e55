package closing

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// countByPairs is for rings of vertices. Such a plan has one slice, whose links are all its own.
func (s *slice) countByPairs(ctx context.Context) (counts, error) {
	vertices, edges, undirected := s.vertices, graphs.AppendPairs(nil, s.links), s.View.Undirected
	growth, err := cancellable.Run(ctx, len(edges), func() kernel.Growth { return growthOf(vertices, edges, undirected) })
	if err != nil {
		return nil, err
	}
	closed := make(counts, len(s.links))
	err = kernel.CountClosed(ctx, growth, s.search.Search, func(arrival int, byLength []uint64) bool {
		for length, n := range byLength {
			closed.add(arrival, length, n)
		}
		return true
	})
	return closed, err
}

func growthOf(vertices int, edges []cycles.Edge, undirected bool) kernel.Growth {
	newGraph := cycles.NewGraph
	if undirected {
		newGraph = cycles.NewUndirected
	}
	g := newGraph(vertices, edges)
	numbers, arrivals := kernel.NumberPairs(g), make([]kernel.Arrival, len(edges))
	earlier := make([]uint32, len(numbers.Pairs)) // edges of each pair
	for i, e := range edges {
		n := &earlier[numbers.Of(e.From, e.To)]
		arrivals[i] = kernel.Arrival{Edge: e, Joins: *n == 0, Doubles: *n == 1 && undirected && e.From != e.To}
		*n++
	}
	return kernel.Growth{Graph: g, Arrivals: arrivals}
}
