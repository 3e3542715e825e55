package multi

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

// crowdedRing returns the lists of a ring that has enough choices for the solver's ways with long rows.
func crowdedRing(rng *rand.Rand, amounts []float64) (lists [][]Link) {
	length := 2 + rng.IntN(4)
	for u := range length {
		list := make([]Link, 1+rng.IntN([]int{0, 0, 120, 40, 22, 11}[length]))
		for i := range list {
			list[i] = Link{
				From: uint32(u), To: uint32((u + 1) % length), Time: rng.Int64N(30), Serial: int64(1000*u + i),
				Amount: amounts[rng.IntN(len(amounts))], Label: rng.Uint32N(7) / 6,
			}
		}
		slices.SortStableFunc(list, func(a, b Link) int { return cmp.Compare(a.Time, b.Time) })
		lists = append(lists, list)
	}
	return lists
}

func eachChoice(lists [][]Link, chosen []Link, visit func([]Link)) {
	if len(chosen) == len(lists) {
		visit(chosen)
		return
	}
	for _, l := range lists[len(chosen)] {
		eachChoice(lists, append(chosen, l), visit)
	}
}

func TestCrowdedRingsMatchBruteForce(t *testing.T) {
	palettes := [][]float64{
		{1, 2, 3, 4, 5, 6, 7}, {0.1, 0.2, 0.3, 0.7, 1, 2.5}, {-2, -0.3, 0, 0.1, 0.2, 1, 3}, {1e200, 1e-200, 1, 2, 0.5, -1}, {1e15, -1e15, 1, 2},
	}
	for seed := range uint64(realdata.Effort(400, 20_000)) {
		rng := rand.New(rand.NewPCG(seed, 21))
		lists := crowdedRing(rng, palettes[seed%5])
		rules := Rules{Chronological: rng.IntN(4) == 0, AllowTies: rng.IntN(2) == 0, Same: rng.IntN(8) == 0}
		if rng.IntN(4) == 0 {
			rules.Window = new(rng.Int64N(30))
		}
		if rng.IntN(3) == 0 {
			rules.Ratio = &Ratio{Low: []float64{0.2, 0.5, 1}[rng.IntN(3)], High: []float64{1, 3, 7}[rng.IntN(3)]}
		}
		for _, total := range []**Range{&rules.Sum, &rules.Product} {
			if bounds := []float64{math.Inf(-1), -1, 0, 0.06, 0.6, 1, 3, 12, 24, math.Inf(1)}; rng.IntN(5) < 2 {
				low := rng.IntN(len(bounds))
				*total = &Range{Low: bounds[low], High: bounds[low+rng.IntN(len(bounds)-low)]}
			}
		}
		// An undirected ring of three or more also has the choices that obey the rules the other way round.
		undirected := len(lists) > 2 && rng.IntN(4) == 0
		var want, listed uint64
		eachChoice(lists, make([]Link, 0, len(lists)), func(choice []Link) {
			holds := rules.Hold(choice)
			if !holds && undirected {
				Mirror(choice)
				holds = rules.Hold(choice)
				Mirror(choice)
			}
			want += uint64(flat.Bit(holds))
		})
		ring := NewRing(rules, undirected, func(u, v uint32) (links []Link) {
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
		ring.Choices(func([]Link) bool { listed++; return true })
		if listed != want {
			t.Fatalf("seed %d: %+v, undirected %v: listed %d, want %d", seed, rules, undirected, listed, want)
		}
	}
}

// ringOfLists is a directed ring through the vertices from 0 on.
func ringOfLists(rules Rules, lists [][]Link) *Ring {
	ring := NewRing(rules, false, func(u, _ uint32) []Link { return lists[u] })
	for u := range lists {
		ring.Vertices = append(ring.Vertices, uint32(u))
	}
	return ring
}

func TestTheBestChoiceOfACrowdedRing(t *testing.T) {
	for seed := range uint64(realdata.Effort(400, 10_000)) {
		rng := rand.New(rand.NewPCG(seed, 23))
		lists := crowdedRing(rng, oneOf(rng, []float64{2, 4, 6, 8, 10}, []float64{-3, 0, 1, 2, 3, 5, 8, 13, 21, 34}))
		rules := Rules{Chronological: rng.IntN(4) == 0, AllowTies: true, Ratio: oneOf(rng, nil, &Ratio{0.5, 2}), Window: oneOf(rng, nil, nil, new(int64(20)))}
		limit := float64(rng.IntN(40))
		rules.Sum = oneOf(rng, nil, &Range{math.Inf(-1), limit}, &Range{limit, math.Inf(1)})
		goal := &Goal{Measure: oneOf(rng, Sum, Sum, Product, MinAmount, Span), Lowest: rng.IntN(2) == 0}
		improve := func(best *float64, choice []Link) {
			if x := plainMeasure(goal.Measure, choice); math.IsNaN(*best) || x < *best == goal.Lowest {
				*best = x
			}
		}
		got, want := math.NaN(), math.NaN()
		eachChoice(lists, make([]Link, 0, len(lists)), func(choice []Link) {
			if obeys(choice, rules) {
				improve(&want, choice)
			}
		})
		ringOfLists(rules, lists).Contenders(goal, &got, func(choice []Link) bool { improve(&got, choice); return true })
		if cmp.Compare(got, want) != 0 {
			t.Fatalf("seed %d: %+v, %+v: got %v, want %v", seed, rules, goal, got, want)
		}
	}
}

// listsOf gives each of so many steps the same amounts.
func listsOf(steps int, amounts ...float64) (lists [][]Link) {
	for u := range steps {
		var list []Link
		for i, amount := range amounts {
			list = append(list, Link{From: uint32(u), To: uint32((u + 1) % steps), Amount: amount, Serial: int64(u*len(amounts) + i)})
		}
		lists = append(lists, list)
	}
	return lists
}

// Each of these rings has far more choices than could be tried.
func TestTheBestUnderACap(t *testing.T) {
	rng, manyAmounts := rand.New(rand.NewPCG(1, 24)), make([]float64, 1000)
	for i := range manyAmounts {
		manyAmounts[i] = float64(rng.IntN(100_000))
	}
	for _, c := range []struct {
		lists      [][]Link
		most, want float64
	}{
		{listsOf(30, 2, 4, 6, 8), 151, 150},
		{listsOf(30, 1, 2, 3, 4), 75.5, 75},
		{listsOf(30, 1, 2), 45, 45},
		{listsOf(8, manyAmounts...), 400_000, 400_000},
	} {
		best, goal := math.NaN(), &Goal{Measure: Sum}
		ringOfLists(Rules{Sum: &Range{0, c.most}}, c.lists).Contenders(goal, &best, func(choice []Link) bool { best = Sum.Of(choice); return true })
		if best != c.want {
			t.Errorf("at most %v: got %v, want %v", c.most, best, c.want)
		}
	}
}

func TestAVastWholeSumIsBeatenByOne(t *testing.T) {
	best, goal := math.NaN(), &Goal{Measure: Sum}
	ringOfLists(Rules{}, listsOf(2, 2e15, 2e15+1)).Contenders(goal, &best, func(choice []Link) bool { best = Sum.Of(choice); return true })
	if best != 4e15+2 {
		t.Errorf("got %f", best)
	}
}

func TestChoicesThatObeyARatioBothWaysAreCountedWithoutBeingListed(t *testing.T) {
	g := NewMultigraph(12, slices.Concat(listsOf(12, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19)...), true)
	search := LinkSearch{Rules: Rules{Ratio: &Ratio{0.5, 2}}}
	search.MinLength, search.MaxLength = 3, 12
	for _, search.Distinct = range []bool{false, true} {
		var total uint64
		eachRing(t, g, search, func(r *Ring) bool {
			n, err := r.Count()
			total += n
			return err == nil
		})
		if total != 1e12 {
			t.Errorf("distinct %v: %d", search.Distinct, total)
		}
	}
}

func TestARatioOnTheBoundIsWithinIt(t *testing.T) {
	for _, c := range [][3]float64{{0.1, 0.3, 3}, {1.1, 0.99, 0.9}, {0.7, 0.77, 1.1}} {
		if r := (Ratio{Low: c[2], High: c[2]}); !r.Allows(c[0], c[1]) || r.Allows(c[0], c[1]+1e-12) {
			t.Errorf("%v over %v and the bound %v", c[1], c[0], c[2])
		}
	}
}

// In each ring many beginnings fail, and a later one with the same sum does not.
func TestBeginningsOfOneSumThatEndDifferently(t *testing.T) {
	many := func(amount float64) []float64 { return slices.Repeat([]float64{amount}, 2*failuresBeforeDeadEnds) }
	for _, c := range []struct {
		amounts [][]float64
		rules   Rules
	}{
		// A sum of whole numbers is exact, and any other may miss the bound by rounding: 1 - 1 is not 0.5 - 0.5.
		{[][]float64{{1, 0.5}, {-1, -0.5}, many(4e15), {1, 1}}, Rules{Sum: &Range{0, 4e15}}},
		// 2 may follow 4 + 5 + 3, but not 4 + 3 + 5.
		{[][]float64{{4}, {3, 5}, append(many(5), 3), {2, 3, 9}, {2, 4, 5}}, Rules{Sum: &Range{18, 18}, Ratio: &Ratio{0.5, 2}}},
	} {
		var lists [][]Link
		for step, amounts := range c.amounts {
			lists = append(lists, listsOf(len(c.amounts), amounts...)[step])
		}
		listed, want := 0, 0
		eachChoice(lists, nil, func(choice []Link) { want += flat.Bit(c.rules.Hold(choice)) })
		ringOfLists(c.rules, lists).Choices(func([]Link) bool { listed++; return true })
		if listed != want || want == 0 {
			t.Errorf("%v: listed %d choices, want %d", c.rules.Sum, listed, want)
		}
	}
}

// Long lists have ways of their own in the count of rising times, and in that of a ratio both ways round.
func TestTrianglesOfLongLists(t *testing.T) {
	for seed := range uint64(realdata.Effort(40, 400)) {
		rng := rand.New(rand.NewPCG(seed, 25))
		lists, undirected := listsOf(3, make([]float64, longRow+rng.IntN(5))...), seed%2 == 0
		for _, list := range lists {
			for i := range list {
				list[i].Time, list[i].Amount = rng.Int64N(8), float64(1+rng.IntN(9))
			}
		}
		search := LinkSearch{Rules: Rules{Chronological: true}}
		if undirected {
			search.Rules = Rules{Ratio: oneOf(rng, &Ratio{0.5, 4}, &Ratio{0.25, 2})}
		}
		var got, want uint64
		eachChoice(lists, make([]Link, 0, 3), func(c []Link) {
			want += uint64(flat.Bit(obeys(c, search.Rules) || (undirected && obeys([]Link{c[2], c[1], c[0]}, search.Rules))))
		})
		search.MinLength, search.MaxLength, search.Force = 3, 3, schedule.AmongPlainRings
		eachRing(t, NewMultigraph(3, slices.Concat(lists...), undirected), search, func(r *Ring) bool {
			n, err := r.Count()
			got += n
			return err == nil
		})
		if got != want {
			t.Errorf("seed %d: counted %d, want %d", seed, got, want)
		}
	}
}

// One exact sum leaves most choices open to the end, so there are many endings and dead ends. Tenths reach it only by rounding.
func TestRingsWithOneExactSum(t *testing.T) {
	for seed := range uint64(realdata.Effort(8, 200)) {
		rng := rand.New(rand.NewPCG(seed, 26))
		lists, rules := listsOf(6, make([]float64, 6)...), Rules{Sum: &Range{0, 0}}
		amounts := []float64{-0.7, -0.3, -0.1, 0.1, 0.2, 0.4}
		if seed%2 == 0 {
			amounts, rules = []float64{2, 3, 4, 6, 7, 9, 12}, Rules{Sum: &Range{36, 36}, Ratio: &Ratio{0.5, 2}}
		}
		for _, list := range lists {
			for i := range list {
				list[i].Amount = oneOf(rng, amounts...)
			}
		}
		var want, listed uint64
		eachChoice(lists, make([]Link, 0, 6), func(c []Link) { want += uint64(flat.Bit(rules.Hold(c))) })
		ring := ringOfLists(rules, lists)
		ring.Choices(func([]Link) bool { listed++; return true })
		if counted, err := ring.Count(); counted != want || listed != want || err != nil {
			t.Errorf("seed %d: counted %d, listed %d, want %d; %v", seed, counted, listed, want, err)
		}
	}
}
