package db_test

import (
	"context"
	"fmt"
	"iter"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

var triangles = query.Query{MaxLength: 3}

func told(t *testing.T, entries iter.Seq2[db.LogEntry, error]) (lines []string) {
	t.Helper()
	for e, err := range entries {
		must(t, err)
		lines = append(lines, fmt.Sprint(e.Seq, " ", e.Event, " ", e.Cycle))
	}
	return lines
}

func expectLog(t *testing.T, g *db.Graph, after int64, want ...string) {
	t.Helper()
	if got := told(t, g.IndexLog(t.Context(), "x", after)); !slices.Equal(got, want) {
		t.Errorf("after %d: %q, want %q", after, got, want)
	}
	must(t, g.Check(t.Context()))
}

func failureOf(entries iter.Seq2[db.LogEntry, error]) (err error) {
	for _, err = range entries { //nolint:revive // the last pair has it
	}
	return err
}

func addEdges(t *testing.T, g *db.Graph, edges ...db.Edge) {
	t.Helper()
	must(t, g.Update(t.Context(), func(tx *db.Tx) error {
		for _, e := range edges {
			must(t, tx.Add(e))
		}
		return nil
	}))
}

func loggedGraph(t *testing.T, d *db.DB, edges string) *db.Graph {
	t.Helper()
	g := model{edges: parseEdges(edges)}.load(t, d)
	must(t, g.CreateIndex(t.Context(), "x", triangles, &db.IndexOptions{Log: time.Hour}))
	return g
}

func TestAnEntryOutlivesItsEdges(t *testing.T) {
	d := openMemory(t)
	g, q := must1(d.Load(t.Context(), "g", nil)), query.Query{MaxLength: 3, Chronological: true}
	addEdges(t, g, db.Edge{From: "b", To: "a", Time: time.Unix(1, 0), Amount: "10.50", Key: "k1", Properties: map[string]string{"z": "1", "memo": "é\n"}})
	must(t, g.CreateIndex(t.Context(), "x", q, &db.IndexOptions{Log: time.Hour}))
	addEdges(t, g, db.Edge{From: "a", To: "b", Time: time.Unix(2, 0), Label: "wire", Key: "k2"})
	var want []db.Edge
	for c, err := range g.Cycles(t.Context(), q) {
		must(t, err)
		want = c.Edges()
	}
	must(t, g.Update(t.Context(), func(tx *db.Tx) error { _, err := tx.RemoveBefore(time.Unix(9, 0)); return err }))
	must(t, g.Optimize(t.Context(), 0))
	must(t, g.Repair(t.Context()))
	backup := t.TempDir()
	must(t, d.Backup(t.Context(), backup))
	g = must1(closeAtEnd(t, must1(db.Open(backup, nil))).Graph("g"))
	expectLog(t, g, 0, "1 came b -> a -> b", "2 went b -> a -> b")
	for e, err := range g.IndexLog(t.Context(), "x", 0) {
		must(t, err)
		if !reflect.DeepEqual(e.Cycle.Edges(), want) || len(want) != 2 || e.IsLatest != (e.Seq == 2) {
			t.Errorf("%+v: %+v, want %+v", e, e.Cycle.Edges(), want)
		}
	}
}

func TestEntriesExpireByTheClockAndAGapIsAnError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := loggedGraph(t, closeAtEnd(t, must1(db.OpenOn(vfs.NewMem(), false))), "a>b")
		addEdges(t, g, parseEdges("b>a")...)
		time.Sleep(40 * time.Minute)
		addEdges(t, g, parseEdges("c>c")...)
		expectLog(t, g, 0, "1 came a -> b -> a", "2 came c -> c")
		time.Sleep(40 * time.Minute)
		addEdges(t, g, parseEdges("d>d")...)
		expectLog(t, g, db.FromOldest, "2 came c -> c", "3 came d -> d")
		expectLog(t, g, 3)
		for _, after := range []int64{0, 4, -2} {
			wantError(t, failureOf(g.IndexLog(t.Context(), "x", after)), db.ErrLogGap)
		}
		time.Sleep(2 * time.Hour)
		must(t, g.Optimize(t.Context(), 0))
		if got := must1(g.Info()).Indexes[0].Log; got != (db.LogInfo{Keep: time.Hour, First: 4, Last: 3}) {
			t.Errorf("%+v", got)
		}
		addEdges(t, g, parseEdges("e>e")...)
		expectLog(t, g, 3, "4 came e -> e")
	})
}

