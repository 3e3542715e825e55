package tally

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/plan"
)

// bothWays sums up the cycles of the whole graph, and those of the graph without its new pairs.
func bothWays[T any](ctx context.Context, r *engine.Run, sum func(context.Context, cycles.Source, cycles.Search) (T, error)) (all, old T, err error) {
	whole, err := r.Whole(ctx)
	if err != nil {
		return all, old, err
	}
	earlier, err := r.Baseline.Old(ctx, whole, r.View.Pairs)
	if err != nil {
		return all, old, err
	}
	all, errAll := sum(ctx, whole, r.Monitored())
	old, errOld := sum(ctx, earlier, r.Monitored())
	return all, old, cmp.Or(errAll, errOld)
}

func countBeyondBaseline(ctx context.Context, r *engine.Run) (map[int]uint64, error) {
	all, old, err := bothWays(ctx, r, cycles.Count)
	if err != nil {
		return nil, err
	}
	noteMethod(r, "count all cycles and the old ones", all.ByFormula)
	for length, n := range old.ByLength {
		all.ByLength[length] -= n
	}
	maps.DeleteFunc(all.ByLength, func(_ int, n uint64) bool { return n == 0 })
	return all.ByLength, nil
}

func tallyBeyondBaseline(ctx context.Context, r *engine.Run) (cycles.Tally, error) {
	onPairs, tally := r.Task != plan.ToRank, cycles.TallyVertices
	if onPairs {
		tally = cycles.TallyEdges
	}
	all, old, err := bothWays(ctx, r, tally)
	if err != nil {
		return all, err
	}
	noteMethod(r, "rank by all cycles and by the old ones", all.ByFormula)
	for length, counts := range old.ByLength {
		for item, n := range counts {
			if onPairs && n > 0 {
				item, _ = slices.BinarySearchFunc(all.Edges, old.Edges[item], graphs.CompareEnds)
			}
			if n > 0 {
				all.ByLength[length][item] -= n
			}
		}
	}
	return all, nil
}

func countAroundNewPairs(ctx context.Context, r *engine.Run) (map[int]uint64, error) {
	total := map[int]uint64{}
	return total, r.Baseline.EachSearch(ctx, r.Reader, func(g cycles.Source, search cycles.Search) error {
		counts, err := cycles.Count(ctx, g, search)
		return cmp.Or(addAll(total, maps.All(counts.ByLength)), err)
	})
}
