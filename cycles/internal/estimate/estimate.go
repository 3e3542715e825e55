package estimate

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// Sampling says how long to sample for an estimate.
type Sampling struct {
	// Seed and the number of samples fix the result, whatever the threads.
	Seed uint64
	// Samples, if positive, is the number to take. Otherwise they are taken until Budget is
	// over, or if that is zero too, 8 are.
	Samples int
	Budget  time.Duration
}

// Interval is an estimate with its 95% confidence interval.
type Interval struct{ Value, Low, High float64 }

// Estimates is the estimated number of cycles.
type Estimates struct {
	Total    Interval
	ByLength map[int]Interval // for each length at which a cycle was met
	// Samples is zero if there was no time for one, or if the cycles were few enough to be counted.
	Samples int
}

const (
	// LongestEstimated is the greatest length that [Estimate] takes.
	LongestEstimated = 64
	defaultSamples   = 8
	// workBeforeSampling is how long a search may try to count before sampling begins: some 50 ms.
	workBeforeSampling = 1 << 24
)

// Estimate estimates what [simple.Count] would return.
//
// It first counts for a moment, and if that is enough the result is exact. Otherwise a sample draws
// one root from each of a series of ever wider ranges, and from each root some paths home. A path steps
// to an unvisited vertex with a chance in proportion to the walks home from there, and counts as many
// cycles as it was unlikely, which is unbiased. The fewer samples meet a cycle, the wider the interval.
// If none does, it reaches up to a certain bound, the number of walks.
func Estimate(ctx context.Context, source flat.Source, search simple.Search, sampling Sampling) (Estimates, error) {
	began := time.Now()
	search.MaxLength = min(search.MaxLength, max(1, source.Vertices()))
	p, err := simple.NewPlan(ctx, source, search)
	if err != nil {
		return Estimates{}, err
	}
	if p.MaxLength > LongestEstimated || !simple.RulesOf(&search).Within(simple.RuleThrough|simple.RuleThroughEdge|simple.RuleAvoid) {
		return Estimates{}, fmt.Errorf("%w: an estimate needs a maximum length of at most %d, and takes no Shard, ThroughAny or Chordless", simple.ErrInvalid, LongestEstimated)
	}
	found, whole, err := countBriefly(ctx, p, sampling)
	if err != nil {
		return Estimates{}, err
	}
	if whole {
		e := Estimates{ByLength: map[int]Interval{}}
		e.addExact(found, p.MaxLength)
		return e, nil
	}

	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	s := &sampler{Plan: p, stop: &stop}
	s.prepare()
	sums := s.takeSamples(sampling, began)
	if ctx.Err() != nil {
		return Estimates{}, context.Cause(ctx)
	}
	e := sums.summarize(found, func(length int) float64 { return s.most[length] })
	if math.IsNaN(e.Total.High) || math.IsInf(e.Total.High, 0) {
		return Estimates{}, flat.ErrTooLarge
	}
	e.addExact(found, 2)
	return e, nil
}

// countBriefly counts the cycles of lengths 1 and 2, and of the others as many as a fixed amount of
// work on one thread finds. whole says that those were all.
func countBriefly(ctx context.Context, p *simple.Plan, sampling Sampling) (found simple.Counts, whole bool, err error) {
	found.ByLength = map[int]uint64{}
	short, long := *p, *p
	short.MaxLength, short.Progress = min(2, p.MaxLength), nil
	if err := short.CountBySearch(ctx, &found); err != nil {
		return found, false, err
	}
	long.MinLength, long.Threads, long.Progress = max(3, p.MinLength), 1, nil
	long.Allowance = &simple.Allowance{WorkLeft: workBeforeSampling}
	if p.Force == schedule.BySampling {
		long.Allowance.WorkLeft = 0
	}
	brief := ctx
	if sampling.Samples <= 0 && sampling.Budget != 0 {
		var cancel context.CancelFunc
		brief, cancel = context.WithTimeout(ctx, sampling.Budget/4)
		defer cancel()
	}
	err = long.CountBySearch(brief, &found)
	return found, err == nil && !long.Allowance.Exceeded, context.Cause(ctx)
}

// takeSamples adds up samples in the order of their numbers. Those that the budget cuts short are left out.
func (s *sampler) takeSamples(sampling Sampling, began time.Time) *sampleSums {
	wanted := math.MaxInt
	switch {
	case sampling.Samples > 0:
		wanted = max(2, sampling.Samples)
	case sampling.Budget == 0 || slices.Max(s.most) == 0:
		wanted = defaultSamples
	default:
		timer := time.AfterFunc(sampling.Budget-time.Since(began), func() { s.stop.Store(true) })
		defer timer.Stop()
	}
	sums := &sampleSums{make([]moments, s.MaxLength+1), make([]moments, s.MaxLength+1)}
	for taken := 0; taken < wanted && !s.stop.Load(); {
		batch := min(max(s.Threads, min(taken/8, 256)), wanted-taken)
		for _, x := range s.drawMany(sampling.Seed, taken, batch) {
			if x.cycles == nil {
				break
			}
			sums.add(x)
		}
		taken += batch
		done := float64(taken) / float64(wanted)
		if wanted == math.MaxInt {
			done = float64(time.Since(began)) / float64(sampling.Budget)
		}
		if s.Progress != nil {
			s.Progress(schedule.Progress{Done: min(1, done)})
		}
	}
	return sums
}