func TestAReplacedGraphKeepsItsLoggedIndexesOrStays(t *testing.T) {
	d := openMemory(t)
	g := loggedGraph(t, d, "a>b b>a c>c")
	must(t, g.CreateIndex(t.Context(), "y", triangles, nil))
	wantError(t, failureOf(g.IndexLog(t.Context(), "y", 0)), db.ErrNoLog)
	model{edges: parseEdges("z>y b>a a>b")}.load(t, d)
	wantError(t, failureOf(g.IndexLog(t.Context(), "y", 0)), db.ErrNoIndex)
	_, err := d.LoadFrom(t.Context(), "g", db.NewSource(nil, db.Schema{Undirected: true}), &db.LoadOptions{Replace: true})
	wantError(t, err, query.ErrInvalid)
	expectLog(t, g, 0, "1 went c -> c")
}

func TestAFollowerSeesAnotherWriterAndNoticesANewLog(t *testing.T) {
	dir := t.TempDir()
	g := loggedGraph(t, closeAtEnd(t, must1(db.Open(dir, nil))), "a>b")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	next, stop := iter.Pull2(must1(closeAtEnd(t, must1(db.Open(dir, &db.Options{ReadOnly: true}))).Graph("g")).FollowIndexLog(ctx, "x", 0))
	defer stop()
	for i, name := range []string{"p", "q"} {
		written := make(chan struct{})
		time.AfterFunc(20*time.Millisecond, func() {
			defer close(written)
			addEdges(t, g, db.Edge{From: name, To: name})
		})
		if e, err, _ := next(); err != nil || e.Seq != int64(i+1) || e.Cycle.Vertices()[0] != name {
			t.Errorf("%+v, %v", e, err)
		}
		<-written
		must(t, g.Optimize(ctx, 0))
	}
	must(t, g.DropIndex(ctx, "x"))
	must(t, g.CreateIndex(ctx, "x", triangles, &db.IndexOptions{Log: time.Hour}))
	addEdges(t, g, parseEdges("r>r s>s t>t")...)
	_, err, _ := next()
	wantError(t, err, db.ErrLogGap)
}

func TestAStoredSeqNeverFitsALaterLogOfTheSameName(t *testing.T) {
	for _, dropsGraph := range []bool{false, true} {
		d, backup := openMemory(t), t.TempDir()
		g := loggedGraph(t, d, "a>b")
		addEdges(t, g, parseEdges("b>a")...)
		expectLog(t, g, 0, "1 came a -> b -> a")
		if dropsGraph {
			must(t, d.Drop(t.Context(), "g"))
		} else {
			must(t, g.DropIndex(t.Context(), "x"))
		}
		must(t, d.Backup(t.Context(), backup))
		g = loggedGraph(t, closeAtEnd(t, must1(db.Open(backup, nil))), "a>b")
		must(t, g.CreateIndex(t.Context(), "y", triangles, &db.IndexOptions{Log: time.Hour}))
		addEdges(t, g, parseEdges("c>c")...)
		addEdges(t, g, parseEdges("d>d")...)
		for _, stored := range []int64{0, 1} {
			wantError(t, failureOf(g.IndexLog(t.Context(), "x", stored)), db.ErrLogGap)
		}
		expectLog(t, g, db.FromOldest, "3 came c -> c", "4 came d -> d")
		if got := must1(g.Info()).Indexes[1].Log; got.First != 1 || got.Last != 2 {
			t.Errorf("the log of another name is %+v", got)
		}
	}
}

func TestALogThatWasDroppedEmptyStartsAtOneAgain(t *testing.T) {
	g := loggedGraph(t, openMemory(t), "a>b")
	must(t, g.DropIndex(t.Context(), "x"))
	must(t, g.CreateIndex(t.Context(), "x", triangles, &db.IndexOptions{Log: time.Hour}))
	addEdges(t, g, parseEdges("b>a")...)
	expectLog(t, g, 0, "1 came a -> b -> a")
}

