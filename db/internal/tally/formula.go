package tally

import (
	"context"
	"maps"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
)

// The formula with the sizes of the pairs as weights counts some lengths, and a search does the others.

// besideFormula calls search for each range of lengths that a formula has left. That has done those from shortest
// to longest, or none if longest is zero. So each length is done once.
func besideFormula(r *engine.Run, verb string, shortest, longest int, search func(rings.Search) error) error {
	rest := r.All()
	if longest == 0 {
		return search(rest)
	}
	noteMethod(r, verb, longest)
	for _, lengths := range [][2]int{{r.Search.MinLength, shortest - 1}, {longest + 1, r.Search.MaxLength}} {
		rest.MinLength, rest.MaxLength = lengths[0], lengths[1]
		if rest.MinLength > rest.MaxLength {
			continue
		}
		if err := search(rest); err != nil {
			return err
		}
	}
	return nil
}

func countByWeights(ctx context.Context, r *engine.Run) (map[int]uint64, error) {
	g, err := r.Weighted(ctx)
	if err != nil {
		return nil, err
	}
	if g == nil {
		return countByRings(ctx, r, r.All())
	}
	total, err := kernel.CountChoices(ctx, g, r.Monitored())
	if err != nil {
		return nil, err
	}
	for _, n := range total.ByLength { // for the progress of the rest
		r.Report.NewCounter().Add(n)
	}
	return total.ByLength, besideFormula(r, "count", g.Shortest(), total.ByFormula, func(rest rings.Search) error {
		counts, err := countByRings(ctx, r, rest)
		maps.Copy(total.ByLength, counts)
		return err
	})
}

func tallyByWeights(ctx context.Context, r *engine.Run) (total cycles.Tally, err error) {
	g, err := r.Weighted(ctx)
	if g != nil && err == nil {
		total, err = kernel.TallyChoices(ctx, g, r.Monitored(), r.Task != plan.ToRank)
	}
	if err != nil {
		return total, err
	}
	err = besideFormula(r, "rank", 3, total.ByFormula, func(search rings.Search) error {
		rest, err := tallyByRings(ctx, r, search)
		if err == nil {
			maps.Copy(rest.ByLength, total.ByLength)
			total.Edges, total.ByLength = rest.Edges, rest.ByLength
		}
		return err
	})
	return total, err
}
