package nameorder

import (
	"bytes"
	"cmp"
	"slices"
	"testing"
)

var rising = []string{
	"-100", "-9", "-0", "0", "00", "007", "7", "9", "10", "999999999999999999", "1000000000000000000",
	"99999999999999999999999", "+1", "-", "1.5", "1a", "A", "a", "a\x00", "a\x01", "account-10", "account-9", "é",
}

func TestCompareAndKeysFollowTheOrder(t *testing.T) {
	for i, a := range rising {
		for j, b := range rising {
			want := cmp.Compare(i, j)
			if got := Compare(a, b); got != want {
				t.Errorf("Compare(%q, %q) = %d", a, b, got)
			}
			if got := bytes.Compare(AppendKey(AppendKey(nil, a), "z"), AppendKey(AppendKey(nil, b), "z")); got != want {
				t.Errorf("keys of %q and %q compare as %d", a, b, got)
			}
		}
	}
}

func TestSorted(t *testing.T) {
	falling := slices.Clone(rising)
	slices.Reverse(falling)
	for i, at := range Sorted(falling) {
		if falling[at] != rising[i] {
			t.Errorf("position %d holds %q, want %q", i, falling[at], rising[i])
		}
	}
}
