package cycles

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"sort"
	"sync"
	"sync/atomic"
	"time"
)

// Sampling says how long to sample for an estimate.
type Sampling struct {
	// Seed and the number of samples fix the result, whatever the threads.
	Seed uint64
	// Samples, if positive, is the number to take. Otherwise they are taken for as long as Budget,
	// but at least 8.
	Samples int
	Budget  time.Duration
}

// Interval is an estimate with its 95% confidence interval.
type Interval struct{ Value, Low, High float64 }

// Estimates is the estimated number of cycles.
type Estimates struct {
	Total    Interval
	ByLength map[int]Interval // for each length at which a cycle was met
	Samples  int
}

const (
	// LongestEstimated is the greatest length that [Estimate] takes.
	LongestEstimated = 64
	fewestSamples    = 8
)

// Estimate gives an unbiased estimate of what [Count] would return.
//
// A sample draws one root from each of a series of ever wider ranges, and from each root some paths
// home. A path steps to an unvisited vertex with a chance in proportion to the walks home from there,
// and counts as many cycles as it was unlikely. The interval takes the samples' mean as normal, so
// it is too narrow where most cycles lie among a few vertices that no sample has met.
func Estimate(ctx context.Context, source Source, search Search, sampling Sampling) (Estimates, error) {
	began := time.Now()
	search.MaxLength = min(search.MaxLength, max(1, source.Vertices()))
	p, err := newPlan(source, search)
	if err != nil {
		return Estimates{}, err
	}
	if p.MaxLength > LongestEstimated || p.Shard.Count > 1 {
		return Estimates{}, fmt.Errorf("%w: an estimate needs a maximum length of at most %d, and takes no shard", ErrInvalid, LongestEstimated)
	}
	exact := Counts{ByLength: map[int]uint64{}}
	short := *p
	short.MaxLength = min(2, p.MaxLength)
	short.Progress = nil
	if err := short.countBySearch(ctx, &exact); err != nil {
		return Estimates{}, err
	}

	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	s := &sampler{plan: p, stop: &stop}
	s.prepare()
	done := func(samples int) float64 {
		if sampling.Samples > 0 {
			return float64(samples) / float64(max(2, sampling.Samples))
		}
		if len(s.strata) < 2 && s.region == nil {
			return float64(samples) / 2 // every sample will be empty
		}
		return min(float64(samples)/fewestSamples, float64(time.Since(began))/float64(max(1, sampling.Budget)))
	}
	sums := make([]moments, p.MaxLength+1) // the total stands at 0
	samples := 0
	for done(samples) < 1 && !stop.Load() {
		batch := max(p.Threads, min(samples/8, 256))
		if sampling.Samples > 0 {
			batch = min(batch, max(2, sampling.Samples)-samples)
		}
		for _, sample := range s.draw(sampling.Seed, samples, batch) {
			for length, x := range sample {
				sums[length].add(x)
			}
		}
		samples += batch
		if p.Progress != nil {
			p.Progress(Progress{Done: min(1, done(samples))})
		}
	}
	if stop.Load() {
		return Estimates{}, context.Cause(ctx)
	}
	return summarize(sums, exact, samples)
}

func summarize(sums []moments, exact Counts, samples int) (Estimates, error) {
	e := Estimates{Total: sums[0].interval(), ByLength: map[int]Interval{}, Samples: samples}
	if math.IsNaN(e.Total.High) || math.IsInf(e.Total.High, 0) {
		return Estimates{}, ErrTooLarge
	}
	for length := 3; length < len(sums); length++ {
		if sums[length].mean > 0 {
			e.ByLength[length] = sums[length].interval()
		}
	}
	for length := 1; length <= 2; length++ {
		if n := float64(exact.ByLength[length]); n > 0 {
			e.ByLength[length] = Interval{n, n, n}
			e.Total = Interval{e.Total.Value + n, e.Total.Low + n, e.Total.High + n}
		}
	}
	return e, nil
}

// moments keeps a mean and a sum of squared deviations by Welford's method.
type moments struct{ n, mean, squares float64 }

func (m *moments) add(x float64) {
	m.n++
	deviation := x - m.mean
	m.mean += deviation / m.n
	m.squares += deviation * (x - m.mean)
}

func (m *moments) interval() Interval {
	freedom := m.n - 1
	t := 1.96 + 2.4/freedom + 3/(freedom*freedom) + 5.4/math.Pow(freedom, 4) // close to Student's quantile
	margin := t*math.Sqrt(m.squares/freedom/m.n) + 1e-12*m.mean              // and room for rounding
	return Interval{m.mean, max(0, m.mean-margin), m.mean + margin}
}

