package db_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/query"
)

func TestAnAddedEdgeBringsASecondCurrency(t *testing.T) {
	paid := func(from, to, currency string) db.Edge {
		return db.Edge{From: from, To: to, Amount: "5", Properties: map[string]string{"currency": currency}}
	}
	for name, source := range map[string]db.Source{
		"file":  edgefile.NewReader(edgefile.Options{}, edgefile.Stream("e.csv", strings.NewReader("from,to,amount,currency\na,b,5,EUR\n"))),
		"edges": db.NewSource(func(yield func(db.Edge, error) bool) { yield(paid("a", "b", "EUR"), nil) }, db.Schema{}),
	} {
		d, err := db.OpenMemory()
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { d.Close() })
		g, err := d.LoadFrom(t.Context(), "g", source, nil)
		if err != nil {
			t.Fatal(err)
		}
		q := query.Query{MaxLength: 2, Ratio: &query.Ratio{Low: 1, High: 1}}
		if _, err := g.Count(t.Context(), q); err != nil {
			t.Errorf("%s, one currency: %v", name, err)
		}
		if err := g.Update(t.Context(), func(tx *db.Tx) error { return tx.Add(paid("b", "a", "JPY")) }); err != nil {
			t.Fatal(err)
		}
		if _, err := g.Count(t.Context(), q); !errors.Is(err, query.ErrInvalid) {
			t.Errorf("%s, two currencies: got %v, want a refusal", name, err)
		}
		if _, err := g.Count(t.Context(), query.Query{MaxLength: 2, Sum: &query.Range{Low: 1, High: 99}}); !errors.Is(err, query.ErrInvalid) {
			t.Errorf("%s, a sum: got %v, want a refusal", name, err)
		}
		if err := g.Net(t.Context(), query.Query{}, func(*db.Clearing) error { return nil }); !errors.Is(err, query.ErrInvalid) {
			t.Errorf("%s, netting: got %v, want a refusal", name, err)
		}
		q.MixCurrencies = true
		if counts, err := g.Count(t.Context(), q); err != nil || counts.Total().Int64() != 1 {
			t.Errorf("%s, as they stand: got %v and %v, want 1 cycle", name, counts, err)
		}
	}
}
