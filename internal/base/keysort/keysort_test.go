package keysort

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortAgreesWithComparing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		width := 1 + rng.IntN(4)
		keys := make([]uint64, width*rng.IntN(1<<rng.IntN(17)))
		mask := rng.Uint64() >> rng.IntN(65) << rng.IntN(64) // few bits make ties
		for i := range keys {
			keys[i] = rng.Uint64() & mask
		}
		want := slices.Concat(slices.SortedFunc(slices.Chunk(keys, width), slices.Compare)...)
		sorter := NewSorter(t.Context(), 1+rng.IntN(3))
		sorter.Start(width, func() []uint64 { return keys })
		sorter.Wait()
		if !slices.Equal(keys, want) {
			t.Fatalf("%d words of width %d and mask %x are out of order", len(keys), width, mask)
		}
	}
}
