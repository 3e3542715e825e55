package simple

import (
	"context"
	"errors"
	"maps"
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

func lengthsOf(found [][]uint32) map[int]uint64 {
	lengths := map[int]uint64{}
	for _, c := range found {
		lengths[len(c)]++
	}
	return lengths
}

func TestCountMatchesBruteForce(t *testing.T) {
	for seed := range uint64(realdata.Effort(1500, 6000)) {
		rng := rand.New(rand.NewPCG(seed, 4))
		s := randomSample(rng)
		search := randomSearch(rng, s)
		want := lengthsOf(bruteForce(s, search))
		search.WorkPerBatch = 1 + rng.IntN(1000)
		for _, search.Force = range []schedule.Method{schedule.BySearch, schedule.ByFormula, schedule.ByCost} {
			if got, err := Count(t.Context(), lazy{s.graph()}, search); err != nil || !maps.Equal(got.ByLength, want) {
				t.Fatalf("seed %d, method %d: %s\ngot  %v, %v\nwant %v", seed, search.Force, describe(s, search), got, err, want)
			}
		}
	}
}

// Every term of the formula is far from zero only in dense graphs with many mutual edges.
func TestFormulaMatchesSearchOnDenseGraphs(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 5))
		s := sample{n: 11 + rng.IntN(5), undirected: seed%5 == 0}
		for _, e := range complete(s.n).edges {
			if rng.IntN(10) < 3 {
				s.edges = append(s.edges, e)
			} else if rng.IntN(10) < int(seed%4) && !s.undirected {
				s.edges = append(s.edges, e, flat.Edge{From: e.To, To: e.From})
			}
		}
		search := randomSearch(rng, s)
		search.MaxLength = 7 + rng.IntN(3)
		search.Force = schedule.BySearch
		want, _ := Count(t.Context(), s.graph(), search)
		search.Force = schedule.ByFormula
		if got, err := Count(t.Context(), s.graph(), search); err != nil || !maps.Equal(got.ByLength, want.ByLength) {
			t.Fatalf("seed %d: %s\ngot  %v, %v\nwant %v", seed, describe(s, search), got, err, want)
		}
	}
}

func TestTalliesMatchBruteForce(t *testing.T) {
	type key struct {
		flat.Edge
		length int
	}
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 6))
		s := randomSample(rng)
		search := randomSearch(rng, s)
		search.Force = []schedule.Method{schedule.BySearch, schedule.ByFormula, schedule.ByCost}[seed%3]
		search.WorkPerBatch = 1 + rng.IntN(1000)
		wantVertices, wantEdges := map[key]uint64{}, map[key]uint64{}
		for _, c := range bruteForce(s, search) {
			for i, v := range c {
				wantVertices[key{flat.Edge{From: v}, len(c)}]++
				if w := c[(i+1)%len(c)]; !s.undirected {
					wantEdges[key{flat.Edge{From: v, To: w}, len(c)}]++
				} else if len(c) != 2 || i == 0 {
					wantEdges[key{flat.Edge{From: min(v, w), To: max(v, w)}, len(c)}]++
				}
			}
		}
		check := func(want map[key]uint64, tally Tally, err error) {
			got := map[key]uint64{}
			for length, counts := range tally.ByLength {
				for i, n := range counts {
					if n > 0 && tally.Edges != nil {
						got[key{tally.Edges[i], length}] = n
					} else if n > 0 {
						got[key{flat.Edge{From: uint32(i)}, length}] = n
					}
				}
			}
			if err != nil || !maps.Equal(got, want) {
				t.Fatalf("seed %d: %s\ngot  %v, %v\nwant %v", seed, describe(s, search), got, err, want)
			}
		}
		tally, err := TallyVertices(t.Context(), s.graph(), search)
		check(wantVertices, tally, err)
		tally, err = TallyEdges(t.Context(), s.graph(), search)
		check(wantEdges, tally, err)
	}
}

