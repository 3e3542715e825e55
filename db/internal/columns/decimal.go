package columns

import (
	"math"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/internal/text/decimal"
)

// Decimal is an amount in plain digits, or zero for none. Its low five bits are its *places*: one more
// than the count of digits after the point. The others are all its digits as a signed whole number.
// So "-12.50" has the digits -1250 and the places 3.
type Decimal int64

const (
	placesBits = 5
	placesMask = 1<<placesBits - 1
	// Within these bounds the digits and the power of ten are exact as float64. Their quotient is
	// then rounded once, and so is what strconv.ParseFloat returns.
	mostDigits = 1<<53 - 1
	mostPlaces = 23
)

// divisors holds the power of ten for each number of places, and NaN for none.
var divisors = [placesMask + 1]float64{
	math.NaN(), 1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

func makeDecimal(digits, places int64) Decimal { return Decimal(digits<<placesBits | places) }

func (d Decimal) digits() int64 { return int64(d >> placesBits) }
func (d Decimal) places() int64 { return int64(d & placesMask) }

// Valid reports whether d is zero or a number that ParseDecimal could return.
func (d Decimal) Valid() bool {
	return d == 0 || (d.places() > 0 && d.places() <= mostPlaces && max(d.digits(), -d.digits()) <= mostDigits)
}

// ParseDecimal returns the decimal whose String is the text. If there is none, as for "1e3", "+1",
// "007", ".5", "-0" or too many digits, it returns zero.
func ParseDecimal(text string) Decimal {
	if whole, ok := decimal.Short(text); ok && text[0] != '0' {
		return makeDecimal(int64(whole), 1)
	}
	rest, negative := strings.CutPrefix(text, "-")
	if rest == "" || (len(rest) > 1 && rest[0] == '0' && rest[1] != '.') {
		return 0
	}
	var digits int64
	places := 1
	for i := range len(rest) {
		digit := rest[i] - '0'
		switch {
		case digit <= 9 && digits <= mostDigits:
			digits = 10*digits + int64(digit)
		case rest[i] == '.' && places == 1 && i > 0 && i < len(rest)-1:
			places = len(rest) - i
		default:
			return 0
		}
	}
	if digits > mostDigits || places > mostPlaces || (negative && digits == 0) {
		return 0
	}
	if negative {
		digits = -digits
	}
	return makeDecimal(digits, int64(places))
}

// Value returns the nearest float64, or NaN for none.
func (d Decimal) Value() float64 { return float64(d.digits()) / divisors[d.places()] }

// String returns the text that was parsed, or "" for none.
func (d Decimal) String() string {
	if d.places() == 0 {
		return ""
	}
	var text [32]byte // filled from the end
	at := len(text)
	rest := max(d.digits(), -d.digits())
	for written := int64(0); rest > 0 || written < d.places(); written++ {
		if written > 0 && written == d.places()-1 {
			at--
			text[at] = '.'
		}
		at--
		text[at] = '0' + byte(rest%10)
		rest /= 10
	}
	if d.digits() < 0 {
		at--
		text[at] = '-'
	}
	return string(text[at:])
}

func (e *Extra) value() float64 {
	if e.Amount == "" {
		return math.NaN()
	}
	x, _ := strconv.ParseFloat(e.Amount, 64) // it was checked when it was stored
	return x
}
