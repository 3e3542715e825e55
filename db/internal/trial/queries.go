package trial

import (
	"time"

	"github.com/lcdb-go/lcdb/query"
)

// SomeRules returns a mix of the rules that an index can keep.
func (tr *Trial) SomeRules() query.Query {
	q := query.Query{MaxLength: query.Unbounded, Threads: 1 + tr.Rand.IntN(2), Chordless: tr.OneIn(4)}
	if tr.OneIn(6) {
		q.MergeBy = MergingMarked
	}
	if tr.OneIn(8) {
		q.Labels = []string{"wire"}
	}
	if tr.OneIn(5) {
		q.Since = time.Unix(tr.SomeTime()/3, 0)
	}
	if tr.OneIn(8) {
		q.Until = time.Unix(tr.LastTime+1-tr.SomeTime()/3, 0)
	}
	if tr.OneIn(12) {
		q.AvoidWhere = []string{IsMarked}
	}
	if tr.OneIn(3) {
		return q
	}
	q.PerEdge, q.Distinct, q.Chronological = true, tr.OneIn(3), tr.OneIn(3)
	q.AllowTies = q.Chronological && !tr.OneIn(3)
	if tr.OneIn(2) {
		q.Window = tr.SomeWindow()
	}
	if tr.OneIn(6) {
		q.Ratio = &query.Ratio{Low: 0.5, High: 2}
	}
	if tr.OneIn(8) {
		q.Sum = &query.Range{Low: float64(tr.Rand.IntN(10)), High: float64(10 + tr.Rand.IntN(30))}
	}
	if tr.OneIn(8) {
		q.Same = "label"
	}
	return q
}

// WithPlaces adds rules on vertices, or none.
func (tr *Trial) WithPlaces(q query.Query) query.Query {
	for tr.OneIn(5) {
		q.Through = append(q.Through, tr.SomeVertex())
	}
	if tr.OneIn(4) {
		q.Avoid = []string{tr.SomeVertex()}
	}
	if e := tr.SomeEdge(); tr.OneIn(5) {
		q.ThroughEdge = &query.Pair{From: e.From, To: e.To}
	}
	if tr.OneIn(4) {
		q.ThroughWhere = []string{IsMarked}
	}
	return q
}

// SomeQueries returns mixes of rules, half of them with places. A small graph has few values of k, and so gets more.
func (tr *Trial) SomeQueries() (queries []query.Query) {
	for range 1 + 24/len(tr.Vertices) {
		queries = append(queries, tr.SomeRules(), tr.WithPlaces(tr.SomeRules()))
	}
	return queries
}

// AtEveryK calls check with each greatest length up to beyond the number of vertices, and then with none.
func (tr *Trial) AtEveryK(q query.Query, answer map[string]Cycle, check Check) {
	shortest := 0
	if tr.OneIn(4) {
		shortest = 2 + tr.Rand.IntN(4)
	}
	for k := 1; k <= len(tr.Vertices)+2; k++ {
		q.MinLength, q.MaxLength = min(k, shortest), k
		if k == len(tr.Vertices)+2 {
			q.MaxLength = query.Unbounded
		}
		check(tr, q, OfLengths(answer, &q))
	}
}

// WithEnds makes it a query for paths, of which one end may be open.
func (tr *Trial) WithEnds(q query.Query, open bool) query.Query {
	q.Chordless, q.MergeBy = false, ""
	for q.From == q.To {
		q.From, q.To = tr.SomeVertex(), tr.SomeVertex()
	}
	if open {
		*[]*string{&q.From, &q.To}[tr.Rand.IntN(2)] = ""
	}
	return q
}

// Check compares an answer to a query with the cycles that the brute force has found.
type Check func(tr *Trial, q query.Query, want []Cycle)

// Sweep returns a trial that checks some queries at every k.
func Sweep(queries func(*Trial) []query.Query, check Check) func(*Trial) {
	return func(tr *Trial) {
		for _, q := range queries(tr) {
			tr.AtEveryK(q, tr.Answer(&q), check)
		}
	}
}

// Searches returns mixes of rules, and some that few methods serve.
func Searches(tr *Trial) []query.Query {
	return append(tr.SomeQueries(), query.Query{Window: tr.SomeWindow(), Chordless: true}, query.Query{Window: tr.SomeWindow(), ThroughWhere: []string{IsMarked}})
}

// Novelties returns queries with a baseline.
func Novelties(tr *Trial) []query.Query {
	e := tr.SomeEdge()
	queries := append(tr.SomeQueries(), query.Query{}, query.Query{Chordless: true}, query.Query{Chordless: true, Window: tr.SomeWindow()},
		query.Query{ThroughEdge: &query.Pair{From: e.From, To: e.To}})
	for i := range queries {
		queries[i].Baseline = "old"
	}
	return queries
}

// Indexed builds an index, and returns queries that it may serve.
func Indexed(tr *Trial) []query.Query {
	definition := tr.SomeRules()
	definition.MinLength, definition.MaxLength = tr.Rand.IntN(4), 3+tr.Rand.IntN(len(tr.Vertices))
	tr.BuildIndex("x", definition)
	through, throughTwo, throughAny, avoiding := definition, definition, definition, definition
	throughTwo.Through = []string{tr.SomeVertex(), tr.SomeVertex()}
	through.Through, throughAny.ThroughWhere, avoiding.Avoid = []string{tr.SomeVertex()}, []string{IsMarked}, []string{tr.SomeVertex()}
	return []query.Query{definition, through, throughTwo, throughAny, avoiding, tr.WithPlaces(definition), tr.WithPlaces(tr.SomeRules())}
}

// Paths returns queries with ends.
func Paths(tr *Trial) (queries []query.Query) {
	for i := range 3 {
		queries = append(queries, tr.WithEnds(tr.WithPlaces(tr.SomeRules()), i == 0))
	}
	return queries
}
