package db_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/query"
)

// testdata/format4 must open, unchanged, in every later version. It holds the graphs of testdata/format3 after their upgrade, and:
//
//   - keyed: edges with keys, in several layers and a log, with corrections and removals. Two indexes have logs, which have
//     followed it since its load and are kept for two hundred years;
//   - statements: an edge that was booked on one side, in a graph that remembers to skip repeats. Its index gone has
//     been dropped after one entry of its log.
func TestADatabaseOfFormat4(t *testing.T) {
	readThenWrite(t, 4, func(d *db.DB, isWritable bool) {
		checkLedgerOfFormat2(t, must1(d.Graph("ledger")))
		checkNumbersOfFormat2(t, must1(d.Graph("numbers")))
		checkHistoryOfFormat3(t, must1(d.Graph("history")))
		keyed := must1(d.Graph("keyed"))
		checkKeyedOfFormat4(t, keyed, keyedEdges())
		if isWritable {
			changeKeyedOfFormat4(t, keyed)
			statements, otherSide := must1(d.Graph("statements")), bookedEdge
			otherSide.Booking = db.Credit
			if rows := must1(deliver(t, statements, new(db.Delivery), otherSide, repeatedEdge)); rows != (db.RowCounts{Skipped: 2}) {
				t.Errorf("statements: %+v", rows)
			}
			must(t, statements.CreateIndex(t.Context(), "gone", query.Query{MaxLength: 2}, &db.IndexOptions{Log: time.Hour}))
			if log := must1(statements.Info()).Indexes[0].Log; log.First != 3 {
				t.Errorf("a log in the place of a dropped one: %+v", log)
			}
			must(t, d.Check(t.Context()))
		}
	})
}

const keyedAtLoad = 600

var (
	bookedEdge   = db.Edge{From: "a", To: "b", Time: time.Unix(1, 0), Amount: "5", Booking: db.Debit}
	repeatedEdge = db.Edge{From: "b", To: "a", Time: time.Unix(2, 0), Amount: "6"}
)

// keyedEdge is the edge that was added i-th, before any correction.
func keyedEdge(i int) db.Edge {
	e := historyEdge(i)
	e.Key = fmt.Sprint("k", i)
	return e
}

// keyedEdges returns those that the graph has, in order of time.
func keyedEdges() (edges []db.Edge) {
	for i := range 1000 {
		e := keyedEdge(i)
		if i%41 == 0 {
			e.To, e.Amount = "n3", "0.5"
		}
		if i%37 != 0 {
			edges = append(edges, e)
		}
	}
	return edges
}

// checkKeyedOfFormat4 also replays each log, from the cycles at the load to those of now.
func checkKeyedOfFormat4(t *testing.T, g *db.Graph, want []db.Edge) {
	t.Helper()
	stored, info := itemsOf(t, g.Edges(t.Context())), must1(g.Info())
	slices.SortFunc(stored, func(a, b db.Edge) int { return a.Time.Compare(b.Time) })
	if fmt.Sprint(stored) != fmt.Sprint(want) || !info.Keyed || len(info.Indexes) != 2 {
		t.Fatalf("%d edges, want %d; %+v", len(stored), len(want), info)
	}
	var loaded []db.Edge
	for i := range keyedAtLoad {
		loaded = append(loaded, keyedEdge(i))
	}
	textOf := func(c db.Cycle) string { return fmt.Sprint(c, c.Edges()) }
	cyclesOf := func(g *db.Graph, q query.Query) map[string]bool {
		set := map[string]bool{}
		for _, c := range itemsOf(t, g.Cycles(t.Context(), q)) {
			set[textOf(c)] = true
		}
		return set
	}
	for _, x := range info.Indexes {
		cycles, events := cyclesOf(must1(openMemory(t).Load(t.Context(), "g", sequence(loaded))), x.Query), map[index.Event]int64{}
		for i, e := range itemsOf(t, g.IndexLog(t.Context(), x.Name, 0)) {
			if text := textOf(e.Cycle); e.Seq != int64(i+1) || e.At.IsZero() || cycles[text] != (e.Event == index.Went) {
				t.Fatalf("%s: entry %d is %+v", x.Name, i+1, e)
			} else if events[e.Event]++; e.Event == index.Came {
				cycles[text] = true
			} else {
				delete(cycles, text)
			}
		}
		fresh := cyclesOf(must1(openMemory(t).Load(t.Context(), "g", sequence(want))), x.Query)
		if len(events) != 2 || x.Log.Last != events[index.Came]+events[index.Went] || !maps.Equal(cycles, fresh) || !maps.Equal(cyclesOf(g, x.Query), fresh) {
			t.Errorf("%+v: %v leads to %d cycles, want %d", x, events, len(cycles), len(fresh))
		}
	}
}

// changeKeyedOfFormat4 shows that the keys are still found, and that the logs go on.
func changeKeyedOfFormat4(t *testing.T, g *db.Graph) {
	t.Helper()
	edges := keyedEdges()
	edges[0].To = "n9"
	edges = append(edges, db.Edge{From: "n9", To: edges[0].From, Time: time.Unix(2000, 0).UTC(), Key: "late"})
	if rows := must1(deliver(t, g, new(db.Delivery), edges...)); rows != (db.RowCounts{New: 1, Replaced: 1, Unchanged: int64(len(edges) - 2)}) {
		t.Errorf("%+v", rows)
	}
	checkKeyedOfFormat4(t, g, edges)
	must(t, g.Optimize(t.Context(), 0))
	checkKeyedOfFormat4(t, g, edges)
}
