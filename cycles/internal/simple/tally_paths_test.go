package simple

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

// The audit of a tally by formula is the listing, item by item. TestTalliesMatchBruteForce has sparse graphs and all rules.
func TestTalliesThroughAPlaceMatchTheListingAtEveryK(t *testing.T) {
	taken := map[int]bool{}
	for seed := range uint64(realdata.Effort(24, 1000)) {
		rng := rand.New(rand.NewPCG(seed, 12))
		s := crowded(rng, seed%4 == 0)
		g, search := s.graph(), Search{MinLength: rng.IntN(6), Threads: 1 + rng.IntN(2)}
		if seed%3 == 0 {
			search.ThroughEdge = &s.edges[0]
		}
		for !search.HasHome() || rng.IntN(4) == 0 {
			search.Through = append(search.Through, rng.Uint32N(uint32(s.n)))
		}
		if seed%5 == 0 {
			search.Avoid = []uint32{rng.Uint32N(uint32(s.n))}
		}
		for search.MaxLength = 1; search.MaxLength <= s.n+1; search.MaxLength++ {
			by := func(method schedule.Method) []map[int][]uint64 {
				search.Force = method
				onVertices, errVertices := TallyVertices(t.Context(), lazy{g}, search)
				onEdges, errEdges := TallyEdges(t.Context(), g, search)
				if err := errors.Join(errVertices, errEdges); err != nil {
					t.Fatal(err)
				}
				taken[min(onVertices.ByFormula, onEdges.ByFormula)] = true
				return []map[int][]uint64{onVertices.ByLength, onEdges.ByLength}
			}
			if got, want := by(schedule.ByFormula), by(schedule.BySearch); !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d: %s\ngot  %v\nwant %v", seed, describe(s, search), got, want)
			}
		}
	}
	for length := 3; length <= formula.LongestTallied+1; length++ {
		if !taken[length] {
			t.Errorf("no formula went up to length %d", length)
		}
	}
}

func TestATallyThroughAPlaceTakesTheFormulaWhereItPaysAndFits(t *testing.T) {
	edge := &flat.Edge{From: 0, To: 1}
	for _, c := range []struct {
		vertices, byFormula int
		search              Search
		cycles              uint64 // of the greatest length
	}{
		{40, 7, Search{MaxLength: 7, Through: []uint32{0}}, 39 * 38 * 37 * 36 * 35 * 34},
		{40, 8, Search{MaxLength: 8, ThroughEdge: edge}, 38 * 37 * 36 * 35 * 34 * 33},
		{5, 0, Search{MaxLength: 5, Through: []uint32{0}}, 4 * 3 * 2},
		{16, 7, Search{MaxLength: 7, Through: []uint32{0}}, 15 * 14 * 13 * 12 * 11 * 10},
		{16, 0, Search{MaxLength: 7, Through: []uint32{0}, Memory: 1}, 15 * 14 * 13 * 12 * 11 * 10},
	} {
		got, err := TallyVertices(t.Context(), complete(c.vertices).graph(), c.search)
		if err != nil || got.ByFormula != c.byFormula || got.ByLength[c.search.MaxLength][0] != c.cycles {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
}
