package multi

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// Behind a gate that is on the path lie more chronological paths than could ever be tried.
func TestLinkSearchEscapesATrap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 9))
	const home, first, gate, end = 60, 61, 0, 1 << 20
	links := []Link{{From: home, To: first, Time: -2}, {From: first, To: gate, Time: -1}, {From: gate, To: home, Time: end}}
	for i := range uint32(60 * 60) {
		links = append(links, Link{From: i / 60, To: i % 60, Time: rng.Int64N(end)})
	}
	search := LinkSearch{Search: simple.Search{Through: []uint32{home}}}
	for _, search.MaxLength = range []int{20, 62, simple.Unbounded} {
		for _, search.Chronological = range []bool{false, true} {
			found := 0
			eachRing(t, NewMultigraph(62, links, false), search, func(*Ring) bool { found++; return true })
			if found != 1 {
				t.Errorf("found %d cycles with %+v", found, search)
			}
		}
	}
}

// Any branch of this search that has only mirror images would never end.
func TestTheFirstCycleOfAnUndirectedGridComesAtOnce(t *testing.T) {
	const side = 12
	grid := sample{vertices: side * side, undirected: true}
	for v := range uint32(side * side) {
		if v%side > 0 {
			grid.links = append(grid.links, Link{From: v - 1, To: v, Amount: 1})
		}
		if v >= side {
			grid.links = append(grid.links, Link{From: v, To: v - side, Amount: 1})
		}
	}
	for seed := range uint64(6) {
		rng := rand.New(rand.NewPCG(seed, 14))
		s, rules := grid.renumbered(rng), []Rules{{}, {Window: new(int64(9))}, {Ratio: &Ratio{0.5, 2}}, {Chronological: true, AllowTies: true}}
		for i := 0; i < len(s.links) && seed > 1; i++ { // so that lists are not in order of their heads
			s.links[i].Time, rules = rng.Int64N(9), rules[:3]
		}
		l := s.links[side*side]
		for _, place := range []LinkSearch{
			{}, {ThroughLink: &l}, {Search: simple.Search{Through: []uint32{l.From}}}, {Search: simple.Search{ThroughEdge: &flat.Edge{From: l.To, To: l.From}}},
			{Search: simple.Search{ThroughAny: [][]uint32{{0, 1}}}}, {Search: simple.Search{Chordless: true}}, {Distinct: true},
		} {
			for _, place.Rules = range rules {
				place.MaxLength, place.Force = simple.Unbounded, schedule.FromPivots
				found := 0
				eachRing(t, s.graph(), place, func(*Ring) bool { found++; return false })
				if found != 1 {
					t.Errorf("seed %d: found %d cycles with %+v", seed, found, place)
				}
			}
		}
	}
}

// counted counts the lists that are read.
type counted struct {
	LinkSource
	reads *int
}

func (c counted) Leaving(v uint32) []Link  { *c.reads++; return c.LinkSource.Leaving(v) }
func (c counted) Entering(v uint32) []Link { *c.reads++; return c.LinkSource.Entering(v) }

func TestParallelPivotsShareOneSearch(t *testing.T) {
	const parallel = 500
	g := NewMultigraph(3, slices.Concat(listsOf(3, make([]float64, parallel)...)...), false)
	for want, search := range map[uint64]LinkSearch{
		parallel * parallel:            {Rules: Rules{Ends: &Ends{0, 2}}},
		parallel * parallel * parallel: {Search: simple.Search{Through: []uint32{0}}},
	} {
		var reads int
		var counts []uint64
		search.MaxLength = 3
		eachRing(t, counted{g, &reads}, search, func(r *Ring) bool {
			n, err := r.Count()
			counts = append(counts, n)
			return err == nil
		})
		if !slices.Equal(counts, []uint64{want}) || reads > 20 {
			t.Errorf("read %d lists for the counts %v; want few, for %d", reads, counts, want)
		}
	}
}

// The look for a bundle's rings meets too many of them, or too many lists. Its pivots then go one by one.
func TestABundleWithTooManyRings(t *testing.T) {
	for _, c := range []struct{ branches, length int }{{40, 1}, {2, 30}, {3, 300}} {
		links := listsOf(2, make([]float64, leastCrowdingForRings)...)[0]
		next := uint32(2)
		for range c.branches {
			from := uint32(1)
			for range c.length {
				links = append(links, Link{From: from, To: next})
				from, next = next, next+1
			}
			links = append(links, Link{From: from, To: 0})
		}
		var total uint64
		search := LinkSearch{Search: simple.Search{MaxLength: simple.Unbounded, Through: []uint32{0}}}
		eachRing(t, NewMultigraph(int(next), links, false), search, func(r *Ring) bool {
			n, err := r.Count()
			total += n
			return err == nil
		})
		if total != uint64(c.branches*leastCrowdingForRings) {
			t.Errorf("%+v: %d cycles", c, total)
		}
	}
}
