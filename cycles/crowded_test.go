package cycles

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/multi"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

// crowdedRing returns the lists of a ring that has enough choices for the solver's ways with long rows.
func crowdedRing(rng *rand.Rand, amounts []float64) (lists [][]multi.Link) {
	length := 2 + rng.IntN(4)
	for u := range length {
		list := make([]multi.Link, 1+rng.IntN([]int{0, 0, 120, 40, 22, 11}[length]))
		for i := range list {
			list[i] = multi.Link{
				From: uint32(u), To: uint32((u + 1) % length), Time: rng.Int64N(30), Serial: int64(1000*u + i),
				Amount: amounts[rng.IntN(len(amounts))], Label: rng.Uint32N(7) / 6,
			}
		}
		slices.SortStableFunc(list, func(a, b multi.Link) int { return cmp.Compare(a.Time, b.Time) })
		lists = append(lists, list)
	}
	return lists
}

func eachChoice(lists [][]multi.Link, chosen []multi.Link, visit func([]multi.Link)) {
	if len(chosen) == len(lists) {
		visit(chosen)
		return
	}
	for _, l := range lists[len(chosen)] {
		eachChoice(lists, append(chosen, l), visit)
	}
}

func TestCountsOfCrowdedRingsMatchBruteForce(t *testing.T) {
	palettes := [][]float64{
		{1, 2, 3, 4, 5, 6, 7}, {0.1, 0.2, 0.3, 0.7, 1, 2.5}, {-2, -0.3, 0, 0.1, 0.2, 1, 3}, {1e200, 1e-200, 1, 2, 0.5, -1}, {1e15, -1e15, 1, 2},
	}
	for seed := range uint64(realdata.Effort(1500, 20_000)) {
		rng := rand.New(rand.NewPCG(seed, 21))
		lists := crowdedRing(rng, palettes[seed%5])
		rules := multi.Rules{Chronological: rng.IntN(4) == 0, AllowTies: rng.IntN(2) == 0, Same: rng.IntN(8) == 0}
		if rng.IntN(4) == 0 {
			rules.Window = new(rng.Int64N(30))
		}
		if rng.IntN(3) == 0 {
			rules.Ratio = &multi.Ratio{Low: []float64{0.2, 0.5, 1}[rng.IntN(3)], High: []float64{1, 3, 7}[rng.IntN(3)]}
		}
		for _, total := range []**multi.Range{&rules.Sum, &rules.Product} {
			if bounds := []float64{math.Inf(-1), -1, 0, 0.06, 0.6, 1, 3, 12, 24, math.Inf(1)}; rng.IntN(5) < 2 {
				low := rng.IntN(len(bounds))
				*total = &multi.Range{Low: bounds[low], High: bounds[low+rng.IntN(len(bounds)-low)]}
			}
		}
		// An undirected ring of three or more also has the choices that obey the rules the other way round.
		undirected := len(lists) > 2 && rng.IntN(4) == 0
		var want uint64
		eachChoice(lists, make([]multi.Link, 0, len(lists)), func(choice []multi.Link) {
			holds := rules.Hold(choice)
			if !holds && undirected {
				multi.Mirror(choice)
				holds = rules.Hold(choice)
				multi.Mirror(choice)
			}
			want += uint64(flat.Bit(holds))
		})
		ring := multi.NewRing(rules, undirected, func(u, v uint32) (links []multi.Link) {
			if lists[u][0].To == v {
				return lists[u]
			}
			for _, l := range lists[v] {
				links = append(links, l.Reversed())
			}
			return links
		})
		ring.Vertices = []uint32{0, 1, 2, 3, 4}[:len(lists)]
		if n, isKnown := ring.CountWithin(rng.IntN(3000)); isKnown && n != want {
			t.Fatalf("seed %d: a bounded count gave %d, want %d", seed, n, want)
		}
		if got, err := ring.Count(); got != want || err != nil {
			t.Fatalf("seed %d: %+v, undirected %v: got %d, %v; want %d", seed, rules, undirected, got, err, want)
		}
	}
}

func TestOnlyAWholeTotalCanOverflow(t *testing.T) {
	for _, c := range []struct {
		amounts []float64
		rules   Rules
		want    int
	}{
		{[]float64{1e200, 1e200, 1e-200, 1e-200}, Rules{Product: &Range{0.5, 2}}, 1},
		{[]float64{1e200, -1e200, 1e-200, 1e-200}, Rules{Product: &Range{0, math.Inf(1)}}, 0},
		{[]float64{1e308, 1e308, -1e308, -1e308}, Rules{Sum: &Range{-1, 1}}, 1},
		{[]float64{1e15, 1, -1e15}, Rules{Sum: &Range{0, 0}}, 0},
		{[]float64{4e15, 1}, Rules{Sum: &Range{0, 4e15}}, 0},
		{[]float64{0.1, 0.2, -0.3}, Rules{Sum: &Range{0, 0}}, 1},
	} {
		for start := range c.amounts {
			n := len(c.amounts)
			links := make([]Link, n)
			for i := range links {
				links[i] = Link{From: uint32(i), To: uint32((i + 1) % n), Amount: c.amounts[(start+i)%n]}
			}
			for _, through := range [][]uint32{nil, {0}} {
				found := 0
				search := LinkSearch{Search: Search{MaxLength: n, Through: through}, Rules: c.rules}
				err := ListLinks(t.Context(), NewMultigraph(n, links, false), search, func([]Link) bool { found++; return true })
				if found != c.want || err != nil {
					t.Errorf("%v from %d, through %v: %d cycles, %v", c.amounts, start, through, found, err)
				}
			}
		}
	}
}

// Rings this long have more links left than the passes keep apart.
func TestTotalsOfLongCyclesMatchAListing(t *testing.T) {
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 22))
		n := 40 + rng.IntN(30)
		if seed%10 == 0 {
			n = 1500 // so that the passes run out of work
		}
		var links []Link
		for i := range n + 5 {
			l := Link{From: uint32(i % n), To: uint32((i + 1) % n), Serial: int64(i), Amount: []float64{-1, 0.5, 1, 1, 1, 2}[int(seed%2)+rng.IntN(5)]}
			if i >= n {
				l.From, l.To = uint32(rng.IntN(n)), uint32(rng.IntN(n))
			}
			links = append(links, l)
		}
		g, measure := NewMultigraph(n, links, false), []Measure{Sum, Product}[rng.IntN(2)]
		list := func(rules Rules) (totals []float64) {
			search := LinkSearch{Search: Search{MaxLength: Unbounded, Threads: 1}, Rules: rules}
			if err := ListLinks(t.Context(), g, search, func(c []Link) bool { totals = append(totals, measure.Of(c)); return true }); err != nil {
				t.Fatal(err)
			}
			return slices.Sorted(slices.Values(totals))
		}
		all := list(Rules{})
		bounds := &Range{all[len(all)/2], all[len(all)-1-rng.IntN(2)*(len(all)/4)]}
		want := slices.DeleteFunc(all, func(x float64) bool { return x < bounds.Low || x > bounds.High })
		rules := map[Measure]Rules{Sum: {Sum: bounds}, Product: {Product: bounds}}[measure]
		if measure == Product { // the totals have been rounded
			bounds.Low, bounds.High = bounds.Low-math.Abs(bounds.Low)/100, bounds.High+math.Abs(bounds.High)/100
		}
		if got := list(rules); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}
