package cycles

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/multi"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

// lazyLinks hides that a multigraph is in memory.
type lazyLinks struct{ multi.LinkSource }

// obeys states the rules in their plainest form, for a cycle from its first link. Amounts are whole.
func obeys(cycle []multi.Link, r multi.Rules) bool {
	sum, product := 0.0, 1.0
	for _, l := range cycle {
		sum, product = sum+l.Amount, product*l.Amount
	}
	if (r.Sum != nil && (sum < r.Sum.Low || sum > r.Sum.High)) || (r.Product != nil && (product < r.Product.Low || product > r.Product.High)) {
		return false
	}
	for i, l := range cycle {
		next, wraps := cycle[(i+1)%len(cycle)], i == len(cycle)-1
		if r.Chronological && !wraps && (next.Time < l.Time || (next.Time == l.Time && !r.AllowTies)) {
			return false
		}
		if r.Ratio != nil && (!r.Chronological || !wraps) &&
			(l.Amount <= 0 || next.Amount <= 0 || next.Amount < r.Ratio.Low*l.Amount || next.Amount > r.Ratio.High*l.Amount) {
			return false
		}
		if r.Same && l.Label != next.Label {
			return false
		}
		if r.Window != nil && slices.ContainsFunc(cycle, func(other multi.Link) bool {
			return other.Time > l.Time && uint64(other.Time-l.Time) > uint64(*r.Window)
		}) {
			return false
		}
	}
	return true
}

func serialsOf(cycle []multi.Link) string {
	var serials []int64
	for _, l := range cycle {
		serials = append(serials, l.Serial)
	}
	slices.Sort(serials)
	return fmt.Sprint(serials)
}

// bruteForceLinks tries every path from every link, and returns each cycle as its set of links, and
// the number of them on each ring.
func bruteForceLinks(links []multi.Link, undirected bool, search multi.LinkSearch) (found []string, rings map[string]uint64) {
	ringOfChoice := map[string]string{}
	var edges []flat.Edge
	for _, l := range links {
		edges = append(edges, flat.Edge{From: l.From, To: l.To})
		if undirected {
			links = append(links, l.Reversed())
		}
	}
	var extend func(path []multi.Link, vertices []uint32)
	extend = func(path []multi.Link, vertices []uint32) {
		last := path[len(path)-1]
		switch {
		case search.Admit != nil && !search.Admit(&last):
		case last.To == path[0].From:
			uses := search.ThroughLink == nil || slices.ContainsFunc(path, func(l multi.Link) bool { return l.Serial == search.ThroughLink.Serial })
			if uses && obeys(path, search.Rules) && satisfies(vertices, search.Search, undirected) && (!search.Chordless || !hasChord(vertices, edges, undirected)) {
				ringOfChoice[serialsOf(path)] = ringOf(path, undirected)
			}
		case len(path) < search.MaxLength && !slices.Contains(vertices, last.To):
			for _, l := range links {
				if l.From == last.To && l.Serial != last.Serial {
					extend(append(path, l), append(vertices, l.From))
				}
			}
		}
	}
	for _, l := range links {
		extend([]multi.Link{l}, []uint32{l.From})
	}
	rings = map[string]uint64{}
	for _, ring := range ringOfChoice {
		rings[ring]++
	}
	return slices.Sorted(maps.Keys(ringOfChoice)), rings
}

