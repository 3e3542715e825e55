package db_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// testdata/format1 holds the example ledger with two indexes and later changes, and the example
// dependencies as an undirected graph. It must open, unchanged, in every later version.
func TestADatabaseOfFormat1(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "db")
	must(t, os.CopyFS(dir, os.DirFS("testdata/format1")))
	for _, options := range []*db.Options{{ReadOnly: true}, nil} {
		d := must1(db.Open(dir, options))
		must(t, d.Check(t.Context()))
		ledger := must1(d.Graph("ledger"))
		if info := must1(ledger.Info()); info.Vertices != 7 || info.Edges != 12 || len(info.Indexes) != 2 || info.Columns["time"] != "booked" {
			t.Errorf("%+v", info)
		}
		var plan, got []string
		rings := query.Query{
			MaxLength: 6, Chronological: true, Window: new(7 * 24 * time.Hour), Ratio: &query.Ratio{Low: 0.9, High: 1}, Sort: true,
			Explain: func(r query.Report) { plan = r.Plan },
		}
		for c, err := range ledger.Cycles(t.Context(), rings) {
			must(t, err)
			e := c.Edges()[1]
			got = append(got, fmt.Sprint(c, " ", e.Time.Format(time.DateTime), " ", e.Amount, " ", e.Label, " ", e.Properties))
		}
		const want = "Harbor Imports -> Späte GmbH -> Harbor Imports 2024-05-02 00:00:00 99.50 wire map[]\n" +
			"Harbor Imports -> Linden Consulting -> Northgate Holdings -> Quarry Trading -> Harbor Imports " +
			"2024-03-02 10:05:00 47250.00 wire map[reference:TX-1003]"
		if strings.Join(got, "\n") != want || !strings.Contains(fmt.Sprint(plan), `index "rings"`) {
			t.Errorf("%q by %q", got, plan)
		}
		if counts := must1(must1(d.Graph("undirected")).Count(t.Context(), query.Query{MaxLength: 4})); fmt.Sprint(counts.ByLength) != "map[2:1 3:2 4:2]" {
			t.Errorf("undirected: %v", counts)
		}
		if options == nil {
			must(t, ledger.Update(t.Context(), func(tx *db.Tx) error { _, err := tx.RemoveVertex("Quarry Trading"); return err }))
			must(t, d.Check(t.Context()))
		}
		must(t, d.Close())
	}
}
