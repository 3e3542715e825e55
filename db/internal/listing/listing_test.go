package listing_test

import (
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/trial"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// checkBlocks is for the listing that takes the search's own blocks where it can.
func checkBlocks(tr *trial.Trial, q query.Query, want []trial.Cycle) {
	var got, texts []string
	tr.Run(q, plan.ToList, func(r *engine.Run) {
		tr.Must(listing.Of(r).Blocks(tr.Context(), rings.Singly(func(cycle []uint32) bool {
			got = append(got, trial.RingText(&q, tr.Undirected, r.Naming.NamesOf(r.Naming.Arrange(cycle))))
			return true
		})))
	})
	for _, c := range want {
		texts = append(texts, trial.RingText(&q, tr.Undirected, c.Vertices))
	}
	tr.Expect("blocks", q, slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(texts)))
}

// checkPages takes the cycles two at a time. The third is the first of the next page.
func checkPages(tr *trial.Trial, q query.Query, want []trial.Cycle) {
	seen, cursor := 0, ""
	q.Limit, q.Sort = 3, tr.OneIn(2)
	for isLast := len(want) > 12; !isLast; {
		tr.Run(q, plan.ToPage, func(r *engine.Run) {
			l, onPage := listing.Of(r), 0
			tr.Must(l.Resume(cursor))
			tr.Must(l.Each(tr.Context(), func(index.Cycle) bool {
				onPage++
				cursor = l.Cursor()
				return true
			}))
			seen, isLast = seen+min(2, onPage), onPage < 3
		})
		if isLast {
			tr.Expect("the cycles on all pages", q, seen, len(want))
		}
	}
}

// checkListings lists the cycles, and sometimes again in another way.
func checkListings(tr *trial.Trial, q query.Query, want []trial.Cycle) {
	trial.CheckList(tr, q, want)
	if others := []trial.Check{checkBlocks, checkPages, trial.CheckShards}; tr.OneIn(3) {
		others[tr.Rand.IntN(len(others))](tr, q, want)
	}
}

func TestCyclesMatchBruteForceAtEveryK(t *testing.T) {
	trial.Each(t, realdata.Effort(36, 300), trial.Sweep(trial.Searches, checkListings), "slices of time", "local search", "whole graph", "carry their choices")
}

func TestNewCyclesMatchBruteForceAtEveryK(t *testing.T) {
	trial.Each(t, realdata.Effort(24, 200), trial.Sweep(trial.Novelties, checkListings), "search around them", "keep the cycles that use one", "slices of time")
}

func TestStoredCyclesMatchBruteForceAtEveryK(t *testing.T) {
	trial.Each(t, realdata.Effort(18, 200), trial.Sweep(trial.Indexed, checkListings), "read index")
}

func TestPathsMatchBruteForceAtEveryK(t *testing.T) {
	trial.Each(t, realdata.Effort(18, 200), trial.Sweep(trial.Paths, checkListings))
}
