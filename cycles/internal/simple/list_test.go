package simple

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
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

func TestListMatchesBruteForce(t *testing.T) {
	for seed := range uint64(realdata.Effort(15000, 100000)) {
		rng := rand.New(rand.NewPCG(seed, 1))
		s := randomSample(rng)
		search := randomSearch(rng, s)
		g := s.graph()

		got := listAll(t, g, search)
		if want := bruteForce(s, search); !sameCycles(normalized(got, s.undirected), want) {
			t.Fatalf("seed %d: %s\ngot  %v\nwant %v", seed, describe(s, search), got, want)
		}
		if search.HasHome() && slices.ContainsFunc(got, func(c []uint32) bool { return c[0] != search.Home() }) {
			t.Fatalf("seed %d: %s\ncycles start elsewhere: %v", seed, describe(s, search), got)
		}

		search.WorkPerBatch, search.DividedFrames, search.Threads = 1+rng.IntN(200), 1+rng.IntN(4), 1+rng.IntN(4)
		search.NoVectors = seed%2 == 1
		if divided := listAll(t, lazy{g}, search); !sameCycles(divided, got) {
			t.Fatalf("seed %d: %s\ndivided %v\nwhole   %v", seed, describe(s, search), divided, got)
		}
	}
}

// Lists longer than a vector, and blocks that fill up, need larger graphs than brute force can take.
func TestVectorCodeMatchesPortableCode(t *testing.T) {
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 3))
		s := complete(20 + 5*int(seed))
		s.undirected = seed%3 == 0
		s.edges = slices.DeleteFunc(s.edges, func(flat.Edge) bool { return rng.IntN(5) == 0 })
		search := Search{MaxLength: 4, Through: []uint32{3}, Threads: 1}
		got := listAll(t, s.graph(), search)
		search.NoVectors = true
		if !sameCycles(got, listAll(t, s.graph(), search)) {
			t.Errorf("seed %d: the results differ", seed)
		}
	}
}

func countByListing(t *testing.T, g flat.Source, search Search) []int {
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
		if got := countByListing(t, flat.NewGraph(5, edges), Search{MaxLength: 5}); !slices.Equal(got, []int{0, 2, 2, 0, 2}) {
			t.Errorf("numbering %v: counts %v", number, got)
		}
	}
	permute(nil)
}

func TestCompleteGraphs(t *testing.T) {
	for n := 2; n <= 9; n++ {
		got := countByListing(t, complete(n).graph(), Search{MaxLength: n})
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
		Search
		want int
	}{
		"diamonds, one edge short": {diamonds, Search{MaxLength: 80}, 0},
		"trap":                     {trap, Search{MaxLength: 12, Through: []uint32{100}}, 1},
		"trap, unbounded":          {trap, Search{MaxLength: Unbounded, Through: []uint32{100}}, 1},
		"ring":                     {ring, Search{MaxLength: Unbounded}, 1},
		"undirected ring":          {sample{ring.n, ring.edges, true}, Search{MaxLength: Unbounded}, 1},
	} {
		if got := len(listAll(t, c.graph(), c.Search)); got != c.want {
			t.Errorf("%s: %d cycles, want %d", name, got, c.want)
		}
	}
	for _, threads := range []int{1, 4} {
		seen := 0
		err := List(t.Context(), diamonds.graph(), Search{MaxLength: 81, Threads: threads}, func(b *Block) bool {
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
	for _, search := range []Search{{Threads: 1}, {Threads: 3}, {Threads: 1, MinLength: 41}, {Threads: 3, MinLength: 41}} {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		search.MaxLength = Unbounded
		err := List(ctx, sides.graph(), search, func(*Block) bool { return true })
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%+v: %v", search, err)
		}
	}
}

func TestALengthBeyondTheVerticesNeedsNoSearch(t *testing.T) {
	if got := listAll(t, complete(40).graph(), Search{MinLength: 41, MaxLength: Unbounded}); len(got) > 0 {
		t.Errorf("found %v", got)
	}
}

func TestProgressRisesToTheEnd(t *testing.T) {
	var reports []float64
	listAll(t, complete(8).graph(), Search{MaxLength: 8, Threads: 1, Tuning: schedule.Tuning{WorkPerBatch: 500}, Progress: func(p schedule.Progress) {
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
	for _, search := range []Search{{}, {MaxLength: 3, Through: []uint32{3}}, {MaxLength: 3, Avoid: []uint32{9}}} {
		if err := List(t.Context(), complete(3).graph(), search, nil); !errors.Is(err, ErrInvalid) {
			t.Errorf("%+v: %v", search, err)
		}
	}
}

func grid(side uint32) sample {
	s := sample{n: int(side * side), undirected: true}
	for v := range side * side {
		if v%side > 0 {
			s.edges = append(s.edges, flat.Edge{From: v - 1, To: v})
		}
		if v >= side {
			s.edges = append(s.edges, flat.Edge{From: v - side, To: v})
		}
	}
	return s
}

// A grid has countless paths that close only mirror images, or that wall themselves in.
func TestTheFirstCyclesOfAnUndirectedGraphComeAtOnce(t *testing.T) {
	for seed := range uint64(8) {
		s := renumbered(grid(14), rand.New(rand.NewPCG(seed, 7)))
		for _, search := range []Search{
			{MaxLength: Unbounded}, {MaxLength: 60}, {MaxLength: Unbounded, Through: []uint32{9}},
			{MaxLength: Unbounded, Chordless: true}, {MaxLength: 60, Chordless: true, Through: []uint32{9}},
		} {
			seen := 0
			search.Threads = 1
			err := List(t.Context(), s.graph(), search, func(b *Block) bool { seen += b.Len(); return seen < 200 })
			if err != nil || seen < 200 {
				t.Errorf("seed %d, %+v: %d cycles, %v", seed, search, seen, err)
			}
		}
	}
}
