package decimal

import (
	"strconv"
	"testing"
)

func TestShortAgreesWithStrconv(t *testing.T) {
	for _, digits := range []string{"1928374650", "9999999999", "0000000000"} {
		for n := range len(digits) {
			for at := range n {
				for c := range 256 {
					text := []byte(digits[:n])
					text[at] = byte(c)
					want, err := strconv.ParseUint(string(text), 10, 32)
					got, ok := Short(string(text))
					if ok != (err == nil && 4 <= n && n <= 8) || (ok && uint64(got) != want) {
						t.Fatalf("%q gives %d, %v", text, got, ok)
					}
				}
			}
		}
	}
}
