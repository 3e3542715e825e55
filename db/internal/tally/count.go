// Package tally counts the cycles of a query: by length, on each vertex or pair, or by sampling.
package tally

import (
	"context"
	"iter"
	"math/bits"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/query"
)

// Count counts the cycles. If ctx ends, it returns what it has counted, with the error.
func Count(ctx context.Context, request plan.Request) (query.Counts, error) {
	r, err := engine.Start(ctx, request, plan.ToCount)
	if err != nil {
		return query.Counts{}, err
	}
	defer r.Close()
	byVertices, err := count(ctx, r)
	err = r.Outcome(err)
	counts := query.Counts{ByLength: map[int]uint64{}, Complete: err == nil && !r.Report.IsLimited}
	total := r.Report.Recount()
	for length, n := range byVertices {
		counts.ByLength[length-r.Gap()] = n
		total.Add(n)
	}
	return counts, err
}

func count(ctx context.Context, r *engine.Run) (map[int]uint64, error) {
	switch r.Summing {
	case plan.FromStoredCounts:
		return storedCounts(r)
	case plan.ByListing:
		counts := map[int]uint64{}
		return counts, listing.Of(r).Each(ctx, func(c index.Cycle) bool {
			counts[len(c.Vertices)]++
			return true
		})
	case plan.ByDifference:
		return countBeyondBaseline(ctx, r)
	case plan.AroundNewPairs:
		return countAroundNewPairs(ctx, r)
	case plan.ByWeights:
		return countByWeights(ctx, r)
	case plan.ByRings, plan.ByFewRings:
		return countByRings(ctx, r, r.All())
	}
	g, err := r.Pairs(ctx)
	if err != nil {
		return nil, err
	}
	found, err := cycles.Count(ctx, g, r.Monitored())
	noteMethod(r, "count", found.ByFormula)
	return found.ByLength, err
}

func noteMethod(r *engine.Run, verb string, byFormula int) {
	switch threads := r.Search.Threads; {
	case byFormula == 0:
		r.Report.Note("%s by search on %d threads", verb, threads)
	case byFormula < r.Search.MaxLength:
		r.Report.Note("%s by formula up to length %d, and by search beyond, on %d threads", verb, byFormula-r.Gap(), threads)
	default:
		r.Report.Note("%s by formula on %d threads", verb, threads)
	}
}

// addTo adds to a sum, and reports whether it still fits.
func addTo(sum *uint64, n uint64) bool {
	var carry uint64
	*sum, carry = bits.Add64(*sum, n, 0)
	return carry == 0
}

// addAll adds counts by length to a total, which holds no zeros.
func addAll(total map[int]uint64, counts iter.Seq2[int, uint64]) error {
	for length, n := range counts {
		sum := total[length]
		if !addTo(&sum, n) {
			return cycles.ErrTooLarge
		}
		if sum > 0 {
			total[length] = sum
		}
	}
	return nil
}

// column returns a tally's counts for a length, which it makes if needed.
func column(t cycles.Tally, length, size int) []uint64 {
	if t.ByLength[length] == nil {
		t.ByLength[length] = make([]uint64, size)
	}
	return t.ByLength[length]
}
