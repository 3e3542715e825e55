package tangle

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
)

// orderVertices returns a position for each vertex, such that few pairs lead backward.
//
// It starts with the vertices that mostly lead out. Then it sifts: each vertex in turn moves to where the
// fewest of its pairs lead backward, which one sweep over its neighbors in their order finds. It also
// moves to a place that is just as good, since that lets others improve.
func orderVertices(ctx context.Context, g *cycles.Graph) []float64 {
	const mostPasses, patience = 40, 300 // it ends when a pass gains less than one in so many
	n := g.Vertices()
	position, order := make([]float64, n), make([]uint32, n)
	for v := range uint32(n) {
		order[v] = v
		position[v] = float64(1+len(g.In(v))) / float64(2+len(g.In(v))+len(g.Out(v)))
	}
	s := sifter{graph: g, position: position}
	renumber := func() {
		slices.SortFunc(order, func(u, v uint32) int { return cmp.Or(cmp.Compare(position[u], position[v]), cmp.Compare(u, v)) })
		for rank, v := range order {
			position[v] = float64(rank)
		}
	}
	renumber()
	for pass := 0; pass < mostPasses && ctx.Err() == nil; pass++ {
		gained, backward := 0, 0
		for _, v := range order {
			before, after := s.sift(v, pass%2 == 0)
			gained, backward = gained+before-after, backward+after
		}
		renumber()
		if gained*patience <= backward/2 {
			break
		}
	}
	return position
}

type sifter struct {
	graph     *cycles.Graph
	position  []float64
	neighbors []uint64
}

// sift moves a vertex to the last or the first of its best places, and returns how many of its pairs led
// backward before and after.
func (s *sifter) sift(v uint32, last bool) (before, after int) {
	// A key is a position in fixed point, and in its lowest bit whether the pair leads out.
	const scale = 1 << 24
	key := func(position float64) uint64 { return uint64((position+float64(len(s.position)))*scale) << 1 }
	s.neighbors = s.neighbors[:0]
	for _, w := range s.graph.In(v) {
		s.neighbors = append(s.neighbors, key(s.position[w]))
	}
	for _, w := range s.graph.Out(v) {
		s.neighbors = append(s.neighbors, key(s.position[w])|1)
	}
	if len(s.neighbors) == 0 {
		return 0, 0
	}
	slices.Sort(s.neighbors)
	cost, own := len(s.graph.In(v)), key(s.position[v]) // at the front, all pairs into it lead backward
	before, after = cost, cost
	best := 0
	for i, neighbor := range s.neighbors {
		cost += 2*int(neighbor&1) - 1
		if neighbor < own {
			before = cost
		}
		if cost < after || (last && cost == after) {
			after, best = cost, i+1
		}
	}
	place := func(i int) float64 { return float64(s.neighbors[i]>>1)/scale - float64(len(s.position)) }
	switch best {
	case 0:
		s.position[v] = place(0) - 0.5
	case len(s.neighbors):
		s.position[v] = place(best-1) + 0.5
	default:
		s.position[v] = (place(best-1) + place(best)) / 2
	}
	return before, after
}