func TestRepairKeepsWhatIsSoundOfALog(t *testing.T) {
	for table, want := range map[byte][]string{'b': {"1 came c -> c", "2 came d -> d", "3 came e -> e"}, 'j': {"3 came e -> e"}} {
		files := vfs.NewMem()
		d := must1(db.OpenOn(files, false))
		g := loggedGraph(t, d, "a>b b>a")
		addEdges(t, g, parseEdges("c>c d>d")...)
		addEdges(t, g, parseEdges("e>e")...)
		must(t, d.Close())
		tamper(t, files, table, func(value []byte) []byte { return value[:len(value)-1] })
		g = must1(closeAtEnd(t, must1(db.OpenOn(files, false))).Graph("g"))
		wantError(t, g.Check(t.Context()), db.ErrDamaged)
		must(t, g.Repair(t.Context()))
		expectLog(t, g, db.FromOldest, want...)
	}
}

func TestAnEntryIsTheCycleAsAnyListingWritesIt(t *testing.T) {
	listed := func(g *db.Graph, q query.Query) (lines []string) {
		for c, err := range g.Cycles(t.Context(), q) {
			must(t, err)
			lines = append(lines, fmt.Sprint(c.Edges(), c.Choices()))
		}
		return lines
	}
	d, q, at := openMemory(t), query.Query{MaxLength: 2, Distinct: true}, time.Unix(1, 0)
	for i, ends := range []string{"ab ab ba ba", "ba ba ab ab", "ab ba ab ba", "ba ab ba ab"} {
		for _, isUndirected := range []bool{false, true} {
			g := must1(d.LoadFrom(t.Context(), fmt.Sprint("g", i, isUndirected), db.NewSource(nil, db.Schema{Undirected: isUndirected}), nil))
			must(t, g.CreateIndex(t.Context(), "x", q, &db.IndexOptions{Log: time.Hour}))
			var edges []db.Edge
			for n, pair := range strings.Fields(ends) {
				e := db.Edge{From: pair[:1], To: pair[1:], Time: at, Amount: fmt.Sprint(n, ".50")}
				if !isUndirected {
					e.Booking = db.Debit
				}
				edges = append(edges, e)
			}
			addEdges(t, g, edges...)
			var logged []string
			for e, err := range g.IndexLog(t.Context(), "x", 0) {
				must(t, err)
				logged = append(logged, fmt.Sprint(e.Cycle.Edges(), e.Cycle.Choices()))
			}
			search := q
			search.NoIndex = true
			if stored, found := listed(g, q), listed(g, search); len(logged) != 1 || !slices.Equal(logged, stored) || !slices.Equal(logged, found) {
				t.Errorf("%s: logged %q, stored %q, found %q", ends, logged, stored, found)
			}
		}
	}
}

func TestTheLogFollowsTheNamesOfMergedVertices(t *testing.T) {
	g := model{edges: parseEdges("a>b b>a c>d")}.load(t, openMemory(t))
	own := func(name, owner string) {
		must(t, g.Update(t.Context(), func(tx *db.Tx) error {
			return tx.SetVertex(db.Vertex{Name: name, Properties: map[string]string{"owner": owner}})
		}))
	}
	own("a", "Ann")
	must(t, g.CreateIndex(t.Context(), "x", query.Query{MaxLength: 3, MergeBy: "owner"}, &db.IndexOptions{Log: time.Hour}))
	own("a", "Zoe")
	for _, name := range []string{"c", "d"} { // further members change no name
		own(name, "Zoe")
	}
	expectLog(t, g, 0, "1 went Ann -> b -> Ann", "2 came Zoe -> b -> Zoe")
}

func TestAnOutdatedIndexKeepsItsLog(t *testing.T) {
	files := vfs.NewMem()
	d := must1(db.OpenOn(files, false))
	addEdges(t, loggedGraph(t, d, "a>b"), parseEdges("b>a")...)
	must(t, d.Close())
	editRecord(t, files, map[string]string{"search_edition": "unknown_field_"})
	g := must1(closeAtEnd(t, must1(db.OpenOn(files, false))).Graph("g"))
	addEdges(t, g, parseEdges("c>c")...)
	expectLog(t, g, 0, "1 came a -> b -> a", "2 came c -> c")
	expectIndexes(t, g, false)
}
