package db_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

func TestAnEmptyGraphCanBeMadeFilledAndMarshalled(t *testing.T) {
	d, err := db.OpenMemory()
	must(t, err)
	defer d.Close()
	g, err := d.Load(t.Context(), "g", nil)
	must(t, err)
	if _, err := d.LoadFrom(t.Context(), "g", nil, nil); !errors.Is(err, db.ErrGraphExists) || !strings.Contains(err.Error(), "LoadOptions.Replace") {
		t.Errorf("loading it again: %v", err)
	}
	must(t, g.Update(t.Context(), func(tx *db.Tx) error {
		return errors.Join(tx.Add(db.Edge{From: "a", To: "b", Amount: "1.50"}), tx.Add(db.Edge{From: "b", To: "a", Time: time.Unix(60, 0)}))
	}))
	for perEdge, want := range map[bool]string{
		false: `[{"vertices":["a","b"]}]`,
		true:  `[{"vertices":["a","b"],"edges":[{"from":"a","to":"b","amount":1.50},{"from":"b","to":"a","time":"1970-01-01T00:01:00Z"}],"choices":1}]`,
	} {
		found, _, err := g.Page(t.Context(), query.Query{MaxLength: 2, Limit: 5, PerEdge: perEdge}, "")
		must(t, err)
		if got, err := json.Marshal(found); string(got) != want || err != nil {
			t.Errorf("got %s, %v; want %s", got, err, want)
		}
	}
}