func TestCuttingRegionsDownToComponentsLosesNothing(t *testing.T) {
	for seed := range uint64(6000) {
		rng := rand.New(rand.NewPCG(seed, 11))
		s := sample{n: 2 + rng.IntN(12), undirected: seed%4 == 0}
		for range s.n + rng.IntN(5) { // a sparse graph has many cut vertices
			u, v := rng.Uint32N(uint32(s.n)), rng.Uint32N(uint32(s.n))
			s.edges = append(s.edges, flat.Edge{From: u, To: v})
			if rng.IntN(2) == 0 {
				s.edges = append(s.edges, flat.Edge{From: v, To: u})
			}
		}
		search := randomSearch(rng, s)
		search.AlwaysComponents = true
		want := bruteForce(s, search)
		if got := listAll(t, s.graph(), search); !sameCycles(normalized(got, s.undirected), normalized(want, s.undirected)) {
			t.Fatalf("%s: listed %v, want %v", describe(s, search), got, want)
		}
		search.Force = []schedule.Method{schedule.BySearch, schedule.BySearch, schedule.ByFormula}[seed%3]
		if got, err := Count(t.Context(), s.graph(), search); err != nil || !maps.Equal(got.ByLength, lengthsOf(want)) {
			t.Fatalf("%s: counted %v, %v, want %v", describe(s, search), got, err, lengthsOf(want))
		}
	}
}

func TestPathsThatMayOverflowAreLeftToTheCheckedFormula(t *testing.T) {
	for walks, want := range map[float64]int{1 << 50: formula.LongestCounted, 1 << 61: formula.LongestChecked} {
		if got := longestPaths([][]float64{nil, {1, walks}}, formula.LongestCounted); got != want {
			t.Errorf("%g walks: up to length %d, want %d", walks, got, want)
		}
	}
}

func cyclesInComplete(n, length int) *big.Int {
	count := new(big.Int).MulRange(int64(n-length+1), int64(n))
	return count.Div(count, big.NewInt(int64(length)))
}

func TestAFormulaCancelledAnywhereIsExactOrFails(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 6))
	s := sample{n: 300}
	for range 3000 {
		s.edges = append(s.edges, flat.Edge{From: rng.Uint32N(1 + rng.Uint32N(300)), To: rng.Uint32N(1 + rng.Uint32N(300))})
	}
	g, search, start := s.graph(), Search{MaxLength: 7, Threads: 3}, time.Now()
	search.Force = schedule.ByFormula
	want, _ := Count(t.Context(), g, search)
	whole := time.Since(start)
	for percent := range time.Duration(100) {
		ctx, cancel := context.WithTimeout(t.Context(), whole*percent/100)
		got, err := Count(ctx, g, search)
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
	for _, c := range []struct{ n, k int }{{18, 9}, {realdata.Effort(40, last), 7}} {
		got, err := Count(t.Context(), complete(c.n).graph(), Search{MaxLength: c.k})
		for length := 2; length <= c.k; length++ {
			if want := cyclesInComplete(c.n, length).Uint64(); err != nil || got.ByLength[length] != want {
				t.Errorf("K%d, length %d: got %d, %v, want %d", c.n, length, got.ByLength[length], err, want)
			}
		}
	}
	if _, err := Count(t.Context(), complete(last+1).graph(), Search{MinLength: 7, MaxLength: 7}); !errors.Is(err, flat.ErrTooLarge) {
		t.Errorf("K%d: %v", last+1, err)
	}
}

func TestTheCheaperMethodIsChosen(t *testing.T) {
	ring := sample{n: 1000}
	for v := range uint32(ring.n) {
		ring.edges = append(ring.edges, flat.Edge{From: v, To: (v + 1) % 1000})
	}
	for want, s := range map[int]sample{0: ring, 6: complete(40)} {
		if got, err := Count(t.Context(), s.graph(), Search{MaxLength: 6}); err != nil || got.ByFormula != want {
			t.Errorf("%d vertices: %+v, %v", s.n, got, err)
		}
	}
}
