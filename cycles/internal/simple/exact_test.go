package simple

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
)

// checkEveryBound lists and counts under audit, at each of the bounds and without one.
func checkEveryBound(t *testing.T, s sample, search Search, shortest, longest int) {
	t.Helper()
	search.MaxLength, search.Threads = Unbounded, 1
	g, all := s.graph(), bruteForce(s, search)
	for k := shortest; k <= longest+1; k++ {
		if search.MaxLength = k; k > longest {
			search.MaxLength = Unbounded
		}
		want := slices.DeleteFunc(slices.Clone(all), func(c []uint32) bool { return len(c) > search.MaxLength })
		p, a := auditedPlan(t, g, search, want)
		var got [][]uint32
		err := p.visit(t.Context(), func() Visitor { return appendingTo(&got) })
		if err != nil || !sameCycles(normalized(got, s.undirected), want) {
			a.fail("got  %v, %v\nwant %v", got, err, want)
		}
		if !p.Chordless && len(p.sets) == 0 {
			counts := Counts{ByLength: map[int]uint64{}}
			if err := p.CountBySearch(t.Context(), &counts); err != nil || !maps.Equal(counts.ByLength, lengthsOf(want)) {
				a.fail("counted %v, %v\nwant %v", counts, err, want)
			}
		}
		// The cycles of greatest length are those that a region can barely hold.
		a.auditRegions(p, slices.DeleteFunc(want, func(c []uint32) bool { return len(c) < k-1 && k <= longest }))
		if a.fault != "" {
			t.Fatalf("%s\n%s", describe(s, search), a.fault)
		}
	}
}

func TestAllSmallGraphs(t *testing.T) {
	most := realdata.Effort(4, 5)
	searches := []Search{{}, {Through: []uint32{1}}, {ThroughEdge: &flat.Edge{From: 1, To: 0}}, {Chordless: true}}
	for n := 2; n <= most; n++ {
		for g := range smallgraphs.AllDirected(n) {
			for _, search := range searches {
				checkEveryBound(t, sampleOf(g, false), search, min(n-1, 3), n+1)
				if n == 5 { // with a million graphs, the whole graph's search must do
					break
				}
			}
		}
	}
	for g := range smallgraphs.AllUndirected(most + 1) {
		for _, search := range searches {
			checkEveryBound(t, sampleOf(g, true), search, 3, most+2)
		}
	}
}

// A bound matters up to twice the number of vertices: a path through all of them, and then a distance home.
func TestSparseGraphsAtEveryBound(t *testing.T) {
	for seed := range uint64(realdata.Effort(60, 4000)) {
		rng := rand.New(rand.NewPCG(seed, 2))
		s := sampleOf(smallgraphs.Sparse(rng), seed%4 == 0)
		for _, e := range s.edges { // edges back give fruitless visits whose only way on is stacked
			if seed%4 == 1 && rng.IntN(4) == 0 {
				s.edges = append(s.edges, flat.Edge{From: e.To, To: e.From})
			}
		}
		for numbering := range 3 {
			s = renumbered(s, rng)
			var search Search
			if numbering > 0 {
				search = randomSearch(rng, s)
				search.MinLength *= 1 + rng.IntN(3)
			}
			search.WorkPerBatch = []int{0, 0, 1 + rng.IntN(300)}[numbering]
			checkEveryBound(t, s, search, 1, 2*s.n+2)
		}
	}
}

// A region's search keeps distances in bytes.
func TestDistancesBeyondAByte(t *testing.T) {
	const stretch = 70
	for seed := range uint64(6) {
		rng := rand.New(rand.NewPCG(seed, 8))
		g := smallgraphs.Sparse(rng)
		for g.Vertices > 9 {
			g = smallgraphs.Sparse(rng)
		}
		short := sampleOf(g, false)
		short.edges = slices.Compact(slices.SortedFunc(slices.Values(short.edges), func(a, b flat.Edge) int {
			return slices.Compare([]uint32{a.From, a.To}, []uint32{b.From, b.To})
		}))
		long := sample{n: short.n}
		for _, e := range short.edges {
			for range stretch - 1 {
				long.edges = append(long.edges, flat.Edge{From: e.From, To: uint32(long.n)})
				e.From = uint32(long.n)
				long.n++
			}
			long.edges = append(long.edges, e)
		}
		for k := 1; k <= short.n; k++ {
			for _, through := range [][]uint32{nil, {0}} {
				want := len(bruteForce(short, Search{MaxLength: k, Through: through}))
				for _, spare := range []int{0, stretch - 1} {
					if got := listAll(t, long.graph(), Search{MaxLength: k*stretch + spare, Through: through}); len(got) != want {
						t.Fatalf("seed %d, k = %d, through %v: %d cycles, want %d", seed, k*stretch+spare, through, len(got), want)
					}
				}
			}
		}
	}
}

// The level at distance 256 has the byte of the vertices without a mark. Its many in-edges make the search pull it.
func TestALevelPulledAtDistance256(t *testing.T) {
	const far, fan = 256, 100
	s := sample{n: far + 1 + fan, edges: []flat.Edge{{From: 0, To: far}, {From: 0, To: 2}}}
	for v := range uint32(far) {
		s.edges = append(s.edges, flat.Edge{From: v + 1, To: v})
	}
	for v := range uint32(fan) {
		s.edges = append(s.edges, flat.Edge{From: far + 1 + v, To: far})
	}
	checkEveryBound(t, s, Search{Through: []uint32{0}}, far, far+2)
}

// In a dense region a formula counts the last steps, which must leave no barrier behind.
func TestCountingTheLastStepsByFormula(t *testing.T) {
	for seed := range uint64(realdata.Effort(12, 200)) {
		rng := rand.New(rand.NewPCG(seed, 9))
		s := sampleOf(smallgraphs.Sparse(rng), seed%4 == 0)
		checkEveryBound(t, s, Search{Tuning: schedule.Tuning{Force: schedule.ByFormula}, Through: []uint32{0}}, 8, s.n+1)
	}
}
