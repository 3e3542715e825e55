package cycles

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

func TestListMatchesBruteForce(t *testing.T) {
	usualWork, hasVectors := schedule.WorkPerBatch, simple.UseVectors
	setWorkPerBatch(t, schedule.WorkPerBatch)
	for seed := range uint64(40000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		s := randomSample(rng)
		search := randomSearch(rng, s)
		g := s.graph()

		schedule.WorkPerBatch, simple.UseVectors = usualWork, hasVectors
		got := listAll(t, g, search)
		if want := bruteForce(s, search); !sameCycles(normalized(got, s.undirected), want) {
			t.Fatalf("seed %d: %s\ngot  %v\nwant %v", seed, describe(s, search), got, want)
		}
		if search.HasHome() && slices.ContainsFunc(got, func(c []uint32) bool { return c[0] != search.Home() }) {
			t.Fatalf("seed %d: %s\ncycles start elsewhere: %v", seed, describe(s, search), got)
		}

		schedule.WorkPerBatch, simple.DividedFrames, search.Threads = 1+rng.IntN(200), rng.IntN(5), 1+rng.IntN(4)
		simple.UseVectors = hasVectors && seed%2 == 0
		if divided := listAll(t, lazy{g}, search); !sameCycles(divided, got) {
			t.Fatalf("seed %d: %s\ndivided %v\nwhole   %v", seed, describe(s, search), divided, got)
		}
	}
}

// Long cycles in sparse graphs are where barriers rise and fall most.
func TestBarriersLoseNothing(t *testing.T) {
	for seed := range uint64(4000) {
		rng := rand.New(rand.NewPCG(seed, 2))
		s := sample{n: 10 + rng.IntN(12)}
		for range s.n * 3 / 2 {
			u, v := rng.Uint32N(uint32(s.n)), rng.Uint32N(uint32(s.n))
			s.edges = append(s.edges, flat.Edge{From: u, To: v})
			if rng.IntN(2) == 0 {
				s.edges = append(s.edges, flat.Edge{From: v, To: u})
			}
		}
		search := simple.Search{MaxLength: 5 + rng.IntN(20), Threads: 1}
		if got := listAll(t, s.graph(), search); !sameCycles(normalized(got, false), bruteForce(s, search)) {
			t.Fatalf("seed %d: %s", seed, describe(s, search))
		}
	}
}

// Lists longer than a vector, and blocks that fill up, need larger graphs than brute force can take.
func TestVectorCodeMatchesPortableCode(t *testing.T) {
	hasVectors := simple.UseVectors
	setWorkPerBatch(t, schedule.WorkPerBatch)
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 3))
		s := complete(20 + 5*int(seed))
		s.undirected = seed%3 == 0
		s.edges = slices.DeleteFunc(s.edges, func(flat.Edge) bool { return rng.IntN(5) == 0 })
		search := simple.Search{MaxLength: 4, Through: []uint32{3}, Threads: 1}
		simple.UseVectors = hasVectors
		got := listAll(t, s.graph(), search)
		simple.UseVectors = false
		if !sameCycles(got, listAll(t, s.graph(), search)) {
			t.Errorf("seed %d: the results differ", seed)
		}
	}
}

func countByListing(t *testing.T, g flat.Source, search simple.Search) []int {
	t.Helper()
	counts := make([]int, search.MaxLength)
	for _, c := range listAll(t, g, search) {
		counts[len(c)-1]++
	}
	return counts
}

func TestThePublishedAlgorithmsCounterexampleUnderEveryNumbering(t *testing.T) {
	pairs := strings.Fields("ab ac ba bd ce db dc ea ed")
	var permute func(number []uint32)
	permute = func(number []uint32) {
		for v := range uint32(5) {
			if !slices.Contains(number, v) {
				permute(append(number, v))
			}
		}
		if len(number) < 5 {
			return
		}
		var edges []flat.Edge
		for _, p := range pairs {
			edges = append(edges, flat.Edge{From: number[p[0]-'a'], To: number[p[1]-'a']})
		}
		if got := countByListing(t, flat.NewGraph(5, edges), simple.Search{MaxLength: 5}); !slices.Equal(got, []int{0, 2, 2, 0, 2}) {
			t.Errorf("numbering %v: counts %v", number, got)
		}
	}
	permute(nil)
}

