package amounttext

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestProductsAreExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	digits := func(most int) (text string) {
		for range random.IntN(most) {
			text += string("0001234599"[random.IntN(10)])
		}
		return text
	}
	number := func() string {
		pick := func(among ...string) string { return among[random.IntN(len(among))] }
		return pick("", "-", "+") + digits(14) + pick("7", "0.", ".0") + digits(14) + pick("", "", "e-3", "E+2")
	}
	for range 5000 {
		a, b := number(), number()
		x, _ := ParseFactor(a)
		y, _ := ParseFactor(b)
		want, _ := new(big.Rat).SetString(a)
		rate, _ := new(big.Rat).SetString(b)
		got, ok := new(big.Rat).SetString(x.Times(y))
		if !ok || got.Cmp(want.Mul(want, rate)) != 0 || !IsNumber(x.Times(y)) {
			t.Fatalf("%s times %s is not %s", a, b, x.Times(y))
		}
	}
}
