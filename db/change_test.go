package db_test

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

func TestAddAndFindAddsNothingForAnInvalidQuery(t *testing.T) {
	for _, edges := range []int{0, 3} {
		d := closeAtEnd(t, must1(db.OpenMemory()))
		g := must1(d.Load(t.Context(), "g", func(yield func(db.Edge, error) bool) {
			for range edges {
				yield(db.Edge{From: "x", To: "y"}, nil)
			}
		}))
		tx := must1(g.Begin(t.Context()))
		for _, q := range []query.Query{{}, {MaxLength: 3, Chronological: true}} {
			wantError(t, errorOf(tx.AddAndFind(t.Context(), db.Edge{From: "a", To: "b"}, q)), query.ErrInvalid)
		}
		must1(tx.AddAndFind(t.Context(), db.Edge{From: "c", To: "c", Time: time.Unix(1, 0)}, query.Query{MaxLength: 3, Chronological: true}))
		if changes := must1(tx.Commit()); changes.EdgesAdded != 1 || changes.Vertices != 1 {
			t.Errorf("%+v, want only the last edge", changes)
		}
	}
}

func TestTheCyclesOfAnEdgeAreRefusedAfterTheNextChange(t *testing.T) {
	tx := must1(must1(openMemory(t).Load(t.Context(), "g", sequence(parseEdges("a>b b>c")))).Begin(t.Context()))
	defer tx.Rollback()
	closed := must1(tx.AddAndFind(t.Context(), db.Edge{From: "c", To: "a"}, query.Query{MaxLength: 3}))
	if found := itemsOf(t, closed); len(found) != 1 {
		t.Errorf("%v, want one cycle", found)
	}
	must(t, tx.Add(db.Edge{From: "a", To: "c"}))
	var failures []error
	for _, err := range closed {
		failures = append(failures, err)
	}
	if len(failures) != 1 || failures[0] == nil {
		t.Errorf("%v, want just an error", failures)
	}
}

func TestHintsAreOnlyKept(t *testing.T) {
	path, hints := t.TempDir(), map[string]string{"time_kind": "open", "seen_currency:EUR": "yes", "currency": "ccy"}
	seen := db.Vocabulary{Labels: []string{"wire"}, Currencies: []string{"CHF", "USD"}, CurrencyColumn: "unit", AmountsAreRates: true}
	d := must1(db.Open(path, nil))
	must1(d.LoadFrom(t.Context(), "g", db.NewSource(nil, db.Schema{Hints: hints, Vocabulary: seen}), nil))
	must(t, d.Close())
	info := must1(must1(closeAtEnd(t, must1(db.Open(path, nil))).Graph("g")).Info())
	if !maps.Equal(info.Hints, hints) || info.TimeKind != "" || !reflect.DeepEqual(info.Vocabulary, seen) {
		t.Errorf("%+v", info.Schema)
	}
}

func TestDescribeKeepsHints(t *testing.T) {
	g := model{edges: completeGraph(2)}.load(t, closeAtEnd(t, must1(db.OpenMemory())))
	for _, hints := range []map[string]string{{"a": "1"}, {"a": "2", "b": "3"}} {
		must(t, g.Update(t.Context(), func(tx *db.Tx) error { return tx.Describe(db.Schema{Hints: hints}) }))
	}
	if hints := must1(g.Info()).Hints; hints["a"] != "1" || hints["b"] != "3" {
		t.Error(hints)
	}
}

func TestAFailedBackupLeavesNothing(t *testing.T) {
	d := closeAtEnd(t, must1(db.OpenMemory()))
	model{edges: completeGraph(200)}.load(t, d)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	folder := t.TempDir()
	for _, path := range []string{folder, filepath.Join(folder, "new", "copy")} {
		if err := d.Backup(ctx, path); !errors.Is(err, context.Canceled) {
			t.Error(err)
		}
		if left := must1(os.ReadDir(folder)); len(left) > 0 {
			t.Errorf("%s: %v is left", path, left)
		}
	}
}