func TestCompleteGraphs(t *testing.T) {
	for n := 2; n <= 9; n++ {
		got := countByListing(t, complete(n).graph(), simple.Search{MaxLength: n})
		paths := n
		for length := 2; length <= n; length++ {
			paths *= n - length + 1
			if got[length-1] != paths/length {
				t.Errorf("K%d has %d cycles of length %d, want %d", n, got[length-1], length, paths/length)
			}
		}
	}
}

// Each of these takes a search without the right pruning longer than any test may run.
func TestHostileShapes(t *testing.T) {
	diamonds := sample{n: 121, edges: []flat.Edge{{From: 120, To: 0}}}
	for i := uint32(0); i < 120; i += 3 {
		diamonds.edges = append(diamonds.edges, flat.Edge{From: i, To: i + 1}, flat.Edge{From: i, To: i + 2}, flat.Edge{From: i + 1, To: i + 3}, flat.Edge{From: i + 2, To: i + 3})
	}
	trap := complete(100)
	trap.n++
	trap.edges = append(trap.edges, flat.Edge{From: 100, To: 0}, flat.Edge{From: 0, To: 100})
	ring := sample{n: 300000}
	for v := range uint32(ring.n) {
		ring.edges = append(ring.edges, flat.Edge{From: v, To: (v + 1) % uint32(ring.n)})
	}
	for name, c := range map[string]struct {
		sample
		simple.Search
		want int
	}{
		"diamonds, one edge short": {diamonds, simple.Search{MaxLength: 80}, 0},
		"trap":                     {trap, simple.Search{MaxLength: 12, Through: []uint32{100}}, 1},
		"trap, unbounded":          {trap, simple.Search{MaxLength: simple.Unbounded, Through: []uint32{100}}, 1},
		"ring":                     {ring, simple.Search{MaxLength: simple.Unbounded}, 1},
		"undirected ring":          {sample{ring.n, ring.edges, true}, simple.Search{MaxLength: simple.Unbounded}, 1},
	} {
		if got := len(listAll(t, c.graph(), c.Search)); got != c.want {
			t.Errorf("%s: %d cycles, want %d", name, got, c.want)
		}
	}
	for _, threads := range []int{1, 4} {
		seen := 0
		err := simple.List(t.Context(), diamonds.graph(), simple.Search{MaxLength: 81, Threads: threads}, func(b *simple.Block) bool {
			seen += b.Len()
			return seen < 10
		})
		if err != nil || seen < 10 {
			t.Errorf("first ten of 2^40 cycles: %d, %v", seen, err)
		}
	}
}

func TestCancellationEndsAnEndlessSearch(t *testing.T) {
	// Sides of 20 and 21 vertices have countless long paths, and no cycle through all of them.
	sides := sample{n: 41}
	for _, e := range complete(sides.n).edges {
		if e.From%2 != e.To%2 {
			sides.edges = append(sides.edges, e)
		}
	}
	for _, search := range []simple.Search{{Threads: 1}, {Threads: 3}, {Threads: 1, MinLength: 41}, {Threads: 3, MinLength: 41}} {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		search.MaxLength = simple.Unbounded
		err := simple.List(ctx, sides.graph(), search, func(*simple.Block) bool { return true })
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%+v: %v", search, err)
		}
	}
}

func TestALengthBeyondTheVerticesNeedsNoSearch(t *testing.T) {
	if got := listAll(t, complete(40).graph(), simple.Search{MinLength: 41, MaxLength: simple.Unbounded}); len(got) > 0 {
		t.Errorf("found %v", got)
	}
}

func TestProgressRisesToTheEnd(t *testing.T) {
	setWorkPerBatch(t, 500)
	var reports []float64
	listAll(t, complete(8).graph(), simple.Search{MaxLength: 8, Threads: 1, Progress: func(p schedule.Progress) {
		reports = append(reports, p.Done)
	}})
	for i := 1; i < len(reports); i++ {
		if reports[i] < reports[i-1]-1e-9 || reports[i] > 1+1e-9 {
			t.Fatalf("progress went from %v to %v", reports[i-1], reports[i])
		}
	}
	if last := reports[len(reports)-1]; last < 0.9 {
		t.Errorf("progress ended at %v", last)
	}
}

func TestInvalidSearches(t *testing.T) {
	for _, search := range []simple.Search{{}, {MaxLength: 3, Through: []uint32{3}}, {MaxLength: 3, Avoid: []uint32{9}}} {
		if err := simple.List(t.Context(), complete(3).graph(), search, nil); !errors.Is(err, simple.ErrInvalid) {
			t.Errorf("%+v: %v", search, err)
		}
	}
}
