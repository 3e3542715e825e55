package render

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/query"
)

var (
	byVertex = query.Query{MaxLength: 3, Sort: true}
	byEdge   = query.Query{MaxLength: 3, Sort: true, PerEdge: true}

	// loopAndTriangle has the cycles a and a, b, c.
	loopAndTriangle = []db.Edge{{From: "a", To: "a"}, {From: "a", To: "b"}, {From: "b", To: "c"}, {From: "c", To: "a"}}

	payments = []db.Edge{
		{From: "ann", To: "bo", Time: time.Date(2024, 3, 1, 0, 0, 0, 0, time.UTC), Amount: "100.50", Label: "wire"},
		{From: "bo", To: "ann", Time: time.Date(2024, 3, 1, 2, 30, 0, 0, time.UTC), Amount: "99", Label: "cash", Properties: map[string]string{"ref": "r1"}},
	}
)

// ring returns the edges of one cycle.
func ring(names ...string) (edges []db.Edge) {
	for i, name := range names {
		edges = append(edges, db.Edge{From: name, To: names[(i+1)%len(names)]})
	}
	return edges
}

// rendered returns what Cycles writes for a graph.
func rendered(t *testing.T, edges []db.Edge, schema db.Schema, q query.Query, style Style) string {
	t.Helper()
	d, err := db.OpenMemory()
	must(t, err)
	defer d.Close()
	source := db.NewSource(func(yield func(db.Edge, error) bool) {
		for _, e := range edges {
			if !yield(e, nil) {
				return
			}
		}
	}, schema)
	g, err := d.LoadFrom(t.Context(), "g", source, nil)
	must(t, err)
	info, err := g.Info()
	must(t, err)
	var out bytes.Buffer
	must(t, Cycles(t.Context(), &out, &g.Reader, info, q, style))
	return out.String()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// expect compares text with the lines that it should have.
func expect(t *testing.T, got string, lines ...string) {
	t.Helper()
	if want := strings.Join(lines, "\n") + "\n"; got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestCyclesOfVertices(t *testing.T) {
	in := func(format string) string {
		return rendered(t, loopAndTriangle, db.Schema{}, byVertex, Style{Format: format})
	}
	expect(t, in("text"), "a -> a", "a -> b -> c -> a")
	expect(t, in("tsv"), "a", "a\tb\tc")
	expect(t, in("csv"), "cycle,from,to", "1,a,a", "2,a,b", "2,b,c", "2,c,a")
	expect(t, in("jsonl"), `{"vertices":["a"]}`, `{"vertices":["a","b","c"]}`)
}

func TestCyclesOfEdges(t *testing.T) {
	in := func(format string) string { return rendered(t, payments, db.Schema{}, byEdge, Style{Format: format}) }
	expect(t, in("text"),
		"ann -> bo -> ann   (span 2h30m, smallest amount 99)",
		"    2024-03-01T00:00:00Z  ann -> bo  100.50  wire",
		"    2024-03-01T02:30:00Z  bo -> ann      99  cash  ref=r1")
	expect(t, in("tsv"), "ann\tbo")
	expect(t, in("csv"),
		"cycle,from,to,time,amount,label,span,min_amount,ref",
		"1,ann,bo,2024-03-01T00:00:00Z,100.50,wire,9000,99,",
		"1,bo,ann,2024-03-01T02:30:00Z,99,cash,9000,99,r1")
	expect(t, in("jsonl"), `{"vertices":["ann","bo"],"edges":[`+
		`{"from":"ann","to":"bo","time":"2024-03-01T00:00:00Z","amount":100.50,"label":"wire"},`+
		`{"from":"bo","to":"ann","time":"2024-03-01T02:30:00Z","amount":99,"label":"cash","properties":{"ref":"r1"}}`+
		`],"span":9000,"min_amount":99}`)
}

func TestParquetHoldsTheTableOfCSV(t *testing.T) {
	file := rendered(t, payments, db.Schema{}, byEdge, Style{Format: "parquet"})
	reader := edgefile.NewReader(edgefile.Options{Keep: []string{"all"}}, edgefile.Stream("f", strings.NewReader(file)))
	var got []byte
	for e, err := range reader.Edges() {
		must(t, err)
		got = append(edgefile.AppendJSON(got, e, 0), '\n')
	}
	expect(t, string(got),
		`{"from":"ann","to":"bo","time":"2024-03-01T00:00:00Z","amount":100.50,"label":"wire","properties":{"cycle":"1","min_amount":"99","span":"9000"}}`,
		`{"from":"bo","to":"ann","time":"2024-03-01T02:30:00Z","amount":99,"label":"cash","properties":{"cycle":"1","min_amount":"99","ref":"r1","span":"9000"}}`)
}

func TestCSVWithoutCyclesHasItsHeader(t *testing.T) {
	expect(t, rendered(t, payments[:1], db.Schema{}, byVertex, Style{Format: "csv"}), "cycle,from,to")
}

func TestAPropertyDoesNotTakeAColumnsName(t *testing.T) {
	loop := []db.Edge{{From: "a", To: "a", Properties: map[string]string{"cycle": "x", "from": "y"}}}
	expect(t, rendered(t, loop, db.Schema{}, byEdge, Style{Format: "csv"}), "cycle,from,to,prop:cycle,prop:from", "1,a,a,x,y")
}

func TestTheSmallestAmountIsFoundByAllItsDigits(t *testing.T) {
	edges := []db.Edge{{Amount: "9007199254740993"}, {Amount: "9007199254740992"}}
	if got := summarize(edges, 0).smallest; got != "9007199254740992" {
		t.Errorf("got %s", got)
	}
	if got := summarize(slices.Concat(edges, []db.Edge{{}}), 0).smallest; got != "" {
		t.Errorf("with an edge that has no amount: got %s", got)
	}
}

func TestNamesStayText(t *testing.T) {
	in := func(style Style) string {
		return rendered(t, ring("=1+1", "a,\"b\"\tc", "d\x1b[2J\n"), db.Schema{}, byVertex, style)
	}
	expect(t, in(Style{Format: "text"}), `=1+1 -> "a,\"b\"\tc" -> "d\x1b[2J\n" -> =1+1`)
	expect(t, in(Style{Format: "jsonl"}), `{"vertices":["=1+1","a,\"b\"\tc","d\u001b[2J\n"]}`)
	expect(t, in(Style{Format: "tsv"}), `'=1+1`+"\t"+`a,"b"\tc`+"\t"+`d\x1b[2J\n`)
	expect(t, in(Style{Format: "tsv", Exact: true}), `=1+1`+"\t"+`a,"b"\tc`+"\t"+`d\x1b[2J\n`)
	const quoted = "\"a,\"\"b\"\"\tc\""
	expect(t, in(Style{Format: "csv"}), "cycle,from,to", "1,'=1+1,"+quoted, "1,"+quoted+`,'d\x1b[2J\n`, `1,'d\x1b[2J\n,'=1+1`)
	expect(t, in(Style{Format: "csv", Exact: true}), "cycle,from,to", "1,=1+1,"+quoted, "1,"+quoted+",\"d\x1b[2J\n\"", "1,\"d\x1b[2J\n\",=1+1")
}

func TestLabelsAndPropertiesStayTextInATerminal(t *testing.T) {
	loop := []db.Edge{{From: "a", To: "a", Label: "\x1b[31m", Properties: map[string]string{"k\r": "\u202ev"}}}
	expect(t, rendered(t, loop, db.Schema{}, byEdge, Style{Format: "text"}), "a -> a", `    a -> a  "\x1b[31m"  "k\r"="\u202ev"`)
}
