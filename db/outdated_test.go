package db_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// expectIndexes checks that every index of a graph is outdated and unused, or that each is in use, and that the counts are right.
func expectIndexes(t *testing.T, g *db.Graph, outdated bool) {
	t.Helper()
	indexes := must1(g.Info()).Indexes
	if len(indexes) == 0 {
		t.Error("there is no index")
	}
	for _, x := range indexes {
		q, used := x.Query, false
		q.Explain = func(r query.Report) { used = strings.Contains(fmt.Sprint(r.Plan), "index") }
		got := must1(g.Count(t.Context(), q)).Total().Int64()
		q.Explain, q.NoIndex = nil, true
		if want := must1(g.Count(t.Context(), q)).Total().Int64(); x.IsOutdated != outdated || used == outdated || got != want {
			t.Errorf("index %+v, used %v: %d cycles, want %d", x, used, got, want)
		}
	}
	must(t, g.Check(t.Context()))
}

func TestReleasedIndexesAreOutdatedUntilTheyAreBuiltAgain(t *testing.T) {
	for format := 1; format < currentFormat; format++ {
		for _, way := range []string{"write", "optimize"} {
			t.Run(fmt.Sprint("format ", format, " ", way), func(t *testing.T) {
				files := releasedDisk(t, format)
				d := must1(db.OpenOn(files, false))
				ledger := must1(d.Graph("ledger"))
				expectIndexes(t, ledger, true)
				must1(ledger.Begin(t.Context())).Rollback() // it upgrades the format
				expectIndexes(t, ledger, true)
				if way == "write" {
					must(t, addToLedger(t.Context(), d))
				} else {
					must(t, ledger.Optimize(t.Context(), 0))
				}
				expectIndexes(t, ledger, false)
				must(t, d.Close())
				expectIndexes(t, must1(closeAtEnd(t, must1(db.OpenOn(files, true))).Graph("ledger")), false)
			})
		}
	}
}

// wrongIndex returns a graph of two cycles, whose index has lost a block and claims seven. Its record is edited further.
func wrongIndex(t *testing.T, old, replacement string) *db.Graph {
	t.Helper()
	files := vfs.NewMem()
	d := must1(db.OpenOn(files, false))
	g := must1(d.Load(t.Context(), "g", sequence([]db.Edge{{From: "a", To: "b"}, {From: "b", To: "a"}, {From: "b", To: "c"}, {From: "c", To: "b"}})))
	must(t, errors.Join(g.CreateIndex(t.Context(), "x", query.Query{MaxLength: 3}, nil), d.Close()))
	tamper(t, files, 'b', func([]byte) []byte { return nil })
	editRecord(t, files, map[string]string{old: replacement, "counts\x91\x92\x02\x02": "counts\x91\x92\x02\x07"})
	return must1(closeAtEnd(t, must1(db.OpenOn(files, false))).Graph("g"))
}

// editRecord replaces bytes in the record of graph g.
func editRecord(t *testing.T, files vfs.FS, edits map[string]string) {
	t.Helper()
	raw := must1(pebble.Open("/db/pebble", &pebble.Options{FS: files, Logger: silentLogger{pebble.DefaultLogger}}))
	record, closer, err := raw.Get([]byte("cg"))
	must(t, err)
	for before, after := range edits {
		if !bytes.Contains(record, []byte(before)) {
			t.Fatalf("the record lacks %q", before)
		}
		record = bytes.Replace(record, []byte(before), []byte(after), 1)
	}
	must(t, errors.Join(raw.Set([]byte("cg"), record, pebble.Sync), closer.Close(), raw.Close()))
}

func TestAWrongIndexOfAnotherEditionNeverAnswers(t *testing.T) {
	for name, edit := range map[string][2]string{
		"no edition of the search": {"search_edition", "unknown_field_"},
		"a later search":           {"search_edition\x01", "search_edition\x02"},
		"earlier expressions":      {"\xa7edition\x01", "\xa7edition\x00"},
		"later expressions":        {"\xa7edition\x01", "\xa7edition\x02"},
	} {
		t.Run(name, func(t *testing.T) {
			g := wrongIndex(t, edit[0], edit[1])
			expectIndexes(t, g, true)
			tx := must1(g.Begin(t.Context()))
			must(t, tx.Add(db.Edge{From: "c", To: "a"}))
			if changes := must1(tx.Commit()); !slices.Equal(changes.Indexes, []db.IndexChange{{Index: "x", Made: 1}}) {
				t.Errorf("%+v", changes)
			}
			expectIndexes(t, g, false)
		})
	}
}

func TestAWriteWithTooLittleMemoryLeavesAnIndexOutdated(t *testing.T) {
	g := wrongIndex(t, "search_edition", "unknown_field_")
	must(t, g.Update(t.Context(), func(tx *db.Tx) error {
		tx.LimitMemory(1)
		return tx.Add(db.Edge{From: "c", To: "a"})
	}))
	expectIndexes(t, g, true)
	if info := must1(g.Info()); info.Edges != 5 {
		t.Errorf("%+v", info)
	}
}
