package db_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// history drives a database and a model through the same random steps.
type history struct {
	*testing.T
	rng     *rand.Rand
	dir     string
	tiny    vfs.FS // if set, it stands in for the folder, with tiny thresholds
	db      *db.DB
	graph   *db.Graph
	model   model
	keyed   bool
	expired map[string]bool // the ends of the edges that have expired in this transaction
	indexes map[string]query.Query
	logs    map[string]*replay
}

// replay is an index's first cycles, with its log applied so far.
type replay struct {
	cycles []string
	seq    int64
}

func TestRandomHistoriesMatchBruteForce(t *testing.T) {
	for seed := range uint64(realdata.Effort(3, 40)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			h := &history{T: t, rng: rand.New(rand.NewPCG(seed, 4)), dir: t.TempDir(), indexes: map[string]query.Query{}, logs: map[string]*replay{}}
			h.model.undirected = seed%3 == 0
			h.keyed = seed%5 < 2
			if seed%4 > 0 {
				h.tiny = vfs.NewMem()
			}
			h.model.vertices = map[string]map[string]string{namesInOrder[2]: randomProperties(h.rng)}
			h.reopen()
			defer func() { must(t, h.db.Close()) }()
			for range 40 {
				h.step()
				h.verify()
			}
		})
	}
}

func (h *history) reopen() {
	var err error
	if h.db != nil {
		must(h, h.db.Close())
	}
	if h.tiny != nil {
		h.db, err = db.OpenOn(h.tiny, false)
	} else {
		h.db, err = db.Open(h.dir, nil)
	}
	must(h, err)
	h.graph, err = h.db.Graph("g")
	if errors.Is(err, db.ErrNoGraph) {
		h.graph = h.model.load(h, h.db)
	}
}

func (h *history) name() string { return namesInOrder[2+h.rng.IntN(6)] }

func (h *history) rules() query.Query {
	q := query.Query{MinLength: h.rng.IntN(3), MaxLength: 2 + h.rng.IntN(5)}
	if h.rng.IntN(3) > 0 {
		q = withRules(h.rng, q)
	}
	if h.rng.IntN(2) > 0 {
		q = withPropertyRules(h.rng, q)
	}
	if h.rng.IntN(2) > 0 {
		q = withTotals(h.rng, q)
	}
	return q
}

func (h *history) step() {
	switch name := fmt.Sprint("index", h.rng.IntN(3)); h.rng.IntN(13) {
	case 0:
		h.reopen()
	case 1:
		must(h, h.graph.Optimize(h.Context(), 0))
	case 2, 3:
		if _, exists := h.indexes[name]; exists {
			must(h, h.graph.DropIndex(h.Context(), name))
		}
		q := h.rules()
		q.ThroughWhere = nil
		h.indexes[name] = q
		var options db.IndexOptions
		if delete(h.logs, name); name != "index0" {
			options.Log, h.logs[name] = time.Hour, &replay{cycles: h.model.answer(q)}
		}
		must(h, h.graph.CreateIndex(h.Context(), name, q, &options))
		for _, x := range must1(h.graph.Info()).Indexes {
			if x.Name == name && h.logs[name] != nil {
				h.logs[name].seq = x.Log.Last
			}
		}
	case 4:
		h.model.edges = slices.DeleteFunc(h.model.edges, func(db.Edge) bool { return h.rng.IntN(6) == 0 })
		h.rng.Shuffle(len(h.model.edges), reflect.Swapper(h.model.edges))
		h.model.vertices[h.name()] = randomProperties(h.rng)
		h.model.load(h, h.db)
		delete(h.indexes, "index0")
	default:
		h.transact()
	}
}

// without returns what is in one sorted list beyond the other.
func without(all, some []string) (rest []string) {
	some = slices.Clone(some)
	for _, item := range all {
		if at := slices.Index(some, item); at >= 0 {
			some = slices.Delete(some, at, at+1)
		} else {
			rest = append(rest, item)
		}
	}
	return rest
}

