package db_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// testdata/format2 must open, unchanged, in every later version. It holds three graphs:
//
//   - ledger: the example ledger and its accounts, with a defined column, five indexes, and later changes;
//   - numbers: enough edges and vertices to fill several pages, chunks and sheets, and an index;
//   - undirected: the example dependencies.
func TestADatabaseOfFormat2(t *testing.T) {
	readThenWrite(t, 2, func(d *db.DB, isWritable bool) {
		ledger := must1(d.Graph("ledger"))
		checkLedgerOfFormat2(t, ledger)
		checkNumbersOfFormat2(t, must1(d.Graph("numbers")))
		if counts := must1(must1(d.Graph("undirected")).Count(t.Context(), query.Query{MaxLength: 4})); fmt.Sprint(counts.ByLength) != "map[2:1 3:2 4:2]" {
			t.Errorf("undirected: %v", counts)
		}
		if isWritable {
			must(t, ledger.Update(t.Context(), func(tx *db.Tx) error {
				return tx.SetVertex(db.Vertex{Name: "Quarry Trading", Properties: map[string]string{"risk": "1", "owner": "Mill Ltd"}})
			}))
			must(t, addToLedger(t.Context(), d))
			must(t, d.Check(t.Context()))
		}
	})
}

func checkLedgerOfFormat2(t *testing.T, g *db.Graph) {
	t.Helper()
	const (
		bakery = "Corner Bakery,Mill Supplies; "
		late   = "Harbor Imports,Späte GmbH; "
		three  = "Harbor Imports,Linden Consulting,Northgate Holdings; "
		four   = "Harbor Imports,Linden Consulting,Northgate Holdings,Quarry Trading; "
	)
	indexes := map[string]struct{ rules, cycles string }{
		"plain":     {"-k 5", bakery + late + three + four},
		"chordless": {"-k 5 --chordless", bakery + late + three},
		"rings":     {"-k 6 --chronological --allow-ties --window 604800 --ratio 0.9:1 --distinct", late + four},
		"risky":     {`-k 5 --avoid-label card --where "source.risk >= 2" --sum 100: --same large`, late + four},
		"owners":    {"-k 4 --merge-by owner", "Bakery Ltd,Mill Ltd; Harbor Group,Linden Trust; Harbor Group,Späte GmbH; "},
	}
	info := must1(g.Info())
	if info.Vertices != 7 || info.Edges != 12 || len(info.Indexes) != len(indexes) || info.Columns["time"] != "booked" {
		t.Errorf("%+v", info)
	}
	for _, x := range info.Indexes {
		want, got := indexes[x.Name], ""
		q := parseQuery(t, want.rules+" --sort")
		for _, c := range collect(t, g.Cycles(t.Context(), q)) {
			got += strings.Join(c, ",") + "; "
		}
		if got != want.cycles || x.Cycles != int64(strings.Count(got, ";")) || !x.Query.Covers(&q) || !q.Covers(&x.Query) {
			t.Errorf("index %+v: %s", x, got)
		}
	}

	var got []string
	for _, e := range itemsOf(t, g.Edges(t.Context())) {
		if e.To == "Quarry Trading" || e.From == "Späte GmbH" { // one was loaded, and one added
			got = append(got, fmt.Sprint(e.Time.Format(time.DateTime), " ", e.Amount, " ", e.Label, " ", e.Properties))
		}
	}
	for _, name := range []string{"Quarry Trading", "Späte GmbH"} {
		got = append(got, fmt.Sprint(must1(g.Vertex(t.Context(), name)).Properties))
	}
	slices.Sort(got)
	want := []string{
		"2024-03-04 08:55:00 46800.00 wire map[large:true reference:TX-1005]",
		"2024-05-02 00:00:00 99.50 wire map[large:false reference:TX-2002]",
		"map[country:NL owner:Harbor Group risk:3]",
		"map[risk:7]",
	}
	if !slices.Equal(got, want) {
		t.Errorf("%q", got)
	}
}

func checkNumbersOfFormat2(t *testing.T, g *db.Graph) {
	t.Helper()
	var got, want []string
	for i := range 900 {
		e := db.Edge{From: fmt.Sprint("n", i%300), To: fmt.Sprint("n", (i*i+1)%300)}
		if i%10 != 9 {
			e.To, e.Time = fmt.Sprint("n", (i*i+i/300)%300), time.Unix(int64(i), 0).UTC()
			e.Amount, e.Label, e.Properties = fmt.Sprintf("%d.%d0", i, i%7), fmt.Sprint("l", i%3), map[string]string{"note": fmt.Sprint("x", i)}
		}
		want = append(want, fmt.Sprint(e))
	}
	for i := range 300 {
		want = append(want, fmt.Sprintf("{n%d map[square:%d]}", i, i*i))
	}
	for _, e := range itemsOf(t, g.Edges(t.Context())) {
		got = append(got, fmt.Sprint(e))
	}
	for _, v := range itemsOf(t, g.VertexProperties(t.Context())) {
		got = append(got, fmt.Sprint(v))
	}
	slices.Sort(got)
	slices.Sort(want)
	if indexes := must1(g.Info()).Indexes; !slices.Equal(got, want) || len(indexes) != 1 || indexes[0].Cycles != 185 {
		t.Errorf("%d edges and vertices, from %q; indexes %+v", len(got), got[:min(3, len(got))], indexes)
	}
}
