package formula

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// With weights, the formula adds up the product of the weights round each ring. It only adds and multiplies, modulo
// 2^64, so a weight may be negative. Multiplied out, that product has one summand for each choice of edges, and so:
//
//	a pair weighs                           the formula gives, by the product of a choice's amounts
//	its edges                               all     = positive + negative + zero
//	its positive and its negative edges     nonzero = positive + negative
//	its positive less its negative edges    balance = positive - negative
//
// Twice the positive choices are thus nonzero + balance, twice the negative ones nonzero - balance, and twice the
// others 2 all - 2 nonzero. The same holds for the choices on each pair.

// SignSet holds some of the signs that a product can have.
type SignSet struct{ Negative, Zero, Positive bool }

// Signs narrows a count with weights to the choices whose amounts have a product of a wanted sign.
type Signs struct {
	Wanted SignSet
	// Negatives and Zeros say how many of the edges that each weight stands for have such an amount.
	Negatives, Zeros []uint64
}

// weighting is one evaluation of the formula, whose result counts so many times.
type weighting struct {
	factor  int64
	weights []uint64
}

// doublings returns how often the sum of the weightings must be halved.
func (r *Reach) doublings() uint { return uint(flat.Bit(r.Signs != nil)) }

// weightings returns the evaluations that a count takes. Where no amount is zero, or none is negative, some are alike and become one.
func (r *Reach) weightings() (distinct []weighting) {
	s := r.Signs
	if s == nil {
		return []weighting{{1, r.Weights}}
	}
	nonzero, balance := make([]uint64, len(r.Weights)), make([]uint64, len(r.Weights))
	for slot, all := range r.Weights {
		nonzero[slot] = all - s.Zeros[slot]
		balance[slot] = nonzero[slot] - 2*s.Negatives[slot]
	}
	negative, zero, positive := int64(flat.Bit(s.Wanted.Negative)), int64(flat.Bit(s.Wanted.Zero)), int64(flat.Bit(s.Wanted.Positive))
	for _, w := range []weighting{{2 * zero, r.Weights}, {positive + negative - 2*zero, nonzero}, {positive - negative, balance}} {
		if last := len(distinct) - 1; last >= 0 && slices.Equal(distinct[last].weights, w.weights) {
			distinct[last].factor += w.factor
		} else {
			distinct = append(distinct, w)
		}
	}
	return slices.DeleteFunc(distinct, func(w weighting) bool { return w.factor == 0 })
}