func (h *history) transact() {
	tx, err := h.graph.Begin(h.Context())
	must(h, err)
	defer tx.Rollback()
	before := h.model
	h.expired = map[string]bool{}
	h.model.edges, h.model.vertices = slices.Clone(before.edges), maps.Clone(before.vertices)
	for range 1 + h.rng.IntN(6) {
		h.change(tx)
		if h.rng.IntN(3) == 0 {
			h.model.verify(h.T, &tx.Reader, h.rules())
		}
	}
	before.verify(h.T, &h.graph.Reader, h.rules())
	q := h.rules()
	if h.rng.IntN(3) == 0 {
		q.Through = []string{h.name()}
	}
	had, has := before.answer(q), h.model.answer(q)
	made, broke := h.model.described(h.T, q, tx.Made(h.Context(), q)), before.described(h.T, q, tx.Broke(h.Context(), q))
	if !slices.Equal(without(made, broke), without(has, had)) || !slices.Equal(without(broke, made), without(had, has)) ||
		((q.Distinct || !q.IsPerEdge()) && len(without(made, broke)) != len(made)) {
		h.Fatalf("%+v\nhad %q\nhas %q\nmade %q\nbroke %q", q, had, has, made, broke)
	}
	if h.rng.IntN(5) == 0 {
		h.model = before
		return
	}
	changes, err := tx.Commit()
	must(h, err)
	h.dropStranded()
	for _, c := range changes.Indexes {
		q := h.indexes[c.Index]
		had, has := before.answer(q), h.model.answer(q)
		if int(c.Made-c.Broke) != len(has)-len(had) || ((q.Distinct || !q.IsPerEdge()) && q.MergeBy == "" && int(c.Made) != len(without(has, had))) {
			h.Fatalf("%+v: %+v\nhad %q\nhas %q", q, c, had, has)
		}
	}
}

func (h *history) dropStranded() {
	for _, e := range h.model.edges {
		h.expired[e.From], h.expired[e.To] = false, false
	}
	maps.DeleteFunc(h.model.vertices, func(name string, properties map[string]string) bool {
		return h.expired[name] && !slices.ContainsFunc(slices.Collect(maps.Values(properties)), func(value string) bool { return value != "" })
	})
}

func (h *history) change(tx *db.Tx) {
	e := withAttributes(h.rng, db.Edge{From: h.name(), To: h.name()})
	if h.keyed {
		e.Key = fmt.Sprint("k", h.rng.IntN(24))
	}
	hasKey := func(other db.Edge) bool { return e.Key != "" && other.Key == e.Key }
	var removed int
	var err error
	var doomed func(db.Edge) bool
	switch choice := h.rng.IntN(24); {
	case choice >= 20:
		h.model.vertices[e.From] = randomProperties(h.rng)
		must(h, tx.SetVertex(db.Vertex{Name: e.From, Properties: h.model.vertices[e.From]}))
		return
	case choice < 14 && len(h.model.edges) < 18:
		for _, name := range []string{e.From, e.To} { // they stay when their edges go
			if _, known := h.model.vertices[name]; !known {
				h.model.vertices[name] = nil
			}
		}
		q := h.rules()
		if at := slices.IndexFunc(h.model.edges, hasKey); at >= 0 && h.model.same(e, h.model.edges[at]) {
			return
		}
		h.model.edges = slices.DeleteFunc(h.model.edges, hasKey)
		h.model.edges = append(h.model.edges, e)
		if got, want := h.model.described(h.T, q, must1(tx.AddAndFind(tx.Context(), e, q))), h.model.closedByLast(q); !slices.Equal(got, want) {
			h.Fatalf("%+v\n%+v\nclosed %q\nwant %q", h.model, q, got, want)
		}
		return
	case choice == 14:
		removed, err = tx.RemoveVertex(e.From)
		delete(h.model.vertices, e.From)
		delete(h.expired, e.From)
		doomed = func(other db.Edge) bool { return other.From == e.From || other.To == e.From }
	case choice == 15:
		horizon := time.Unix(h.rng.Int64N(3), 0)
		removed, err = tx.RemoveBefore(horizon)
		doomed = func(other db.Edge) bool { return !other.Time.IsZero() && other.Time.Before(horizon) }
		for _, other := range h.model.edges {
			if doomed(other) {
				h.expired[other.From], h.expired[other.To] = true, true
			}
		}
	case choice == 16 && h.keyed:
		removed, err = tx.Remove(db.Edge{Key: e.Key})
		doomed = hasKey
	default:
		pattern := db.Edge{From: e.From, To: e.To}
		if choice%2 == 1 {
			pattern.Time = e.Time
		}
		if choice >= 18 {
			pattern.Label = e.Label
		}
		removed, err = tx.Remove(pattern)
		doomed = func(other db.Edge) bool { return h.model.matches(other, pattern) }
	}
	count := len(h.model.edges)
	h.model.edges = slices.DeleteFunc(h.model.edges, doomed)
	if removed != count-len(h.model.edges) || (err != nil && !errors.Is(err, db.ErrNoVertex)) {
		h.Fatalf("removed %d of %d, %v", removed, count-len(h.model.edges), err)
	}
}

