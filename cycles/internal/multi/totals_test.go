package multi

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

func TestOnlyAWholeTotalCanOverflow(t *testing.T) {
	for _, c := range []struct {
		amounts []float64
		rules   Rules
		want    int
	}{
		{[]float64{1e200, 1e200, 1e-200, 1e-200}, Rules{Product: &Range{0.5, 2}}, 1},
		{[]float64{1e200, -1e200, 1e-200, 1e-200}, Rules{Product: &Range{0, math.Inf(1)}}, 0},
		{[]float64{1e308, 1e308, -1e308, -1e308}, Rules{Sum: &Range{-1, 1}}, 1},
		{[]float64{-1e308, 1e308, 1e308}, Rules{Sum: &Range{9e307, math.Inf(1)}}, 1},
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
				search := LinkSearch{Search: simple.Search{MaxLength: n, Through: through, Tuning: schedule.Tuning{Force: schedule.FromPivots}}, Rules: c.rules}
				eachRing(t, NewMultigraph(n, links, false), search, func(*Ring) bool { found++; return true })
				if found != c.want {
					t.Errorf("%v from %d, through %v: %d cycles", c.amounts, start, through, found)
				}
			}
		}
	}
}

// Rings this long have more links left than the passes keep apart.
func TestTotalsOfLongCyclesMatchAListing(t *testing.T) {
	for seed := range uint64(realdata.Effort(60, 600)) {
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
			eachRing(t, g, LinkSearch{Search: simple.Search{MaxLength: simple.Unbounded}, Rules: rules}, func(r *Ring) bool {
				return r.Choices(func(c []Link) bool { totals = append(totals, measure.Of(c)); return true })
			})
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

// Each vertex of a chain leads home with 1 or -1, by so many links that the passes run out of work. The one large
// product changes its sign at each step back along the chain, so each pass moves only one end of one range.
func TestAProductThatChangesItsSignOutlastsThePasses(t *testing.T) {
	const parallel, large = 400, 1e6
	for _, n := range []uint32{100, 101} {
		for _, last := range []float64{large, -large} {
			links := []Link{{From: n, To: 0, Amount: last}}
			for v := range n {
				links = append(links, Link{From: v, To: v + 1, Amount: -1})
				for i := range parallel {
					links = append(links, Link{From: v + 1, To: 0, Amount: float64(1 - i%2*2)})
				}
			}
			product, found := last*math.Pow(-1, float64(n)), 0
			search := LinkSearch{Search: simple.Search{MaxLength: simple.Unbounded, Through: []uint32{0}}, Rules: Rules{Product: new(point(product))}}
			eachRing(t, NewMultigraph(int(n)+1, links, false), search, func(*Ring) bool { found++; return true })
			if found != 1 {
				t.Errorf("%d vertices, product %v: %d rings", n, product, found)
			}
		}
	}
}
