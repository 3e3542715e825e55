package solver

import (
	"math"
	"slices"
)

// Prices are found as by a market, or by Sinkhorn's scaling. At a temperature T, each set is wanted by the share
// exp(gain / T). Item by item, the price moves until the shares of the item's sets add up to 1, or until it is zero. As T
// falls, the shares come near the best packing in fractions, and the sum of the prices near its value.

func gain(items []uint32, value int64, prices []float64) float64 {
	gain := float64(value)
	for _, item := range items {
		gain -= prices[item]
	}
	return gain
}

func sum(prices []float64) (total float64) {
	for _, price := range prices {
		total += price
	}
	return total
}

// raise notes that a set's items must each get dearer by their part of its gain, or may get cheaper by no more.
func raise(lift []float64, items []uint32, gain float64) {
	part := gain / float64(len(items))
	for _, item := range items {
		if part > lift[item] {
			lift[item] = part
		}
	}
}

// lifted returns prices at which no set gains, in the memory of lift.
func lifted(prices, lift []float64) []float64 {
	for item, price := range prices {
		lift[item] = max(0, price+lift[item])
	}
	return lift
}

// hottest returns a temperature at which prices move quickly from anywhere. Gains are divided by temperatures, so these
// are positive and finite, also where there is no set.
func (s *sets) hottest() (temperature float64) {
	if len(s.values) == 0 {
		return 1
	}
	for set, value := range s.values {
		temperature = max(temperature, float64(value)/float64(len(s.of(int32(set))))/2)
	}
	return temperature
}

// coldest returns a temperature at which the bound is within about a grain of the best that prices can give.
func (t *table) coldest(grain int64) float64 {
	hottest := t.hottest()
	return min(hottest/16, max(hottest/4096, float64(grain)/float64(max(1, len(t.prices)))/2))
}

// cool settles the prices at one temperature after another, each at least half of the one before. It always leaves
// shares, and any prices give a true bound, so it may stop when the effort is spent.
func (t *table) cool(e *effort, hottest, coldest float64, sweeps int) {
	t.settle(e, hottest, sweeps)
	for temperature := hottest; temperature > coldest && e.goesOn(); {
		temperature = max(coldest, temperature/2)
		t.settle(e, temperature, sweeps)
	}
}

// settle makes up to so many sweeps over the items.
func (t *table) settle(e *effort, temperature float64, sweeps int) {
	const (
		mostExponent = 200  // shares stay far within the range of a float64
		overshoot    = 1.4  // going beyond the balance gets there in fewer sweeps
		balanced     = 0.01 // the logarithm of a sum of shares that is near enough to 1
	)
	t.shares = slices.Grow(t.shares[:0], len(t.values))[:len(t.values)]
	shares := t.shares
	for set, value := range t.values {
		shares[set] = math.Exp(min(mostExponent, max(-mostExponent, gain(t.of(int32(set)), value, t.prices)/temperature)))
	}
	e.spend(t.size() + 4*len(shares))
	for worst := math.Inf(1); sweeps > 0 && worst > balanced && e.goesOn(); sweeps-- {
		worst = 0
		for item, price := range t.prices {
			users, demand := t.usersOf(uint32(item)), 0x1p-60
			for _, set := range users {
				demand += shares[set]
			}
			move := math.Log(demand)
			if math.Abs(move) < 1 {
				move *= overshoot
			}
			if move = max(move, -price/temperature); move == 0 {
				continue
			}
			t.prices[item], worst = max(0, price+move*temperature), max(worst, math.Abs(move))
			factor := math.Exp(-move)
			for _, set := range users {
				shares[set] *= factor
			}
		}
		e.spend(t.size()/2 + 16*len(t.prices))
	}
}

// feasiblePrices returns the prices moved so that no set gains, and each item has a set that does not lose, or is free.
func (t *table) feasiblePrices(e *effort) []float64 {
	lift := slices.Repeat([]float64{math.Inf(-1)}, len(t.prices))
	for set, value := range t.values {
		items := t.of(int32(set))
		raise(lift, items, gain(items, value, t.prices))
	}
	prices, losses := lifted(t.prices, lift), make([]float64, len(t.values))
	for set, value := range t.values {
		losses[set] = -gain(t.of(int32(set)), value, prices)
	}
	for item, spare := range prices {
		users := t.usersOf(uint32(item))
		for _, set := range users {
			spare = min(spare, losses[set])
		}
		prices[item] -= spare
		for _, set := range users {
			losses[set] -= spare
		}
	}
	e.spend(3 * t.size())
	return prices
}
