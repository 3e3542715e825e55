package render

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheForemostAreTheStartOfAStableSort(t *testing.T) {
	rng, byTens := rand.New(rand.NewPCG(4, 4)), func(a, b int) int { return a/10 - b/10 }
	for range 300 {
		items := rng.Perm(rng.IntN(100))
		f := foremost[int]{most: rng.IntN(40), compare: byTens}
		for _, item := range items {
			f.add(item)
		}
		slices.SortStableFunc(items, byTens)
		if got, want := f.inOrder(), items[:min(len(items), f.most)]; !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
