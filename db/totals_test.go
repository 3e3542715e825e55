package db_test

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

var measures = []query.Measure{query.Sum, query.Product, query.MinAmount, query.Span, query.Length}

// exactly returns a measure in exact arithmetic.
func exactly(m query.Measure, length int, edges []db.Edge) *big.Rat {
	if m == query.Length {
		return big.NewRat(int64(length), 1)
	}
	if m == query.Span {
		byTime := func(a, b db.Edge) int { return a.Time.Compare(b.Time) }
		return big.NewRat(int64(slices.MaxFunc(edges, byTime).Time.Sub(slices.MinFunc(edges, byTime).Time)), 1)
	}
	total, _ := new(big.Rat).SetString(edges[0].Amount)
	for _, e := range edges[1:] {
		switch x, _ := new(big.Rat).SetString(e.Amount); {
		case m == query.Sum:
			total.Add(total, x)
		case m == query.Product:
			total.Mul(total, x)
		case x.Cmp(total) < 0:
			total = x
		}
	}
	return total
}

// within takes the bounds as they are written in decimal.
func within(r *query.Range, m query.Measure, edges []db.Edge) bool {
	if r == nil {
		return true
	}
	compare := func(bound float64) int {
		if math.IsInf(bound, 0) {
			return cmp.Compare(0, bound)
		}
		written, _ := new(big.Rat).SetString(strconv.FormatFloat(bound, 'f', -1, 64))
		return exactly(m, len(edges), edges).Cmp(written)
	}
	return compare(r.Low) >= 0 && compare(r.High) <= 0
}

// withTotals often picks bounds that some cycle meets exactly.
func withTotals(rng *rand.Rand, q query.Query) query.Query {
	pickRange := func(bounds ...float64) *query.Range {
		a, b := bounds[rng.IntN(len(bounds))], bounds[rng.IntN(len(bounds))]
		return &query.Range{Low: min(a, b), High: max(a, b)}
	}
	if rng.IntN(6) == 0 {
		q.Sum = pickRange(math.Inf(-1), -0.4, 0, 0.6, 0.7, 0.9, 1.2, math.Inf(1))
	}
	if rng.IntN(6) == 0 {
		q.Product = pickRange(math.Inf(-1), -0.18, 0, 0.018, 0.054, 0.09, math.Inf(1))
	}
	q.Chordless = rng.IntN(6) == 0
	return q
}

// suitsOthers applies the rules that judge a ring by other edges.
func (m model) suitsOthers(names []string, q query.Query) bool {
	n, isNew := len(names), q.Baseline == ""
	for i, u := range names {
		for ahead := 2; ahead < n && q.Chordless; ahead++ {
			if (!m.undirected || ahead < n-1) && joins(m.edges, m.undirected, u, names[(i+ahead)%n]) {
				return false
			}
		}
		isNew = isNew || !joins(m.baseline, m.undirected, u, names[(i+1)%n])
	}
	return isNew
}

func joins(edges []db.Edge, undirected bool, u, v string) bool {
	return slices.ContainsFunc(edges, func(e db.Edge) bool { return (e.From == u && e.To == v) || (undirected && e.From == v && e.To == u) })
}

// eachRandomQuery mixes all rules.
func eachRandomQuery(t *testing.T, models int, stream uint64, check func(*rand.Rand, model, *db.Graph, query.Query)) {
	usual, tiny := openMemory(t), closeAtEnd(t, must1(db.OpenOn(vfs.NewMem(), false)))
	for seed := range uint64(realdata.Effort(models/3, models)) {
		sliced := seed%3 == 2 // the tiny thresholds take every window in slices
		d := map[bool]*db.DB{false: usual, true: tiny}[sliced]
		rng := rand.New(rand.NewPCG(seed, stream))
		m := randomModel(rng)
		m.edges, m.vertices = m.edges[:min(len(m.edges), 20)], map[string]map[string]string{}
		for i, e := range m.edges {
			m.edges[i] = withAttributes(rng, e)
			m.vertices[e.From] = randomProperties(rng)
			if rng.IntN(4) > 0 {
				m.baseline = append(m.baseline, e)
			}
		}
		_, err := d.LoadFrom(t.Context(), "old", db.NewSource(sequence(m.baseline), db.Schema{}), &db.LoadOptions{Replace: true})
		must(t, err)
		g := m.load(t, d)
		for range 10 {
			q := m.randomQuery(rng)
			if rng.IntN(3) == 0 {
				q.Through, q.ThroughEdge = nil, nil
			}
			for _, more := range []func(*rand.Rand, query.Query) query.Query{withRules, withPropertyRules, withTotals, withTotals} {
				if rng.IntN(3) == 0 {
					q = more(rng, q)
				}
			}
			if sliced && rng.IntN(4) > 0 {
				q.Window, q.Through, q.ThroughEdge = new(time.Duration(rng.IntN(9))*time.Second), nil, nil
			}
			if rng.IntN(5) == 0 {
				hasAll := slices.ContainsFunc(m.baseline, func(e db.Edge) bool { return !e.Time.IsZero() && e.Amount != "" && e.Label != "" })
				q.Baseline, q.FilterBaseline = "old", hasAll && q.Where == nil && rng.IntN(2) == 0
			}
			check(rng, m, g, q)
		}
	}
}

