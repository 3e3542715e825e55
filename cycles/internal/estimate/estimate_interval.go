package estimate

import (
	"math"

	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// moments keeps a mean and a sum of squared deviations by Welford's method.
type moments struct{ n, mean, squares float64 }

func (m *moments) add(x float64) {
	m.n++
	deviation := x - m.mean
	m.mean += deviation / m.n
	m.squares += deviation * (x - m.mean)
}

// interval returns a 95% confidence interval for the mean, which must be positive.
//
// Samples of a count are skewed: most are small and a few are huge, so a run that has missed the huge
// ones has too low a mean and too low a variance at once. The interval is therefore Student's on a
// scale of logarithms, with a longer upper arm. With a relative error of 1% it reaches from 0.98 to
// 1.04 times the mean. An error above a half is that of fewer than four hits, which say nothing of
// how huge the others can be, and then there is no upper end.
func (m *moments) interval() Interval {
	const upperArm, rounding = 2, 1e-12
	if m.n < 2 {
		return Interval{m.mean, 0, math.Inf(1)}
	}
	freedom := m.n - 1
	t := 1.96 + 2.4/freedom + 3/(freedom*freedom) + 5.4/math.Pow(freedom, 4) // close to Student's quantile
	relativeError := math.Sqrt(m.squares/freedom/m.n) / m.mean
	margin := t*relativeError + rounding
	if relativeError > 0.5 {
		return Interval{m.mean, m.mean * math.Exp(-margin), math.Inf(1)}
	}
	return Interval{m.mean, m.mean * math.Exp(-margin), m.mean * math.Exp(upperArm*margin)}
}

// sampleSums adds up samples, by length. The totals stand at length 0.
type sampleSums struct {
	cycles []moments
	walks  []moments
}

func (s *sampleSums) add(x draw) {
	for length := range s.cycles {
		s.cycles[length].add(x.cycles[length])
		s.walks[length].add(x.walks[length])
	}
}

// summarize gives the intervals of the lengths from 3. found holds the cycles that are known to exist,
// and most bounds their number from above.
func (s *sampleSums) summarize(found simple.Counts, most func(length int) float64) Estimates {
	e := Estimates{ByLength: map[int]Interval{}, Samples: int(s.cycles[0].n)}
	var totalFound, totalMost, unmet float64
	for length := 3; length < len(s.cycles); length++ {
		least := float64(found.ByLength[length])
		totalFound += least
		totalMost += most(length)
		interval := Interval{0, 0, most(length)}
		if cycles := &s.cycles[length]; cycles.mean > 0 {
			interval = cycles.interval()
		} else if walks := &s.walks[length]; walks.n > 0 {
			// If none of n paths was a cycle, at most 3 in n of the walks are, with 95% confidence.
			unmet += least + walks.mean*3/(walks.n*pathsPerRoot)
		}
		if interval.Value+least > 0 {
			e.ByLength[length] = interval.within(least, most(length))
		}
	}
	e.Total = Interval{0, 0, totalMost}
	if s.cycles[0].mean > 0 {
		e.Total = s.cycles[0].interval()
		e.Total.High += unmet
	}
	e.Total = e.Total.within(totalFound, totalMost)
	return e
}

// within narrows an interval to bounds that are certain.
func (i Interval) within(least, most float64) Interval {
	clamp := func(x float64) float64 { return max(least, min(x, most)) }
	if i.High < least { // the samples have missed most cycles
		i.High = most
	}
	return Interval{clamp(i.Value), clamp(i.Low), clamp(i.High)}
}

// addExact adds the counts of the lengths up to a bound.
func (e *Estimates) addExact(exact simple.Counts, longest int) {
	for length := 1; length <= longest; length++ {
		if n := float64(exact.ByLength[length]); n > 0 {
			e.ByLength[length] = Interval{n, n, n}
			e.Total = Interval{e.Total.Value + n, e.Total.Low + n, e.Total.High + n}
		}
	}
}
