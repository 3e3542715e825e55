package columns

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// packed is a column of numbers, any of which can be read without the others.
//
// Each number is base + step*x. The base is the least of them, and the step is the greatest common
// divisor of their differences. The bytes are three varints, the signed base, the step and the width
// of an x in bits, and then each x, from the lowest bit of the first byte. So 100, 130, 110 are the
// varints 100, 10, 2 and the byte 00_01_11_00. A column of equal numbers has the width 0.
type packed struct {
	data       []byte // goes on for at least padding bytes after the column
	base       int64
	step, mask uint64
	width      uint
}

const (
	// padding lets every x be read with one load of eight bytes.
	padding = 8
	// widest is the most bits that such a load holds at any offset. A wider x takes all 64.
	widest = 56
)

func (p *packed) at(i int) int64 {
	bit := uint(i) * p.width
	x := binary.LittleEndian.Uint64(p.data[bit/8:]) >> (bit % 8) & p.mask
	return p.base + int64(p.step*x)
}

// unpack sets dst to the first numbers. It is faster than a call of at for each.
func (p *packed) unpack(dst []int64) {
	data, base, step, mask, width := p.data, p.base, p.step, p.mask, p.width
	if width == 0 {
		for i := range dst {
			dst[i] = base
		}
		return
	}
	var bit uint
	for i := range dst {
		start := bit / 8
		x := binary.LittleEndian.Uint64(data[start:start+8:start+8]) >> (bit % 8) & mask
		dst[i] = base + int64(step*x)
		bit += width
	}
}

// within reports whether the first n numbers lie from least to most.
func (p *packed) within(n int, least, most int64) bool {
	overflow, reach := bits.Mul64(p.step, p.mask)
	if least <= p.base && p.base <= most && overflow == 0 && reach <= uint64(most-p.base) {
		return true
	}
	for i := range n {
		if x := p.at(i); x < least || x > most {
			return false
		}
	}
	return true
}

// readPacked reads a column of n numbers. The reader's data must have padding in its capacity.
func readPacked(r *codec.Varints, n int) packed {
	base, step, width := r.Signed(), r.Unsigned(), r.Unsigned()
	size := (uint64(n)*width + 7) / 8
	if r.Bad || (width > widest && width != 64) || size > uint64(len(r.Data)) {
		r.Data, r.Bad = nil, true
		return packed{}
	}
	p := packed{data: r.Data[:size+padding], base: base, step: step, mask: 1<<width - 1, width: uint(width)}
	r.Data = r.Data[size:]
	return p
}

// appendPacked appends a column, which must not be empty.
func appendPacked(dst []byte, numbers []int64) []byte {
	least, most := numbers[0], numbers[0]
	for _, x := range numbers {
		least = min(least, x)
		most = max(most, x)
	}
	dst = binary.AppendVarint(dst, least)
	if least == most {
		return append(dst, 0, 0)
	}
	step := commonDivisor(numbers, least, uint64(most-least))
	width := uint(bits.Len64(step.divide(uint64(most - least))))
	if width > widest {
		width = 64
	}
	dst = binary.AppendUvarint(dst, step.value)
	dst = append(dst, byte(width))

	var word uint64
	var used uint // the low bits of word that are waiting to be written; below 64
	for _, number := range numbers {
		x := step.divide(uint64(number - least))
		word |= x << (used % 64)
		used += width
		if used >= 64 {
			dst = binary.LittleEndian.AppendUint64(dst, word)
			used -= 64
			word = x >> (width - used)
		}
	}
	end := len(dst) + int(used+7)/8
	return binary.LittleEndian.AppendUint64(dst, word)[:end]
}

// commonDivisor returns the greatest divisor of all rises above least, of which one is given.
func commonDivisor(numbers []int64, least int64, rise uint64) divisor {
	d := newDivisor(rise)
	for _, x := range numbers {
		if d.value == 1 {
			break
		}
		if d.divide(uint64(x-least)) <= d.mostQuotient {
			continue
		}
		a, b := uint64(x-least), d.value
		for b != 0 {
			a, b = b, a%b
		}
		d = newDivisor(a)
	}
	return d
}

// divisor divides its multiples by a multiplication, which is several times faster than a division.
// It multiplies by the inverse of its odd part modulo 2^64, and rotates its factors of two away.
type divisor struct {
	value, inverse, mostQuotient uint64
	twos                         int
}

func newDivisor(value uint64) divisor {
	twos := bits.TrailingZeros64(value)
	odd := value >> twos
	inverse := odd // right in three bits; each step of Newton's method doubles that
	for range 5 {
		inverse *= 2 - odd*inverse
	}
	return divisor{value, inverse, math.MaxUint64 / value, twos}
}

// divide returns the quotient of a multiple, and more than mostQuotient for any other number.
func (d divisor) divide(x uint64) uint64 { return bits.RotateLeft64(x*d.inverse, -d.twos) }