func randomLinkSearch(rng *rand.Rand, s sample, links []multi.Link) multi.LinkSearch {
	search := multi.LinkSearch{Search: randomSearch(rng, s), Rules: multi.Rules{Chronological: rng.IntN(2) == 0, AllowTies: rng.IntN(3) == 0, Same: rng.IntN(4) == 0}}
	if rng.IntN(2) == 0 {
		search.Through, search.ThroughEdge = nil, nil
	}
	if rng.IntN(2) == 0 {
		search.Window = new(rng.Int64N(16))
	}
	if rng.IntN(3) == 0 {
		search.Ratio = &multi.Ratio{Low: []float64{0.25, 0.5, 1}[rng.IntN(3)], High: []float64{1, 2, 4}[rng.IntN(3)]}
	}
	for _, total := range []**multi.Range{&search.Sum, &search.Product} {
		if bounds := []float64{math.Inf(-1), -2, 0, 4, 6, 8, 16, math.Inf(1)}; rng.IntN(6) == 0 {
			low := rng.IntN(len(bounds))
			*total = &multi.Range{Low: bounds[low], High: bounds[low+rng.IntN(len(bounds)-low)]}
		}
	}
	if rng.IntN(5) == 0 {
		search.Admit = func(l *multi.Link) bool { return l.Serial%5 != 0 }
	}
	if len(links) > 0 && rng.IntN(5) == 0 {
		search.ThroughLink = &links[rng.IntN(len(links))]
	}
	return search
}

// ringOf names the ring of a choice whatever its start, and if undirected whichever way it goes.
func ringOf(cycle []multi.Link, undirected bool) string {
	var pairs []string
	for _, l := range cycle {
		if undirected && l.To < l.From {
			l = l.Reversed()
		}
		pairs = append(pairs, fmt.Sprint(l.From, ">", l.To))
	}
	slices.Sort(pairs)
	return fmt.Sprint(pairs)
}

// randomLinks returns a small multigraph with equal times, amounts that are not positive, and often
// many parallel links.
func randomLinks(rng *rand.Rand) (s sample, links []multi.Link) {
	s = randomSample(rng)
	s.edges = s.edges[:min(len(s.edges), 26-8*flat.Bit(s.undirected))]
	for i := len(s.edges) / 2; i < len(s.edges) && i > 0 && s.n%2 == 0; i++ {
		s.edges[i] = s.edges[rng.IntN(i)]
	}
	times := 1 + rng.Int64N(20)
	for i, e := range s.edges {
		amount := []float64{-1, 0, 1, 2, 2, 2, 3, 4, 4}[rng.IntN(9)]
		links = append(links, multi.Link{From: e.From, To: e.To, Time: rng.Int64N(times) - 3, Amount: amount, Serial: int64(i), Label: rng.Uint32N(5) / 3})
	}
	return s, links
}

