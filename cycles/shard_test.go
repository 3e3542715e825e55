package cycles

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/multi"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

func TestShardsOfLinksInTurnGiveTheWholeResult(t *testing.T) {
	setWorkPerBatch(t, schedule.WorkPerBatch)
	for seed := range uint64(2500) {
		rng := rand.New(rand.NewPCG(seed, 11))
		s := randomSample(rng)
		search := randomSearch(rng, s)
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
		want := listLinks()
		var got []string
		schedule.WorkPerBatch = 1 + rng.IntN(2000)
		for search.Shard.Count = 2 + rng.IntN(1+rng.IntN(40)); search.Shard.Index < search.Shard.Count; search.Shard.Index++ {
			got = append(got, listLinks()...)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: %s\ngot  %v\nwant %v", seed, describe(s, search), got, want)
		}
	}
}