func (h *history) verify() {
	must(h, h.db.Check(h.Context()))
	if got, want := vertexNames(h.T, &h.graph.Reader), slices.Sorted(maps.Keys(h.model.vertices)); !slices.Equal(got, want) {
		h.Fatalf("vertices %q, want %q", got, want)
	}
	h.model.verify(h.T, &h.graph.Reader, h.rules())
	for _, name := range slices.Sorted(maps.Keys(h.indexes)) {
		q := h.indexes[name]
		if r := h.logs[name]; r != nil {
			h.verifyLog(name, r)
		}
		h.model.verify(h.T, &h.graph.Reader, q)
		if len(h.model.edges) > 0 {
			narrow := h.model.randomQuery(h.rng)
			q.Through, q.ThroughEdge, q.Avoid = narrow.Through, narrow.ThroughEdge, narrow.Avoid
			q.ThroughWhere = withPropertyRules(h.rng, narrow).ThroughWhere
			h.model.verify(h.T, &h.graph.Reader, q)
		}
	}
}

func (h *history) verifyLog(name string, r *replay) {
	q := h.indexes[name]
	for e, err := range h.graph.IndexLog(h.Context(), name, r.seq) {
		must(h, err)
		c := h.model.described(h.T, q, func(yield func(db.Cycle, error) bool) { yield(e.Cycle, nil) })
		if r.seq++; e.Seq != r.seq || (e.Event == index.Went && !slices.Contains(r.cycles, c[0])) {
			h.Fatalf("%+v: entry %d is %+v, of %q", q, r.seq, e, r.cycles)
		}
		if e.Event == index.Came {
			r.cycles = append(r.cycles, c...)
		} else {
			r.cycles = without(r.cycles, c)
		}
	}
	slices.Sort(r.cycles)
	if want := h.model.answer(q); !slices.Equal(r.cycles, want) {
		h.Fatalf("%+v\nthe log leads to %q\nwant %q", q, r.cycles, want)
	}
}

// A hub's edges fill many pages and close many blocks of cycles.
func TestLargeChangesUnderAnIndex(t *testing.T) {
	const spokes = 3000
	g := model{}.load(t, openMemory(t))
	q := query.Query{MaxLength: 3}
	must(t, g.CreateIndex(t.Context(), "x", q, nil))
	expect := func(want int64, change func(tx *db.Tx) error) {
		t.Helper()
		must(t, g.Update(t.Context(), change))
		for _, q.NoIndex = range []bool{false, true} {
			for _, q.Through = range [][]string{nil, {"hub"}} {
				counts, err := g.Count(t.Context(), q)
				must(t, err)
				if counts.Total().Int64() != want || len(collect(t, g.Cycles(t.Context(), q))) != int(want) {
					t.Fatalf("%+v: %v, want %d", q, counts, want)
				}
			}
		}
	}
	forSpokes := func(stride int, change func(spoke string) error) (err error) {
		for i := 0; i < spokes && err == nil; i += stride {
			err = change(fmt.Sprint(i * 7919 % spokes))
		}
		return err
	}
	expect(0, func(tx *db.Tx) error {
		return forSpokes(1, func(v string) error {
			return errors.Join(tx.Add(db.Edge{From: "hub", To: v}), tx.Add(db.Edge{From: v, To: "sink"}))
		})
	})
	expect(spokes, func(tx *db.Tx) error { return tx.Add(db.Edge{From: "sink", To: "hub"}) })
	expect(spokes*2/3, func(tx *db.Tx) error {
		return forSpokes(3, func(v string) error { _, err := tx.RemoveVertex(v); return err })
	})
	expect(0, func(tx *db.Tx) error { _, err := tx.RemoveVertex("sink"); return err })
}

