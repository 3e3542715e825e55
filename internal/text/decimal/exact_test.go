package decimal

import (
	"math/big"
	"testing"
)

func TestExactNumbersAgreeWithFractions(t *testing.T) {
	texts := []string{
		"0", "-0.0", "1", "-1.50", ".05", "7.", "+3", "1e3", "2.5E-7", "999999999999999999", "-4611686018427387904", "0.000000000000000001",
		"123456789012345678901234567890.123",
	}
	for _, a := range texts {
		for _, b := range texts {
			x, _ := new(big.Rat).SetString(a)
			y, _ := new(big.Rat).SetString(b)
			x.Sub(x.Add(x, x), y)
			digits, _ := x.FloatPrec()
			got := ParseExact(a).Add(ParseExact(a)).Sub(ParseExact(b))
			if got.String() != x.FloatString(digits) || got.Sign() != x.Sign() || got.Scale() != digits {
				t.Errorf("twice %s less %s is %v", a, b, got)
			}
		}
	}
	if units, fits := ParseExact("1299e18").Units(-20); units != 12 || !fits || FromUnits(units, -20).String() != "1200000000000000000000" {
		t.Errorf("%d, %v", units, fits)
	}
	if _, fits := ParseExact("5").Units(18); fits || ParseExact("1e-999999999").Sign() != 0 {
		t.Error("a number that is too large fits, or one that is too small is not zero")
	}
}
