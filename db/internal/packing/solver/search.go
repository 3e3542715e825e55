package solver

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// search finds the best packing of one table. It dives for a first one, and then takes a part of it out and solves the gap
// by branch and bound, again and again. The gaps grow while that fails to help, and once a gap is the whole table and
// has been searched to the end, the packing is proven.
type search struct {
	*effort
	end   int64 // the steps that are left when it must stop
	grain int64
	rng   *rand.Rand
	nodes int // that branch may still visit
}

func (s *search) hasSteps() bool { return s.left > s.end && !s.isCancelled }

// solve returns a packing and a bound. It stops at a packing that is worth enough.
func (s *search) solve(t *table, enough int64) (best []int32, bound int64) {
	const firstGap, triesPerSize, nodesPerItem = 24, 12, 2
	if len(t.values) == 1 {
		return []int32{0}, t.values[0]
	}
	s.grain = 0
	for _, value := range t.values {
		s.grain = greatestDivisor(s.grain, value)
	}
	t.cool(s.effort, t.hottest(), t.coldest(s.grain), 8)
	bound = roundDown(sum(t.feasiblePrices(s.effort)), s.grain)
	best = s.dive(t)
	gap, failures := firstGap, 0
	for value := t.valueOf(best); value < min(bound, enough) && s.hasSteps(); failures++ {
		kept, freed, rest := s.openGap(t, best, gap)
		s.nodes = nodesPerItem * gap
		part := t.subset(rest)
		// An equal packing is taken too, so that the next gap is another, unless this one is to be the proof.
		found, isWhole := s.branch(part, t.valueOf(freed)-s.grain*int64(min(1, len(kept))))
		if found != nil {
			best = slices.Concat(kept, part.inOrigin(found))
		}
		if better := t.valueOf(best); better > value {
			value, failures = better, 0
		}
		if isWhole && len(kept) == 0 && len(rest) == len(t.values) {
			return best, value
		}
		if failures >= triesPerSize+len(t.prices)/gap || len(kept) == 0 {
			gap, failures = gap+gap/2, 0
			t.cool(s.effort, 2*t.coldest(s.grain), t.coldest(s.grain), 32)
			bound = min(bound, roundDown(sum(t.feasiblePrices(s.effort)), s.grain))
		}
	}
	return best, bound
}

// dive takes the sets with the greatest shares, lets the prices of the rest settle, and so on until none is left.
func (s *search) dive(t *table) (chosen []int32) {
	const itemsPerChoice, certain = 64, 0.9
	numbers := make([]int32, len(t.values)) // of the sets that are left, in the first table
	for set := range numbers {
		numbers[set] = int32(set)
	}
	for t = t.subset(numbers); len(numbers) > 0 && !s.isCancelled; {
		isHurried := !s.hasSteps()
		t.cool(s.effort, t.hottest()/4, t.hottest()/32, 4)
		order := t.byShare(isHurried)
		isTaken, wanted := make([]bool, len(t.prices)), 1+len(t.prices)/itemsPerChoice
		for _, set := range order {
			if wanted <= 0 && t.shares[set] < certain && !isHurried {
				break
			}
			if !slices.ContainsFunc(t.of(set), func(item uint32) bool { return isTaken[item] }) {
				t.take(set, isTaken)
				chosen, wanted = append(chosen, numbers[set]), wanted-1
			}
		}
		rest := t.without(isTaken)
		s.spend(4 * t.size())
		t = t.subset(rest)
		numbers = (&table{origins: numbers}).inOrigin(rest)
	}
	return chosen
}

func (t *table) take(set int32, isTaken []bool) {
	for _, item := range t.of(set) {
		isTaken[item] = true
	}
}

// byShare returns sets with the greatest share first: all of them, or only each item's best.
func (t *table) byShare(all bool) (order []int32) {
	compare := func(a, b int32) int { return cmp.Or(cmp.Compare(t.shares[b], t.shares[a]), cmp.Compare(a, b)) }
	if all {
		order = slices.Clone(t.users)
	}
	for item := 0; item < len(t.prices) && !all; item++ {
		order = append(order, slices.MinFunc(t.usersOf(uint32(item)), compare))
	}
	slices.SortFunc(order, compare)
	return slices.Compact(order)
}

