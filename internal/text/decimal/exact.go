package decimal

import (
	"cmp"
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// Exact is a decimal number with all its digits. Most fit a word, and those are added and written without
// allocating. The zero value is zero.
type Exact struct {
	units int64
	scale int      // the number is units divided by 10 to this, which is never negative
	vast  *big.Int // if set, it stands for units, and may end in zeros
}

// longestExact is the most characters that [ParseExact] takes. With the range of a float64 it bounds the digits of any
// sum, and so the time of every operation.
const longestExact = 1000

// mostUnits leaves room for adding two numbers.
const mostUnits = 1 << 62

// ParseExact reads an amount that [IsNumber] accepts, unless it is too long. One too small for a float64 is zero.
func ParseExact(text string) (Exact, error) {
	if len(text) > longestExact {
		return Exact{}, fmt.Errorf("the amount %.20s... has %d characters, and exact sums take at most %d; round it", text, len(text), longestExact)
	}
	return parse(text), nil
}

func parse(text string) Exact {
	const mostDigits = 18
	var x Exact
	digits, hasPoint := strings.TrimPrefix(text, "-"), false
	for i := range len(digits) {
		switch c := digits[i]; {
		case c == '.':
			hasPoint = true
		case c-'0' > 9 || i >= mostDigits:
			return parseVast(text)
		case hasPoint:
			x.units, x.scale = 10*x.units+int64(c-'0'), x.scale+1
		default:
			x.units = 10*x.units + int64(c-'0')
		}
	}
	if len(digits) < len(text) {
		x.units = -x.units
	}
	return FromUnits(x.units, x.scale)
}

func parseVast(text string) Exact {
	if rough, _ := strconv.ParseFloat(text, 64); rough == 0 {
		return Exact{}
	}
	digits, power, _ := strings.Cut(strings.ToLower(text), "e")
	whole, fraction, _ := strings.Cut(digits, ".")
	exponent, _ := strconv.Atoi(power) // zero if there is none
	significant := strings.TrimRight(whole+fraction, "0")
	units, _ := new(big.Int).SetString(significant, 10)
	return fromVast(units, len(significant)-len(whole)-exponent)
}

// fromVast is [FromUnits] for any size. It goes back to a word where it can.
func fromVast(units *big.Int, scale int) Exact {
	if scale < 0 {
		units, scale = timesPower(units, -scale), 0
	}
	if units.BitLen() <= 62 {
		return FromUnits(units.Int64(), scale)
	}
	return Exact{vast: units, scale: scale}
}

// FromUnits returns units divided by 10 to the scale, which may be negative.
func FromUnits(units int64, scale int) Exact {
	if scale < 0 {
		return fromVast(big.NewInt(units), scale)
	}
	for ; scale > 0 && units%10 == 0; scale-- {
		units /= 10
	}
	return Exact{units: units, scale: scale}
}

// timesPower multiplies by 10 to an exponent, and rounds toward zero. The result may be x itself.
func timesPower(x *big.Int, exponent int) *big.Int {
	if exponent == 0 {
		return x
	}
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil)
	if exponent < 0 {
		return power.Quo(x, power)
	}
	return power.Mul(x, power)
}

// vastUnits is [Exact.Units] for any size. Its result must not be changed.
func (x Exact) vastUnits(scale int) *big.Int {
	if x.vast == nil {
		return timesPower(big.NewInt(x.units), scale-x.scale)
	}
	return timesPower(x.vast, scale-x.scale)
}

// Scale returns the number of digits after the point.
func (x Exact) Scale() int {
	if x.vast == nil {
		return x.scale
	}
	_, fraction, _ := strings.Cut(x.String(), ".")
	return len(fraction)
}

// Units returns the number times 10 to a scale, rounded toward zero, and whether that is within 2^62.
func (x Exact) Units(scale int) (units int64, fits bool) {
	if x.vast != nil {
		whole := x.vastUnits(scale)
		return whole.Int64(), whole.BitLen() <= 62
	}
	units = x.units
	for own := x.scale; own > scale && units != 0; own-- {
		units /= 10
	}
	for own := x.scale; own < scale && units != 0; own++ {
		if max(units, -units) >= mostUnits/10 {
			return 0, false
		}
		units *= 10
	}
	return units, max(units, -units) < mostUnits
}

// Add returns the sum.
func (x Exact) Add(y Exact) Exact {
	scale := max(x.scale, y.scale)
	if x.vast == nil && y.vast == nil {
		a, aFits := x.Units(scale)
		b, bFits := y.Units(scale)
		if aFits && bFits {
			return FromUnits(a+b, scale)
		}
	}
	return fromVast(new(big.Int).Add(x.vastUnits(scale), y.vastUnits(scale)), scale)
}

// Sub returns the difference.
func (x Exact) Sub(y Exact) Exact {
	if y.vast != nil {
		return x.Add(Exact{vast: new(big.Int).Neg(y.vast), scale: y.scale})
	}
	return x.Add(Exact{units: -y.units, scale: y.scale})
}

// Sign returns -1, 0 or 1.
func (x Exact) Sign() int {
	if x.vast != nil {
		return x.vast.Sign()
	}
	return cmp.Compare(x.units, 0)
}

// String writes the number without an exponent, and without zeros at the end of a fraction.
func (x Exact) String() string {
	var text string
	if x.vast != nil {
		text = x.vast.String()
	} else {
		text = strconv.FormatInt(x.units, 10)
	}
	if x.scale == 0 {
		return text
	}
	digits := strings.TrimPrefix(text, "-")
	sign := text[:len(text)-len(digits)]
	digits = strings.Repeat("0", max(0, x.scale+1-len(digits))) + digits
	point := len(digits) - x.scale
	return strings.TrimSuffix(sign+digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")
}
