package planner

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
	"github.com/lcdb-go/lcdb/query"
)

// trial is one seed's graph, in a store.
type trial struct {
	*testing.T
	*plainGraph
	seed     int
	rng      *rand.Rand
	store    *store.Store
	lastTime int64
	numbered int // edges
	plans    map[string]bool
}

// eachTrial tries seeded graphs, under the usual thresholds and under those that force the methods for large graphs.
// It fails unless each of some phrases has been in a plan, so that no method escapes the test.
func eachTrial(t *testing.T, seeds int, try func(*trial), phrases ...string) {
	t.Helper()
	unlisting := store.TinyThresholds
	unlisting.Listed, unlisting.Ties, unlisting.Reads = 0, 1, 0
	var stores []*store.Store
	for _, thresholds := range []*store.Thresholds{nil, &store.TinyThresholds, &unlisting} {
		s, err := store.Open("", store.Options{InMemory: true, Thresholds: thresholds})
		must(t, err)
		defer func() { must(t, s.Close(t.Context())) }()
		stores = append(stores, s)
	}
	plans := map[string]bool{}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			tr := &trial{T: t, seed: seed, rng: rand.New(rand.NewPCG(uint64(seed), 1)), store: stores[seed%len(stores)], plans: plans}
			tr.makeGraph()
			try(tr)
		})
		if t.Failed() {
			return
		}
	}
	all := fmt.Sprint(plans)
	for _, phrase := range phrases {
		if !strings.Contains(all, phrase) {
			t.Errorf("no plan said %q", phrase)
		}
	}
}

func vertexName(v uint32) string { return fmt.Sprintf("v%02d", v) }

func (tr *trial) oneIn(n int) bool    { return tr.rng.IntN(n) == 0 }
func (tr *trial) someVertex() string  { return tr.vertices[tr.rng.IntN(len(tr.vertices))] }
func (tr *trial) someEdge() plainEdge { return tr.edges[tr.rng.IntN(len(tr.edges))] }
func (tr *trial) someTime() int64     { return tr.rng.Int64N(tr.lastTime + 1) }

// someWindow is most often short, so that cycles just fit.
func (tr *trial) someWindow() *time.Duration {
	return new(time.Duration(tr.rng.Int64N(tr.someTime()+3)) * time.Second)
}

// newEdge gives most edges amounts and labels that agree, so that long cycles obey the rules too.
func (tr *trial) newEdge(from, to string, time int64) plainEdge {
	tr.numbered++
	e := plainEdge{from: from, to: to, time: time, amount: 2 + tr.rng.Int64N(3), label: "wire", number: tr.numbered}
	if tr.oneIn(10) {
		e.amount = 7
	}
	if tr.oneIn(10) {
		e.label = "fee"
	}
	return e
}

// makeGraph makes a sparse graph, whose times mostly rise along its ears, or a small crowded one,
// whose cycles have edges at every boundary of a window.
func (tr *trial) makeGraph() {
	shape := smallgraphs.Sparse(tr.rng)
	if tr.oneIn(2) {
		shape = smallgraphs.Graph{Vertices: 5}
		for range 14 {
			shape.Edges = append(shape.Edges, smallgraphs.Edge{From: tr.rng.Uint32N(5), To: tr.rng.Uint32N(5)})
		}
	}
	tr.plainGraph = &plainGraph{undirected: tr.oneIn(3), marked: map[string]bool{}}
	for v := range uint32(shape.Vertices) {
		tr.vertices = append(tr.vertices, vertexName(v))
	}
	perSecond := 1 + tr.rng.IntN(3)
	for i, e := range shape.Edges {
		tr.lastTime = int64(i / perSecond)
		tr.edges = append(tr.edges, tr.newEdge(vertexName(e.From), vertexName(e.To), tr.lastTime))
	}
	for range tr.rng.IntN(4) {
		twin := tr.someEdge()
		tr.edges = append(tr.edges, tr.newEdge(twin.from, twin.to, tr.someTime()))
	}
	for range 1 + tr.rng.IntN(3) {
		tr.marked[tr.someVertex()] = true
	}
	newOneIn := []int{2, 8}[tr.rng.IntN(2)]
	tr.baseline = slices.DeleteFunc(slices.Clone(tr.edges), func(plainEdge) bool { return tr.oneIn(newOneIn) })
	tr.load("old", tr.baseline)
	tr.load("g", tr.edges)
}

func (e plainEdge) attributes() *store.Attributes {
	return &store.Attributes{Time: e.time * int64(time.Second), Amount: strconv.FormatInt(e.amount, 10), Label: e.label}
}

// load has the loader number the vertices by degree, or a transaction number them at random.
func (tr *trial) load(name string, edges []plainEdge) {
	byLoader := name == "old" || tr.oneIn(2)
	must(tr.T, tr.store.Load(tr.Context(), name, true, 0, func(l *store.Loader) (err error) {
		l.Schema.Undirected = tr.undirected
		for i := 0; i < len(edges) && byLoader; i++ {
			from, _ := l.Vertex(edges[i].from)
			to, _ := l.Vertex(edges[i].to)
			err = errors.Join(err, l.Edge(from, to, edges[i].attributes()))
		}
		return err
	}))
	if name == "old" {
		return
	}
	txn := tr.begin()
	defer txn.Close()
	for _, i := range tr.rng.Perm(len(tr.vertices)) {
		tr.mark(txn, tr.vertices[i], tr.marked[tr.vertices[i]])
	}
	for i := range 2 * fewPlaces * tr.rng.IntN(2) { // a set this large is sought in the whole graph
		must(tr.T, txn.SetVertexValue(tr.id(txn, fmt.Sprint("lone", i)), "mark", "yes"))
	}
	for i := 0; i < len(edges) && !byLoader; i++ {
		must(tr.T, txn.AddEdge(tr.id(txn, edges[i].from), tr.id(txn, edges[i].to), edges[i].attributes()))
	}
	must(tr.T, txn.Commit())
}

