// Package trial serves the tests of the engine. It makes seeded graphs in a store, mixes of rules, and the right answers by brute force.
package trial

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/indexing"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/db/internal/tally"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/query"
)

// Trial is one seed's graph, which is called g in its store. The graph "old" is its baseline.
type Trial struct {
	*testing.T
	*Graph
	Seed       int
	Rand       *rand.Rand
	Store      *store.Store
	Thresholds *plan.Thresholds
	LastTime   int64
	numbered   int // edges
	plans      map[string]bool
}

// Each tries seeded graphs, under the usual thresholds and under those that force the methods for large graphs.
// It fails unless each of some phrases has been in a plan, so that no method escapes the test.
func Each(t *testing.T, seeds int, try func(*Trial), phrases ...string) {
	t.Helper()
	holding := store.TinyThresholds
	holding.Reads = 0
	var stores []*store.Store
	for _, thresholds := range []*store.Thresholds{nil, &store.TinyThresholds, &holding} {
		s, err := store.Open("", store.Options{InMemory: true, Thresholds: thresholds})
		if err != nil {
			t.Fatal(err)
		}
		defer func() { (&Trial{T: t}).Must(s.Close(t.Context())) }()
		stores = append(stores, s)
	}
	plans := map[string]bool{}
	for seed := 0; seed < seeds && !t.Failed(); seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			tr := &Trial{T: t, Seed: seed, Rand: rand.New(rand.NewPCG(uint64(seed), 1)), Store: stores[seed%3], Thresholds: plan.TinyThresholds(), plans: plans}
			switch seed % 3 {
			case 0:
				tr.Thresholds = plan.UsualThresholds()
			case 2:
				tr.Thresholds.Listed, tr.Thresholds.Ties = 0, 1
			}
			tr.MakeGraph(false)
			try(tr)
		})
	}
	all := fmt.Sprint(plans)
	for _, phrase := range phrases {
		if !strings.Contains(all, phrase) && !t.Failed() {
			t.Errorf("no plan said %q", phrase)
		}
	}
}

// Must ends the test at an error.
func (tr *Trial) Must(err error) {
	tr.Helper()
	if err != nil {
		tr.Fatal(err)
	}
}

// Expect compares two values as they are printed.
func (tr *Trial) Expect(what string, q query.Query, got, want any) {
	tr.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		tr.Fatalf("%s of %s\ngot  %v\nwant %v\nin %v", what, q.Text(time.Second), got, want, *tr.Graph)
	}
}

// Parse reads a query whose times are in seconds.
func (tr *Trial) Parse(text string) query.Query {
	tr.Helper()
	q, err := query.ParseText(text, time.Second)
	tr.Must(err)
	return q
}

// Request puts a query to a view.
func (tr *Trial) Request(view *store.View, q query.Query) plan.Request {
	return plan.Request{View: view, Query: q, Thresholds: tr.Thresholds}
}

// Ask calls answer with a request on the graph as it was last committed, and returns the steps of its plan.
func (tr *Trial) Ask(q query.Query, answer func(plan.Request) error) (steps string) {
	tr.Helper()
	view, err := tr.Store.View("g")
	tr.Must(err)
	defer view.Close()
	q.Explain = func(r query.Report) { steps = strings.Join(r.Plan, "; ") }
	tr.Must(answer(tr.Request(view, q)))
	tr.plans[steps] = true
	return steps
}

// Run calls use with a run of a query, which must leave the plan as it was.
func (tr *Trial) Run(q query.Query, task plan.Task, use func(*engine.Run)) (steps string) {
	tr.Helper()
	return tr.Ask(q, func(request plan.Request) error {
		r, err := engine.Start(tr.Context(), request, task)
		if err != nil {
			return err
		}
		defer r.Close()
		before := fmt.Sprint(*r.Plan)
		use(r)
		tr.Expect("the plan", q, *r.Plan, before)
		return nil
	})
}

// Keeper returns that of a transaction's indexes.
func (tr *Trial) Keeper(txn *store.Txn) indexing.Keeper {
	return indexing.Keeper{Txn: txn, Thresholds: tr.Thresholds}
}

// BuildIndex stores the cycles of a query.
func (tr *Trial) BuildIndex(name string, q query.Query) {
	txn := tr.Begin()
	defer txn.Close()
	tr.Must(tr.Keeper(txn).Build(tr.Context(), name, q, 1<<20, math.MaxInt64))
	tr.Must(txn.Commit())
}

// Texts returns those of a run's cycles, in its order.
func (tr *Trial) Texts(r *engine.Run) (texts []string) {
	name := r.Naming.Names.Name
	tr.Must(listing.Of(r).Each(tr.Context(), func(c index.Cycle) bool {
		names := r.Naming.NamesOf(r.Naming.Arrange(slices.Clone(c.Vertices)))
		var steps []Edge
		for _, l := range c.Links {
			steps = append(steps, Edge{From: name(l.From), To: name(l.To), Time: l.Time / int64(time.Second)})
		}
		texts = append(texts, RingText(&r.Query, tr.Undirected, names)+choiceText(steps))
		return true
	}))
	return texts
}

// List returns the texts of a query's cycles, in its order.
func (tr *Trial) List(q query.Query) (texts []string) {
	tr.Run(q, plan.ToList, func(r *engine.Run) { texts = tr.Texts(r) })
	return texts
}

// Count returns the number of a query's cycles by length.
func (tr *Trial) Count(q query.Query) (counts query.Counts) {
	tr.Ask(q, func(request plan.Request) (err error) {
		counts, err = tally.Count(tr.Context(), request)
		return err
	})
	return counts
}

// CheckList is the [Check] of a listing.
func CheckList(tr *Trial, q query.Query, want []Cycle) {
	tr.Expect("list", q, slices.Sorted(slices.Values(tr.List(q))), TextsOf(want))
}

// CheckCount is the [Check] of the counts.
func CheckCount(tr *Trial, q query.Query, want []Cycle) {
	byLength := map[int]uint64{}
	for _, c := range want {
		byLength[len(c.Steps)]++
	}
	tr.Expect("count", q, tr.Count(q).ByLength, byLength)
}

// CheckShards joins the lists of some shards, each of which must count what it lists.
func CheckShards(tr *Trial, q query.Query, want []Cycle) {
	var listed []string
	q.Shard.Count = 2 + tr.Rand.IntN(3)
	for q.Shard.Number = 1; q.Shard.Number <= q.Shard.Count; q.Shard.Number++ {
		own := tr.List(q)
		tr.Expect("a shard's count", q, tr.Count(q).Total(), len(own))
		listed = append(listed, own...)
	}
	tr.Expect("the shards' lists", q, slices.Sorted(slices.Values(listed)), TextsOf(want))
}

// ItemsOf returns a cycle's vertices, or else its pairs, each once.
func (tr *Trial) ItemsOf(c Cycle, pairs bool) (items []string) {
	if !pairs {
		return c.Vertices
	}
	for _, e := range c.Steps {
		if tr.Undirected && e.To < e.From {
			e.From, e.To = e.To, e.From
		}
		items = append(items, e.From+e.To)
	}
	return slices.Compact(items)
}
