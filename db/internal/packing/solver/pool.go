package solver

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// pool is the sets that have the highest keys of those offered, as many as fit.
type pool struct {
	sets
	keys  []float64
	room  int
	least float64 // no set with a key up to this is kept
	// isComplete says that no packing with another set is worth more than beyond.
	isComplete bool
	beyond     int64
}

func newPool(room int) *pool {
	return &pool{sets: sets{start: []int32{0}}, room: room, least: math.Inf(-1)}
}

func (p *pool) offer(items []uint32, value int64, key float64) {
	if key <= p.least {
		return
	}
	p.add(items, value)
	p.keys = append(p.keys, key)
	if p.size() > 2*p.room {
		p.shrink()
	}
}

// shrink keeps about the room's worth of sets.
func (p *pool) shrink() {
	if p.size() <= p.room || len(p.keys) == 1 {
		return
	}
	const sampled = 1024
	var sorted []float64
	for set := 0; set < len(p.keys); set += 1 + len(p.keys)/sampled {
		sorted = append(sorted, p.keys[set])
	}
	slices.Sort(sorted)
	p.least = sorted[len(sorted)-1-max(1, len(sorted)*p.room/p.size())]
	all, keys := p.sets, p.keys
	p.sets, p.keys = sets{start: append(make([]int32, 0, len(all.start)), 0), items: all.items[:0], values: all.values[:0]}, keys[:0]
	for set, key := range keys {
		if key > p.least {
			p.add(all.of(int32(set)), all.values[set])
			p.keys = append(p.keys, key)
		}
	}
}

// hash depends on which items a set has, and not on their order.
func hash(items []uint32) (sum uint64) {
	for _, item := range items {
		high, low := bits.Mul64(uint64(item)^0xa0761d6478bd642f, uint64(item)*0x9e3779b97f4a7c15^0xe7037ed1a0b428db)
		sum += high ^ low
	}
	return sum
}

// noise returns a number from 0 to mostNoise that depends only on a set and a salt. It falls off exponentially, so
// that the sets with the highest noisy gains are a fair sample of those that a packing is likely to have.
func noise(items []uint32, salt uint64) float64 {
	high, low := bits.Mul64(hash(items)^salt, 0x8ebc6af09c88c6e3)
	// The bits of a float64 are nearly its logarithm.
	return float64(math.Float64bits(1<<32)-math.Float64bits(float64(int64((high^low)>>32+1)))) * (math.Ln2 / (1 << 52))
}

const mostNoise = 23

// firstPool finds out how long the sets may be for a pass through all of them to be affordable, and samples those.
// If there are none, it samples the first sets of any length.
func (s *solver) firstPool() (*pool, error) {
	sample, isWhole, err := s.sample(s.Longest)
	if err != nil || isWhole {
		return sample, err
	}
	var affordable *pool
	for longest := s.Shortest; longest < s.Longest && s.goesOn(); longest = min(longest+1+longest/4, max(longest+1, s.Longest-1)) {
		p, isWhole, err := s.sample(longest)
		if err != nil {
			return nil, err
		}
		if !isWhole {
			sample = p
			break
		}
		affordable = p
	}
	if affordable != nil && affordable.size() > 0 {
		return affordable, nil
	}
	s.passSteps = s.Steps // so there is no other
	return sample, nil
}

// sample goes through the sets of at most so many items, as far as a pass may. If that is all of them, they are the reach.
func (s *solver) sample(longest int) (p *pool, isWhole bool, err error) {
	p, isWhole = newPool(cmp.Or(s.Pooled, largestPool/2)), true
	before := s.left
	var grain int64
	err = s.pass(longest, func(items []uint32, value int64) bool {
		if value > 0 {
			p.offer(items, value, -float64(hash(items)*0x9e3779b97f4a7c15>>11))
			grain = greatestDivisor(grain, value)
		}
		isWhole = before-s.left <= StepsOfPass(s.Steps) && !s.isCancelled
		return isWhole
	})
	if err != nil || !isWhole {
		return p, false, err
	}
	s.reach, s.passSteps, p.isComplete = longest, before-s.left, math.IsInf(p.least, -1)
	if longest == s.Longest {
		s.grain = grain
		s.lowerBound(float64(s.Bound))
	}
	return p, true, nil
}

// StepsOfPass returns how many of all steps one pass through the sets may take.
func StepsOfPass(steps int64) int64 { return max(steps/6, smallestPool) }

// pass is Each at the cost of steps.
func (s *solver) pass(longest int, visit func(items []uint32, value int64) bool) error {
	return s.Each(longest, func(items []uint32, value int64) bool {
		s.spend(len(items) + stepsPerSet)
		return visit(items, value)
	})
}

