package edgefile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
)

func text(name, content string) Input { return Stream(name, strings.NewReader(content)) }

// readVertices shows the vertices with properties that a reader finds, and its notices.
func readVertices(options Options, inputs ...Input) (vertices, notices string, err error) {
	options.Warn = func(notice error) { notices += notice.Error() + "\n" }
	reader := NewReader(options, inputs...)
	for _, err := range reader.Edges() {
		if err != nil {
			return "", notices, err
		}
	}
	for v, err := range reader.VertexProperties() {
		if err != nil {
			return "", notices, err
		}
		vertices += " " + v.Name + strings.TrimPrefix(fmt.Sprint(v.Properties), "map")
	}
	return strings.TrimSpace(vertices), notices, nil
}

func TestTablesOfVertices(t *testing.T) {
	for _, c := range []struct {
		file string
		Options
		want, notice string
	}{
		{file: "name,id,risk\nAl,a,9\nBo,b,\n", want: "a[name:Al risk:9] b[name:Bo risk:]"},
		{file: "risk;ACCOUNT_ID\n9;a\n", want: "a[risk:9]"},
		{file: "id,who:ID(P)\n1,a\n", want: "a[id:1]"},
		{file: "customer_id,name\na,Al\n", want: "a[name:Al]"},
		{file: "code,kind\na,x\nname,y\n", want: "a[kind:x] name[kind:y]", notice: `the first column, "code"`},
		{file: "Accounts\n\nid,risk,\na,9,\nid,risk,\nb\n", want: "a[risk:9] b[risk:]", notice: "above line 3"},
		{file: "name\na\nNew York\nLos Angeles\n", want: "a[] New York[] Los Angeles[]"},
		{file: "id risk\na 9\n", want: "a[risk:9]"},
		{file: "id,x,x\na,1,2\n", want: "a[x:1 x (column 3):2]"},
		{file: "id,x,y\na,1,\na,1,\na,,2\n", want: "a[x:1 y:2]"},
		{file: "id,x,y\na,1,\na,2,3\n", Options: Options{SkipBadRows: true}, want: "a[x:1 y:]"},
		{file: "id,who\n1,a\n", Options: Options{VertexID: "who"}, want: "a[id:1]"},
		{file: "id,who\n1,a\n", Options: Options{VertexID: "id"}, want: "1[who:a]", notice: `none of the listed vertices, such as "1"`},
		{file: "bank,no\n1,2/3\n", Options: Options{VertexID: "bank+2"}, want: `1/2\/3[bank:1 no:2/3]`, notice: "none of"},
		{file: "id,time\na,soon\n", Options: Options{Source: "2", Target: "1", Header: new(false), Delimiter: ' '}, want: "a[time:soon]"},
		{file: gzipped(utf16("id\trisk\na\té\n", unicode.UseBOM)), want: "a[risk:é]"},
		{file: `{"id":"a","x":null}` + "\n" + `{"id":"b","properties":{"y":1.50}}`, want: "a[x:] b[y:1.50]"},
		{file: workbookOf(sheet), Options: Options{VertexID: "To"}, want: "b[Amount:0.1 Date:2024-03-01T09:12:00Z From:1000]", notice: "above line 3"},
		{file: typedParquet(), Options: Options{VertexID: "dst"}, want: "2[amount:-10.50 src:9223372036854775808 time:1970-01-01T00:00:01.5Z]", notice: "none of"},
		{file: "", notice: "no vertices"},
	} {
		c.Vertices = []Input{text("v", c.file)}
		got, notices, err := readVertices(c.Options, text("f", "a b\n"))
		if got != c.want || err != nil || !strings.Contains(notices, c.notice) || (c.notice == "") != (notices == "") {
			t.Errorf("%.60q: got %s, %q, %v; want %s, %q", c.file, got, notices, err, c.want, c.notice)
		}
	}
}

func TestBadTablesOfVertices(t *testing.T) {
	for _, c := range []struct {
		file string
		kind error
		says string
	}{
		{"id,risk\na,1\nb,2\na,3\n", ErrBadRow, `v:4: vertex "a" is given twice: its "risk" is "3" here and "1" on line 2`},
		{"id,risk\nz,2\n", ErrBadRow, `"2" here and "1" in earlier:2`},
		{"id,risk\n,1\n", ErrBadRow, "v:2: the row names no vertex"},
		{"id,risk\na,1,2\n", ErrBadRow, "v:2: the row has 3 cells"},
		{"a,9\nb,3\n", ErrBadFile, "needs a header"},
		{"a,high\nb,high\n", ErrBadFile, "needs a header"},
		{`{"who":"a"}`, ErrAmbiguous, "Options.VertexID"},
		{`{"id":["a"]}`, ErrBadRow, "names no vertex"},
		{"digraph { a }", ErrBadFile, "not a table"},
	} {
		_, _, err := readVertices(Options{Vertices: []Input{text("earlier", "id,risk\nz,1\n"), text("v", c.file)}})
		if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%q: got %v; want %v with %q", c.file, err, c.kind, c.says)
		}
	}
}

