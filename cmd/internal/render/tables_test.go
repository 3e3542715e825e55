package render

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/query"
)

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	must(t, write(&out))
	return out.String()
}

func TestTableAlignsByWidthOnScreen(t *testing.T) {
	rows := [][]string{{"東京", "1"}, {"é", "200"}, {"x"}}
	expect(t, written(t, func(w io.Writer) error { return Table(w, 1, rows) }), "東京    1", "é     200", "x")
}

func TestCounts(t *testing.T) {
	counts := query.Counts{ByLength: map[int]uint64{10: 5, 2: 1000}, Complete: true}
	in := func(format string) string {
		return written(t, func(w io.Writer) error { return Counts(w, format, counts, false) })
	}
	expect(t, in("text"), "length  cycles", "2         1000", "10           5", "total     1005")
	expect(t, in("json"), `{"total":1005,"by_length":{"2":1000,"10":5},"complete":true}`)
	counts = query.Counts{}
	expect(t, in("text"), "length  cycles", "total        0  (incomplete)")
	expect(t, in("json"), `{"total":0,"by_length":{},"complete":false}`)
}

func TestEstimate(t *testing.T) {
	interval := query.Interval{Value: 100.4, Low: 90.6, High: 110.2}
	estimate := query.Estimate{Total: interval, ByLength: map[int]query.Interval{3: interval}, Samples: 50}
	in := func(format string) string {
		return written(t, func(w io.Writer) error { return Estimate(w, format, estimate, 7) })
	}
	expect(t, in("text"),
		"length  estimate   95% interval",
		"3         ~100.4  90.6 to 110.2",
		"total     ~100.4  90.6 to 110.2",
		"estimated from 50 samples with seed 7")
	expect(t, in("json"), `{"total":100,"by_length":{"3":100},"complete":false,"estimate":true,"confidence":0.95,`+
		`"interval":[90,111],"interval_by_length":{"3":[90,111]},"samples":50,"seed":7}`)
}

func TestScores(t *testing.T) {
	scores := []query.Score{
		{Vertex: "=a", Total: 3, ByLength: map[int]uint64{2: 1, 4: 2}},
		{Vertex: "b\a", Total: 1, ByLength: map[int]uint64{2: 1}},
	}
	in := func(format string, edges bool) string {
		return written(t, func(w io.Writer) error {
			return Scores(w, Style{Format: format}, scores, query.Query{MinLength: 2, MaxLength: 4}, edges)
		})
	}
	expect(t, in("text", false),
		`vertex  cycles  length 2  length 4`,
		`=a           3         1         2`,
		`"b\a"        1         1         0`)
	expect(t, in("csv", false), "vertex,cycles,length_2,length_3,length_4", "'=a,3,1,0,2", `'b\a,1,1,0,0`)
	first, second := `{"vertex":"=a","total":3,"by_length":{"2":1,"4":2}}`, `{"vertex":"b\u0007","total":1,"by_length":{"2":1}}`
	expect(t, in("jsonl", false), first, second)
	expect(t, in("json", false), "[", first+",", second, "]")

	scores = []query.Score{{Edge: query.Pair{From: "a", To: "b"}, Total: 1, ByLength: map[int]uint64{3: 1}}}
	expect(t, in("text", true), "from  to  cycles  length 3", "a     b        1         1")
	expect(t, in("csv", true), "from,to,cycles,length_2,length_3,length_4", "a,b,1,0,1,0")
	expect(t, in("jsonl", true), `{"from":"a","to":"b","total":1,"by_length":{"3":1}}`)
}

func TestInfo(t *testing.T) {
	info := db.Info{
		Name: "g", Vertices: 2, Edges: 3, WithTime: 3, Properties: []string{"ref\n"}, DiskBytes: 2048,
		Schema: db.Schema{TimeUnit: time.Millisecond, Columns: map[string]string{"time": "ts", "source": "payer"}},
	}
	in := func(format string) string {
		return written(t, func(w io.Writer) error { return Info(w, format, info, []string{"g", "h"}) })
	}
	expect(t, in("text"),
		"graph       g",
		"vertices    2",
		"edges       3",
		"direction   directed",
		`columns     source = payer, time = ts, kept: "ref\n"`,
		"times       numbers, in ms",
		"size        2.0 KiB",
		"all graphs  g, h")
	expect(t, in("json"), `{"graph":"g","vertices":2,"edges":3,"undirected":false,"with_time":3,"with_amount":0,"with_label":0,`+
		`"time_unit":"ms","columns":{"source":"payer","time":"ts"},"properties":["ref\n"],"disk_bytes":2048,"indexes":[],"graphs":["g","h"]}`)
}

func TestUnderstanding(t *testing.T) {
	reader := edgefile.NewReader(edgefile.Options{}, edgefile.Stream("f", strings.NewReader("from\tto\na\tb\n")))
	var edges []db.Edge
	for e, err := range reader.Edges() {
		must(t, err)
		edges = append(edges, e)
	}
	expect(t, written(t, func(w io.Writer) error { return Understanding(w, reader, edges) }),
		"file       f",
		"format     tsv",
		"encoding   utf-8",
		"delimiter  tab",
		"header     from, to",
		"columns    source = from, target = to",
		"edges      1",
		"direction  directed",
		`edge 1     {"from":"a","to":"b"}`)
}

func TestPlural(t *testing.T) {
	expect(t, Plural(1, "vertex")+"; "+Plural(0, "index")+"; "+Plural(1234, "vertex")+"\n", "1 vertex; 0 indexes; 1,234 vertices")
}
