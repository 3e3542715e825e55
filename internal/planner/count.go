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
	err = r.outcome(cycles.List(ctx, source, r.search, r.limited(func(b *cycles.Block) bool {
		counts.ByLength[b.Length] += uint64(b.Len())
		gauge.add(uint64(b.Len()))
		return true
	})))
	counts.Complete = err == nil && !r.report.Limited
	return counts, err
}
