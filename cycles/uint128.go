package cycles

import (
	"errors"
	"math/big"
	"math/bits"
)

// uint128 is an unsigned number of 128 bits.
type uint128 struct{ high, low uint64 }

func (w *uint128) addProduct(a, b uint64) {
	high, low := bits.Mul64(a, b)
	w.add(uint128{high, low})
}

func (w *uint128) add(x uint128) {
	var carry uint64
	w.low, carry = bits.Add64(w.low, x.low, 0)
	w.high += x.high + carry
}

func (w uint128) float() float64 { return float64(float64(w.high)*(1<<64)) + float64(w.low) }

func (w uint128) big() *big.Int {
	x := new(big.Int).SetUint64(w.high)
	return x.Add(x.Lsh(x, 64), new(big.Int).SetUint64(w.low))
}

// ErrTooLarge means that a count does not fit in 64 bits.
var ErrTooLarge = errors.New("the count is too large: there are 2^64 or more cycles of one length")
