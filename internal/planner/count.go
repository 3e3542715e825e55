package planner

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/query"
)

// Count counts the cycles. If ctx ends, it returns what it has counted, with the error.
func (r *Run) Count(ctx context.Context) (query.Counts, error) {
	counts := query.Counts{ByLength: map[int]uint64{}}
	source, err := r.source(ctx, false)
	if err != nil {
		return counts, err
	}
	if r.query.Limit > 0 {
		r.note("count by listing, up to the limit")
		gauge := r.meter.gauge()
		err = cycles.List(ctx, source, r.search, r.limited(func(b *cycles.Block) bool {
			counts.ByLength[b.Length] += uint64(b.Len())
			gauge.add(uint64(b.Len()))
			return true
		}))
	} else {
		var found cycles.Counts
		found, err = cycles.Count(ctx, source, r.search)
		counts.ByLength = found.ByLength
		r.noteMethod("count", found.ByFormula)
		r.noteTotal(counts)
	}
	err = r.outcome(err)
	counts.Complete = err == nil && !r.report.Limited
	return counts, err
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

func (r *Run) noteTotal(counts query.Counts) {
	if total := counts.Total(); total.IsUint64() {
		r.meter.gauge().add(total.Uint64())
	} else {
		r.meter.gauge().add(math.MaxUint64)
	}
}

// Estimate samples the number of cycles.
func (r *Run) Estimate(ctx context.Context, s query.Sampling) (query.Estimate, error) {
	switch {
	case r.query.Limit > 0:
		return query.Estimate{}, fmt.Errorf("%w: an estimate takes no limit", query.ErrInvalid)
	case min(r.search.MaxLength, int(r.view.IDs)) > cycles.LongestEstimated:
		return query.Estimate{}, fmt.Errorf("%w: an estimate needs a maximum length of at most %d", query.ErrInvalid, cycles.LongestEstimated)
	}
	source, err := r.source(ctx, false)
	if err != nil {
		return query.Estimate{}, err
	}
	s.Budget -= time.Since(r.began)
	found, err := cycles.Estimate(ctx, source, r.search, cycles.Sampling(s))
	r.note("estimate from %d samples on %d threads", found.Samples, r.search.Threads)
	r.meter.gauge().add(uint64(min(found.Total.Value, math.MaxInt64)))
	e := query.Estimate{Total: query.Interval(found.Total), ByLength: map[int]query.Interval{}, Samples: found.Samples}
	for length, interval := range found.ByLength {
		e.ByLength[length] = query.Interval(interval)
	}
	return e, r.outcome(err)
}
