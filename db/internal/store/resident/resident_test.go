package resident

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

func TestPatchedListsHoldTheEdgesThatAreLeft(t *testing.T) {
	const ids, since, spare = 8, 3, 1 << 12
	for seed := range uint64(6) {
		rng, undirected := rand.New(rand.NewPCG(seed, 1)), seed%2 == 0
		random := func(serial int) cycles.Link {
			return cycles.Link{From: rng.Uint32N(ids), To: rng.Uint32N(ids), Time: rng.Int64N(9), Serial: int64(serial)}
		}
		var all []cycles.Link
		stack := &layers.Stack{Limit: ids}
		for i := range 30 {
			all = append(all, random(i))
			stack.Log.Append(&layers.Change{Row: layers.Bare(pairs.Make(all[i].From, all[i].To))})
		}
		recent := func() []cycles.Link {
			return slices.DeleteFunc(slices.SortedFunc(slices.Values(all), CompareByTime), func(l cycles.Link) bool { return l.Time < since })
		}
		ends, errPairs := ReadPairs(t.Context(), stack, 30, spare)
		links, errLinks := GroupLinks(t.Context(), recent(), since, ids, undirected, spare)
		if err := errors.Join(errPairs, errLinks); err != nil {
			t.Fatal(err)
		}
		for i := 30; i < 300; i++ {
			l, side := random(i), layers.Added
			if at := rng.IntN(60); at < len(all) {
				l, side = all[at], layers.Removed
				all = slices.Delete(all, at, at+1)
			} else {
				all = append(all, l)
			}
			if ends.Patch(pairs.Make(l.From, l.To), side) || links.Patch(l, side) {
				t.Fatal("the lists are full")
			}
			var tails []uint32
			var leaving []cycles.Link
			var parallelEdges int64
			for _, e := range all {
				if e.To == l.To && e.From != l.To {
					tails = append(tails, e.From)
				}
				if e.To == l.To && e.From == l.From {
					parallelEdges++
				}
			}
			for _, e := range recent() {
				if e.From == l.From {
					leaving = append(leaving, e)
				} else if undirected && e.To == l.From {
					leaving = append(leaving, e.Reversed())
				}
			}
			slices.Sort(tails)
			slices.SortFunc(leaving, CompareByTime)
			if !slices.Equal(ends.Of(Inward, l.To), slices.Compact(tails)) || ends.Count(pairs.Make(l.From, l.To)) != parallelEdges || !slices.Equal(links.Of(Outward, l.From), leaving) {
				t.Fatalf("seed %d: the lists are wrong after change %d, of %v", seed, i, l)
			}
		}
	}
}
