package multi

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

func TestWeightsAreTheNumbersOfParallelLinks(t *testing.T) {
	for seed := range uint64(300) {
		s := denseSample(rand.New(rand.NewPCG(seed, 17)))
		g := s.graph()
		var want simple.Weighted
		for u := range uint32(s.vertices) {
			for v := range uint32(s.vertices) {
				if n := uint32(len(g.Between(u, v))); u == v {
					want.Loops = append(want.Loops, n)
				} else if n > 0 {
					want.Weights = append(want.Weights, n)
				}
			}
		}
		check := func(got *simple.Weighted, err error) {
			if err != nil || !slices.Equal(got.Loops, want.Loops) || !slices.Equal(got.Weights, want.Weights) || fmt.Sprint(got.Graph) != fmt.Sprint(g.pairGraph()) {
				t.Fatalf("%+v: got %+v, %v, want %+v", s, got, err, want)
			}
		}
		check(g.Weighted(), nil)
		if s.undirected {
			continue
		}
		slices.SortFunc(s.links, func(a, b Link) int { return cmp.Compare(pairKey(a.From, a.To), pairKey(b.From, b.To)) })
		check(BuildWeighted(s.vertices, func(add func([]Link)) error {
			add(s.links[:len(s.links)/2])
			add(s.links[len(s.links)/2:])
			return nil
		}))
	}
}
