package cycles

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/multi"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

func TestShardsInTurnGiveTheWholeResult(t *testing.T) {
	setWorkPerBatch(t, schedule.WorkPerBatch)
	restoreMethod(t)
	for seed := range uint64(2500) {
		rng := rand.New(rand.NewPCG(seed, 11))
		s := randomSample(rng)
		search, g := randomSearch(rng, s), s.graph()
		var links []multi.Link
		for i, e := range s.edges[:min(len(s.edges), 20)] {
			links = append(links, multi.Link{From: e.From, To: e.To, Time: rng.Int64N(9), Serial: int64(i)})
		}
		multigraph := multi.NewMultigraph(s.n, links, s.undirected)
		listLinks := func() (found []string) {
			err := listLinks(t.Context(), multigraph, multi.LinkSearch{Search: search}, func(c []multi.Link) bool { found = append(found, serialsOf(c)); return true })
			if err != nil {
				t.Fatal(err)
			}
			return found
		}
		want, wantLinks := listAll(t, g, search), listLinks()
		var got [][]uint32
		var gotLinks []string
		schedule.WorkPerBatch, method = 1+rng.IntN(2000), []schedule.Method{schedule.BySearch, schedule.ByFormula}[seed%2]
		for search.Shard.Count = 2 + rng.IntN(1+rng.IntN(40)); search.Shard.Index < search.Shard.Count; search.Shard.Index++ {
			part := listAll(t, lazy{g}, search)
			if counts, err := simple.Count(t.Context(), g, forced(search)); err != nil || !maps.Equal(counts.ByLength, lengthsOf(part)) {
				t.Fatalf("seed %d: %s\ncounted %v, %v, listed %v", seed, describe(s, search), counts, err, part)
			}
			got, gotLinks = append(got, part...), append(gotLinks, listLinks()...)
		}
		if !sameCycles(got, want) || !slices.Equal(gotLinks, wantLinks) {
			t.Fatalf("seed %d: %s\ngot  %v %v\nwant %v %v", seed, describe(s, search), got, gotLinks, want, wantLinks)
		}
	}
}
