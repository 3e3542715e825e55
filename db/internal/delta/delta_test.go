package delta_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/delta"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/db/internal/trial"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// lacking returns the cycles of one answer that another lacks.
func lacking(answer, other map[string]trial.Cycle) map[string]trial.Cycle {
	answer = maps.Clone(answer)
	maps.DeleteFunc(answer, func(key string, _ trial.Cycle) bool { _, has := other[key]; return has })
	return answer
}

func checkDelta(what string, view *store.View, change delta.Change) trial.Check {
	return func(tr *trial.Trial, q query.Query, want []trial.Cycle) {
		r, _, err := engine.StartChange(tr.Context(), tr.Request(view, q), change)
		tr.Must(err)
		defer r.Close()
		tr.Expect(what, q, slices.Sorted(slices.Values(tr.Texts(r))), trial.TextsOf(want))
	}
}

func TestMadeAndBrokenCyclesMatchBruteForceAtEveryK(t *testing.T) {
	trial.Each(t, realdata.Effort(24, 200), func(tr *trial.Trial) {
		queries := append(tr.SomeQueries(), query.Query{}, query.Query{MergeBy: trial.MergingMarked}, query.Query{Chronological: true, Distinct: true})
		var before []map[string]trial.Cycle
		for _, q := range queries {
			before = append(before, tr.Answer(&q))
		}
		txn := tr.Begin()
		defer txn.Close()
		tr.Change(txn)
		forward, err := delta.Forward(txn)
		tr.Must(err)
		backward, err := delta.Backward(txn)
		tr.Must(err)
		for i, q := range queries {
			after := tr.Answer(&q)
			tr.AtEveryK(q, lacking(after, before[i]), checkDelta("made cycles", txn.View, forward))
			tr.AtEveryK(q, lacking(before[i], after), checkDelta("broken cycles", txn.Base, backward))
		}
	})
}

// A stream adds one edge at a time, and searches only if MayClose allows it. So each refusal is checked too.
func TestAnAddedEdgeClosesJustItsCyclesAtEveryK(t *testing.T) {
	refusals := 0
	trial.Each(t, realdata.Effort(24, 200), func(tr *trial.Trial) {
		txn := tr.Begin()
		defer txn.Close()
		for _, q := range append(tr.SomeQueries(), query.Query{}, query.Query{Window: tr.SomeWindow()}, query.Query{Window: tr.SomeWindow()}) {
			e, link := tr.AddEdge(txn)
			after := tr.Answer(&q)
			all := tr.Edges
			tr.Edges = slices.DeleteFunc(slices.Clone(all), func(other trial.Edge) bool { return other == e })
			closed := lacking(after, tr.Answer(&q))
			tr.Edges = all
			tr.AtEveryK(q, closed, func(tr *trial.Trial, q query.Query, want []trial.Cycle) {
				if !delta.MayClose(txn.View, &q, link) {
					refusals++
					tr.Expect("the cycles of a refused edge", q, []string{}, trial.TextsOf(want))
				}
				checkDelta("closed cycles", txn.View, delta.Change{Gained: []cycles.Link{link}})(tr, q, want)
			})
		}
	})
	if refusals == 0 {
		t.Error("no edge was refused")
	}
}

func TestAnEdgeThatClosesNothingMayCloseAMergedCycle(t *testing.T) {
	refusals := 0
	trial.Each(t, 3, func(tr *trial.Trial) {
		tr.SetEdges("ab1")
		txn := tr.Begin()
		defer txn.Close()
		tr.Mark(txn, "b", true)
		tr.Mark(txn, "c", true)
		link, err := txn.AddLink(tr.ID(txn, "c"), tr.ID(txn, "a"), &store.Attributes{})
		tr.Must(err)
		q := query.Query{MaxLength: 4}
		for range 20 { // until the transaction holds its lists
			checkDelta("closed cycles", txn.View, delta.Change{Gained: []cycles.Link{link}})(tr, q, nil)
		}
		if !delta.MayClose(txn.View, &q, link) {
			refusals++
		}
		q.MergeBy = trial.MergingMarked
		tr.Expect("whether the edge may close a cycle", q, delta.MayClose(txn.View, &q, link), true)
	})
	if refusals == 0 {
		t.Error("without the merge, the edge was never refused")
	}
}

func TestARingWithSeveralNewChoicesComesOnce(t *testing.T) {
	trial.Each(t, 1, func(tr *trial.Trial) {
		tr.SetEdges("ab1+ ab2+ ab3+ ba4")
		q := tr.Parse("-k 2 --chronological --distinct --baseline old")
		trial.CheckList(tr, q, trial.OfLengths(tr.Answer(&q), &q))
	}, "search around them")
}
