package formula

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// LengthCounts holds a number of cycles for each length that the formula knows.
type LengthCounts [LongestCounted + 1]big.Int

// Divided turns each length times its number of cycles into that number. With wraps, only the low 64 bits count.
func (c *LengthCounts) Divided(wraps bool) *LengthCounts {
	for length := 1; length < len(c); length++ {
		sum := &c[length]
		if wraps {
			lowBits(sum)
		}
		sum.Div(sum, big.NewInt(int64(length)))
	}
	return c
}

// lowBits reduces a number modulo 2^64, and returns it.
func lowBits(n *big.Int) *big.Int { return n.And(n, new(big.Int).SetUint64(math.MaxUint64)) }

// Count returns each length times the number of its directed cycles. The shortest is 2 or more.
func (r *Reach) Count(ctx context.Context, work *schedule.Work) (*LengthCounts, error) {
	g := r.Graph
	if r.Shortest > 2 && r.Weights == nil {
		core, err := cancellable.Run(ctx, len(g.OutLists.Items), func() *flat.Graph { return trimmed(g) })
		if err != nil {
			return nil, err
		}
		g = core
	}
	sums := new(LengthCounts)
	for _, w := range r.weightings() {
		f := newFormula(g, w.weights, r.kind(), r.IsLong())
		err := f.evaluate(ctx, work, termsOf(r.Shortest, r.Longest, f.formulaKind), func(t term, value any) {
			n := value.(flat.Uint128).Big()
			sums[t.length].Add(&sums[t.length], n.Mul(n, big.NewInt(w.factor*t.factor)))
		})
		if err != nil {
			return nil, err
		}
	}
	for length := 0; length < len(sums) && r.Signs != nil; length++ {
		sums[length].Rsh(lowBits(&sums[length]), r.doublings())
	}
	return sums, nil
}

// Tally returns, for each length, the directed cycles on each edge in the order of the out-lists.
func (r *Reach) Tally(ctx context.Context, work *schedule.Work) (map[int][]uint64, error) {
	byLength := r.newSums()
	for _, w := range r.weightings() {
		if err := r.addOnEdges(ctx, work, w, &r.Graph.OutLists, byLength); err != nil {
			return nil, err
		}
	}
	for _, sums := range byLength {
		for slot := range sums {
			sums[slot] >>= r.doublings()
		}
	}
	return byLength, nil
}

// newSums returns a zero for each length and edge. The sums may wrap round on the way, but not at the end.
func (r *Reach) newSums() map[int][]uint64 {
	byLength := map[int][]uint64{}
	for length := r.Shortest; length <= r.Longest; length++ {
		byLength[length] = make([]uint64, len(r.Graph.OutLists.Items))
	}
	return byLength
}

// addOnEdges adds the cycles on each edge to sums, which are in the order of some lists that hold all of the graph's edges.
func (r *Reach) addOnEdges(ctx context.Context, work *schedule.Work, w weighting, edges *flat.Lists, byLength map[int][]uint64) error {
	f := newFormula(r.Graph, w.weights, r.kind(), r.IsLong())
	if r.IsLong() {
		f.sweptFrom = 3 // with the levels of the longest, the others cost little
	}
	return f.evaluate(ctx, work, termsOf(r.Shortest, r.Longest, f.formulaKind), func(t term, value any) {
		m, sums, factor := value.(*matrix), byLength[t.length], uint64(w.factor*t.factor)
		if len(m.Items) == len(sums) {
			for slot := range sums {
				sums[slot] += factor * m.at(uint32(slot))
			}
			return
		}
		for v := uint32(0); int(v) < edges.Len() && !f.stop.Load(); v++ {
			slot := edges.Start[v]
			for i := m.Start[v]; i < m.Start[v+1]; i++ {
				slot += uint32(slices.Index(edges.Items[slot:], m.Items[i]))
				sums[slot] += factor * m.at(i)
			}
		}
	})
}