func TestAttributesOfNodesAreProperties(t *testing.T) {
	for file, want := range map[string]string{
		`<graphml><key id="c" for="node" attr.name="color"><default>red</default></key><key id="w" for="edge"><default>1</default></key>
		<key id="u" for="node" attr.name="unused"/><key id="y" for="node"/><graph><node id="a"><data key="y"><shape>x</shape></data></node>
		<node id="b"><data key="c">blue</data><graph><node id="c"><data key="c"/></node></graph></node></graph></graphml>`: "a[color:red unused:] c[color:] b[color:blue]",

		`graph [ node [ id 1 label "a" risk 9 graphics [ x 1 ] ] node [ id 2 label "b" ] ]`: "a[risk:9]",
		`graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] ]`:                         "1[label:a] 2[label:a]",

		`digraph { a; node [k=1]; a -> b [e=1]; { node [k=2]; c; b } d; b [k=3]; b [k=4 j=5] }`: "b[j:5 k:4] c[k:2] d[k:1]",
		`digraph { subgraph s { node [k=1] } node [k=2 j=3]; subgraph s { a } b }`:              "a[j:3 k:1] b[j:3 k:2]",
	} {
		if got, _, err := readVertices(Options{}, text("f", file)); got != want {
			t.Errorf("%s: got %s, %v; want %s", file, got, err, want)
		}
	}
}

func TestAttributesOfNodesNeverStopALoad(t *testing.T) {
	got, notices, err := readVertices(Options{}, text("f", "digraph { a [k=1] }"), text("g", "digraph { a [k=2] }"))
	if got != "a[k:1]" || err != nil || !strings.Contains(notices, `"2" here and "1" in f`) {
		t.Errorf("got %s, %q, %v", got, notices, err)
	}
	var many strings.Builder
	for i := range format.MostAttributes + 1 {
		fmt.Fprintf(&many, "n%d [k%[1]d=1];", i)
	}
	got, notices, err = readVertices(Options{}, text("f", "digraph {"+many.String()+"}"))
	if got != "" || err != nil || !strings.Contains(notices, "are left out") {
		t.Errorf("got %.60s, %q, %v", got, notices, err)
	}
}

func TestPropertiesOfVerticesAreExported(t *testing.T) {
	d, err := db.OpenMemory()
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	edge := db.Edge{From: "a", To: awkward[0], Time: time.Unix(5400, 1), Properties: map[string]string{"time": "x", awkward[0]: "y"}}
	for i, schema := range []db.Schema{{}, {Undirected: true, TimeUnit: time.Minute}, {TimeUnit: 24 * time.Hour}, {}} {
		g, err := d.LoadFrom(t.Context(), fmt.Sprint(i), db.NewSource(func(yield func(db.Edge, error) bool) {
			if i < 3 {
				yield(edge, nil)
			}
		}, schema), nil)
		if err != nil {
			t.Fatal(err)
		}
		err = g.Update(t.Context(), func(tx *db.Tx) (err error) {
			for _, text := range awkward {
				properties := map[string]string{text: text, "time": "1", "unused": "", "START_ID": "s", "prop:x": "p", "a.b": "d"}
				err = errors.Join(err, tx.SetVertex(db.Vertex{Name: text, Properties: properties}))
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		for _, format := range append(ExportFormats(), "") {
			var file bytes.Buffer
			if err := Export(t.Context(), &file, &g.Reader, ExportOptions{Format: format, Exact: format == ""}); err != nil {
				t.Fatal(err)
			}
			back, err := d.LoadFrom(t.Context(), "back", NewReader(Options{Keep: []string{"all"}}, Stream("f", &file)), &db.LoadOptions{Replace: true})
			if err != nil {
				t.Errorf("graph %d as %q: %v", i, format, err)
				continue
			}
			got, want := strings.Join(contents(t, back), "\n"), strings.Join(contents(t, g), "\n")
			if got != want {
				t.Errorf("graph %d as %q came back as:\n%.900s\nnot:\n%.900s", i, format, got, want)
			}
		}
	}
}
