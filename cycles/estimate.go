package cycles

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles/internal/estimate"
)

// LongestEstimated is the greatest length that [Estimate] takes.
const LongestEstimated = estimate.LongestEstimated

// Sampling says how long to sample for an estimate.
//
//	Seed    uint64         with the number of samples, it fixes the result, whatever the threads
//	Samples int            if positive, the number to take
//	Budget  time.Duration  otherwise, for how long to take them; if it is zero too, 8 are taken
type Sampling = estimate.Sampling

// Interval is an estimated Value with its 95% confidence interval, from Low to High. All are float64.
type Interval = estimate.Interval

// Estimates is the estimated number of cycles.
//
//	Total    Interval
//	ByLength map[int]Interval  for each length at which a cycle was met
//	Samples  int               zero if there was no time for one, or if the cycles were few enough to be counted
type Estimates = estimate.Estimates

// Estimate estimates what [Count] would return, without bias. If the cycles can be counted in a moment, the result is
// exact. The fewer samples meet a cycle, the wider the interval. It can still be too narrow where most cycles lie
// among a few vertices that no sample has met.
func Estimate(ctx context.Context, source Source, search Search, sampling Sampling) (Estimates, error) {
	return estimate.Estimate(ctx, source, search, sampling)
}
