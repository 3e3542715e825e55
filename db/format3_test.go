package db_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// testdata/format3 must open, unchanged, in every later version. It holds the three graphs of testdata/format2 after
// their upgrade, and the graph history. That was loaded and then changed by many commits, so it has several layers with
// timelines and removals, a log with additions and removals, properties and two indexes.
func TestADatabaseOfFormat3(t *testing.T) {
	readThenWrite(t, 3, func(d *db.DB, isWritable bool) {
		checkLedgerOfFormat2(t, must1(d.Graph("ledger")))
		checkNumbersOfFormat2(t, must1(d.Graph("numbers")))
		history := must1(d.Graph("history"))
		checkHistoryOfFormat3(t, history)
		if isWritable {
			must(t, history.Optimize(t.Context(), 0))
			checkHistoryOfFormat3(t, history)
			must(t, addToLedger(t.Context(), d))
			must(t, d.Check(t.Context()))
		}
	})
}

// historyEdge is the edge that was added i-th.
func historyEdge(i int) db.Edge {
	return db.Edge{
		From: fmt.Sprint("n", i%(60+i/100)), To: fmt.Sprint("n", (i*i+i/60)%61), Time: time.Unix(int64(i), 0).UTC(),
		Amount: fmt.Sprintf("%d.%d0", i, i%7), Label: fmt.Sprint("l", i%3), Properties: map[string]string{"note": fmt.Sprint("x", i)},
	}
}

func checkHistoryOfFormat3(t *testing.T, g *db.Graph) {
	t.Helper()
	var kept []db.Edge
	for i := 50; i < 1000; i++ { // the first 50 expired
		if e := historyEdge(i); i%37 != 0 && e.From != "n7" && e.To != "n7" {
			kept = append(kept, e)
		}
	}
	stored := itemsOf(t, g.Edges(t.Context()))
	slices.SortFunc(stored, func(a, b db.Edge) int { return a.Time.Compare(b.Time) })
	if fmt.Sprint(stored) != fmt.Sprint(kept) {
		t.Errorf("%d edges, want %d", len(stored), len(kept))
	}
	if got := fmt.Sprint(must1(g.Vertex(t.Context(), "n1"))); got != "{n1 map[risk:9]}" {
		t.Errorf("properties: %s", got)
	}
	fresh := must1(openMemory(t).Load(t.Context(), "fresh", sequence(kept)))
	indexes := must1(g.Info()).Indexes
	if len(indexes) != 2 {
		t.Fatalf("indexes: %+v", indexes)
	}
	period := query.Query{MaxLength: 4, Since: time.Unix(700, 0), Until: time.Unix(990, 0)}
	for _, q := range []query.Query{indexes[0].Query, indexes[1].Query, period} {
		q.Sort = true
		got, want := collect(t, g.Cycles(t.Context(), q)), collect(t, fresh.Cycles(t.Context(), q))
		if len(want) == 0 || !sameCycles(got, want) {
			t.Errorf("%s: %d cycles, want %d", q.Text(time.Second), len(got), len(want))
		}
	}
}
