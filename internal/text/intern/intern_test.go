package intern

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestATableNumbersAsAMapWould(t *testing.T) {
	rng, want := rand.New(rand.NewPCG(1, 1)), map[string]uint32{}
	var table Table
	for range 300 {
		batch := make([]string, rng.IntN(100))
		for i := range batch {
			batch[i] = strings.Repeat(string(rune('a'+rng.IntN(500))), rng.IntN(9))
		}
		for i, number := range table.AppendNumbers(nil, batch) {
			if _, known := want[batch[i]]; !known {
				want[batch[i]] = uint32(len(want))
			}
			if number != want[batch[i]] {
				t.Fatalf("%q has the number %d, want %d", batch[i], number, want[batch[i]])
			}
		}
	}
}
