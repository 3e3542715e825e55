package decimal

import (
	"cmp"
	"math/big"
	"strconv"
	"strings"
)

// Exact is a decimal number with all its digits. Most fit a word, and those are added and written without
// allocating. The zero value is zero.
type Exact struct {
	units int64
	scale int      // the number is units divided by 10 to this
	vast  *big.Rat // if set, it is the number
}

// mostUnits leaves room for adding two numbers.
const mostUnits = 1 << 62

// ParseExact reads a number that [IsNumber] accepts. One too small for a float64 is zero.
func ParseExact(text string) Exact {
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
	vast, _ := new(big.Rat).SetString(text)
	return Exact{vast: vast}
}

// FromUnits returns units divided by 10 to the scale, which may be negative.
func FromUnits(units int64, scale int) Exact {
	for ; scale > 0 && units%10 == 0; scale-- {
		units /= 10
	}
	if scale < 0 {
		return Exact{vast: Exact{units: units, scale: scale}.rat()}
	}
	return Exact{units: units, scale: scale}
}

// timesPower multiplies by 10 to an exponent.
func timesPower(x *big.Rat, exponent int) *big.Rat {
	power := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil))
	if exponent < 0 {
		return power.Quo(x, power)
	}
	return power.Mul(x, power)
}

func (x Exact) rat() *big.Rat {
	if x.vast != nil {
		return x.vast
	}
	return timesPower(big.NewRat(x.units, 1), -x.scale)
}

// Scale returns the number of digits after the point.
func (x Exact) Scale() int {
	if x.vast == nil {
		return x.scale
	}
	digits, _ := x.vast.FloatPrec()
	return digits
}

// Units returns the number times 10 to a scale, rounded toward zero, and whether that is within 2^62.
func (x Exact) Units(scale int) (units int64, fits bool) {
	if x.vast != nil {
		scaled := timesPower(x.vast, scale)
		whole := new(big.Int).Quo(scaled.Num(), scaled.Denom())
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
	if x.vast == nil && y.vast == nil {
		scale := max(x.scale, y.scale)
		a, aFits := x.Units(scale)
		b, bFits := y.Units(scale)
		if aFits && bFits {
			return FromUnits(a+b, scale)
		}
	}
	return Exact{vast: new(big.Rat).Add(x.rat(), y.rat())}
}

// Sub returns the difference.
func (x Exact) Sub(y Exact) Exact {
	if y.vast != nil {
		return x.Add(Exact{vast: new(big.Rat).Neg(y.vast)})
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
	if x.vast != nil {
		return x.vast.FloatString(x.Scale())
	}
	if x.scale == 0 {
		return strconv.FormatInt(x.units, 10)
	}
	digits := strconv.FormatInt(max(x.units, -x.units), 10)
	digits = strings.Repeat("0", max(0, x.scale+1-len(digits))) + digits
	point := len(digits) - x.scale
	if x.units < 0 {
		return "-" + digits[:point] + "." + digits[point:]
	}
	return digits[:point] + "." + digits[point:]
}