func listSerials(t *testing.T, source multi.LinkSource, search multi.LinkSearch) (found []string) {
	t.Helper()
	err := listLinks(t.Context(), source, search, func(cycle []multi.Link) bool {
		found = append(found, serialsOf(cycle))
		for i, l := range cycle {
			if !search.Hold(cycle) || l.To != cycle[(i+1)%len(cycle)].From {
				t.Fatalf("%v breaks the rules", cycle)
			}
		}
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// countRings returns how many choices each ring has, and how often it came.
func countRings(t *testing.T, source multi.LinkSource, search multi.LinkSearch) (choices, meetings map[string]uint64) {
	t.Helper()
	choices, meetings, search.Threads = map[string]uint64{}, map[string]uint64{}, 1
	err := visitRings(t.Context(), source, search, func() multi.RingVisitor {
		return func(r *multi.Ring) bool {
			var name string
			r.Choices(func(cycle []multi.Link) bool {
				name = ringOf(cycle, source.Undirected())
				return false
			})
			n, err := r.Count()
			choices[name] += n
			meetings[name]++
			return err == nil
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return choices, meetings
}

func TestEveryMethodForLinksMatchesBruteForce(t *testing.T) {
	setWorkPerBatch(t, schedule.WorkPerBatch)
	defer func(stored, length int) { multi.MostStored, simple.ComponentsFromLength = stored, length }(multi.MostStored, simple.ComponentsFromLength)
	for seed := range uint64(realdata.Effort(10_000, 200_000)) {
		rng := rand.New(rand.NewPCG(seed, 8))
		s, links := randomLinks(rng)
		search := randomLinkSearch(rng, s, links)
		search.Force = []schedule.Method{schedule.ByCost, schedule.FromPivots, schedule.FromPivots, schedule.MeetInTheMiddle, schedule.AmongPlainRings}[seed%5]
		if search.Force == schedule.MeetInTheMiddle {
			search.Rules = multi.Rules{Ratio: &multi.Ratio{Low: []float64{0, 0.5, 1}[rng.IntN(3)], High: []float64{1, 2, 4}[rng.IntN(3)]}}
		}
		multi.MostStored, simple.ComponentsFromLength, search.LongListsFrom = rng.IntN(12), 9*rng.IntN(2), 4*rng.Float64()
		context := func() string {
			return fmt.Sprintf("seed %d: undirected %v, %v\n%+v", seed, s.undirected, links, search)
		}
		var source multi.LinkSource = multi.NewMultigraph(s.n, links, s.undirected)
		schedule.WorkPerBatch = math.MaxInt32
		got := listSerials(t, source, search)
		want, wantRings := bruteForceLinks(links, s.undirected, search)
		if !slices.Equal(slices.Sorted(slices.Values(got)), want) {
			t.Fatalf("%s\ngot  %v\nwant %v", context(), got, want)
		}
		if choices, _ := countRings(t, source, search); !maps.Equal(choices, wantRings) {
			t.Fatalf("%s\ncounted %v\nwant %v", context(), choices, wantRings)
		}
		distinct := search
		distinct.Distinct = true
		choices, meetings := countRings(t, source, distinct)
		if !maps.Equal(choices, wantRings) || (len(meetings) > 0 && slices.Max(slices.Collect(maps.Values(meetings))) > 1) {
			t.Fatalf("%s\ndistinct %v, met %v\nwant %v", context(), choices, meetings, wantRings)
		}

		schedule.WorkPerBatch, search.Threads = 1+rng.IntN(400), 3
		if search.Local() && seed%2 == 0 {
			source = lazyLinks{source}
		}
		var divided []string
		search.Shard.Count = 1 + rng.IntN(3)
		for search.Shard.Index = range search.Shard.Count {
			divided = append(divided, listSerials(t, source, search)...)
		}
		if !slices.Equal(divided, got) {
			t.Fatalf("%s\ndivided %v\nwhole %v", context(), divided, got)
		}
	}
}

func TestTimesAtTheEndsOfTheScale(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 12))
		s, links := randomLinks(rng)
		for i := range links {
			links[i].Time = []int64{math.MinInt64, math.MinInt64 + 1, 0, math.MaxInt64 - 1, math.MaxInt64}[rng.IntN(5)]
		}
		search := randomLinkSearch(rng, s, links)
		search.Force = []schedule.Method{schedule.FromPivots, schedule.AmongPlainRings}[seed%2]
		_, want := bruteForceLinks(links, s.undirected, search)
		if got, _ := countRings(t, multi.NewMultigraph(s.n, links, s.undirected), search); !maps.Equal(got, want) {
			t.Fatalf("seed %d: %v\n%+v\ngot %v\nwant %v", seed, links, search, got, want)
		}
	}
}

// The choices of one ring fill many chunks, which must come in order and must stop when asked to.
func TestARingWithManyChoicesIsStreamed(t *testing.T) {
	var links []multi.Link
	for i := range 4 * 3 * 30 {
		ring, step := uint32(i%4), uint32(i/4%3)
		links = append(links, multi.Link{From: 3*ring + step, To: 3*ring + (step+1)%3, Serial: int64(i)})
	}
	g := multi.NewMultigraph(12, links, false)
	for _, method := range []schedule.Method{schedule.FromPivots, schedule.AmongPlainRings} {
		one := listSerials(t, g, multi.LinkSearch{Search: simple.Search{MaxLength: 3, Threads: 1, Force: method}})
		if several := listSerials(t, g, multi.LinkSearch{Search: simple.Search{MaxLength: 3, Threads: 4, Force: method}}); len(one) != 4*30*30*30 || !slices.Equal(one, several) {
			t.Errorf("%d choices on one thread, and %d or another order on several", len(one), len(several))
		}
		seen := 0
		err := listLinks(t.Context(), g, multi.LinkSearch{Search: simple.Search{MaxLength: 3, Threads: 4, Force: method}}, func([]multi.Link) bool { seen++; return seen < 9000 })
		if err != nil || seen != 9000 {
			t.Errorf("%d choices came, %v", seen, err)
		}
	}
}

func TestARatioOnTheBoundIsWithinIt(t *testing.T) {
	for _, c := range [][3]float64{{0.1, 0.3, 3}, {1.1, 0.99, 0.9}, {0.7, 0.77, 1.1}} {
		if r := (multi.Ratio{Low: c[2], High: c[2]}); !r.Allows(c[0], c[1]) || r.Allows(c[0], c[1]+1e-12) {
			t.Errorf("%v over %v and the bound %v", c[1], c[0], c[2])
		}
	}
}

// Behind a gate that is on the path lie more chronological paths than could ever be tried.
func TestLinkSearchEscapesATrap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 9))
	const home, first, gate, end = 60, 61, 0, 1 << 20
	links := []multi.Link{{From: home, To: first, Time: -2}, {From: first, To: gate, Time: -1}, {From: gate, To: home, Time: end}}
	for _, e := range complete(60).edges {
		links = append(links, multi.Link{From: e.From, To: e.To, Time: rng.Int64N(end)})
	}
	search, found := multi.LinkSearch{Search: simple.Search{MaxLength: 20, Through: []uint32{home}}}, 0
	for _, search.Chronological = range []bool{false, true} {
		if err := listLinks(t.Context(), multi.NewMultigraph(62, links, false), search, func([]multi.Link) bool { found++; return true }); err != nil {
			t.Fatal(err)
		}
	}
	if found != 2 {
		t.Errorf("found %d cycles in two searches", found)
	}
}