func (tr *trial) begin() *store.Txn {
	txn, err := tr.store.Begin(tr.Context(), "g")
	must(tr.T, err)
	return txn
}

func (tr *trial) id(txn *store.Txn, name string) uint32 {
	id, err := txn.AddVertex(name)
	must(tr.T, err)
	return id
}

func (tr *trial) mark(txn *store.Txn, name string, marked bool) {
	tr.marked[name] = marked
	must(tr.T, txn.SetVertexValue(tr.id(txn, name), "mark", map[bool]string{true: "yes", false: "no"}[marked]))
}

// buildIndex stores the cycles of a query.
func (tr *trial) buildIndex(name string, q query.Query) {
	txn := tr.begin()
	defer txn.Close()
	must(tr.T, BuildIndex(tr.Context(), txn, name, q, 1<<20, math.MaxInt64))
	must(tr.T, txn.Commit())
}

// someRules returns a mix of the rules that an index can keep.
func (tr *trial) someRules() query.Query {
	q := query.Query{MaxLength: query.Unbounded, Threads: 1 + tr.rng.IntN(2), Chordless: tr.oneIn(4)}
	if tr.oneIn(6) {
		q.MergeBy = mergingMarked
	}
	if tr.oneIn(8) {
		q.Labels = []string{"wire"}
	}
	if tr.oneIn(5) {
		q.Since = time.Unix(tr.someTime()/3, 0)
	}
	if tr.oneIn(8) {
		q.Until = time.Unix(tr.lastTime+1-tr.someTime()/3, 0)
	}
	if tr.oneIn(12) {
		q.AvoidWhere = []string{isMarked}
	}
	if tr.oneIn(3) {
		return q
	}
	q.PerEdge, q.Distinct, q.Chronological = true, tr.oneIn(3), tr.oneIn(3)
	q.AllowTies = q.Chronological && !tr.oneIn(3)
	if tr.oneIn(2) {
		q.Window = tr.someWindow()
	}
	if tr.oneIn(6) {
		q.Ratio = &query.Ratio{Low: 0.5, High: 2}
	}
	if tr.oneIn(8) {
		q.Sum = &query.Range{Low: float64(tr.rng.IntN(10)), High: float64(10 + tr.rng.IntN(30))}
	}
	if tr.oneIn(8) {
		q.Same = "label"
	}
	return q
}

// withPlaces adds rules on vertices, or none.
func (tr *trial) withPlaces(q query.Query) query.Query {
	for tr.oneIn(5) {
		q.Through = append(q.Through, tr.someVertex())
	}
	if tr.oneIn(4) {
		q.Avoid = []string{tr.someVertex()}
	}
	if e := tr.someEdge(); tr.oneIn(5) {
		q.ThroughEdge = &query.Pair{From: e.from, To: e.to}
	}
	if tr.oneIn(4) {
		q.ThroughWhere = []string{isMarked}
	}
	return q
}

// someQueries returns mixes of rules, half of them with places. A small graph has few values of k, and so gets more.
func (tr *trial) someQueries() (queries []query.Query) {
	for range 1 + 24/len(tr.vertices) {
		queries = append(queries, tr.someRules(), tr.withPlaces(tr.someRules()))
	}
	return queries
}

// atEveryK calls check with each greatest length up to beyond the number of vertices, and then with none.
func (tr *trial) atEveryK(q query.Query, answer map[string]plainCycle, check func(query.Query, []plainCycle)) {
	shortest := 0
	if tr.oneIn(4) {
		shortest = 2 + tr.rng.IntN(4)
	}
	for k := 1; k <= len(tr.vertices)+2; k++ {
		q.MinLength, q.MaxLength = min(k, shortest), k
		if k == len(tr.vertices)+2 {
			q.MaxLength = query.Unbounded
		}
		check(q, ofLengths(answer, &q))
	}
}

func (tr *trial) run(q query.Query, use func(*Run)) {
	tr.Helper()
	tr.plans[withRun(tr.T, tr.store, q, use)] = true
}

// list returns the texts of a run's cycles, in its order.
func (tr *trial) list(r *Run) (texts []string) {
	name := r.Naming.Names.Name
	must(tr.T, r.Each(tr.Context(), func(c index.Cycle) bool {
		names := r.namesOf(r.Naming.Arrange(slices.Clone(c.Vertices)))
		var steps []plainEdge
		for _, l := range c.Links {
			steps = append(steps, plainEdge{from: name(l.From), to: name(l.To), time: l.Time / int64(time.Second)})
		}
		texts = append(texts, ringText(&r.query, tr.undirected, names)+choiceText(steps))
		return true
	}))
	return texts
}

// expect compares two values as they are printed.
func (tr *trial) expect(what string, q query.Query, got, want any) {
	tr.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		tr.Fatalf("%s of %s\ngot  %v\nwant %v\nin %v", what, q.Text(time.Second), got, want, *tr.plainGraph)
	}
}
