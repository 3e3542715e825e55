package cycles

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"
)

// lengthCounts holds a number of cycles for each length that the formula knows.
type lengthCounts [longestCounted + 1]big.Int

// divided turns each length times its number of cycles into that number. With wraps, only the low 64 bits count.
func (c *lengthCounts) divided(wraps bool) *lengthCounts {
	for length := 1; length < len(c); length++ {
		sum := &c[length]
		if wraps {
			sum.And(sum, new(big.Int).SetUint64(math.MaxUint64))
		}
		sum.Div(sum, big.NewInt(int64(length)))
	}
	return c
}

// count returns each length times the number of its directed cycles. The shortest is 2 or more.
func (r *reach) count(ctx context.Context, work *Work) (*lengthCounts, error) {
	g := r.graph
	if r.shortest > 2 && r.weights == nil {
		var trimmed *Graph
		if err := unlessCancelled(ctx, len(g.out.items), func() { trimmed = r.graph.trimmed() }); err != nil {
			return nil, err
		}
		g = trimmed
	}
	sums, f := new(lengthCounts), newFormula(g, r.weights, r.kind(), r.isLong())
	return sums, f.evaluate(ctx, work, termsOf(r.shortest, r.longest, f.formulaKind), func(t term, value any) {
		n := value.(uint128).big()
		sums[t.length].Add(&sums[t.length], n.Mul(n, big.NewInt(t.factor)))
	})
}

// countThrough counts by formula the directed cycles that contain all the given vertices. It counts the
// graph without each subset of them, and includes and excludes.
func countThrough(ctx context.Context, g *Graph, work *Work, vertices []uint32, shortest, longest int) (*lengthCounts, error) {
	total := new(lengthCounts)
	for subset := range uint(1) << len(vertices) {
		var left []uint32
		for i, v := range vertices {
			if subset>>i&1 == 1 {
				left = append(left, v)
			}
		}
		counts, err := (&reach{graph: g.Without(left), shortest: shortest, longest: longest}).count(ctx, work)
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
	return total.divided(longest > longestChecked), nil
}

// tally returns, for each length, the directed cycles on each edge in the order of the out-lists.
func (r *reach) tally(ctx context.Context, work *Work) (map[int][]uint64, error) {
	g, byLength := r.graph, map[int][]uint64{}
	for length := r.shortest; length <= r.longest; length++ {
		byLength[length] = make([]uint64, len(g.out.items)) // they may wrap round on the way, but not at the end
	}
	f := newFormula(g, r.weights, r.kind(), r.isLong())
	if r.isLong() {
		f.sweptFrom = 3 // with the levels of the longest, the others cost little
	}
	return byLength, f.evaluate(ctx, work, termsOf(r.shortest, r.longest, f.formulaKind), func(t term, value any) {
		m, sums := value.(*matrix), byLength[t.length]
		if len(m.items) == len(sums) {
			for slot := range sums {
				sums[slot] += uint64(t.factor) * m.at(uint32(slot))
			}
			return
		}
		for v := uint32(0); int(v) < g.Vertices() && !f.stop.Load(); v++ {
			slot := g.out.start[v]
			for i := m.start[v]; i < m.start[v+1]; i++ {
				slot += uint32(slices.Index(g.out.items[slot:], m.items[i]))
				sums[slot] += uint64(t.factor) * m.at(i)
			}
		}
	})
}
