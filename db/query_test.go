package db_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

func TestEveryWayOfAskingMatchesBruteForce(t *testing.T) {
	d := openMemory(t)
	for seed := range uint64(realdata.Effort(100, 500)) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m := randomModel(rng)
		g := m.load(t, d)
		for range 8 {
			q := m.randomQuery(rng)
			fail := func(what string, got, want any) {
				t.Fatalf("seed %d, %s:\n%+v\n%+v, edge %v\ngot  %v\nwant %v", seed, what, m, q, q.ThroughEdge, got, want)
			}
			want, listed := m.cycles(q), collect(t, g.Cycles(t.Context(), q))
			if !sameCycles(sortedCycles(listed), want) {
				fail("Cycles", listed, want)
			}
			if got := visitAll(t, g, q); !sameCycles(sortedCycles(got), want) {
				fail("Visit", got, want)
			}
			counts, err := g.Count(t.Context(), q)
			must(t, err)
			if !counts.Complete || !maps.Equal(counts.ByLength, lengthsOf(want)) {
				fail("Count", counts, lengthsOf(want))
			}
			q.Limit = 1 + rng.Int64N(6)
			if got := collect(t, g.Cycles(t.Context(), q)); !sameCycles(got, listed[:min(len(listed), int(q.Limit))]) {
				fail("Limit", got, listed)
			}
			q.Sort, q.Memory = true, int64(len(q.Through))*rng.Int64N(500) // a whole-graph query would be refused
			if got := collect(t, g.Cycles(t.Context(), q)); !sameCycles(got, want[:min(len(want), int(q.Limit))]) {
				fail("Sort with Limit", got, want)
			}
		}
	}
}

func visitAll(t *testing.T, g *db.Graph, q query.Query) (found [][]string) {
	t.Helper()
	var mu sync.Mutex
	must(t, g.Visit(t.Context(), q, func() func(*db.Batch) bool {
		return func(b *db.Batch) bool {
			mu.Lock()
			defer mu.Unlock()
			for i := range b.Len() {
				found = append(found, b.At(i).Vertices())
			}
			return true
		}
	}))
	return found
}

// The graphs are large enough to divide the work and to fill chunks, with names of every length.
func TestWriteCyclesMatchesAPlainLoopAtAnyThreadCount(t *testing.T) {
	d := openMemory(t)
	layouts := []db.Layout{
		{Separator: "\t", Close: "\n"},
		{Separator: " -> ", Close: "\n", Closed: true},
		{Open: `{"vertices":[`, Separator: ",", Close: "]}\n", Closed: true},
		{Open: "a very long way to open a line", Separator: "", Close: ";"},
	}
	for seed := range uint64(realdata.Effort(2, 12)) {
		rng := rand.New(rand.NewPCG(seed, 2))
		m := model{undirected: seed%2 == 1}
		for _, e := range completeGraph(12) {
			name := func(v string) string {
				n, _ := strconv.Atoi(v)
				return strings.Repeat("x", n*int(seed)%(2+int(seed)*3/2)) + v
			}
			if rng.IntN(6) > 0 {
				m.edges = append(m.edges, db.Edge{From: name(e.From), To: name(e.To)})
			}
		}
		g, q := m.load(t, d), query.Query{MaxLength: 7, Threads: 1}
		if seed%3 == 1 {
			q.Through = []string{m.edges[0].To}
		}
		found := collect(t, g.Cycles(t.Context(), q))
		for _, layout := range layouts {
			var want, got bytes.Buffer
			for _, c := range found {
				if layout.Closed {
					c = append(slices.Clone(c), c[0])
				}
				want.WriteString(layout.Open + strings.Join(c, layout.Separator) + layout.Close)
			}
			q.Threads = 1 + rng.IntN(4)
			must(t, g.WriteCycles(t.Context(), &got, q, layout))
			if !bytes.Equal(got.Bytes(), want.Bytes()) {
				t.Errorf("seed %d, %d threads, layout %+v: the text differs", seed, q.Threads, layout)
			}
		}
	}
}

func TestSmallCasesUnderEveryRelabelling(t *testing.T) {
	d := openMemory(t)
	for _, row := range realdata.Table(t, "small-cases.tsv") {
		edges := parseEdges(row[2])
		k, _ := strconv.Atoi(row[1])
		var names []string
		for _, e := range edges {
			names = append(names, e.From, e.To)
		}
		names = slices.Compact(slices.Sorted(slices.Values(names)))
		permute(names, 0, func() {
			// Ids follow degree, so edges to a dead end choose the numbering.
			m := model{edges: slices.Clone(edges)}
			for i, name := range names {
				m.edges = append(m.edges, slices.Repeat([]db.Edge{{From: name, To: "dead end"}}, 20*i)...)
			}
			lengths := lengthsOf(collect(t, m.load(t, d).Cycles(t.Context(), query.Query{MaxLength: k})))
			for i, want := range strings.Fields(row[3]) {
				if fmt.Sprint(lengths[i+1]) != want {
					t.Fatalf("%s, ranked %v: counts %v, want %s", row[0], names, lengths, row[3])
				}
			}
		})
	}
}

func permute(items []string, from int, visit func()) {
	if from == len(items) {
		visit()
	}
	for i := from; i < len(items); i++ {
		items[from], items[i] = items[i], items[from]
		permute(items, from+1, visit)
		items[from], items[i] = items[i], items[from]
	}
}

func TestALocalQueryReadsOnlyItsNeighborhood(t *testing.T) {
	m := model{edges: parseEdges("a>b b>c c>a c>0")}
	for v := range 5000 {
		m.edges = append(m.edges, db.Edge{From: fmt.Sprint(v), To: fmt.Sprint(v + 1)})
	}
	var plan string
	q := query.Query{MaxLength: 4, Through: []string{"b"}, Explain: func(r query.Report) { plan = strings.Join(r.Plan, "\n") }}
	if got := collect(t, m.load(t, openMemory(t)).Cycles(t.Context(), q)); !sameCycles(got, [][]string{{"b", "c", "a"}}) {
		t.Errorf("cycles: %v", got)
	}
	_, after, _ := strings.Cut(plan, "\nread ")
	if reads, err := strconv.Atoi(strings.Fields(after + " none")[0]); err != nil || reads > 10 {
		t.Errorf("plan: %s", plan)
	}
}

func TestCancellingInsideTheLoopEndsWithTheError(t *testing.T) {
	g := model{edges: completeGraph(30)}.load(t, openMemory(t))
	ctx, cancel := context.WithCancel(t.Context())
	var last error
	for _, last = range g.Cycles(ctx, query.Query{MaxLength: query.Unbounded}) {
		cancel()
	}
	cancel()
	if !errors.Is(last, context.Canceled) {
		t.Errorf("the last error is %v", last)
	}
	if counts, err := g.Count(ctx, query.Query{MaxLength: 20}); !errors.Is(err, context.Canceled) || counts.Complete {
		t.Errorf("count: %v, %v", counts, err)
	}
}

func TestAnUnknownVertexGetsSuggestions(t *testing.T) {
	g := model{edges: parseEdges("alice>bob bob>Alicia")}.load(t, openMemory(t))
	_, err := g.Count(t.Context(), query.Query{MaxLength: 3, Through: []string{"alcie"}})
	if !errors.Is(err, db.ErrNoVertex) || !strings.Contains(err.Error(), `did you mean "alice"`) {
		t.Errorf("got %v", err)
	}
}
