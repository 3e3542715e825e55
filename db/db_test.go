package db_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

func wantError(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}

func TestTheOptionsOfOpenReachTheDisk(t *testing.T) {
	dir := t.TempDir()
	for _, options := range []*db.Options{{MustExist: true}, {ReadOnly: true}} {
		_, err := db.Open(dir, options)
		wantError(t, err, db.ErrNoDatabase)
	}
	must(t, must1(db.Open(dir, nil)).Close())
	reader := closeAtEnd(t, must1(db.Open(dir, &db.Options{ReadOnly: true})))
	wantError(t, reader.Drop(t.Context(), "g"), db.ErrReadOnly)
	closeAtEnd(t, must1(db.Open(dir, nil)))
	_, err := db.Open(dir, nil)
	wantError(t, err, db.ErrInUse)
}

func TestAFailedLoadChangesNothing(t *testing.T) {
	d := openMemory(t)
	g := model{edges: parseEdges("a>b b>a")}.load(t, d)
	_, err := d.Load(t.Context(), "g", sequence(nil))
	wantError(t, err, db.ErrGraphExists)
	for _, bad := range []db.Edge{
		{From: "a"}, {From: "a", To: "\xff"}, {From: "a", To: "b", Amount: "NaN"}, {From: "a", To: "b", Time: time.Unix(1<<40, 0)},
	} {
		source := db.NewSource(sequence(append(parseEdges("x>y"), bad)), db.Schema{})
		_, err = d.LoadFrom(t.Context(), "g", source, &db.LoadOptions{Replace: true})
		wantError(t, err, db.ErrInvalidInput)
	}
	if got := collect(t, g.Cycles(t.Context(), query.Query{MaxLength: 2})); !sameCycles(got, [][]string{{"a", "b"}}) {
		t.Errorf("cycles: %v", got)
	}
}

func TestTheEdgesOfAVertexAreThoseOfTheGraphAtIt(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	random := func() (e db.Edge) {
		if e.From, e.To = fmt.Sprint(rng.IntN(6)), fmt.Sprint(rng.IntN(6)); rng.IntN(3) > 0 {
			e.Time, e.Amount, e.Properties = time.Unix(rng.Int64N(9), 0), fmt.Sprint(rng.IntN(9)), map[string]string{"memo": fmt.Sprint(rng.IntN(99))}
		}
		return e
	}
	check := func(r *db.Reader) {
		for v := range 6 {
			var got, want []string
			for _, e := range itemsOf(t, r.EdgesOf(t.Context(), fmt.Sprint(v))) {
				got = append(got, fmt.Sprint(e))
			}
			for _, e := range itemsOf(t, r.Edges(t.Context())) {
				if e.From == fmt.Sprint(v) || e.To == fmt.Sprint(v) {
					want = append(want, fmt.Sprint(e))
				}
			}
			if slices.Sort(got); len(got) == 0 || !slices.Equal(got, slices.Sorted(slices.Values(want))) {
				t.Fatalf("%d: got %v, want %v", v, got, want)
			}
		}
	}
	for _, undirected := range []bool{false, true} {
		edges := make([]db.Edge, 600)
		for i := range edges {
			edges[i] = random()
		}
		g := must1(openMemory(t).LoadFrom(t.Context(), "g", db.NewSource(sequence(edges), db.Schema{Undirected: undirected}), nil))
		must(t, g.Update(t.Context(), func(tx *db.Tx) error {
			for _, e := range edges[:10] {
				must1(tx.Remove(e))
				must(t, tx.Add(random()))
			}
			check(&tx.Reader)
			return nil
		}))
		check(&g.Reader)
		for _, err := range g.EdgesOf(t.Context(), "nobody") {
			wantError(t, err, db.ErrNoVertex)
		}
	}
}

