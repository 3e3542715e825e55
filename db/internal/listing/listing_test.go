package listing_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/lines"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/naming"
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

// checkSortedText compares every byte. The names have one width, but for merged ones, which it must not be given.
func checkSortedText(tr *trial.Trial, q query.Query, want []trial.Cycle) {
	layout := lines.Layout{Open: "(", Separator: " ", Close: ")\n", Closed: tr.OneIn(2), Quote: func(dst []byte, name string) []byte { return append(dst, name...) }}
	var texts []string
	for _, c := range want {
		text := trial.RingText(&q, tr.Undirected, c.Vertices)
		if layout.Closed {
			text += " " + slices.Min(c.Vertices)
		}
		texts = append(texts, "("+text+")\n")
	}
	slices.SortFunc(texts, func(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) })
	var got strings.Builder
	tr.Run(q, plan.ToWrite, func(r *engine.Run) {
		newEncoder := func(names *naming.Naming) kernel.Encoder[byte] { return lines.NewWriter(layout, names).Append }
		tr.Must(listing.Of(r).Encode(tr.Context(), newEncoder, func(chunk []byte) bool {
			got.Write(chunk)
			return true
		}))
	})
	tr.Expect("sorted text", q, got.String(), strings.Join(texts, ""))
}

func TestSortedTextUnderARatioMatchesBruteForceAtEveryK(t *testing.T) {
	queries := func(tr *trial.Trial) (all []query.Query) {
		plain := query.Query{Distinct: tr.OneIn(2)}
		for _, q := range []query.Query{{}, plain, tr.SomeRules(), tr.WithPlaces(plain)} {
			q.Ratio, q.Sort, q.MergeBy, q.Through, q.ThroughEdge = &query.Ratio{Low: 0.6, High: 2}, true, "", nil, nil
			q.Distinct = q.Distinct || tr.Undirected // whose choices go the way that obeys the ratio
			if !q.Chronological {                    // which writes a choice from its earliest edge
				all = append(all, q)
			}
		}
		return all
	}
	trial.Each(t, realdata.Effort(24, 300), trial.Sweep(queries, checkSortedText), "search in order", "sort by length and names")
}
