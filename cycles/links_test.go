package cycles

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// lazyLinks hides that a multigraph is in memory.
type lazyLinks struct{ LinkSource }

// obeys states the rules in their plainest form, for a cycle from its first link. Amounts are whole.
func obeys(cycle []Link, r Rules) bool {
	for i, l := range cycle {
		next, wraps := cycle[(i+1)%len(cycle)], i == len(cycle)-1
		if r.Chronological && !wraps && next.Time <= l.Time {
			return false
		}
		if r.Ratio != nil && (!r.Chronological || !wraps) &&
			(l.Amount <= 0 || next.Amount <= 0 || next.Amount < r.Ratio.Low*l.Amount || next.Amount > r.Ratio.High*l.Amount) {
			return false
		}
		if r.Window != nil && slices.ContainsFunc(cycle, func(other Link) bool { return other.Time-l.Time > *r.Window }) {
			return false
		}
	}
	return true
}

func serialsOf(cycle []Link) string {
	var serials []int64
	for _, l := range cycle {
		serials = append(serials, l.Serial)
	}
	slices.Sort(serials)
	return fmt.Sprint(serials)
}

// bruteForceLinks tries every path from every link, and returns each cycle as its set of links.
func bruteForceLinks(links []Link, undirected bool, search LinkSearch) (found []string) {
	for _, l := range links {
		if undirected {
			links = append(links, l.Reversed())
		}
	}
	var extend func(path []Link, vertices []uint32)
	extend = func(path []Link, vertices []uint32) {
		last := path[len(path)-1]
		switch {
		case search.Admit != nil && !search.Admit(&last):
		case last.To == path[0].From:
			uses := search.ThroughLink == nil || slices.ContainsFunc(path, func(l Link) bool { return l.Serial == search.ThroughLink.Serial })
			if uses && obeys(path, search.Rules) && satisfies(vertices, search.Search, undirected) {
				found = append(found, serialsOf(path))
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
		extend([]Link{l}, []uint32{l.From})
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func randomLinkSearch(rng *rand.Rand, s sample, links []Link) LinkSearch {
	search := LinkSearch{Search: randomSearch(rng, s), Rules: Rules{Chronological: rng.IntN(2) == 0}}
	if rng.IntN(2) == 0 {
		search.Window = new(rng.Int64N(16))
	}
	if rng.IntN(3) == 0 {
		search.Ratio = &Ratio{[]float64{0.25, 0.5, 1}[rng.IntN(3)], []float64{1, 2, 4}[rng.IntN(3)]}
	}
	if rng.IntN(5) == 0 {
		search.Admit = func(l *Link) bool { return l.Serial%5 != 0 }
	}
	if len(links) > 0 && rng.IntN(5) == 0 {
		search.ThroughLink = &links[rng.IntN(len(links))]
	}
	return search
}

func TestListLinksMatchesBruteForce(t *testing.T) {
	setWorkPerBatch(t, workPerBatch)
	for seed := range uint64(20000) {
		rng := rand.New(rand.NewPCG(seed, 8))
		s := randomSample(rng)
		s.edges = s.edges[:min(len(s.edges), 26-8*bit(s.undirected))]
		var links []Link
		times := 1 + rng.Int64N(20)
		for i, e := range s.edges {
			amount := []float64{-1, 0, 1, 2, 2, 2, 3, 4, 4}[rng.IntN(9)]
			links = append(links, Link{From: e.From, To: e.To, Time: rng.Int64N(times) - 3, Amount: amount, Serial: int64(i)})
		}
		search := randomLinkSearch(rng, s, links)
		list := func(source LinkSource) (found []string) {
			err := ListLinks(t.Context(), source, search, func(cycle []Link) bool {
				if found = append(found, serialsOf(cycle)); !search.Hold(cycle) {
					t.Fatalf("seed %d: %v breaks the rules", seed, cycle)
				}
				return true
			})
			if err != nil {
				t.Fatal(err)
			}
			return found
		}
		var source LinkSource = NewMultigraph(s.n, links, s.undirected)
		workPerBatch = math.MaxInt32
		got, want := list(source), bruteForceLinks(links, s.undirected, search)
		if !slices.Equal(slices.Sorted(slices.Values(got)), want) {
			t.Fatalf("seed %d: undirected %v, %v\n%+v\ngot  %v\nwant %v", seed, s.undirected, links, search, got, want)
		}
		if workPerBatch, search.Threads = 1+rng.IntN(400), 3; search.local() && seed%2 == 0 {
			source = lazyLinks{source}
		}
		if divided := list(source); !slices.Equal(divided, got) {
			t.Fatalf("seed %d: divided %v\nwhole %v", seed, divided, got)
		}
	}
}

func TestARatioOnTheBoundIsWithinIt(t *testing.T) {
	for _, c := range [][3]float64{{0.1, 0.3, 3}, {1.1, 0.99, 0.9}, {0.7, 0.77, 1.1}} {
		if r := (Ratio{c[2], c[2]}); !r.allows(c[0], c[1]) || r.allows(c[0], c[1]+1e-12) {
			t.Errorf("%v over %v and the bound %v", c[1], c[0], c[2])
		}
	}
}

// Behind a gate that is on the path lie more chronological paths than could ever be tried.
func TestLinkSearchEscapesATrap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 9))
	const home, first, gate, end = 60, 61, 0, 1 << 20
	links := []Link{{From: home, To: first, Time: -2}, {From: first, To: gate, Time: -1}, {From: gate, To: home, Time: end}}
	for _, e := range complete(60).edges {
		links = append(links, Link{From: e.From, To: e.To, Time: rng.Int64N(end)})
	}
	search, found := LinkSearch{Search: Search{MaxLength: 20, Through: []uint32{home}}}, 0
	for _, search.Chronological = range []bool{false, true} {
		if err := ListLinks(t.Context(), NewMultigraph(62, links, false), search, func([]Link) bool { found++; return true }); err != nil {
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
		before, counts := s.graph(), map[Edge]int{}
		s.n += rng.IntN(3)
		for range rng.IntN(6) {
			u, v, count := rng.Uint32N(uint32(s.n)), rng.Uint32N(uint32(s.n)), rng.IntN(3)
			if s.undirected {
				u, v = min(u, v), max(u, v)
			}
			counts[Edge{u, v}] = count
			s.edges = slices.DeleteFunc(s.edges, func(e Edge) bool { return e == Edge{u, v} || (s.undirected && e == Edge{v, u}) })
			s.edges = append(s.edges, slices.Repeat([]Edge{{u, v}}, count)...)
		}
		if got, want := fmt.Sprint(before.With(s.n, counts)), fmt.Sprint(s.graph()); got != want {
			t.Fatalf("seed %d:\ngot  %s\nwant %s", seed, got, want)
		}
	}
}
