package edgefile

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/textual"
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
		all = append(all, fmt.Sprintf("%q %d", show(e, info.TimeUnit), e.Time.UnixNano()))
	}
	for name, err := range g.Vertices(t.Context(), "") {
		all = append(all, fmt.Sprintf("%q %v", name, err))
	}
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
					Amount: []string{"1.500", "+07", "12345678901234567890", "-1e3"}[j%4], Properties: map[string]string{text: text, "time": "x"},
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
			back, err := d.LoadFrom(t.Context(), "back", NewReader(Options{}, Stream("f", &file)), &db.LoadOptions{Replace: true})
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
