package cycles

import (
	"context"
	"errors"
	"maps"
	"math/big"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/cycles/internal/estimate"
	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

// method is forced on the searches that pass through forced.
var method = schedule.ByCost

func restoreMethod(t *testing.T) {
	t.Helper()
	t.Cleanup(func() { method = schedule.ByCost })
}

func forced(search simple.Search) simple.Search {
	search.Force = method
	return search
}

func cyclesInComplete(n, length int) *big.Int {
	count := new(big.Int).MulRange(int64(n-length+1), int64(n))
	return count.Div(count, big.NewInt(int64(length)))
}

func TestAFormulaCancelledAnywhereIsExactOrFails(t *testing.T) {
	restoreMethod(t)
	method = schedule.ByFormula
	rng := rand.New(rand.NewPCG(1, 6))
	s := sample{n: 300}
	for range 3000 {
		s.edges = append(s.edges, flat.Edge{From: rng.Uint32N(1 + rng.Uint32N(300)), To: rng.Uint32N(1 + rng.Uint32N(300))})
	}
	g, search, start := s.graph(), simple.Search{MaxLength: 7, Threads: 3}, time.Now()
	want, _ := simple.Count(t.Context(), g, forced(search))
	whole := time.Since(start)
	for percent := range time.Duration(100) {
		ctx, cancel := context.WithTimeout(t.Context(), whole*percent/100)
		got, err := simple.Count(ctx, g, forced(search))
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) && (err != nil || !maps.Equal(got.ByLength, want.ByLength)) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	}
}

// The test takes the last complete graph with fewer than 2^64 cycles of length 7, and the next.
func TestCountsAreExactOrTooLarge(t *testing.T) {
	last := 700
	for cyclesInComplete(last+1, 7).IsUint64() {
		last++
	}
	for _, c := range []struct{ n, k int }{{18, 9}, {realdata.Effort(100, last), 7}} {
		got, err := simple.Count(t.Context(), complete(c.n).graph(), forced(simple.Search{MaxLength: c.k}))
		for length := 2; length <= c.k; length++ {
			if want := cyclesInComplete(c.n, length).Uint64(); err != nil || got.ByLength[length] != want {
				t.Errorf("K%d, length %d: got %d, %v, want %d", c.n, length, got.ByLength[length], err, want)
			}
		}
	}
	if _, err := simple.Count(t.Context(), complete(last+1).graph(), forced(simple.Search{MinLength: 7, MaxLength: 7})); !errors.Is(err, flat.ErrTooLarge) {
		t.Errorf("K%d: %v", last+1, err)
	}
}

func TestTheCheaperMethodIsChosen(t *testing.T) {
	ring := sample{n: 1000}
	for v := range uint32(ring.n) {
		ring.edges = append(ring.edges, flat.Edge{From: v, To: (v + 1) % 1000})
	}
	for want, s := range map[int]sample{0: ring, 6: complete(40)} {
		if got, err := simple.Count(t.Context(), s.graph(), forced(simple.Search{MaxLength: 6})); err != nil || got.ByFormula != want {
			t.Errorf("%d vertices: %+v, %v", s.n, got, err)
		}
	}
}

// skewed returns a graph with hubs, numbered by degree.
func skewed(rng *rand.Rand, n, m int) sample {
	s := sample{n: n}
	for range m {
		pick := func() uint32 { return uint32(float64(n) * rng.Float64() * rng.Float64()) }
		s.edges = append(s.edges, flat.Edge{From: pick(), To: pick()})
	}
	return s
}

func TestTheIntervalCoversTheExactCount(t *testing.T) {
	restoreMethod(t)
	method = schedule.BySampling
	const trials = 100
	s := skewed(rand.New(rand.NewPCG(1, 7)), 100, 700)
	for _, search := range []simple.Search{
		{MaxLength: 7}, {MinLength: 6, MaxLength: 6, Through: []uint32{3, 1}}, {MaxLength: 6, ThroughEdge: &s.edges[0]},
	} {
		for _, s.undirected = range []bool{false, true} {
			g := s.graph()
			counts, _ := simple.Count(t.Context(), g, forced(search))
			exact, covered := 0.0, 0
			for _, n := range counts.ByLength {
				exact += float64(n)
			}
			for seed := range uint64(trials) {
				e, err := estimate.Estimate(t.Context(), g, forced(search), estimate.Sampling{Seed: seed, Samples: 20})
				if err != nil || e.Total.High > 2*exact {
					t.Fatalf("%+v: %+v, %v; the count is %v", search, e.Total, err, exact)
				}
				covered += flat.Bit(e.Total.Low <= exact && exact <= e.Total.High)
			}
			if covered < 88 {
				t.Errorf("%+v, undirected %v: %d of %d intervals hold the count", search, s.undirected, covered, trials)
			}
		}
	}
}

func TestAnEstimateDependsOnlyOnSeedAndSamples(t *testing.T) {
	restoreMethod(t)
	method = schedule.BySampling
	g := skewed(rand.New(rand.NewPCG(2, 7)), 100, 700).graph()
	one, err := estimate.Estimate(t.Context(), g, forced(simple.Search{MaxLength: 12, Threads: 1}), estimate.Sampling{Seed: 5, Samples: 30})
	several, _ := estimate.Estimate(t.Context(), g, forced(simple.Search{MaxLength: 12, Threads: 4}), estimate.Sampling{Seed: 5, Samples: 30})
	if err != nil || !reflect.DeepEqual(one, several) {
		t.Errorf("%v\n%v\n%v", one, several, err)
	}
}

// Few paths through a hub also pass a vertex on the fringe, so most samples meet no cycle.
func TestTheIntervalIsHonestWhereCyclesAreRare(t *testing.T) {
	restoreMethod(t)
	g := skewed(rand.New(rand.NewPCG(3, 3)), 3000, 20000).graph()
	for _, search := range []simple.Search{
		{MaxLength: 7, Through: []uint32{0, 1500}},
		{MaxLength: 8, Through: []uint32{1, 900, 4}},
		{MaxLength: 5, Through: []uint32{0, 300}},
	} {
		method = schedule.ByCost
		exact, err := simple.Count(t.Context(), g, forced(search))
		if err != nil {
			t.Fatal(err)
		}
		var truth float64
		for _, n := range exact.ByLength {
			truth += float64(n)
		}
		method = schedule.BySampling
		covered := 0
		for seed := range uint64(100) {
			e, err := estimate.Estimate(t.Context(), g, forced(search), estimate.Sampling{Seed: seed, Samples: 30})
			covered += flat.Bit(err == nil && e.Samples == 30 && e.Total.Low <= truth && truth <= e.Total.High)
		}
		if truth == 0 || covered < 90 {
			t.Errorf("%+v: %d of 100 intervals hold %v", search, covered, truth)
		}
	}
}
