package cycles

import (
	"context"
	"time"

	"github.com/lcdb-go/lcdb/cycles/internal/estimate"
)

// LongestEstimated is the greatest length that [Estimate] takes.
const LongestEstimated = estimate.LongestEstimated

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

// Estimate estimates what [Count] would return.
//
// It first counts for a moment, and if that is enough the result is exact. Otherwise a sample draws
// one root from each of a series of ever wider ranges, and from each root some paths home. A path steps
// to an unvisited vertex with a chance in proportion to the walks home from there, and counts as many
// cycles as it was unlikely, which is unbiased. The fewer samples meet a cycle, the wider the interval.
// If none does, it reaches up to a certain bound, the number of walks. It can still be too narrow where
// most cycles lie among a few vertices that no sample has met.
func Estimate(ctx context.Context, source Source, search Search, sampling Sampling) (Estimates, error) {
	core, err := estimate.Estimate(ctx, coreOf(source), search.core(), estimate.Sampling(sampling))
	e := Estimates{Total: Interval(core.Total), ByLength: map[int]Interval{}, Samples: core.Samples}
	for length, interval := range core.ByLength {
		e.ByLength[length] = Interval(interval)
	}
	return e, err
}
