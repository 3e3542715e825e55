package multi

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

func TestHubsWithManyRingsSpareTheGraphOfPairs(t *testing.T) {
	for _, undirected := range []bool{false, true} {
		for vertices, want := range map[uint32]schedule.Method{3: schedule.AmongPlainRings, 20: schedule.FromPivots} {
			var links []Link
			for pair := range vertices * vertices {
				if from, to := pair/vertices, pair%vertices; from != to {
					links = append(links, slices.Repeat([]Link{{From: from, To: to}}, leastCrowdingForRings)...)
				}
			}
			g, isMade := NewMultigraph(int(vertices), links, undirected), false
			pairGraph := g.pairGraph
			g.pairGraph = func() *flat.Graph {
				isMade = true
				return pairGraph()
			}
			search := LinkSearch{Rules: Rules{Window: new(int64)}}
			search.MaxLength = 6
			p, err := newLinkPlan(t.Context(), g, search)
			if err != nil {
				t.Fatal(err)
			}
			if got, _, err := p.chooseMethod(t.Context()); err != nil || got != want || isMade != (want == schedule.AmongPlainRings) {
				t.Errorf("%d vertices, undirected %v: method %v, graph of pairs made %v, %v", vertices, undirected, got, isMade, err)
			}
		}
	}
}

func TestSortingArcsIsStable(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range 200 {
		list := make([]arc, n)
		for i := range list {
			list[i] = arc{time: rng.Int64N(1 + int64(n%30)), rank: uint32(i)}
		}
		want := slices.Clone(list)
		slices.SortStableFunc(want, func(a, b arc) int { return cmp.Compare(a.time, b.time) })
		if sortArcs(list, make([]arc, n)); !slices.Equal(list, want) {
			t.Fatalf("got %v, want %v", list, want)
		}
	}
}

func TestACursorFindsWhatASearchOfTheListDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var links []Link
	for range 200 {
		links = append(links, Link{To: rng.Uint32N(2), Time: rng.Int64N(100)})
	}
	g := NewMultigraph(3, links, false)
	var cursor arcCursor
	for range 200 {
		v := oneOf[uint32](rng, 0, 0, 1, 2)
		for since := rng.Int64N(100) - 5; since < 105; since += rng.Int64N(16) - 1 {
			want := slices.DeleteFunc(slices.Clone(g.in.of(v)), func(a arc) bool { return a.time < since })
			if got := cursor.from(g, v, since); !slices.Equal(got, want) {
				t.Fatalf("into %d from %d on: got %v, want %v", v, since, got, want)
			}
		}
	}
}
