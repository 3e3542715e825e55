package planner

import (
	"context"
	"math"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Count counts the cycles. If ctx ends, it returns what it has counted, with the error.
func (r *Run) Count(ctx context.Context) (query.Counts, error) {
	byLength, err := r.count(ctx)
	err = r.outcome(err)
	return query.Counts{ByLength: byEdges(r, byLength), Complete: err == nil && !r.report.Limited}, err
}

func (r *Run) count(ctx context.Context) (map[int]uint64, error) {
	switch r.countingMethod() {
	case fromStoredCounts:
		counts, err := r.storedCounts()
		r.noteTotal(counts)
		return counts, err
	case byListing:
		return r.countByListing(ctx)
	case byDifference:
		return r.countBeyondBaseline(ctx)
	case bySearchOfLinks:
		return r.countByLinks(ctx)
	case aroundNewPairs:
		return r.countDelta(ctx)
	}
	source, err := r.source(ctx, toCount)
	if err != nil {
		return nil, err
	}
	found, err := cycles.Count(ctx, source, r.search)
	r.noteMethod("count", found.ByFormula)
	r.noteTotal(found.ByLength)
	return found.ByLength, err
}

func (r *Run) countByListing(ctx context.Context) (map[int]uint64, error) {
	counts, p := map[int]uint64{}, toCount
	if r.query.Highest != "" || r.query.Lowest != "" { // it matters which cycles they are
		p = toList
	}
	return counts, r.each(ctx, p, func(c index.Cycle) bool {
		counts[len(c.Vertices)]++
		return true
	})
}

func (r *Run) noteMethod(verb string, byFormula int) {
	switch {
	case byFormula == 0:
		r.note("%s by search on %d threads", verb, r.search.Threads)
	case byFormula < r.search.MaxLength:
		r.note("%s by formula up to length %d, and by search beyond, on %d threads", verb, byFormula, r.search.Threads)
	default:
		r.note("%s by formula on %d threads", verb, r.search.Threads)
	}
}

func (r *Run) noteTotal(byLength map[int]uint64) {
	if total := (query.Counts{ByLength: byLength}).Total(); total.IsUint64() {
		r.meter.counter().add(total.Uint64())
	} else {
		r.meter.counter().add(math.MaxUint64)
	}
}

// Estimate samples the number of cycles.
func (r *Run) Estimate(ctx context.Context, s query.Sampling) (query.Estimate, error) {
	switch {
	case r.query.Limit > 0 || r.byLinks || r.query.Shard.Count > 1:
		return query.Estimate{}, message.New("%w: an estimate takes no %v, no %v and no per-edge rule",
			query.ErrInvalid, message.Rule("Limit"), message.Rule("Shard"))
	case r.query.ThroughWhere != nil || r.query.Chordless || r.baseline != nil:
		return query.Estimate{}, message.New("%w: an estimate takes no %v, no %v and no %v",
			query.ErrInvalid, message.Rule("ThroughWhere"), message.Rule("Chordless"), message.Rule("Baseline"))
	case r.isPath():
		return query.Estimate{}, RefuseEnds(&r.query, "an estimate")
	case min(r.search.MaxLength, int(r.view.IDs)) > cycles.LongestEstimated:
		return query.Estimate{}, message.New("%w: an estimate needs a %v of at most %d",
			query.ErrInvalid, message.Rule("MaxLength"), cycles.LongestEstimated)
	}
	source, err := r.source(ctx, toEstimate)
	if err != nil {
		return query.Estimate{}, err
	}
	s.Budget = max(s.Budget-time.Since(r.began), s.Budget/2) // reading counts, but must leave some time
	found, err := cycles.Estimate(ctx, source, r.search, cycles.Sampling(s))
	r.note("estimate from %d samples on %d threads", found.Samples, r.search.Threads)
	r.meter.counter().add(uint64(min(found.Total.Value, math.MaxInt64)))
	e := query.Estimate{Total: query.Interval(found.Total), ByLength: map[int]query.Interval{}, Samples: found.Samples}
	for length, interval := range found.ByLength {
		e.ByLength[length] = query.Interval(interval)
	}
	return e, r.outcome(err)
}
