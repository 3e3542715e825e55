package tally

import (
	"context"
	"math"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Estimate samples the number of cycles.
func Estimate(ctx context.Context, request plan.Request, s query.Sampling) (query.Estimate, error) {
	if err := plan.RefuseEnds(&request.Query, "an estimate"); err != nil {
		return query.Estimate{}, err
	}
	r, err := engine.Start(ctx, request, plan.ToEstimate)
	if err != nil {
		return query.Estimate{}, err
	}
	defer r.Close()
	switch rule, isLacking := plan.Sampling.Lacks(&r.Query); {
	case r.ByLinks:
		return query.Estimate{}, message.New("%w: an estimate takes no per-edge rule", query.ErrInvalid)
	case isLacking:
		return query.Estimate{}, message.New("%w: an estimate takes no %v", query.ErrInvalid, message.Rule(rule.Field))
	case min(r.Search.MaxLength, int(r.View.IDs)) > cycles.LongestEstimated:
		return query.Estimate{}, message.New("%w: an estimate needs a %v of at most %d", query.ErrInvalid, message.Rule("MaxLength"), cycles.LongestEstimated)
	}
	g, err := r.Pairs(ctx)
	if err != nil {
		return query.Estimate{}, err
	}
	s.Budget = max(s.Budget-r.Report.Elapsed(), s.Budget/2) // reading counts, but must leave some time
	found, err := cycles.Estimate(ctx, g, r.Monitored(), cycles.Sampling(s))
	r.Report.Note("estimate from %d samples on %d threads", found.Samples, r.Search.Threads)
	r.Report.NewCounter().Add(uint64(min(found.Total.Value, math.MaxInt64)))
	e := query.Estimate{Total: query.Interval(found.Total), ByLength: map[int]query.Interval{}, Samples: found.Samples}
	for length, interval := range found.ByLength {
		e.ByLength[length] = query.Interval(interval)
	}
	return e, r.Outcome(err)
}
