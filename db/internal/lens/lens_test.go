package lens_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/db/internal/trial"
	"github.com/lcdb-go/lcdb/query"
)

// seenBy returns the ends and the times of the links that a query's lens shows, and checks that each leads back to its stored edge.
func seenBy(tr *trial.Trial, q query.Query) (texts []string) {
	tr.Ask(q, func(r plan.Request) error {
		l, err := lens.New(tr.Context(), r.View, &r.Query)
		tr.Must(err)
		defer l.Close()
		if tr.OneIn(2) {
			tr.Must(l.PrepareForAll())
		}
		name := r.View.Names().Name
		return r.View.ScanLinks(tr.Context(), l.Wanted()|query.Time, func(links []cycles.Link) error {
			for _, stored := range links {
				for _, seen := range l.AppendSeen(nil, []cycles.Link{stored}) {
					tr.Expect("the stored edge", q, store.IDOf(l.Original(seen)), store.IDOf(stored))
					tr.Expect("the merged ends", q, []uint32{seen.From, seen.To}, []uint32{l.MergedOf(stored.From), l.MergedOf(stored.To)})
					texts = append(texts, fmt.Sprint(name(stored.From), name(stored.To), stored.Time/1e9))
				}
			}
			return l.Err()
		})
	})
	slices.Sort(texts)
	return texts
}

func TestALensShowsJustTheAdmittedEdges(t *testing.T) {
	trial.Each(t, 20, func(tr *trial.Trial) {
		tr.Undirected = false
		tr.Load("g", tr.Edges)
		for _, c := range []struct {
			q      query.Query
			admits func(trial.Edge) bool
		}{
			{query.Query{}, func(trial.Edge) bool { return true }},
			{query.Query{Labels: []string{"wire"}, MinAmount: new(3.0)}, func(e trial.Edge) bool { return e.Label == "wire" && e.Amount >= 3 }},
			{query.Query{Since: time.Unix(2, 0), Until: time.Unix(5, 0)}, func(e trial.Edge) bool { return 2 <= e.Time && e.Time < 5 }},
			{query.Query{Where: []string{`id > 4`, `target.mark == "no"`}}, func(e trial.Edge) bool { return e.Number > 4 && !tr.Marked[e.To] }},
			{query.Query{AvoidWhere: []string{trial.IsMarked}}, func(e trial.Edge) bool { return !tr.Marked[e.From] && !tr.Marked[e.To] }},
			{query.Query{MergeBy: trial.MergingMarked}, func(e trial.Edge) bool { return e.From != e.To && (!tr.Marked[e.From] || !tr.Marked[e.To]) }},
		} {
			var want []string
			for _, e := range tr.Edges {
				if c.admits(e) {
					want = append(want, fmt.Sprint(e.From, e.To, e.Time))
				}
			}
			tr.Expect("the links", c.q, seenBy(tr, c.q), slices.Sorted(slices.Values(want)))
		}
	})
}

func TestAnUnknownNameOrPropertyIsRefusedWithWhatThereIs(t *testing.T) {
	trial.Each(t, 1, func(tr *trial.Trial) {
		tr.Ask(query.Query{Where: []string{"fee > 1"}}, func(r plan.Request) error {
			if _, err := lens.LookUp(r.View, "V01", true); !errors.Is(err, lens.ErrNoVertex) || !strings.Contains(err.Error(), `"v01"`) {
				t.Error(err)
			}
			if err := lens.CheckAttributes(r.View, &r.Query); !errors.Is(err, query.ErrInvalid) || !strings.Contains(err.Error(), "amount") {
				t.Error(err)
			}
			return nil
		})
	})
}
