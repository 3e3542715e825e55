package estimate

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
)

// bruteForce counts by length the cycles of 3 or more edges that a search asks for.
func bruteForce(g *flat.Graph, search simple.Search) map[int]float64 {
	counts := map[int]float64{}
	var extend func(path []uint32)
	extend = func(path []uint32) {
		last := path[len(path)-1]
		lacks := func(v uint32) bool { return !slices.Contains(path, v) }
		for _, v := range g.Out(last) {
			switch {
			case slices.Contains(search.Avoid, v):
			case v > path[0] && lacks(v) && len(path) < search.MaxLength:
				extend(append(path, v))
			case v == path[0] && len(path) >= max(3, search.MinLength) && (!g.IsUndirected || path[1] < last) && !slices.ContainsFunc(search.Through, lacks):
				counts[len(path)]++
			}
		}
	}
	for v := range uint32(g.Vertices()) {
		extend([]uint32{v})
	}
	return counts
}

// eachSearch calls check for seeded sparse graphs, at every k.
func eachSearch(seeds int, check func(g *flat.Graph, search simple.Search)) {
	for seed := range uint64(seeds) {
		rng := rand.New(rand.NewPCG(seed, 1))
		shape := smallgraphs.Sparse(rng)
		var edges []flat.Edge
		for _, e := range shape.Edges {
			edges = append(edges, flat.Edge(e))
		}
		g := flat.NewGraph(shape.Vertices, edges)
		if seed%3 == 0 {
			g = flat.NewUndirected(shape.Vertices, edges)
		}
		search := simple.Search{MinLength: rng.IntN(4), Threads: 1}
		for _, v := range rng.Perm(shape.Vertices)[:rng.IntN(2)*rng.IntN(7)] {
			search.Through = append(search.Through, uint32(v))
		}
		if rng.IntN(4) == 0 {
			search.Avoid = []uint32{rng.Uint32N(uint32(shape.Vertices))}
		}
		for search.MaxLength = 3; search.MaxLength <= shape.Vertices+1; search.MaxLength++ {
			check(g, search)
		}
	}
}

func TestFewCyclesAreCountedExactly(t *testing.T) {
	eachSearch(realdata.Effort(40, 1000), func(g *flat.Graph, search simple.Search) {
		want := bruteForce(g, search)
		got, err := Estimate(t.Context(), g, search, Sampling{})
		for length := 3; length <= search.MaxLength; length++ {
			if n := want[length]; err != nil || got.ByLength[length] != (Interval{n, n, n}) {
				t.Fatalf("%+v of %+v: %+v, %v, want %v", search, g.OutLists, got, err, want)
			}
		}
	})
}

func newTestSampler(t *testing.T, g *flat.Graph, search simple.Search) *sampler {
	t.Helper()
	search.MaxLength, search.Force = min(search.MaxLength, g.Vertices()), schedule.BySampling
	p, err := simple.NewPlan(t.Context(), g, search)
	if err != nil {
		t.Fatal(err)
	}
	s := &sampler{Plan: p, stop: new(atomic.Bool)}
	s.prepare()
	return s
}

func TestTheBoundByWalksIsNeverBelowTheCount(t *testing.T) {
	check := func(g *flat.Graph, search simple.Search) {
		most := newTestSampler(t, g, search).most
		for length, n := range bruteForce(g, search) {
			if most[length] < n {
				t.Fatalf("%+v of %+v: the bound at length %d is %v, and the count %v", search, g.OutLists, length, most[length], n)
			}
		}
	}
	eachSearch(realdata.Effort(100, 2000), check)
	// In a ring of layers, each joined to all of the next, every walk of one lap less a step can be part of a cycle.
	for layers := uint32(3); layers <= 11; layers++ {
		var edges []flat.Edge
		for v := range 2 * layers {
			next := (v/2 + 1) % layers * 2
			edges = append(edges, flat.Edge{From: v, To: next}, flat.Edge{From: v, To: next + 1})
		}
		check(flat.NewGraph(int(2*layers), edges), simple.Search{MaxLength: int(layers), Threads: 1})
	}
}

// The seeds are fixed, so the margin of six standard errors does not fail by chance.
func TestSamplesAreUnbiased(t *testing.T) {
	const samples, margin = 200, 6
	check := func(g *flat.Graph, search simple.Search) {
		var sum moments
		for _, x := range newTestSampler(t, g, search).drawMany(1, 0, samples) {
			sum.add(x.cycles[0])
		}
		var want float64
		for _, n := range bruteForce(g, search) {
			want += n
		}
		if standardError := math.Sqrt(sum.squares / sum.n / (sum.n - 1)); math.Abs(sum.mean-want) > margin*standardError+1e-9 {
			t.Fatalf("%+v of %+v: %v ± %v, want %v", search, g.OutLists, sum.mean, standardError, want)
		}
	}
	eachSearch(realdata.Effort(40, 200), func(g *flat.Graph, search simple.Search) {
		if search.MaxLength == min(10, g.Vertices()) {
			check(g, search)
		}
	})
	check(complete(8), simple.Search{MaxLength: 7, Threads: 1, Through: []uint32{0, 1, 2, 3, 4, 5, 6}}) // more than paths head for
}

func complete(n uint32) *flat.Graph {
	var edges []flat.Edge
	for i := range n * n {
		if i/n != i%n {
			edges = append(edges, flat.Edge{From: i / n, To: i % n})
		}
	}
	return flat.NewGraph(int(n), edges)
}

func TestACountThatIsCutShortIsNotGivenAsExact(t *testing.T) {
	search := simple.Search{MinLength: 3, MaxLength: 7, Threads: 1}
	search.Force = schedule.BySampling
	const want = 40 * 39 * 38 * 37 * 36 * 35 * 34 / 7
	got, err := Estimate(t.Context(), complete(40), search, Sampling{Samples: 20})
	if interval := got.ByLength[7]; err != nil || got.Samples != 20 || interval.Low > want || interval.High < want {
		t.Errorf("%+v, %v, want %d", got, err, want)
	}
}