// stepsPerSet is what a pass takes for a set, besides its items.
const stepsPerSet = 2

func greatestDivisor(a, b int64) int64 {
	for a != b && b != 0 && a != 1 {
		a, b = b, a%b
	}
	return a
}

// findPrices settles the prices on the pool, draws the sets that gain most at those prices, and goes round again,
// colder each time. Where passes are too dear for all rounds, the first ones draw only from the shorter sets.
func (s *solver) findPrices(p *pool) (_ *pool, err error) {
	const rounds, coolingRounds, roundOfFirstSearch = 10, 8, 3
	wholeRounds := s.left * 2 / 3 / max(1, s.passSteps)
	if p.size() == 0 || wholeRounds == 0 {
		return p, nil
	}
	if !p.isComplete {
		p.room = s.poolRoom(p)
		p.shrink()
	}
	hottest := p.hottest()
	for round := int64(0); round < rounds && err == nil && !s.isProven() && s.goesOn(); round++ {
		longest := s.reach
		if round < rounds-wholeRounds {
			longest--
		}
		if longest < s.Shortest {
			continue
		}
		temperature := hottest * math.Pow(s.coldest(p)/hottest, min(1, float64(round+1)/coolingRounds))
		if wholeRounds < rounds/2 { // a few cold rounds would chase single sets
			temperature = max(temperature, hottest/32)
		}
		p, err = s.draw(p, temperature, longest)
		if err == nil && round == roundOfFirstSearch && longest == s.reach { // the relaxed bound may be met already
			err = s.searchPool(p, s.Steps/16)
		}
	}
	return p, err
}

func (s *solver) poolRoom(p *pool) int {
	return cmp.Or(s.Pooled, min(largestPool/2, max(smallestPool, poolPerItem*len(p.table(s.prices).prices))))
}

func (s *solver) coldest(p *pool) float64 { return p.table(s.prices).coldest(s.grain) }

// draw settles the prices on a pool, and goes through all sets for a bound and for the next pool. That keeps the better half of
// this one, or the prices would swing.
func (s *solver) draw(old *pool, temperature float64, longest int) (*pool, error) {
	t := old.table(s.prices)
	t.cool(s.effort, min(old.hottest(), 8*temperature), temperature, 10)
	clear(s.prices)
	for item, price := range t.prices {
		s.prices[t.names[item]] = price
	}
	kept, fresh, salt := newPool(old.room/2), newPool(old.room/2), s.rng.Uint64()
	for set, value := range old.values {
		items := old.of(int32(set))
		kept.offer(items, value, gain(items, value, s.prices)+temperature*noise(items, salt))
	}
	lift := slices.Repeat([]float64{math.Inf(-1)}, s.Items)
	s.spend(s.Items + old.size())
	err := s.pass(longest, func(items []uint32, value int64) bool {
		if value > 0 {
			gain := gain(items, value, s.prices)
			raise(lift, items, gain)
			if gain+temperature*mostNoise > fresh.least {
				fresh.offer(items, value, gain+temperature*noise(items, salt))
			}
		}
		return !s.isCancelled
	})
	if err != nil || s.isCancelled {
		return old, err
	}
	if prices := lifted(s.prices, lift); longest == s.Longest && (s.feasible == nil || sum(prices) < sum(s.feasible)) {
		s.feasible = prices
		s.lowerBound(sum(prices))
	}
	kept.shrink()
	fresh.shrink()
	next, has := newPool(old.room), map[uint64]bool{}
	for _, p := range []*pool{kept, fresh} {
		for set, value := range p.values {
			if items := p.of(int32(set)); !has[hash(items)+uint64(value)] {
				has[hash(items)+uint64(value)] = true
				next.add(items, value)
			}
		}
	}
	return next, nil
}

// gatherContenders returns the sets that can be in a packing better than the best, or nil if they are too many.
func (s *solver) gatherContenders() (*pool, error) {
	if s.reach != s.Longest || s.feasible == nil || s.left < 2*s.passSteps {
		return nil, nil
	}
	p, slack := newPool(cmp.Or(s.Pooled, largestPool/2)), sum(s.feasible)*(1+1e-10)-float64(s.Value+s.grain)
	p.isComplete, p.beyond = true, s.Value
	err := s.pass(s.reach, func(items []uint32, value int64) bool {
		if value > 0 && gain(items, value, s.feasible) >= -slack {
			p.add(items, value)
		}
		p.isComplete = p.size() <= 2*p.room && !s.isCancelled
		return p.isComplete
	})
	if err != nil || !p.isComplete {
		return nil, err
	}
	return p, nil
}
