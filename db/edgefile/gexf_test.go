package edgefile

import (
	"errors"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

func gexfFile(graph, body string) string {
	return `<?xml version="1.0"?><!-- c --><gexf version="1.3"><graph ` + graph + `>` + body + `</graph></gexf>`
}

const gexfDirected = `defaultedgetype="directed"`

// changingEdge has two values of an attribute, from the times 1 and 5.
func changingEdge(attribute, spells string) string {
	return gexfFile(gexfDirected, `<edges><edge source="a" target="b"><attvalues><attvalue for="`+attribute+`" value="7" start="1"/>`+
		`<attvalue for="`+attribute+`" value="9" start="5"/></attvalues><spells>`+spells+`</spells></edge></edges>`)
}

var gexfCases = []noticedCase{
	{file: changingEdge("weight", `<spell start="1"/><spell start="5"/>`), want: "a>b@1$7 a>b@5$9", says: "several times"},
	{file: changingEdge("weight", `<spell start="1"/>`), kind: ErrAmbiguous, says: "Options.Amount to none"},
	{file: changingEdge("weight", ""), Options: Options{Amount: None}, want: "a>b"},
	{file: changingEdge("x", ""), want: "a>b"},
	{file: changingEdge("x", ""), Options: Options{Keep: []string{"x"}}, kind: ErrAmbiguous, says: "Options.Keep"},
	{file: gexfFile("", `<edges><edge source="a" target="b" weight="2.5" label="x"/></edges>`), want: "a>b$2.5:x undirected"},
	{file: gexfFile("", `<edges><edge source="a" target="b" type="mutual" kind="k"/></edges>`), want: "a>b:k b>a:k"},
	{file: gexfFile(gexfDirected, `<nodes><node id="0" label="a"><nodes><node id="1" label="b"/><node id="2"/></nodes></node></nodes>`+
		`<edges><edge source="0" target="1" start="2024-03-01" end="2024-04-01"/></edges>`), want: "a>b@2024-03-01T00:00:00Z (2)"},
	{file: gexfFile(gexfDirected, `<nodes><node id="0" label="1"/></nodes><edges><edge source="0" target="1"/></edges>`), want: "0>1", says: "named by their ids"},
	{file: gexfFile(gexfDirected, `<attributes class="edge"><attribute id="0" title="amount"><default>7</default></attribute></attributes><edges>`+
		`<edge source="a" target="b"/><edge source="b" target="a"><attvalues><attvalue for="0" value="9"/></attvalues></edge></edges>`), want: "a>b$7 b>a$9"},
	{file: gexfFile(gexfDirected, `<edges><edge source="a" target="b"><spells><spell start="1"/><spell timestamp="5"/></spells></edge>`+
		`<edge source="b" target="a" intervals="&lt;[2.0, 3.0]; [6.0, Infinity]&gt;"/></edges>`), want: "a>b@1 a>b@5 b>a@2 b>a@6", says: "several times"},
	{file: gexfFile("", `<edges><edge source="a" target="b"/><edge source="b" target="c" type="directed"/></edges>`), kind: ErrAmbiguous, says: "Options.Undirected"},
	{file: gexfFile("", `<edges><edge source="a"/></edges>`), kind: ErrBadRow, says: "no target"},
	{file: gexfFile("", `<edges><edge source="a" target="b" type="both"/></edges>`), kind: ErrBadRow, says: "both"},
	{file: gexfFile("", `</graph><graph>`), kind: ErrBadFile, says: "second graph"},
	{file: `<gexf><graph><edges>`, kind: ErrBadFile, says: "XML syntax"},
}

func TestGEXF(t *testing.T) { checkNoticedCases(t, gexfCases) }

func TestGEXFNodesHaveProperties(t *testing.T) {
	file := gexfFile("", `<attributes class="node"><attribute id="0" title="team"><default>x</default></attribute></attributes>`+
		`<nodes><node id="a"/><node id="b"><attvalues><attvalue for="0" value="y"/></attvalues></node></nodes>`)
	r := NewReader(Options{}, Stream("f", strings.NewReader(file)))
	for _, err := range r.Edges() {
		t.Fatal(err)
	}
	got := ""
	for v, err := range r.VertexProperties() {
		if err != nil {
			t.Fatal(err)
		}
		got += v.Name + v.Properties["team"]
	}
	if got != "axby" {
		t.Errorf("got %q", got)
	}
}

func TestAnAttributeThatChangesInANodeIsNoProperty(t *testing.T) {
	file := gexfFile("", `<nodes><node id="a"><attvalues><attvalue for="risk" value="1"/><attvalue for="team" value="x"/></attvalues></node>`+
		`<node id="b"><attvalues><attvalue for="risk" value="1" start="1"/><attvalue for="risk" value="9" start="5"/></attvalues></node></nodes>`)
	got, notices, err := readVertices(Options{}, text("f", file))
	if err != nil || strings.Contains(got, "risk") || !strings.Contains(got, "team") || !strings.Contains(notices, "Options.Vertices") {
		t.Errorf("got %q, %q, %v", got, notices, err)
	}
}

func FuzzGEXF(f *testing.F) {
	for _, c := range gexfCases {
		f.Add(c.file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		_, err := read(strings.NewReader(file), Options{Format: "gexf"})
		if err != nil && !errors.As(err, new(*scan.FileError)) {
			t.Errorf("an error of no known kind: %v", err)
		}
	})
}
