package simple

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
)

// held is a [HeldSource] whose estimates are wrong, which may cost time but no cycle.
type held struct{ flat.Source }

func (held) Entries(vertices []uint32, _ bool) (int, bool) { return 9 * int(vertices[0]), true }
func (held) Prefetch([]uint32, bool) bool                  { return true }

// growthOf lets a sample's edges arrive in order, but for the first few.
func growthOf(s sample, old int) Growth {
	growth, before := Growth{Graph: s.graph()}, map[flat.Edge]int{}
	if len(s.edges)%2 == 0 {
		growth.Graph = held{growth.Graph}
	}
	for i, e := range s.edges {
		pair := e
		if s.undirected {
			pair = flat.Edge{From: min(e.From, e.To), To: max(e.From, e.To)}
		}
		if i >= old {
			growth.Arrivals = append(growth.Arrivals, Arrival{Edge: e, Joins: before[pair] == 0, Doubles: before[pair] == 1 && s.undirected && e.From != e.To})
		}
		before[pair]++
	}
	return growth
}

// closedByBruteForce returns, for each edge but the first few, the cycles that the graph has with it and lacked before it.
func closedByBruteForce(s sample, old int, search Search) (closed [][][]uint32) {
	upTo := func(end int) [][]uint32 {
		part := s
		part.edges = s.edges[:end]
		return bruteForce(part, search)
	}
	for end, was := old+1, upTo(old); end <= len(s.edges); end++ {
		now := upTo(end)
		closed = append(closed, slices.DeleteFunc(slices.Clone(now), func(c []uint32) bool {
			_, isOld := slices.BinarySearchFunc(was, c, slices.Compare)
			return isOld
		}))
		was = now
	}
	return closed
}

func checkClosed(t *testing.T, s sample, growth Growth, search Search, want [][][]uint32) {
	t.Helper()
	var listed [][]uint32
	if err := EncodeClosed(t.Context(), growth, search, func() Encoder[uint32] { return pack }, unpacking(appendingTo(&listed))); err != nil {
		t.Fatal(err)
	}
	counted, latest := map[int]map[int]uint64{}, -1
	err := CountClosed(t.Context(), growth, search, func(arrival int, byLength []uint64) bool {
		if arrival <= latest {
			t.Errorf("arrival %d is counted after %d", arrival, latest)
		}
		counted[arrival], latest = map[int]uint64{}, arrival
		for length, n := range byLength {
			if n > 0 {
				counted[arrival][length] = n
			}
		}
		return true
	})
	for i, cycles := range want {
		got := listed[:min(len(cycles), len(listed))]
		listed = listed[len(got):]
		if err != nil || !sameCycles(normalized(got, s.undirected), cycles) || !maps.Equal(counted[i], lengthsOf(cycles)) {
			t.Fatalf("%s\narrival %d of %d: listed %v, counted %v, %v\nwant %v", describe(s, search), i, len(want), got, counted[i], err, cycles)
		}
	}
	if len(listed) > 0 {
		t.Fatalf("%s\nlisted %v besides", describe(s, search), listed)
	}
}

func TestArrivalsCloseWhatBruteForceFinds(t *testing.T) {
	for seed := range uint64(realdata.Effort(120, 8000)) {
		rng := rand.New(rand.NewPCG(seed, 43))
		s := randomSample(rng)
		if seed%3 == 0 {
			s = sampleOf(smallgraphs.Sparse(rng), seed%2 == 0)
		}
		rng.Shuffle(len(s.edges), func(i, j int) { s.edges[i], s.edges[j] = s.edges[j], s.edges[i] })
		var search Search
		if seed%4 < 2 {
			search = randomSearch(rng, s)
		}
		search.MaxLength = Unbounded
		old := rng.IntN(2) * rng.IntN(len(s.edges)+1)
		growth, all := growthOf(s, old), closedByBruteForce(s, old, search)
		for i := range all {
			if rng.IntN(10) == 0 {
				growth.Arrivals[i].Unasked, all[i] = true, nil
			}
		}
		for k := 1; k <= s.n+1; k++ {
			search.MaxLength, search.Threads, search.Memory = k, 1+rng.IntN(3), int64(rng.IntN(2))
			search.WorkPerBatch = rng.IntN(2) * (1 + rng.IntN(600))
			search.Force = []schedule.Method{schedule.ByCost, schedule.ByCost, schedule.BySearch, schedule.ByFormula}[rng.IntN(4)]
			var want [][][]uint32
			for _, cycles := range all {
				want = append(want, slices.DeleteFunc(slices.Clone(cycles), func(c []uint32) bool { return len(c) > k }))
			}
			checkClosed(t, s, growth, search, want)
		}
	}
}

// A view that showed a later edge, or hid an earlier one, would often cost no cycle. So its lists are audited themselves.
func TestAViewShowsJustThePast(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 44))
		s := randomSample(rng)
		old := rng.IntN(len(s.edges)+1) / 2
		p, err := newGrowthPlan(growthOf(s, old), Search{MaxLength: 3})
		if err != nil {
			t.Fatal(err)
		}
		view := newGrowingView(p.growth, rng.IntN(2)<<20)
		for range 2 * (len(s.edges) - old) {
			arrival, past := rng.IntN(len(s.edges)-old), s
			past.edges = s.edges[:old+arrival+1]
			view.turnTo(arrival)
			for g, v := past.graph(), uint32(0); int(v) < s.n; v += 1 + rng.Uint32N(3) {
				if !slices.Equal(view.Out(v), g.Out(v)) || !slices.Equal(view.In(v), g.In(v)) {
					t.Fatalf("seed %d, arrival %d: vertex %d has %v and %v, want %v and %v", seed, arrival, v, view.Out(v), view.In(v), g.Out(v), g.In(v))
				}
			}
		}
		view.release()
	}
}

func TestASearchOfArrivalsStopsWhenTold(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := CountClosed(ctx, growthOf(complete(40), 0), Search{MaxLength: 40}, func(int, []uint64) bool {
		cancel()
		return true
	})
	if !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
}
