package closing_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/closing"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/db/internal/trial"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// shuffleRows gives the trial's edges a random order of input. It returns them in that order, and the row of each in the order of a scan.
func shuffleRows(tr *trial.Trial) (rows []trial.Edge, numbers []uint32) {
	rows = slices.Clone(tr.Edges)
	tr.Rand.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	tr.Ask(query.Query{}, func(r plan.Request) error {
		return r.View.ScanEdges(tr.Context(), func(_ cycles.Link, d *store.Attributes) error {
			numbers = append(numbers, uint32(slices.IndexFunc(rows, func(e trial.Edge) bool { return strconv.Itoa(e.Number) == d.Properties["id"] })))
			return nil
		})
	})
	return rows, numbers
}

// closedByBruteForce adds the rows in order of time, and returns the cycles that each makes new. Under a window, a distinct ring is
// new unless it had a choice with an edge within the window.
func closedByBruteForce(tr *trial.Trial, rows []trial.Edge, q query.Query) map[int]map[string]trial.Cycle {
	closed, g := map[int]map[string]trial.Cycle{}, *tr.Graph
	g.Edges = nil
	for _, e := range slices.SortedStableFunc(slices.Values(rows), func(a, b trial.Edge) int { return cmp.Compare(a.Time, b.Time) }) {
		choices := q
		choices.Distinct, choices.PerEdge = false, q.IsPerEdge()
		old := map[string]bool{}
		keyOf := func(key string, c trial.Cycle) string {
			if q.Distinct {
				return trial.RingText(&q, g.Undirected, c.Vertices)
			}
			return key
		}
		for key, c := range g.Answer(&choices) {
			isRecent := func(step trial.Edge) bool { return time.Duration(e.Time-step.Time)*time.Second <= *q.Window }
			if !q.Distinct || q.Window == nil || slices.ContainsFunc(c.Steps, isRecent) {
				old[keyOf(key, c)] = true
			}
		}
		g.Edges, closed[e.Number] = append(g.Edges, e), map[string]trial.Cycle{}
		for key, c := range g.Answer(&choices) {
			hasEdge := !choices.PerEdge || slices.ContainsFunc(c.Steps, func(step trial.Edge) bool { return step.Number == e.Number })
			if hasEdge && !old[keyOf(key, c)] {
				closed[e.Number][keyOf(key, c)] = c
			}
		}
	}
	return closed
}

func TestEachEdgeClosesWhatABruteForceSays(t *testing.T) {
	trial.Each(t, realdata.Effort(36, 1500), func(tr *trial.Trial) {
		rows, numbers := shuffleRows(tr)
		for _, q := range append(tr.SomeQueries(), query.Query{Chronological: true, Window: tr.SomeWindow()}, query.Query{Distinct: true, Window: tr.SomeWindow()}) {
			closed := closedByBruteForce(tr, rows, q)
			tr.AtEveryK(q, nil, func(tr *trial.Trial, q query.Query, _ []trial.Cycle) {
				var want []string
				for number, e := range rows {
					byLength := map[int]uint64{}
					for _, c := range trial.OfLengths(closed[e.Number], &q) {
						byLength[len(c.Steps)]++
					}
					want = append(want, fmt.Sprint(number, e.From, e.To, e.Time, byLength))
				}
				for _, tr.Thresholds.AlwaysThroughEachLink = range []bool{false, true} {
					var got []string
					steps := tr.Ask(q, func(r plan.Request) error {
						return closing.Each(tr.Context(), r, numbers, func(row *closing.Row) error {
							byLength := maps.Collect(slices.All(row.ByLength))
							maps.DeleteFunc(byLength, func(_ int, n uint64) bool { return n == 0 })
							got = append(got, fmt.Sprint(row.Number, row.From, row.To, row.Time/int64(time.Second), byLength))
							return nil
						})
					})
					tr.Expect("the rows by "+steps, q, got, want)
				}
			})
		}
	}, "credit each choice", "each new pair", "search through each edge", "slices of time: 5")
}
