package amounttext

import (
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// Factor is a decimal number, taken apart to be multiplied exactly. -12.50e3 has the digits 1250,
// two decimals and the exponent 3.
type Factor struct {
	negative bool
	digits   uint64
	long     *big.Int // the digits, if there are too many for a uint64
	decimals int
	exponent int
}

// LongestFactor bounds the work of one multiplication.
const LongestFactor = 400

// ParseFactor takes apart a text for which [IsNumber] holds. It fails for one of an absurd size.
func ParseFactor(text string) (f Factor, ok bool) {
	const mostShortDigits = 19
	if text == "" || len(text) > LongestFactor {
		return f, false
	}
	if at := max(strings.IndexByte(text, 'e'), strings.IndexByte(text, 'E')); at >= 0 {
		exponent, err := strconv.ParseInt(text[at+1:], 10, 16)
		if err != nil {
			return f, false
		}
		text, f.exponent = text[:at], int(exponent)
	}
	f.negative = strings.HasPrefix(text, "-")
	whole, fraction, _ := strings.Cut(strings.TrimLeft(text, "+-"), ".")
	f.decimals = len(fraction)
	if -mostShortDigits <= f.exponent && f.exponent <= f.decimals { // so that a rate like 6e-05 gives plain products
		f.decimals, f.exponent = f.decimals-f.exponent, 0
	}
	if len(whole)+len(fraction) > mostShortDigits {
		f.long, ok = new(big.Int).SetString(whole+fraction, 10)
		return f, ok
	}
	for _, part := range [2]string{whole, fraction} {
		for i := range len(part) {
			f.digits = 10*f.digits + uint64(part[i]-'0')
		}
	}
	return f, true
}

func (f Factor) bigDigits() *big.Int {
	if f.long != nil {
		return f.long
	}
	return new(big.Int).SetUint64(f.digits)
}

// Times returns the exact product. It has f's decimals, and more only as far as they are not zeros:
// 10.00 times 1.1750 is 11.75, and 10.00 times 2 is 20.00.
func (f Factor) Times(rate Factor) string {
	var digitsRoom, textRoom [48]byte
	var digits []byte
	high, low := bits.Mul64(f.digits, rate.digits)
	if high == 0 && f.long == nil && rate.long == nil {
		digits = strconv.AppendUint(digitsRoom[:0], low, 10)
	} else {
		digits = new(big.Int).Mul(f.bigDigits(), rate.bigDigits()).Append(nil, 10)
	}
	text := textRoom[:0]
	if f.negative != rate.negative {
		text = append(text, '-')
	}
	decimals := f.decimals + rate.decimals
	wholeDigits := max(0, len(digits)-decimals)
	if wholeDigits == 0 {
		text = append(text, '0')
	}
	text = append(append(text, digits[:wholeDigits]...), '.')
	for range decimals - len(digits) {
		text = append(text, '0')
	}
	text = append(text, digits[wholeDigits:]...)
	for ; decimals > f.decimals && text[len(text)-1] == '0'; decimals-- {
		text = text[:len(text)-1]
	}
	if decimals == 0 {
		text = text[:len(text)-1] // the point
	}
	if exponent := f.exponent + rate.exponent; exponent != 0 {
		text = strconv.AppendInt(append(text, 'e'), int64(exponent), 10)
	}
	return string(text)
}