func TestALongLoadKeepsEveryEdgeAndNamesTheFirstBadOne(t *testing.T) {
	rng, edges, balance := rand.New(rand.NewPCG(1, 2)), make([]db.Edge, 100000), map[[3]string]int{}
	name := func() string { return fmt.Sprintf([]string{"%d", "0%d", "v%d", "%d0000"}[rng.IntN(4)], rng.IntN(3000)) }
	for i := range edges {
		e := db.Edge{From: name(), To: name()}
		if i%40000 == 0 {
			e.Label = "rare"
		}
		edges[i] = e
		balance[[3]string{e.From, e.To, e.Label}]++
	}
	d := openMemory(t)
	for e, err := range must1(d.Load(t.Context(), "g", sequence(edges))).Edges(t.Context()) {
		must(t, err)
		balance[[3]string{e.From, e.To, e.Label}]--
	}
	for e, n := range balance {
		if n != 0 {
			t.Fatalf("%v was given %d times more than it came back", e, n)
		}
	}
	for _, bad := range []int{99999, 80000, 45000, 7} {
		edges[bad].To = ""
		if _, err := d.Load(t.Context(), "h", sequence(edges)); !strings.Contains(fmt.Sprint(err), fmt.Sprintf("edge %d:", bad+1)) {
			t.Errorf("edge %d has no name, and the error is %v", bad+1, err)
		}
	}
}

func TestLoadingInLittleMemoryGivesTheSameGraph(t *testing.T) {
	d, edges := openMemory(t), completeGraph(150)
	g, err := d.LoadFrom(t.Context(), "g", db.NewSource(sequence(edges), db.Schema{}), &db.LoadOptions{Memory: 200 << 10})
	must(t, err)
	for _, q := range []query.Query{{MaxLength: 2}, {MaxLength: 2, Through: []string{"77"}}} {
		if got := len(collect(t, g.Cycles(t.Context(), q))); got != []int{150 * 149 / 2, 149}[len(q.Through)] {
			t.Errorf("%+v: %d cycles", q, got)
		}
	}
}

func TestAQueryKeepsItsSnapshotAndItsCyclesOutliveTheDatabase(t *testing.T) {
	d := openMemory(t)
	g := model{edges: completeGraph(6)}.load(t, d)
	var kept []db.Cycle
	for c, err := range g.Cycles(t.Context(), query.Query{MaxLength: 3, Through: []string{"2"}}) {
		must(t, err)
		if kept == nil {
			must(t, d.Drop(t.Context(), "g"))
		}
		kept = append(kept, c)
	}
	_, err := g.Info()
	wantError(t, err, db.ErrNoGraph)
	must(t, d.Close())
	if len(kept) != 5+20 || !slices.ContainsFunc(kept, func(c db.Cycle) bool { return c.String() == "2 -> 5 -> 0 -> 2" }) {
		t.Errorf("cycles: %v", kept)
	}
	_, err = d.Graph("g")
	wantError(t, err, db.ErrClosed)
}

func TestCloseStopsARunningQuery(t *testing.T) {
	d := openMemory(t)
	g := model{edges: completeGraph(30)}.load(t, d)
	closed := make(chan error, 1)
	var last error
	first := true
	for _, last = range g.Cycles(t.Context(), query.Query{MaxLength: 30}) {
		if first {
			go func() { closed <- d.Close() }()
		}
		first = false
	}
	must(t, <-closed)
	wantError(t, last, db.ErrClosed)
}

func must1[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Each commit adds two edges, so a copy with an odd number would be torn.
func TestABackupIsConsistentWhileWritesGoOn(t *testing.T) {
	d := closeAtEnd(t, must1(db.Open(t.TempDir(), nil)))
	g := model{edges: completeGraph(20)}.load(t, d)
	must(t, g.CreateIndex(t.Context(), "x", query.Query{MaxLength: 3}, nil))
	done := make(chan error, 1)
	go func() {
		var err error
		for i := 0; i < 100 && err == nil; i++ {
			err = g.Update(t.Context(), func(tx *db.Tx) error {
				return errors.Join(tx.Add(db.Edge{From: "0", To: fmt.Sprint("v", i)}), tx.Add(db.Edge{From: fmt.Sprint("v", i), To: "1"}))
			})
		}
		done <- err
	}()
	for last := false; !last; {
		path := filepath.Join(t.TempDir(), "copy")
		last = len(done) > 0
		must(t, d.Backup(t.Context(), path))
		if d.Backup(t.Context(), path) == nil {
			t.Error("a backup overwrote another")
		}
		copied := must1(closeAtEnd(t, must1(db.Open(path, &db.Options{ReadOnly: true}))).Graph("g"))
		if info := must1(copied.Info()); info.Edges%2 != 0 || len(info.Indexes) != 1 {
			t.Errorf("%+v", info)
		}
		if last && must1(copied.Fingerprint(t.Context())) != must1(g.Fingerprint(t.Context())) {
			t.Error("the fingerprints differ")
		}
	}
	must(t, <-done)
}