// openGap takes sets out of a packing until about so many items are free, and returns the sets that then fit. It starts at an
// item where value is being lost, and follows sets that the prices favor.
func (s *search) openGap(t *table, packing []int32, size int) (kept, freed, fitting []int32) {
	const none = -1
	owner := slices.Repeat([]int32{none}, len(t.prices))
	for _, set := range packing {
		for _, item := range t.of(set) {
			owner[item] = set
		}
	}
	var opened []uint32
	isOpen := make([]bool, len(t.prices))
	open := func(item uint32) {
		items := []uint32{item}
		if owner[item] != none {
			items = t.of(owner[item])
		}
		for _, item := range items {
			if !isOpen[item] {
				isOpen[item], opened = true, append(opened, item)
			}
		}
	}
	for tries := 0; tries < 4*size && len(opened) < size && size < len(t.prices); tries++ {
		if tries%8 == 0 {
			open(s.wastedItem(t, owner))
		}
		users := t.usersOf(opened[s.rng.IntN(len(opened))])
		set := users[s.rng.IntN(len(users))]
		for range 3 {
			if other := users[s.rng.IntN(len(users))]; t.shares[other] > t.shares[set] {
				set = other
			}
		}
		for _, item := range t.of(set) {
			open(item)
		}
	}
	for item := 0; item < len(t.prices) && size >= len(t.prices); item++ {
		open(uint32(item))
	}
	for _, set := range packing {
		if isOpen[t.of(set)[0]] {
			freed = append(freed, set)
		} else {
			kept = append(kept, set)
		}
	}
	for _, item := range opened {
		for _, set := range t.usersOf(item) {
			items := t.of(set)
			isFirst := items[slices.IndexFunc(items, func(v uint32) bool { return isOpen[v] })] == item
			if isFirst && !slices.ContainsFunc(items, func(v uint32) bool { return !isOpen[v] && owner[v] != none }) {
				fitting = append(fitting, set)
			}
		}
		s.spend(4 * len(t.usersOf(item)))
	}
	s.spend(2 * len(t.prices))
	return kept, freed, fitting
}

// wastedItem draws an item by what is lost on it: its price if it is unused, and else its part of its set's loss.
func (s *search) wastedItem(t *table, owner []int32) (drawn uint32) {
	const candidates = 256
	var total float64
	for range min(candidates, len(owner)) {
		item := s.rng.IntN(len(owner))
		loss := t.prices[item]
		if set := owner[item]; set >= 0 {
			loss = -gain(t.of(set), t.values[set], t.prices) / float64(len(t.of(set)))
		}
		loss = max(loss, 0x1p-30)
		total += loss
		if s.rng.Float64()*total <= loss {
			drawn = uint32(item)
		}
	}
	s.spend(8 * candidates)
	return drawn
}

// branch returns the best packing that is worth more than a value, or nil. isWhole says that it has searched to the end. It
// tries the set with the greatest share, and then goes on without that set.
func (s *search) branch(t *table, toBeat int64) (best []int32, isWhole bool) {
	if toBeat < 0 {
		best, toBeat = []int32{}, 0
	}
	if len(t.values) == 0 {
		return best, true
	}
	if s.nodes--; s.nodes < 0 || !s.hasSteps() {
		return best, false
	}
	s.spend(200 + 4*t.size())
	hottest := t.hottest()
	t.cool(s.effort, hottest/4, max(hottest/128, t.coldest(s.grain)), 4)
	prices := t.feasiblePrices(s.effort)
	contenders := func(sets []int32) []int32 {
		slack := sum(prices)*(1+1e-10) - float64(toBeat+s.grain)
		return slices.DeleteFunc(sets, func(set int32) bool { return slack < 0 || gain(t.of(set), t.values[set], prices) < -slack })
	}
	isTaken := make([]bool, len(t.prices))
	sets := contenders(t.without(isTaken))
	if len(sets) == 0 {
		return best, true
	}
	first := s.favorite(t, sets)
	t.take(first, isTaken)
	rest := t.subset(contenders(t.without(isTaken)))
	found, isWhole := s.branch(rest, toBeat-t.values[first])
	if found != nil {
		best = append(rest.inOrigin(found), first)
		toBeat = t.valueOf(best)
	}
	rest = t.subset(slices.DeleteFunc(contenders(sets), func(set int32) bool { return set == first }))
	found, isRestWhole := s.branch(rest, toBeat)
	if found != nil {
		best = rest.inOrigin(found)
	}
	return best, isWhole && isRestWhole
}

// favorite returns the set with the greatest share, give or take a little.
func (s *search) favorite(t *table, sets []int32) (favorite int32) {
	const chance = 0.3
	highest := math.Inf(-1)
	for _, set := range sets {
		if share := t.shares[set]; share*(1+chance) > highest {
			if share *= 1 + chance*s.rng.Float64(); share > highest {
				favorite, highest = set, share
			}
		}
	}
	return favorite
}