// sampler draws independent estimates.
type sampler struct {
	*plan
	stop *atomic.Bool

	// A whole-graph search draws roots.
	strata  []int     // bounds of the ranges of roots
	weights []float64 // running sum, within each range, of the roots' chances

	// A local search has one region.
	region *region
	walks  [][]float64
}

func (s *sampler) prepare() {
	if s.MaxLength < max(3, s.MinLength) {
		return
	}
	if s.local() {
		finder := newRegionFinder(s.source, s.stop)
		defer finder.release()
		finder.canonical = true
		s.region = s.regionAround(finder)
		if s.region != nil {
			s.region = &s.region.share().region
			s.walks = s.region.walksHome(s.region.maxEdges)
		}
		return
	}
	g := s.graph
	s.strata = []int{0}
	s.weights = make([]float64, g.Vertices())
	for lo := 0; lo < g.Vertices(); lo = s.strata[len(s.strata)-1] {
		hi := min(g.Vertices(), lo+1+lo/4)
		sum := 0.0
		for v := uint32(lo); int(v) < hi; v++ {
			sum += float64(len(atLeast(g.Out(v), v))) * float64(len(atLeast(g.In(v), v)))
			s.weights[v] = sum
		}
		s.strata = append(s.strata, hi)
	}
}

// draw returns n samples, numbered from first, each with an estimate for every length.
func (s *sampler) draw(seed uint64, first, n int) [][]float64 {
	samples := make([][]float64, n)
	var next atomic.Int64
	var wg sync.WaitGroup
	for range min(n, s.Threads) {
		wg.Go(func() {
			finder := newRegionFinder(s.source, s.stop)
			defer finder.release()
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				samples[i] = s.sample(rand.New(rand.NewPCG(seed, uint64(first+i))), finder)
			}
		})
	}
	wg.Wait()
	return samples
}

func (s *sampler) sample(rng *rand.Rand, finder *regionFinder) []float64 {
	estimates := make([]float64, s.MaxLength+1)
	if s.region != nil {
		s.addPaths(estimates, rng, s.region, s.walks, 1)
	}
	for i := 1; i < len(s.strata) && !s.stop.Load(); i++ {
		weights := s.weights[s.strata[i-1]:s.strata[i]]
		total := weights[len(weights)-1]
		if total == 0 {
			continue
		}
		mark := rng.Float64() * total
		at := sort.Search(len(weights)-1, func(j int) bool { return weights[j] > mark })
		weight := weights[at]
		root := uint32(s.strata[i-1] + at)
		if at > 0 {
			weight -= weights[at-1]
		}
		if r := finder.find(root, root, root, s.MaxLength); r != nil {
			s.addPaths(estimates, rng, r, r.walksHome(r.maxEdges), total/weight)
		}
	}
	return estimates
}

func (s *sampler) addPaths(estimates []float64, rng *rand.Rand, r *region, walks [][]float64, scale float64) {
	const paths = 16
	scale /= paths * float64(1+bit(s.mirrored()))
	visited := make([]bool, len(r.global))
	for length := max(3, s.MinLength); length <= s.MaxLength && !s.stop.Load(); length++ {
		for range paths {
			x := scale * r.drawPath(rng, walks, length-len(r.prefix), visited)
			estimates[length] += x
			estimates[0] += x
		}
	}
}

// drawPath draws a path home of so many steps. It returns the inverse of the path's chance, or zero
// if it gets stuck or misses a required vertex.
func (r *region) drawPath(rng *rand.Rand, walks [][]float64, steps int, visited []bool) float64 {
	var room [LongestEstimated]uint32
	path := room[:0]
	weight := 1.0
	for v := startLocal; steps > 1 && weight > 0; steps-- {
		home := walks[steps-1]
		total := 0.0
		for _, w := range r.successors(v) {
			total += home[w] * float64(bit(!visited[w]))
		}
		if total == 0 {
			weight = 0
			break
		}
		mark := rng.Float64() * total
		for _, w := range r.successors(v) {
			if !visited[w] && home[w] > 0 {
				v = w
				mark -= home[w]
				if mark < 0 {
					break
				}
			}
		}
		visited[v] = true
		path = append(path, v)
		weight = weight * total / home[v]
	}
	for _, p := range r.required {
		weight *= float64(bit(visited[p.vertex]))
	}
	for _, v := range path {
		visited[v] = false
	}
	return weight
}
