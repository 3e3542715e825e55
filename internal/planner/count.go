package planner

import (
	"context"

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
	gauge := r.meter.gauge()
	err = r.outcome(cycles.List(ctx, source, r.search, r.limited(func(prefix, last []uint32) bool {
		counts.ByLength[len(prefix)+1] += uint64(len(last))
		gauge.add(uint64(len(last)))
		return true
	})))
	counts.Complete = err == nil && !r.report.Limited
	return counts, err
}
