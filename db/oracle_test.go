package db_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// namesInOrder is in the order by which cycles are written. Some are too long for the quick formatter.
var namesInOrder = []string{"-3", "007", "7", "10", "200", "Bob", "a", "account number 000123456789", "b", "fifteen letters", "é"}

func rank(name string) int { return slices.Index(namesInOrder, name) }

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func sequence(edges []db.Edge) iter.Seq2[db.Edge, error] {
	return func(yield func(db.Edge, error) bool) {
		for _, e := range edges {
			if !yield(e, nil) {
				return
			}
		}
	}
}

// parseEdges reads edges written as "a>b b>c".
func parseEdges(text string) (edges []db.Edge) {
	for _, word := range strings.Fields(text) {
		from, to, _ := strings.Cut(word, ">")
		edges = append(edges, db.Edge{From: from, To: to})
	}
	return edges
}

func completeGraph(n int) (edges []db.Edge) {
	for u := range n {
		for v := range n {
			if u != v {
				edges = append(edges, db.Edge{From: fmt.Sprint(u), To: fmt.Sprint(v)})
			}
		}
	}
	return edges
}

// closeAtEnd checks and closes the database when the test ends.
func closeAtEnd(tb testing.TB, d *db.DB) *db.DB {
	tb.Cleanup(func() {
		if err := d.Check(context.Background()); !errors.Is(err, db.ErrClosed) { //nolint:usetesting // the test's context has ended
			must(tb, err)
		}
		must(tb, d.Close())
	})
	return d
}

func openMemory(tb testing.TB) *db.DB {
	tb.Helper()
	d, err := db.OpenMemory()
	must(tb, err)
	return closeAtEnd(tb, d)
}

// model is a graph as a plain list of edges.
type model struct {
	edges      []db.Edge
	undirected bool
	vertices   map[string]map[string]string // their properties

	baseline []db.Edge

	// For a graph as a query sees it: each edge before it was merged, and the sets to pass through.
	ownEnds     []db.Edge
	throughSets [][]string
}

func (m model) load(tb testing.TB, d *db.DB) *db.Graph {
	tb.Helper()
	schema := db.Schema{Undirected: m.undirected, TimeUnit: time.Second, Columns: attributeColumns, Kept: []string{"coin", "id"}}
	g, err := d.LoadFrom(tb.Context(), "g", modelSource{db.NewSource(sequence(m.edges), schema), m.vertices}, &db.LoadOptions{Replace: true})
	must(tb, err)
	return g
}

func randomModel(rng *rand.Rand) model {
	m := model{undirected: rng.IntN(4) == 0}
	names := slices.Clone(namesInOrder)
	rng.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	names = names[:1+rng.IntN(8)]
	for range 1 + rng.IntN(3*len(names)) {
		e := db.Edge{From: names[rng.IntN(len(names))], To: names[rng.IntN(len(names))]}
		m.edges = append(m.edges, e)
		if rng.IntN(5) == 0 {
			m.edges = append(m.edges, db.Edge{From: e.To, To: e.From})
		}
	}
	return m
}

func (m model) randomQuery(rng *rand.Rand) query.Query {
	edge := func() db.Edge { return m.edges[rng.IntN(len(m.edges))] }
	q := query.Query{MaxLength: 1 + rng.IntN(10), Threads: 1 + rng.IntN(3)}
	if rng.IntN(4) == 0 {
		q.MinLength = 1 + rng.IntN(q.MaxLength)
	}
	for rng.IntN(4) == 0 {
		q.Through = append(q.Through, edge().From)
	}
	for rng.IntN(7) == 0 {
		q.Avoid = append(q.Avoid, edge().To)
	}
	if e := edge(); rng.IntN(6) == 0 {
		q.ThroughEdge = &query.Pair{From: e.From, To: e.To}
	}
	return q
}

// step is an edge of the model as a cycle travels it.
type step struct {
	db.Edge
	number int
}

// closedWalks returns every cycle of edges from every start, and if undirected in both directions.
func (m model) closedWalks(maxLength int) (walks [][]step) {
	var steps []step
	for i, e := range m.edges {
		steps = append(steps, step{e, i})
		if m.undirected && e.From != e.To {
			e.From, e.To = e.To, e.From
			steps = append(steps, step{e, i})
		}
	}
	var extend func(walk []step)
	extend = func(walk []step) {
		if end := walk[len(walk)-1].To; end == walk[0].From {
			walks = append(walks, slices.Clone(walk))
		} else if len(walk) < maxLength && !slices.Contains(tails(walk), end) {
			for _, s := range steps {
				if s.From == end && s.number != walk[len(walk)-1].number {
					extend(append(walk, s))
				}
			}
		}
	}
	for _, s := range steps {
		extend([]step{s})
	}
	return walks
}

func tails(walk []step) (names []string) {
	for _, s := range walk {
		names = append(names, s.From)
	}
	return names
}

// isWritten reports whether a query selects the cycle and writes it with this start and direction.
func (m model) isWritten(names []string, q query.Query) bool {
	ok := len(names) >= q.MinLength &&
		!slices.ContainsFunc(q.Through, func(v string) bool { return !slices.Contains(names, v) }) &&
		!slices.ContainsFunc(q.Avoid, func(v string) bool { return slices.Contains(names, v) })
	ok = ok && m.suitsOthers(names, q)
	for _, set := range m.throughSets {
		ok = ok && slices.ContainsFunc(names, func(v string) bool { return slices.Contains(set, v) })
	}
	first := slices.MinFunc(names, func(a, b string) int { return rank(a) - rank(b) })
	if q.ThroughEdge != nil {
		return ok && *q.ThroughEdge == query.Pair{From: names[0], To: names[1%len(names)]}
	}
	if len(q.Through) > 0 {
		first = q.Through[0]
	}
	return ok && names[0] == first && (!m.undirected || rank(names[1%len(names)]) <= rank(names[len(names)-1]))
}

// cycles answers a query by brute force, in sorted order.
func (m model) cycles(q query.Query) (found [][]string) {
	for _, walk := range m.closedWalks(q.MaxLength) {
		if m.isWritten(tails(walk), q) {
			found = append(found, tails(walk))
		}
	}
	slices.SortFunc(found, compareCycles)
	return slices.CompactFunc(found, slices.Equal)
}

func compareCycles(a, b []string) int {
	if len(a) != len(b) {
		return len(a) - len(b)
	}
	return slices.CompareFunc(a, b, func(u, v string) int { return rank(u) - rank(v) })
}

func sameCycles(a, b [][]string) bool { return slices.EqualFunc(a, b, slices.Equal) }

func sortedCycles(found [][]string) [][]string {
	return slices.SortedFunc(slices.Values(found), compareCycles)
}

// collect keeps the cycles until the query has ended, and only then asks for their names.
func collect(tb testing.TB, all iter.Seq2[db.Cycle, error]) (found [][]string) {
	tb.Helper()
	for _, c := range itemsOf(tb, all) { // so the cycles must outlive their query
		found = append(found, c.Vertices())
	}
	return found
}

func lengthsOf(found [][]string) map[int]uint64 {
	lengths := map[int]uint64{}
	for _, c := range found {
		lengths[len(c)]++
	}
	return lengths
}

func itemsOf[T any](tb testing.TB, sequence iter.Seq2[T, error]) (items []T) {
	tb.Helper()
	for item, err := range sequence {
		must(tb, err)
		items = append(items, item)
	}
	return items
}
