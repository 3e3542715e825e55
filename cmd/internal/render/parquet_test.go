package render

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/lcdb-go/lcdb/db"
)

func TestTheTypesOfParquetColumns(t *testing.T) {
	// A ring with parallel edges has more rows than are held back. The loop has the only fine time.
	var long []db.Edge
	for i := range 200 {
		at := time.Unix(int64(i), 0)
		long = append(long, db.Edge{From: "a", To: "b", Time: at}, db.Edge{From: "b", To: "a", Time: at})
	}
	fine := []db.Edge{{From: "z", To: "z", Time: time.Unix(1, 1)}}
	loop := func(amount string, properties map[string]string) []db.Edge {
		return []db.Edge{{From: "a", To: "a", Amount: amount, Properties: properties}}
	}
	for name, c := range map[string]struct {
		edges []db.Edge
		want  []string
	}{
		"payments":       {payments, []string{"MICROS", "binary amount ", "double amount_number;", "double min_amount_number;"}},
		"short and fine": {fine, []string{"NANOS"}},
		"long":           {long, []string{"MICROS"}},
		"long and fine":  {slices.Concat(long, fine), []string{"NANOS"}},
		"a name in use":  {loop("1", map[string]string{"amount_number": "x"}), []string{"binary amount_number ", "double amount_number_;"}},
		"properties":     {loop("", map[string]string{"time": "x", "amount": "y"}), []string{"binary time ", "binary amount "}},
	} {
		text := rendered(t, c.edges, db.Schema{}, byEdge, Style{Format: "parquet"})
		file, err := parquet.OpenFile(strings.NewReader(text), int64(len(text)))
		must(t, err)
		if rows := strings.Count(rendered(t, c.edges, db.Schema{}, byEdge, Style{Format: "csv"}), "\n") - 1; file.NumRows() != int64(rows) {
			t.Errorf("%s: %d rows, and csv has %d", name, file.NumRows(), rows)
		}
		for _, want := range c.want {
			if schema := file.Schema().String(); !strings.Contains(schema, want) {
				t.Errorf("%s: no %q in %s", name, want, schema)
			}
		}
	}
}
