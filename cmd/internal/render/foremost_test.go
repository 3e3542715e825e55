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
		f := Foremost[int]{Most: rng.IntN(40), Compare: byTens}
		for _, item := range items {
			f.Add(item)
		}
		slices.SortStableFunc(items, byTens)
		if got, want := f.InOrder(), items[:min(len(items), f.Most)]; !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
