package decimal

import (
	"strings"
	"testing"
)

func TestIsPlain(t *testing.T) {
	for _, text := range []string{"0", "007", "-12.50", ".5", "5.", strings.Repeat("9", 300)} {
		if !IsPlain(text) {
			t.Errorf("%q is plain", text)
		}
	}
	for _, text := range []string{"", "-", ".", "-.", "--1", "1-", "1.2.3", "+1", "1e6", "1,5", "1_0", " 1", strings.Repeat("9", 309)} {
		if IsPlain(text) {
			t.Errorf("%q is not plain", text)
		}
	}
}
