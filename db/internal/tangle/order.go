package tangle

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/base/keysort"
)

// orderVertices returns a position for each vertex, such that few pairs lead backward.
//
// It starts with the vertices that mostly lead out. Then it sifts: each vertex in turn moves to where the
// fewest of its pairs lead backward, which one sweep over its neighbors in their order finds. It also
// moves to a place that is just as good, since that lets others improve.
func orderVertices(ctx context.Context, g *cycles.Graph) (rank []uint32) {
	const mostPasses, patience = 40, 300 // it ends when a pass gains less than one in so many
	n := g.Vertices()
	s := sifter{graph: g, position: make([]uint32, n), order: make([]uint64, n)}
	s.spacing = (1 << 31) / uint32(n+2)
	for v := range uint32(n) {
		s.position[v] = uint32(float64(1+len(g.In(v))) / float64(2+len(g.In(v))+len(g.Out(v))) * (1 << 31))
	}
	s.spread()
	for pass := 0; pass < mostPasses && ctx.Err() == nil; pass++ {
		gained, backward := 0, 0
		for v := range uint32(n) {
			before, after := s.sift(v, pass%2 == 0)
			gained, backward = gained+before-after, backward+after
		}
		s.spread()
		if gained*patience <= backward/2 {
			break
		}
	}
	for i, key := range s.order {
		s.position[uint32(key)] = uint32(i)
	}
	return s.position
}

// spread keeps the order of the vertices, and leaves the same room between every two.
func (s *sifter) spread() {
	for v, position := range s.position {
		s.order[v] = uint64(position)<<33 | uint64(v)
	}
	keysort.Sort(1, s.order)
	for i, key := range s.order {
		s.position[uint32(key)] = uint32(i+1) * s.spacing
	}
}

type sifter struct {
	graph     *cycles.Graph
	position  []uint32 // below 2^31
	spacing   uint32
	order     []uint64 // each vertex, below its position
	neighbors []uint32
}

// sift moves a vertex to the last or the first of its best places, and returns how many of its pairs led
// backward before and after.
func (s *sifter) sift(v uint32, last bool) (before, after int) {
	// A neighbor is its position, and in the lowest bit whether the pair leads out.
	s.neighbors = s.neighbors[:0]
	for _, w := range s.graph.In(v) {
		s.neighbors = append(s.neighbors, s.position[w]<<1)
	}
	for _, w := range s.graph.Out(v) {
		s.neighbors = append(s.neighbors, s.position[w]<<1|1)
	}
	if len(s.neighbors) == 0 {
		return 0, 0
	}
	slices.Sort(s.neighbors)
	cost, own := len(s.graph.In(v)), s.position[v]<<1 // at the front, all pairs into it lead backward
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
	low, high := uint32(0), uint32(1<<31-1)
	if best > 0 {
		low = s.neighbors[best-1] >> 1
	}
	if best < len(s.neighbors) {
		high = s.neighbors[best] >> 1
	}
	switch best {
	case 0:
		low = high - min(high, s.spacing)
	case len(s.neighbors):
		high = min(high, low+s.spacing)
	}
	s.position[v] = (low + high) / 2
	return before, after
}