func TestPagesNeitherSkipNorRepeatWhileTheGraphChanges(t *testing.T) {
	g := model{edges: completeGraph(9)}.load(t, openMemory(t))
	for _, indexed := range []bool{false, true} {
		q := query.Query{MaxLength: 4, Through: []string{"3"}, Avoid: []string{"8"}}
		want := collect(t, g.Cycles(t.Context(), q))
		q.Limit = 50
		if indexed {
			must(t, g.CreateIndex(t.Context(), "x", query.Query{MaxLength: 4}, nil))
		}
		var got [][]string
		for cursor, pages := "", 0; pages == 0 || cursor != ""; pages++ {
			page, next, err := g.Page(t.Context(), q, cursor)
			must(t, err)
			for _, c := range page {
				got = append(got, c.Vertices())
			}
			cursor = next
			if indexed {
				must(t, g.Update(t.Context(), func(tx *db.Tx) error {
					_, err := tx.Remove(db.Edge{From: "8", To: fmt.Sprint(pages)})
					return err
				}))
			}
		}
		if !sameCycles(slices.SortedFunc(slices.Values(got), slices.Compare), slices.SortedFunc(slices.Values(want), slices.Compare)) {
			t.Errorf("indexed %v: %d cycles in pages, want %d", indexed, len(got), len(want))
		}
	}
}

func TestAnIndexThatIsTooLargeOrInterruptedLeavesNothing(t *testing.T) {
	g := model{edges: completeGraph(40)}.load(t, openMemory(t))
	for _, q := range []query.Query{{MaxLength: 6}, {MaxLength: query.Unbounded}, {MaxLength: 6, PerEdge: true}} {
		wantError(t, g.CreateIndex(t.Context(), "x", q, &db.IndexOptions{MaxSize: 1 << 20}), db.ErrIndexTooLarge)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	wantError(t, g.CreateIndex(ctx, "x", query.Query{MaxLength: 6, Progress: func(query.Progress) { cancel() }}, nil), context.Canceled)
	if info, err := g.Info(); err != nil || len(info.Indexes) > 0 {
		t.Errorf("%+v, %v", info, err)
	}
}

// The writer keeps exactly one of two rings closed, so every snapshot has one cycle.
func TestReadersKeepTheirSnapshotsWhileAWriterCommits(t *testing.T) {
	g := model{edges: parseEdges("a>b b>c c>a a>x x>y")}.load(t, openMemory(t))
	must(t, g.CreateIndex(t.Context(), "x", query.Query{MaxLength: 3}, nil))
	ctx, stop := context.WithCancel(t.Context())
	var readers sync.WaitGroup
	for _, q := range []query.Query{{}, {NoIndex: true}, {NoIndex: true, Through: []string{"a"}}, {PerEdge: true}} {
		readers.Go(func() {
			for q.MaxLength = 3; ctx.Err() == nil; {
				found := 0
				for c, err := range g.Cycles(context.WithoutCancel(ctx), q) {
					found++
					if err != nil || len(c.Vertices()) != 3 {
						t.Errorf("%v, %v", c, err)
					}
				}
				if found != 1 {
					t.Errorf("%+v: %d cycles", q, found)
					return
				}
			}
		})
	}
	for i := range 100 {
		must(t, g.Update(ctx, func(tx *db.Tx) error {
			ends := []string{"c", "y"}
			_, err := tx.Remove(db.Edge{From: ends[i%2], To: "a"})
			return errors.Join(err, tx.Add(db.Edge{From: ends[1-i%2], To: "a"}), tx.AddVertex(fmt.Sprint(i)), tx.AddVertex(fmt.Sprint(-i)))
		}))
	}
	stop()
	readers.Wait()
}

func TestATransactionEndsWithItsDatabase(t *testing.T) {
	d := openMemory(t)
	tx, err := model{edges: parseEdges("a>b b>a")}.load(t, d).Begin(t.Context())
	must(t, err)
	wantError(t, tx.Add(db.Edge{From: "a"}), db.ErrInvalidInput)
	for _, err := range tx.Cycles(t.Context(), query.Query{MaxLength: 2}) {
		must(t, err)
		if tx.AddVertex("c") == nil {
			t.Error("a change inside a query was allowed")
		}
	}
	must(t, tx.AddVertex("c"))
	must(t, d.Close())
	_, err = tx.Commit()
	wantError(t, err, db.ErrClosed)
}
