package cycles

import (
	"context"
	"math/big"
	"math/bits"
	"slices"
)

// lengthCounts holds a number of cycles for each length that the formula knows.
type lengthCounts [longestCounted + 1]big.Int

// countByFormula counts the directed cycles with 2 or more edges, from shortest to longest.
func countByFormula(ctx context.Context, g *Graph, search *Search, shortest, longest int) (*lengthCounts, error) {
	var all []term
	for length := shortest; length <= longest; length++ {
		all = append(all, countTerms[length]()...)
	}
	if shortest > 2 {
		var trimmed *Graph
		if err := unlessCancelled(ctx, len(g.out.items), func() { trimmed = g.trimmed() }); err != nil {
			return nil, err
		}
		g = trimmed
	}
	counts := new(lengthCounts)
	return counts, evaluate(ctx, g, search, all, func(f *formula) {
		for length := shortest; length <= longest; length++ {
			sum := &counts[length]
			for _, t := range countTerms[length]() {
				value := f.value(t.expression).(uint128).big()
				sum.Add(sum, value.Mul(value, big.NewInt(t.factor)))
			}
			sum.Div(sum, big.NewInt(int64(length)))
		}
	})
}

// countThrough is countByFormula for the cycles that contain all the given vertices. It counts the
// graph without each subset of them, and includes and excludes.
func countThrough(ctx context.Context, g *Graph, search *Search, vertices []uint32, shortest, longest int) (*lengthCounts, error) {
	total := new(lengthCounts)
	for subset := range uint(1) << len(vertices) {
		var left []uint32
		for i, v := range vertices {
			if subset>>i&1 == 1 {
				left = append(left, v)
			}
		}
		counts, err := countByFormula(ctx, g.Without(left), search, shortest, longest)
		if err != nil {
			return nil, err
		}
		for length := range total {
			if bits.OnesCount(subset)%2 == 1 {
				counts[length].Neg(&counts[length])
			}
			total[length].Add(&total[length], &counts[length])
		}
	}
	return total, nil
}

// countPaths counts by formula the paths home from a vertex of the region that contain its required
// vertices and none of the vertices that gone marks, by their number of edges.
func (r *region) countPaths(ctx context.Context, search *Search, start uint32, gone []uint8, shortest, longest int) (*lengthCounts, error) {
	// With start and home as one vertex, the paths are the cycles through it.
	inner := func(v uint32) bool { return v > startLocal && v != start && (gone == nil || gone[v] == 0) }
	var edges []Edge
	for v := startLocal; int(v) < len(r.global); v++ {
		if v != start && !inner(v) {
			continue
		}
		if v != start && v < r.endWithin(1) {
			edges = append(edges, Edge{v, start})
		}
		for _, w := range r.successors(v) {
			if inner(w) {
				edges = append(edges, Edge{v, w})
			}
		}
	}
	rank := RankByDegree(len(r.global), edges)
	for i, e := range edges {
		edges[i] = Edge{rank[e.From], rank[e.To]}
	}
	through := []uint32{rank[start]}
	for _, p := range r.required {
		through = append(through, rank[p.vertex])
	}
	return countThrough(ctx, NewGraph(len(r.global), edges), search, through, shortest, longest)
}

// tallyByFormula returns, for each length, the directed cycles on each edge in the order of the out-lists.
func tallyByFormula(ctx context.Context, g *Graph, search *Search, shortest, longest int) (map[int][]uint64, error) {
	var all []term
	for length := shortest; length <= longest; length++ {
		all = append(all, tallyTerms[length]()...)
	}
	byLength := map[int][]uint64{}
	return byLength, evaluate(ctx, g, search, all, func(f *formula) {
		for length := shortest; length <= longest; length++ {
			sums := make([]uint64, len(g.out.items)) // they may wrap round on the way, but not at the end
			for _, t := range tallyTerms[length]() {
				m := f.matrix(t.expression)
				for v := uint32(0); int(v) < g.Vertices() && !f.stop.Load(); v++ {
					slot := g.out.start[v]
					for i := m.start[v]; i < m.start[v+1]; i++ {
						slot += uint32(slices.Index(g.out.items[slot:], m.items[i]))
						sums[slot] += uint64(t.factor) * m.at(i)
					}
				}
			}
			byLength[length] = sums
		}
	})
}
