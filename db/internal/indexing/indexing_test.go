package indexing_test

import (
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/indexing"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/db/internal/trial"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// changeUnderIndex commits a change. Until then the index of the query lags, and must not answer.
func changeUnderIndex(tr *trial.Trial, q query.Query) (want []trial.Cycle) {
	txn := tr.Begin()
	defer txn.Close()
	tr.Change(txn)
	want = trial.OfLengths(tr.Answer(&q), &q)
	r, err := engine.Start(tr.Context(), tr.Request(txn.View, q), plan.ToList)
	tr.Must(err)
	got := tr.Texts(r)
	r.Close()
	tr.Expect("the list before the commit", q, slices.Sorted(slices.Values(got)), trial.TextsOf(want))
	_, err = tr.Keeper(txn).Update(tr.Context(), 0)
	tr.Must(err)
	tr.Must(txn.Commit())
	return want
}

func TestAnIndexKeepsARingThatLosesOneOfItsChoices(t *testing.T) {
	trial.Each(t, 1, func(tr *trial.Trial) {
		tr.SetEdges("ab1 ab2 ba3")
		q := tr.Parse("-k 2 --chronological --distinct")
		tr.BuildIndex("x", q)
		txn := tr.Begin()
		defer txn.Close()
		_, err := txn.RemoveBetween(tr.ID(txn, "a"), tr.ID(txn, "b"), &store.Attributes{Time: tr.Edges[0].Attributes().Time})
		tr.Must(err)
		changes, err := tr.Keeper(txn).Update(tr.Context(), 0)
		tr.Must(err)
		tr.Expect("changes", q, changes, []indexing.Change{{Index: "x"}})
	})
}

func TestAnIndexFollowsChanges(t *testing.T) {
	trial.Each(t, realdata.Effort(36, 600), func(tr *trial.Trial) {
		q := tr.SomeRules()
		q.MaxLength = 2 + tr.Rand.IntN(len(tr.Vertices))
		tr.BuildIndex("x", q)
		for range 2 {
			want := changeUnderIndex(tr, q)
			trial.CheckList(tr, q, want)
			trial.CheckCount(tr, q, want)
			tr.Ask(q, func(r plan.Request) error {
				return indexing.Check(tr.Context(), r.View, r.Thresholds, &r.View.Indexes[0])
			})
		}
	}, "read index", "read the counts of index")
}

func TestAChangeReachesJustTheIndexesThatAdmitIt(t *testing.T) {
	trial.Each(t, 1, func(tr *trial.Trial) {
		tr.SetEdges("ab1 bc2 ca9")
		for _, text := range []string{"-k 3", "-k 3 --per-edge", "-k 3 --until 5"} {
			tr.BuildIndex(text, tr.Parse(text))
		}
		txn := tr.Begin()
		defer txn.Close()
		_, err := txn.AddLink(tr.ID(txn, "c"), tr.ID(txn, "a"), tr.NewEdge("c", "a", 3).Attributes())
		tr.Must(err)
		changes, err := tr.Keeper(txn).Update(tr.Context(), 0)
		tr.Must(err)
		tr.Expect("changes", query.Query{}, changes, "[{-k 3 0 0} {-k 3 --per-edge 1 0} {-k 3 --until 5 1 0}]")
	})
}
