package formula

import (
	"context"
	"math"
	"math/big"
	"math/bits"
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
			sum.And(sum, new(big.Int).SetUint64(math.MaxUint64))
		}
		sum.Div(sum, big.NewInt(int64(length)))
	}
	return c
}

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
	sums, f := new(LengthCounts), newFormula(g, r.Weights, r.kind(), r.IsLong())
	return sums, f.evaluate(ctx, work, termsOf(r.Shortest, r.Longest, f.formulaKind), func(t term, value any) {
		n := value.(flat.Uint128).Big()
		sums[t.length].Add(&sums[t.length], n.Mul(n, big.NewInt(t.factor)))
	})
}

// CountThrough counts by formula the directed cycles that contain all the given vertices. It counts the
// graph without each subset of them, and includes and excludes. Beyond [LongestChecked] it works modulo 2^64, so
// the caller must know that a length times its number of such cycles is less. The counts that it subtracts need not be.
func CountThrough(ctx context.Context, g *flat.Graph, work *schedule.Work, vertices []uint32, shortest, longest int) (*LengthCounts, error) {
	total := new(LengthCounts)
	for subset := range uint(1) << len(vertices) {
		var left []uint32
		for i, v := range vertices {
			if subset>>i&1 == 1 {
				left = append(left, v)
			}
		}
		counts, err := (&Reach{Graph: g.Without(left), Shortest: shortest, Longest: longest}).Count(ctx, work)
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
	return total.Divided(longest > LongestChecked), nil
}

// Tally returns, for each length, the directed cycles on each edge in the order of the out-lists.
func (r *Reach) Tally(ctx context.Context, work *schedule.Work) (map[int][]uint64, error) {
	g, byLength := r.Graph, map[int][]uint64{}
	for length := r.Shortest; length <= r.Longest; length++ {
		byLength[length] = make([]uint64, len(g.OutLists.Items)) // they may wrap round on the way, but not at the end
	}
	f := newFormula(g, r.Weights, r.kind(), r.IsLong())
	if r.IsLong() {
		f.sweptFrom = 3 // with the levels of the longest, the others cost little
	}
	return byLength, f.evaluate(ctx, work, termsOf(r.Shortest, r.Longest, f.formulaKind), func(t term, value any) {
		m, sums := value.(*matrix), byLength[t.length]
		if len(m.Items) == len(sums) {
			for slot := range sums {
				sums[slot] += uint64(t.factor) * m.at(uint32(slot))
			}
			return
		}
		for v := uint32(0); int(v) < g.Vertices() && !f.stop.Load(); v++ {
			slot := g.OutLists.Start[v]
			for i := m.Start[v]; i < m.Start[v+1]; i++ {
				slot += uint32(slices.Index(g.OutLists.Items[slot:], m.Items[i]))
				sums[slot] += uint64(t.factor) * m.at(i)
			}
		}
	})
}
