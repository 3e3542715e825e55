package parquetfile

import (
	"strconv"
	"testing"
)

func TestFloat16Text(t *testing.T) {
	for bits, want := range map[uint16]string{
		0: "0", 0x3c00: "1", 0xc100: "-2.5", 0x2e66: "0.1", 0x3555: "0.3333", 0x6c04: "4112", 0x7bff: "65504", 1: "0.00000006",
		0x7c00: "+Inf", 0xfc00: "-Inf", 0x7e00: "NaN",
	} {
		if got := float16Text(bits); got != want {
			t.Errorf("%#04x is %s, want %s", bits, got, want)
		}
	}
	last := -1.0
	for bits := range uint16(0x7c00) {
		x, err := strconv.ParseFloat(float16Text(bits), 64)
		if err != nil || x <= last {
			t.Fatalf("%#04x is %v, after %v (%v)", bits, x, last, err)
		}
		last = x
	}
}
