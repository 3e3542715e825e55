package flat

import (
	"errors"
	"math/big"
	"math/bits"
)

// Uint128 is an unsigned number of 128 bits.
type Uint128 struct{ High, Low uint64 }

// AddProduct adds a times b.
func (w *Uint128) AddProduct(a, b uint64) {
	high, low := bits.Mul64(a, b)
	w.Add(Uint128{high, low})
}

// Add wraps round at 2^128.
func (w *Uint128) Add(x Uint128) {
	var carry uint64
	w.Low, carry = bits.Add64(w.Low, x.Low, 0)
	w.High += x.High + carry
}

// Float returns the nearest float64.
func (w Uint128) Float() float64 { return float64(float64(w.High)*(1<<64)) + float64(w.Low) }

// Big returns the number in memory of its own.
func (w Uint128) Big() *big.Int {
	x := new(big.Int).SetUint64(w.High)
	return x.Add(x.Lsh(x, 64), new(big.Int).SetUint64(w.Low))
}

// ErrTooLarge means that a count does not fit in 64 bits.
var ErrTooLarge = errors.New("the count is too large: there are 2^64 or more cycles of one length")
