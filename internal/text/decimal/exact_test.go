package decimal

import (
	"math/big"
	"strings"
	"testing"
)

func TestExactNumbersAgreeWithFractions(t *testing.T) {
	texts := []string{
		"0", "-0.0", "1", "-1.50", ".05", "7.", "+3", "1e3", "2.5E-7", "999999999999999999", "-4611686018427387904", "0.000000000000000001",
		"123456789012345678901234567890.123", "-.5e+1", "1200e-2", "-00100.0e-30", "1e308", "5e-324", "0.500000000000000000000000000005",
		"9223372036854775808", "0." + strings.Repeat("0", 900) + "1e900",
	}
	for _, a := range texts {
		for _, b := range texts {
			x, _ := new(big.Rat).SetString(a)
			y, _ := new(big.Rat).SetString(b)
			x.Sub(x.Add(x, x), y)
			digits, _ := x.FloatPrec()
			got := parse(a).Add(parse(a)).Sub(parse(b))
			if got.String() != x.FloatString(digits) || got.Sign() != x.Sign() || got.Scale() != digits {
				t.Errorf("twice %s less %s is %v", a, b, got)
			}
		}
	}
	if units, fits := parse("1299e18").Units(-20); units != 12 || !fits || FromUnits(units, -20).String() != "1200000000000000000000" {
		t.Errorf("%d, %v", units, fits)
	}
	if _, fits := parse("5").Units(18); fits || parse("1e-999999999").Sign() != 0 {
		t.Error("a number that is too large fits, or one that is too small is not zero")
	}
}

func TestOnlyTheLengthOfAnAmountIsRefused(t *testing.T) {
	longest := "0." + strings.Repeat("7", longestExact-2)
	if x, err := ParseExact(longest); x.String() != longest || err != nil {
		t.Errorf("%v, %v", x, err)
	}
	if _, err := ParseExact(longest + "7"); err == nil || !strings.Contains(err.Error(), "1001 characters") {
		t.Error(err)
	}
}
