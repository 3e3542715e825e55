package edgefile

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/readtest"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

var awkward = []string{
	"=1+1", "'=x", "-5", "@a", `q"uo"te`, "a,b;c|d", "tab\there", "line\r\nbreak", " spaced ", "#hash", `back\slash\`, `\xff`,
	"<b>&amp;", "\x1b[31m\x00", "\u202eé\uffff\ufffd", "from", "to", "NA", "'", "\ufeffmark", "lone\rreturn",
}

func contents(t *testing.T, g *db.Graph) (all []string) {
	t.Helper()
	info, err := g.Info()
	for e, failure := range g.Edges(t.Context()) {
		if failure != nil || err != nil {
			t.Fatal(failure, err)
		}
		all = append(all, fmt.Sprintf("%q %d", readtest.Show(e, info.TimeUnit), e.Time.UnixNano()))
	}
	for v, err := range g.VertexProperties(t.Context()) {
		all = append(all, fmt.Sprintf("%q %v", v, err))
	}
	all = append(all, fmt.Sprintf("%q", info.VertexProperties))
	return append(slices.Sorted(slices.Values(all)), fmt.Sprint(info.Undirected))
}

func TestWhatIsExportedLoadsBack(t *testing.T) {
	d, err := db.OpenMemory()
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	for i, schema := range []db.Schema{{}, {Undirected: true, TimeUnit: time.Second}, {TimeUnit: time.Millisecond}, {}} {
		g, err := d.LoadFrom(t.Context(), fmt.Sprint(i), db.NewSource(func(yield func(db.Edge, error) bool) {
			yield(db.Edge{From: "from", To: "to"}, nil)
			yield(db.Edge{From: "to", To: "from"}, nil)
			for j := 0; j < len(awkward) && i < 3; j++ {
				text := awkward[j]
				yield(db.Edge{
					From: text, To: awkward[(j+1)%len(awkward)], Time: time.Unix(int64(j)<<24, 5e6), Label: text,
					Amount: []string{"1.500", "+07", "12345678901234567890", "-1e3"}[j%4], Properties: map[string]string{text: text, "time": "x", "amount_number": "y"},
				}, nil)
			}
		}, schema), nil)
		if err == nil && i < 2 {
			err = g.Update(t.Context(), func(tx *db.Tx) error { return tx.AddVertex("+alone") })
		}
		if err != nil {
			t.Fatal(err)
		}
		for _, format := range append(ExportFormats(), "") {
			var file bytes.Buffer
			if err := Export(t.Context(), &file, &g.Reader, ExportOptions{Format: format, Exact: format == ""}); err != nil {
				t.Fatal(err)
			}
			if rows, _ := csv.NewReader(bytes.NewReader(file.Bytes())).ReadAll(); format == "csv" && slices.ContainsFunc(slices.Concat(rows...), textual.IsRiskyCell) {
				t.Errorf("the CSV is not safe: %q", rows)
			}
			var keep []string
			if format == "parquet" || format == "graphml" {
				keep = []string{"all"} // the copy of the amount must not become a property
			}
			back, err := d.LoadFrom(t.Context(), "back", NewReader(Options{Keep: keep}, Stream("f", &file)), &db.LoadOptions{Replace: true})
			if err != nil {
				t.Errorf("graph %d as %q: %v", i, format, err)
				continue
			}
			got, want := contents(t, back), contents(t, g)
			if !slices.Equal(got, want) {
				got = slices.DeleteFunc(got, func(line string) bool { return slices.Contains(want, line) })
				t.Errorf("graph %d as %q came back with:\n%s", i, format, strings.Join(got, "\n"))
			}
		}
	}
}

func exported(t *testing.T, format string, edges ...db.Edge) string {
	t.Helper()
	d, err := db.OpenMemory()
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	g, err := d.LoadFrom(t.Context(), "g", db.NewSource(func(yield func(db.Edge, error) bool) {
		for _, e := range edges {
			yield(e, nil)
		}
	}, db.Schema{}), nil)
	if err != nil {
		t.Fatal(err)
	}
	var file strings.Builder
	if err := Export(t.Context(), &file, &g.Reader, ExportOptions{Format: format}); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestAnAmountIsExportedAsTextAndAsANumber(t *testing.T) {
	for format, c := range map[string]struct{ number, declared string }{
		"parquet": {"a>b$1.5", "amount_number"},
		"graphml": {"a>b$1.50", `attr.name="amount_number" attr.type="double"`},
	} {
		file := exported(t, format, db.Edge{From: "a", To: "b", Amount: "1.50"})
		if !strings.Contains(file, c.declared) {
			t.Errorf("%s lacks %s", format, c.declared)
		}
		for amount, want := range map[string]string{"": "a>b$1.50", "amount_number": c.number} {
			if got, err := read(strings.NewReader(file), Options{Amount: amount}); got != want {
				t.Errorf("%s by %q: got %s, %v; want %s", format, amount, got, err, want)
			}
		}
	}
}

func TestParquetHasNanosecondsOnlyIfATimeNeedsThem(t *testing.T) {
	for nanoseconds, unit := range map[int64]string{123456000: "MICROS", 123456789: "NANOS"} {
		e := db.Edge{From: "a", To: "b", Time: time.Unix(-5, nanoseconds)}
		text := exported(t, "parquet", e)
		file, err := parquet.OpenFile(strings.NewReader(text), int64(len(text)))
		if err != nil {
			t.Fatal(err)
		}
		if schema := file.Schema().String(); !strings.Contains(schema, unit) {
			t.Errorf("no %s in %s", unit, schema)
		}
		if got, err := read(strings.NewReader(text), Options{}); got != readtest.Show(e, 0) {
			t.Errorf("got %s, %v; want %s", got, err, readtest.Show(e, 0))
		}
	}
}
