package multi

import (
	"math"

	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// WeightedBySigns is [Multigraph.Weighted] for the choices whose product lies within a bound. It serves the lengths,
// from minLength or 3 on, at which the amounts of this graph leave the bound only the sign to test. It returns nil if
// there are none.
func (g *Multigraph) WeightedBySigns(product Range, minLength int) *simple.Weighted {
	sizes, hasNegative := noNumber, false
	for v := range uint32(g.Vertices()) {
		for _, a := range g.out.of(v) {
			if amount := g.link(v, a).Amount; amount != 0 {
				sizes, hasNegative = sizes.hull(point(math.Abs(amount))), hasNegative || amount < 0
			}
		}
	}
	if sizes.empty() {
		sizes = point(1)
	}
	signs := &simple.Signs{}
	for length := max(3, minLength); length <= formula.LongestCounted; length++ {
		wanted, isDecided := product.signsAt(length, sizes, hasNegative)
		if !isDecided || (signs.Longest > 0 && wanted != signs.Wanted) {
			break
		}
		signs.Wanted, signs.Longest = wanted, length
	}
	if signs.Longest == 0 {
		return nil
	}
	w := g.Weighted()
	signs.Negatives, _ = g.countByPair(w.Graph, func(v uint32, a arc) bool { return g.link(v, a).Amount < 0 })
	signs.Zeros, _ = g.countByPair(w.Graph, func(v uint32, a arc) bool { return g.link(v, a).Amount == 0 })
	w.Signs = signs
	return w
}

// signsAt returns the signs of the products that a bound has, and whether the sign alone decides that. They are of so
// many amounts, each zero or of a size within a range.
//
// Rounding never reverses an order. So in whatever order a product is computed, its size lies between those that the
// least and the greatest size give, as long as these neither overflow nor underflow. The bound must have all of those
// with a sign, or miss them all by more than its tolerance. A product with a zero is exact, and gets no tolerance.
func (r Range) signsAt(length int, sizes Range, hasNegative bool) (wanted formula.SignSet, isDecided bool) {
	positive := point(1)
	for range length {
		positive = Range{positive.Low * sizes.Low, positive.High * sizes.High}
	}
	negative := Range{-positive.High, -positive.Low}
	decides := func(products Range) bool { return r.holds(products) || r.rulesOut(products, length, 0) }
	wanted = formula.SignSet{Negative: hasNegative && r.holds(negative), Zero: r.holds(point(0)), Positive: r.holds(positive)}
	return wanted, isModerate(positive.Low) && isModerate(positive.High) && decides(positive) && (!hasNegative || decides(negative))
}