func TestTotalsChordsAndBaselinesMatchBruteForce(t *testing.T) {
	eachRandomQuery(t, 300, 7, func(rng *rand.Rand, m model, g *db.Graph, q query.Query) {
		q = withTotals(rng, q)
		m.verify(t, &g.Reader, q)
		var inShards [][]string
		whole := collect(t, g.Cycles(t.Context(), q))
		for q.Shard = (query.Shard{Number: 1, Count: 3}); q.Shard.Number <= 3; q.Shard.Number++ {
			inShards = append(inShards, collect(t, g.Cycles(t.Context(), q))...)
		}
		if q.Window != nil { // shards that are slices of time keep no order
			inShards, whole = sortedCycles(inShards), sortedCycles(whole)
		}
		if !sameCycles(inShards, whole) {
			t.Fatalf("%+v\n%+v: in shards %v, whole %v", m, q, inShards, whole)
		}
	})
}

func cyclesOf(t *testing.T, g *db.Graph, q query.Query) (all []db.Cycle) {
	t.Helper()
	for c, err := range g.Cycles(t.Context(), q) {
		must(t, err)
		all = append(all, c)
	}
	return all
}

func ringKey(names []string) string {
	var pairs []string
	for i, u := range names {
		pairs = append(pairs, u+">"+names[(i+1)%len(names)])
	}
	return fmt.Sprint(slices.Sorted(slices.Values(pairs)))
}

func TestTheBestComeFirst(t *testing.T) {
	eachRandomQuery(t, 300, 8, func(rng *rand.Rand, m model, g *db.Graph, q query.Query) {
		measure, sign := measures[rng.IntN(len(measures))], 1
		q.Lowest, q.Distinct = measure, rng.IntN(3) == 0
		if rng.IntN(2) == 0 {
			q.Lowest, q.Highest, sign = "", measure, -1
		}
		if got, want := m.described(t, q, g.Cycles(t.Context(), q)), m.answer(q); !slices.Equal(got, want) {
			t.Fatalf("%+v\n%+v\ngot  %q\nwant %q", m, q, got, want)
		}
		compare := func(a, b db.Cycle) int {
			return sign * exactly(measure, a.Len(), a.Edges()).Cmp(exactly(measure, b.Len(), b.Edges()))
		}
		all := cyclesOf(t, g, q)
		if !slices.IsSortedFunc(all, func(a, b db.Cycle) int { return cmp.Or(compare(a, b), compareCycles(a.Vertices(), b.Vertices())) }) {
			t.Fatalf("%+v\n%+v: out of order: %v", m, q, all)
		}
		choices := q
		choices.Distinct = false
		for _, choice := range cyclesOf(t, g, choices) {
			if q.Distinct && slices.ContainsFunc(all, func(c db.Cycle) bool {
				return ringKey(c.Vertices()) == ringKey(choice.Vertices()) && compare(choice, c) < 0
			}) {
				t.Fatalf("%+v\n%+v: the ring of %v does not come with its best choice", m, q, choice.Edges())
			}
		}
		q.Limit = 1 + rng.Int64N(4)
		best := cyclesOf(t, g, q)
		if !slices.EqualFunc(best, all[:min(len(all), int(q.Limit))], func(a, b db.Cycle) bool {
			return fmt.Sprint(a, a.Edges(), string(a.SortKey())) == fmt.Sprint(b, b.Edges(), string(b.SortKey()))
		}) {
			t.Fatalf("%+v\n%s: the best are %v of %v", m, q.Text(0), best, all)
		}
	})
}
