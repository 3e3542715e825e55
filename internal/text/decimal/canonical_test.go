package decimal

import (
	"strings"
	"testing"
)

func TestEqualAmountsHaveOneCanonicalSpelling(t *testing.T) {
	for want, spellings := range map[string]string{
		"12.5": "12.5 12.50 012.5 +12.5 1.25e1 125E-1", "1200": "1200 1200. 1200.00 1.2e3", "0": "0 -0 0.00 .0 0e5", "-0.5": "-.5 -0.50 -5e-1",
		"9007199254740993": "9007199254740993 9007199254740993.0 9.007199254740993e15",
	} {
		for amount := range strings.FieldsSeq(spellings) {
			if got := Canonical(amount); got != want {
				t.Errorf("%s is %s, want %s", amount, got, want)
			}
		}
	}
}