func TestAPatchedGraphEqualsARebuiltOne(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 10))
		s := randomSample(rng)
		before, counts := s.graph(), map[flat.Edge]int{}
		s.n += rng.IntN(3)
		for range rng.IntN(6) {
			u, v, count := rng.Uint32N(uint32(s.n)), rng.Uint32N(uint32(s.n)), rng.IntN(3)
			if s.undirected {
				u, v = min(u, v), max(u, v)
			}
			counts[flat.Edge{From: u, To: v}] = count
			s.edges = slices.DeleteFunc(s.edges, func(e flat.Edge) bool {
				return e == flat.Edge{From: u, To: v} || (s.undirected && e == flat.Edge{From: v, To: u})
			})
			s.edges = append(s.edges, slices.Repeat([]flat.Edge{{From: u, To: v}}, count)...)
		}
		if got, want := fmt.Sprint(before.With(s.n, counts)), fmt.Sprint(s.graph()); got != want {
			t.Fatalf("seed %d:\ngot  %s\nwant %s", seed, got, want)
		}
	}
}

func TestChoicesThatObeyARatioBothWaysAreCountedWithoutBeingListed(t *testing.T) {
	var links []multi.Link
	for i := range 12 * 10 {
		links = append(links, multi.Link{From: uint32(i % 12), To: uint32((i + 1) % 12), Amount: float64(10 + i/12), Serial: int64(i)})
	}
	search := multi.LinkSearch{Search: simple.Search{MinLength: 3, MaxLength: 12}, Rules: multi.Rules{Ratio: &multi.Ratio{Low: 0.5, High: 2}}}
	for _, search.Distinct = range []bool{false, true} {
		choices, _ := countRings(t, multi.NewMultigraph(12, links, true), search)
		if got := slices.Collect(maps.Values(choices)); !slices.Equal(got, []uint64{1e12}) {
			t.Errorf("distinct %v: %v", search.Distinct, choices)
		}
	}
}

func visitRings(ctx context.Context, source multi.LinkSource, search multi.LinkSearch, newVisitor func() multi.RingVisitor) error {
	return multi.Run(ctx, source, search, func() multi.RingOutput { return multi.RingOutput{Visit: newVisitor()} }, nil)
}
