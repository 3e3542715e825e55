package planner

import (
	"maps"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// lacking returns the cycles of one answer that another lacks.
func lacking(answer, other map[string]plainCycle) map[string]plainCycle {
	answer = maps.Clone(answer)
	maps.DeleteFunc(answer, func(key string, _ plainCycle) bool { _, has := other[key]; return has })
	return answer
}

// addEdge adds a parallel edge, its reverse, or one between any vertices.
func (tr *trial) addEdge(txn *store.Txn) (plainEdge, cycles.Link) {
	e := tr.someEdge()
	switch tr.rng.IntN(4) {
	case 0:
	case 1:
		e.from, e.to = e.to, e.from
	default:
		e.from, e.to = tr.someVertex(), tr.someVertex()
	}
	e = tr.newEdge(e.from, e.to, tr.someTime())
	tr.edges = append(tr.edges, e)
	l, err := txn.AddLink(tr.id(txn, e.from), tr.id(txn, e.to), e.attributes())
	must(tr.T, err)
	return e, l
}

// change adds and removes a few edges, and may change a vertex.
func (tr *trial) change(txn *store.Txn) {
	for range tr.rng.IntN(3) {
		gone := tr.someEdge()
		tr.edges = slices.DeleteFunc(tr.edges, func(e plainEdge) bool { return e.time == gone.time && tr.joins([]plainEdge{e}, gone.from, gone.to) })
		_, err := txn.RemoveBetween(tr.id(txn, gone.from), tr.id(txn, gone.to), &store.Attributes{Time: gone.attributes().Time})
		must(tr.T, err)
		if tr.oneIn(2) { // the pair stays, with another edge
			tr.lastTime++
			e := tr.newEdge(gone.from, gone.to, tr.lastTime)
			tr.edges = append(tr.edges, e)
			must(tr.T, txn.AddEdge(tr.id(txn, e.from), tr.id(txn, e.to), e.attributes()))
		}
	}
	for range 1 + tr.rng.IntN(4) {
		tr.addEdge(txn)
	}
	if v := tr.someVertex(); tr.oneIn(2) {
		tr.mark(txn, v, !tr.marked[v])
	}
}

func (tr *trial) checkDelta(what string, view *store.View, change Change) func(query.Query, []plainCycle) {
	return func(q query.Query, want []plainCycle) {
		r, err := StartDelta(tr.Context(), view, q, change)
		must(tr.T, err)
		defer r.Close()
		tr.expect(what, q, slices.Sorted(slices.Values(tr.list(r))), textsOf(want))
	}
}

func TestMadeAndBrokenCyclesMatchBruteForceAtEveryK(t *testing.T) {
	eachTrial(t, realdata.Effort(24, 200), func(tr *trial) {
		queries := append(tr.someQueries(), query.Query{}, query.Query{MergeBy: mergingMarked}, query.Query{Chronological: true, Distinct: true})
		var before []map[string]plainCycle
		for _, q := range queries {
			before = append(before, tr.answer(&q))
		}
		txn := tr.begin()
		defer txn.Close()
		tr.change(txn)
		forward, err := Forward(txn)
		must(tr.T, err)
		backward, err := Backward(txn)
		must(tr.T, err)
		for i, q := range queries {
			after := tr.answer(&q)
			tr.atEveryK(q, lacking(after, before[i]), tr.checkDelta("made cycles", txn.View, forward))
			tr.atEveryK(q, lacking(before[i], after), tr.checkDelta("broken cycles", txn.Base, backward))
		}
	})
}

// A stream adds one edge at a time, and searches only if MayClose allows it. So each refusal is checked too.
func TestAnAddedEdgeClosesJustItsCyclesAtEveryK(t *testing.T) {
	refusals := 0
	eachTrial(t, realdata.Effort(24, 200), func(tr *trial) {
		txn := tr.begin()
		defer txn.Close()
		for _, q := range append(tr.someQueries(), query.Query{}, query.Query{Window: tr.someWindow()}, query.Query{Window: tr.someWindow()}) {
			e, link := tr.addEdge(txn)
			after := tr.answer(&q)
			all := tr.edges
			tr.edges = slices.DeleteFunc(slices.Clone(all), func(other plainEdge) bool { return other == e })
			closed := lacking(after, tr.answer(&q))
			tr.edges = all
			tr.atEveryK(q, closed, func(q query.Query, want []plainCycle) {
				if !MayClose(txn.View, &q, link) {
					refusals++
					tr.expect("the cycles of a refused edge", q, []string{}, textsOf(want))
				}
				tr.checkDelta("closed cycles", txn.View, Change{Gained: []cycles.Link{link}})(q, want)
			})
		}
	})
	if refusals == 0 {
		t.Error("no edge was refused")
	}
}

func TestAnEdgeThatClosesNothingMayCloseAMergedCycle(t *testing.T) {
	refusals := 0
	eachTrial(t, 3, func(tr *trial) {
		tr.setEdges("ab1")
		txn := tr.begin()
		defer txn.Close()
		tr.mark(txn, "b", true)
		tr.mark(txn, "c", true)
		link, err := txn.AddLink(tr.id(txn, "c"), tr.id(txn, "a"), &store.Attributes{})
		must(tr.T, err)
		q := query.Query{MaxLength: 4}
		for range 20 { // until the transaction holds its lists
			tr.checkDelta("closed cycles", txn.View, Change{Gained: []cycles.Link{link}})(q, nil)
		}
		if !MayClose(txn.View, &q, link) {
			refusals++
		}
		q.MergeBy = mergingMarked
		tr.expect("whether the edge may close a cycle", q, MayClose(txn.View, &q, link), true)
	})
	if refusals == 0 {
		t.Error("without the merge, the edge was never refused")
	}
}

// changeUnderIndex commits a change. Until then the index of the query lags, and must not answer.
func (tr *trial) changeUnderIndex(q query.Query) (want []plainCycle) {
	txn := tr.begin()
	defer txn.Close()
	tr.change(txn)
	want = ofLengths(tr.answer(&q), &q)
	r, err := Start(tr.Context(), txn.View, q)
	must(tr.T, err)
	got := tr.list(r)
	r.Close()
	tr.expect("the list before the commit", q, slices.Sorted(slices.Values(got)), textsOf(want))
	_, err = UpdateIndexes(tr.Context(), txn, 0)
	must(tr.T, err)
	must(tr.T, txn.Commit())
	return want
}

func TestAnIndexKeepsARingThatLosesOneOfItsChoices(t *testing.T) {
	eachTrial(t, 1, func(tr *trial) {
		tr.setEdges("ab1 ab2 ba3")
		q := parse(tr.T, "-k 2 --chronological --distinct")
		tr.buildIndex("x", q)
		txn := tr.begin()
		defer txn.Close()
		_, err := txn.RemoveBetween(tr.id(txn, "a"), tr.id(txn, "b"), &store.Attributes{Time: tr.edges[0].attributes().Time})
		must(tr.T, err)
		changes, err := UpdateIndexes(tr.Context(), txn, 0)
		must(tr.T, err)
		tr.expect("changes", q, changes, []IndexChange{{Index: "x"}})
	})
}

func TestAnIndexFollowsChanges(t *testing.T) {
	eachTrial(t, realdata.Effort(36, 600), func(tr *trial) {
		q := tr.someRules()
		q.MaxLength = 2 + tr.rng.IntN(len(tr.vertices))
		tr.buildIndex("x", q)
		for range 2 {
			want := tr.changeUnderIndex(q)
			tr.checkList(q, want)
			tr.checkCount(q, want)
			tr.checkRanking(q, want)
		}
	}, "read index", "read the counts of index")
}
