package estimate

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// sampled keeps an estimate from counting.
func sampled(search simple.Search) simple.Search {
	search.Force = schedule.BySampling
	return search
}

// skewed returns the edges of a graph with hubs, numbered by degree.
func skewed(rng *rand.Rand, n, m int) (edges []flat.Edge) {
	for range m {
		pick := func() uint32 { return uint32(float64(n) * rng.Float64() * rng.Float64()) }
		edges = append(edges, flat.Edge{From: pick(), To: pick()})
	}
	return edges
}

func TestTheIntervalCoversTheExactCount(t *testing.T) {
	const trials = 100
	edges := skewed(rand.New(rand.NewPCG(1, 7)), 100, 700)
	for _, search := range []simple.Search{
		{MaxLength: 7}, {MinLength: 6, MaxLength: 6, Through: []uint32{3, 1}}, {MaxLength: 6, ThroughEdge: &edges[0]},
	} {
		for _, g := range []*flat.Graph{flat.NewGraph(100, edges), flat.NewUndirected(100, edges)} {
			counts, _ := simple.Count(t.Context(), g, search)
			exact, covered := 0.0, 0
			for _, n := range counts.ByLength {
				exact += float64(n)
			}
			for seed := range uint64(trials) {
				e, err := Estimate(t.Context(), g, sampled(search), Sampling{Seed: seed, Samples: 20})
				if err != nil || e.Total.High > 2*exact {
					t.Fatalf("%+v: %+v, %v; the count is %v", search, e.Total, err, exact)
				}
				covered += flat.Bit(e.Total.Low <= exact && exact <= e.Total.High)
			}
			if covered < 88 {
				t.Errorf("%+v, undirected %v: %d of %d intervals hold the count", search, g.Undirected(), covered, trials)
			}
		}
	}
}

func TestAnEstimateDependsOnlyOnSeedAndSamples(t *testing.T) {
	g := flat.NewGraph(100, skewed(rand.New(rand.NewPCG(2, 7)), 100, 700))
	one, err := Estimate(t.Context(), g, sampled(simple.Search{MaxLength: 12, Threads: 1}), Sampling{Seed: 5, Samples: 30})
	several, _ := Estimate(t.Context(), g, sampled(simple.Search{MaxLength: 12, Threads: 4}), Sampling{Seed: 5, Samples: 30})
	if err != nil || !reflect.DeepEqual(one, several) {
		t.Errorf("%v\n%v\n%v", one, several, err)
	}
}

// Few paths through a hub also pass a vertex on the fringe, so most samples meet no cycle.
func TestTheIntervalIsHonestWhereCyclesAreRare(t *testing.T) {
	g := flat.NewGraph(3000, skewed(rand.New(rand.NewPCG(3, 3)), 3000, 20000))
	for _, search := range []simple.Search{
		{MaxLength: 7, Through: []uint32{0, 1500}},
		{MaxLength: 8, Through: []uint32{1, 900, 4}},
		{MaxLength: 5, Through: []uint32{0, 300}},
	} {
		exact, err := simple.Count(t.Context(), g, search)
		if err != nil {
			t.Fatal(err)
		}
		var truth float64
		for _, n := range exact.ByLength {
			truth += float64(n)
		}
		covered := 0
		for seed := range uint64(100) {
			e, err := Estimate(t.Context(), g, sampled(search), Sampling{Seed: seed, Samples: 30})
			covered += flat.Bit(err == nil && e.Samples == 30 && e.Total.Low <= truth && truth <= e.Total.High)
		}
		if truth == 0 || covered < 90 {
			t.Errorf("%+v: %d of 100 intervals hold %v", search, covered, truth)
		}
	}
}
