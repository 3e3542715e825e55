package multi

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

var (
	infinity = math.Inf(1)
	// The later amounts make products that touch a bound, miss it by rounding, overflow or underflow.
	signedAmounts = [][]float64{{1, -1}, {1, -1, 0, 3, -10}, {2, -2, -3}, {0.5, -0.5, 2, 0}, {1, 2}, {0}, {1, -1 + 0x1p-53}, {1e-60, -1e-60}, {1e60, -1e60}}
	signedBounds  = []Range{{-infinity, -1}, {1, infinity}, {-infinity, 0}, {0, infinity}, {0, 0}, {-1, 1}, {-infinity, -0.01}, {-100, 1e300}, {-1, -1}, anyNumber}
)

func TestABoundOnTheSignMatchesBruteForceAtEveryK(t *testing.T) {
	taken := map[formula.SignSet]bool{}
	for seed := range realdata.Effort(1, 20) * len(signedAmounts) * len(signedBounds) {
		rng := rand.New(rand.NewPCG(uint64(seed), 18))
		amounts, bound := signedAmounts[seed%len(signedAmounts)], signedBounds[seed/len(signedAmounts)%len(signedBounds)]
		s := sample{vertices: 8, undirected: rng.IntN(4) == 0}
		for i := range uint32(36 - 14*flat.Bit(s.undirected)) {
			l := Link{From: i % 8, To: (i + 1) % 8, Amount: amounts[rng.IntN(len(amounts))], Serial: int64(i)}
			if i >= 8 {
				l.To = rng.Uint32N(8)
			}
			s.links = append(s.links, l)
		}
		search := simple.Search{MinLength: rng.IntN(6), Threads: 1, Tuning: schedule.Tuning{Force: schedule.ByFormula}}
		if rng.IntN(4) == 0 {
			search.Avoid = []uint32{rng.Uint32N(8)}
		}
		g := s.graph().WeightedBySigns(bound, search.MinLength)
		if g == nil {
			continue
		}
		taken[g.Signs.Wanted] = true
		wanted := map[linkSet][]Link{} // an undirected cycle has two readings
		for _, r := range bruteForce(s, LinkSearch{Search: search}) {
			if len(r.links) >= max(3, search.MinLength) && bound.has(Product, r.links) {
				wanted[setOf(r.links)] = r.links
			}
		}
		for search.MaxLength = max(3, search.MinLength); search.MaxLength <= s.vertices+1; search.MaxLength++ {
			checkSigns(t, s, g, search, wanted)
		}
	}
	if want := 7; len(taken) != want { // no range has both signs without zero
		t.Errorf("the formula served only %v", taken)
	}
}

func checkSigns(t *testing.T, s sample, g *simple.Weighted, search simple.Search, wanted map[linkSet][]Link) {
	t.Helper()
	type item struct {
		length int
		pair   flat.Edge // zero for the total
	}
	counts, errCount := simple.CountChoices(t.Context(), g, search)
	tally, errTally := simple.TallyChoices(t.Context(), g, search, true)
	got, want := map[item]uint64{}, map[item]uint64{}
	for length, n := range counts.ByLength {
		got[item{length: length}] = n
	}
	for length, onPairs := range tally.ByLength {
		for i, n := range onPairs {
			got[item{length, tally.Edges[i]}] += n
		}
	}
	maps.DeleteFunc(got, func(_ item, n uint64) bool { return n == 0 })
	longest := min(search.MaxLength, g.Signs.Longest)
	for _, links := range wanted {
		if len(links) <= longest {
			want[item{length: len(links)}]++
		}
		for i := 0; i < len(links) && len(links) <= min(longest, formula.LongestTallied); i++ {
			l := links[i]
			if s.undirected && l.To < l.From {
				l = l.Reversed()
			}
			want[item{len(links), flat.Edge{From: l.From, To: l.To}}]++
		}
	}
	if err := errors.Join(errCount, errTally); err != nil || counts.ByFormula != longest || !maps.Equal(got, want) {
		t.Fatalf("%+v\n%+v, %+v\ngot  %v, %v\nwant %v", s, search, g.Signs, got, err, want)
	}
}

// This audits the claim that the sign alone decides, on every mix of a graph's amounts, whether or not a cycle has it.
func TestWhereTheSignIsSaidToDecideNoProductDisagrees(t *testing.T) {
	rng, audited := rand.New(rand.NewPCG(1, 19)), 0
	for _, amounts := range signedAmounts {
		s := sample{vertices: 2}
		for _, amount := range amounts {
			s.links = append(s.links, Link{To: 1, Amount: amount})
		}
		bounds := slices.Clone(signedBounds)
		for _, amount := range amounts { // a bound at a product, or a hair from it
			at := math.Pow(amount, float64(3+rng.IntN(6))) * oneOf(rng, 1, 1+0x1p-50, 1-0x1p-50)
			bounds = append(bounds, Range{at, infinity}, Range{-infinity, at})
		}
		for _, bound := range bounds {
			g := s.graph().WeightedBySigns(bound, 3)
			if g == nil {
				continue
			}
			eachMix(s.links, nil, g.Signs.Longest, func(mix []Link) {
				mix = slices.Clone(mix)
				rng.Shuffle(len(mix), func(i, j int) { mix[i], mix[j] = mix[j], mix[i] })
				sign := 1
				for _, l := range mix {
					sign *= cmp.Compare(l.Amount, 0)
				}
				wanted := g.Signs.Wanted
				if len(mix) >= 3 && bound.has(Product, mix) != [...]bool{wanted.Negative, wanted.Zero, wanted.Positive}[sign+1] {
					t.Fatalf("%+v is said to take %+v, but not so of %v", bound, wanted, mix)
				}
				audited++
			})
		}
	}
	if audited < 10_000 {
		t.Errorf("only %d products were audited", audited)
	}
}

// eachMix visits each multiset of up to so many links.
func eachMix(links, mix []Link, most int, visit func([]Link)) {
	visit(mix)
	for i := 0; i < len(links) && len(mix) < most; i++ {
		eachMix(links[i:], append(mix, links[i]), most, visit)
	}
}

func TestTheLengthsAtWhichOnlyTheSignMatters(t *testing.T) {
	for _, c := range []struct {
		amounts [2]float64
		bound   Range
		longest int
	}{
		{[2]float64{-1, 10}, Range{-infinity, -1}, 8},
		{[2]float64{-0.5, 10}, Range{-infinity, -1}, 0},
		{[2]float64{-0.5, 10}, Range{-infinity, -0.01}, 6},
		{[2]float64{-0.5, 10}, Range{0, infinity}, 8},
		{[2]float64{-1 + 0x1p-53, 1 - 0x1p-53}, Range{-infinity, -1}, 0}, // within by the tolerance
		{[2]float64{-1e-60, 1}, Range{-infinity, 0}, 5},                  // a positive product may become zero
		{[2]float64{-1e-62, 1}, Range{-infinity, 0}, 4},                  // or lose digits
		{[2]float64{-1e60, 1}, Range{-infinity, 0}, 5},
		{[2]float64{math.NaN(), 1}, Range{-infinity, 0}, 0},
	} {
		s, longest := sample{vertices: 2, links: []Link{{To: 1, Amount: c.amounts[0]}, {From: 1, Amount: c.amounts[1]}}}, 0
		if g := s.graph().WeightedBySigns(c.bound, 1); g != nil {
			longest = g.Signs.Longest
		}
		if longest != c.longest {
			t.Errorf("%+v: up to length %d", c, longest)
		}
	}
}
