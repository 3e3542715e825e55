package simple

import (
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

func TestShardsInTurnGiveTheWholeResult(t *testing.T) {
	for seed := range uint64(2500) {
		rng := rand.New(rand.NewPCG(seed, 11))
		s := randomSample(rng)
		search, g := randomSearch(rng, s), s.graph()
		want := listAll(t, g, search)
		var got [][]uint32
		search.WorkPerBatch, search.Force = 1+rng.IntN(2000), []schedule.Method{schedule.BySearch, schedule.ByFormula}[seed%2]
		for search.Shard.Count = 2 + rng.IntN(1+rng.IntN(40)); search.Shard.Index < search.Shard.Count; search.Shard.Index++ {
			part := listAll(t, lazy{g}, search)
			if counts, err := Count(t.Context(), g, search); err != nil || !maps.Equal(counts.ByLength, lengthsOf(part)) {
				t.Fatalf("seed %d: %s\ncounted %v, %v, listed %v", seed, describe(s, search), counts, err, part)
			}
			got = append(got, part...)
		}
		if !sameCycles(got, want) {
			t.Fatalf("seed %d: %s\ngot  %v\nwant %v", seed, describe(s, search), got, want)
		}
	}
}

func TestOneHubIsSharedEvenly(t *testing.T) {
	g, search := complete(14).graph(), Search{MaxLength: 6, Through: []uint32{0}}
	total := len(listAll(t, g, search))
	for search.Shard.Count = 50; search.Shard.Index < 50; search.Shard.Index++ {
		if n := len(listAll(t, g, search)); n < total/60 || n > total/40 {
			t.Errorf("shard %d has %d of %d cycles", search.Shard.Index, n, total)
		}
	}
}
