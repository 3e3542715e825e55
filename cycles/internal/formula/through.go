package formula

import (
	"context"
	"iter"
	"math/big"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// withoutSubsets yields the graph without each subset of some vertices, with 1 for an even subset and -1 for an odd one.
// A cycle is in the graphs of just the subsets that it misses. Their signs cancel, unless the empty one is all of
// them. So the signed sum of any count of cycles is the count of those that contain all the vertices.
func withoutSubsets(g *flat.Graph, vertices []uint32) iter.Seq2[*flat.Graph, int64] {
	return func(yield func(*flat.Graph, int64) bool) {
		for subset := range uint(1) << len(vertices) {
			var left []uint32
			sign := int64(1)
			for i, v := range vertices {
				if subset>>i&1 == 1 {
					left, sign = append(left, v), -sign
				}
			}
			if !yield(g.Without(left), sign) {
				return
			}
		}
	}
}

// CountThrough counts by formula the directed cycles that contain all the given vertices. Beyond [LongestChecked] it works
// modulo 2^64, so the caller must know that a length times its number of such cycles is less. The counts that it
// subtracts need not be.
func CountThrough(ctx context.Context, g *flat.Graph, work *schedule.Work, vertices []uint32, shortest, longest int) (*LengthCounts, error) {
	total := new(LengthCounts)
	for part, sign := range withoutSubsets(g, vertices) {
		counts, err := (&Reach{Graph: part, Shortest: shortest, Longest: longest}).Count(ctx, work)
		if err != nil {
			return nil, err
		}
		for length := range total {
			total[length].Add(&total[length], counts[length].Mul(&counts[length], big.NewInt(sign)))
		}
	}
	return total.Divided(longest > LongestChecked), nil
}

// TallyThrough is [Reach.Tally], without weights, for the cycles that contain all the given vertices. It works modulo
// 2^64, so the caller must know that there are fewer of each length.
func (r *Reach) TallyThrough(ctx context.Context, work *schedule.Work, vertices []uint32) (map[int][]uint64, error) {
	byLength, rest := r.newSums(), *r
	for part, sign := range withoutSubsets(r.Graph, vertices) {
		rest.Graph = part
		if err := rest.addOnEdges(ctx, work, weighting{factor: sign}, &r.Graph.OutLists, byLength); err != nil {
			return nil, err
		}
	}
	return byLength, nil
}
