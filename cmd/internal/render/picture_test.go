package render

import (
	"encoding/xml"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

const dotStyle = "\tnode [shape=box, style=rounded];"

func TestDOT(t *testing.T) {
	dot := Style{Format: "dot"}
	expect(t, rendered(t, payments, db.Schema{}, byEdge, dot), "digraph cycles {", dotStyle,
		"\t"+`"ann" -> "bo" [label="100.50\n2024-03-01"];`,
		"\t"+`"bo" -> "ann" [label="99\n2024-03-01 02:30:00"];`, "}")
	expect(t, rendered(t, ring("a", "b", "c"), db.Schema{Undirected: true}, byVertex, dot), "graph cycles {", dotStyle,
		"\t"+`"a" -- "b";`, "\t"+`"b" -- "c";`, "\t"+`"a" -- "c";`, "}")
	loop := []db.Edge{{From: "a", To: "a", Time: time.Unix(7, 0)}}
	expect(t, rendered(t, loop, db.Schema{TimeUnit: time.Second}, byEdge, dot), "digraph cycles {", dotStyle,
		"\t"+`"a" -> "a" [label="t=7"];`, "}")
}

func TestAnEdgeOfTwoCyclesIsDrawnOnce(t *testing.T) {
	edges := append(ring("a", "b", "c"), db.Edge{From: "b", To: "a"})
	expect(t, rendered(t, edges, db.Schema{}, byVertex, Style{Format: "dot"}), "digraph cycles {", dotStyle,
		"\t"+`"a" -> "b";`, "\t"+`"b" -> "a";`, "\t"+`"b" -> "c";`, "\t"+`"c" -> "a";`, "}")
}

func TestNamesStayTextInDOT(t *testing.T) {
	expect(t, rendered(t, ring(`a"];\`, "b&lt;"), db.Schema{}, byVertex, Style{Format: "dot"}), "digraph cycles {", dotStyle,
		"\t"+`"b&lt;" [label="b&amp;lt;"];`,
		"\t"+`"a\"];\\" -> "b&lt;";`,
		"\t"+`"b&lt;" -> "a\"];\\";`, "}")
}

// svgImage is what an XML parser finds in a picture, without the coordinates.
type svgImage struct {
	Label  string     `xml:"aria-label,attr"`
	Text   string     `xml:"text"`
	Groups []svgGroup `xml:"g"`
}

type svgGroup struct {
	Class string   `xml:"class,attr"`
	Title string   `xml:"title"`
	Text  []string `xml:"text"`
}

func TestSVG(t *testing.T) {
	arrow := svgGroup{Class: "arrow"}
	vertex := func(title, shown string) svgGroup { return svgGroup{"vertex", title, []string{shown}} }
	const markup, long = `</text><b a="&">`, "abcdefghijklmnopqrstuvwxyz"
	for name, c := range map[string]struct {
		edges []db.Edge
		want  svgImage
	}{
		"captions": {payments, svgImage{Label: "1 cycle", Groups: []svgGroup{
			arrow, arrow,
			{Class: "caption", Text: []string{"100.50", "2024-03-01"}}, {Class: "caption", Text: []string{"99", "2024-03-01 02:30:00"}},
			vertex("ann", "ann"), vertex("bo", "bo"),
		}}},
		"names stay text": {ring(markup, long, "z\x01"), svgImage{Label: "1 cycle", Groups: []svgGroup{
			arrow, arrow, arrow, vertex(markup, markup), vertex(long, "abcdefghijkl…stuvwxyz"), vertex(`"z\x01"`, `"z\x01"`),
		}}},
		"no cycles": {payments[:1], svgImage{Label: "0 cycles", Text: "no cycles"}},
	} {
		text := rendered(t, c.edges, db.Schema{}, byEdge, Style{Format: "svg"})
		var got svgImage
		must(t, xml.Unmarshal([]byte(text), &got))
		if !reflect.DeepEqual(got, c.want) || strings.Contains(text, "NaN") {
			t.Errorf("%s: got %+v, want %+v, in\n%s", name, got, c.want, text)
		}
	}
}

func TestOfALargeGroupTheBusiestVerticesAreDrawn(t *testing.T) {
	group := query.Group{Vertices: []string{"hub", "second"}}
	join := func(a, b string) {
		group.Pairs = append(group.Pairs, query.Pair{From: a, To: b}, query.Pair{From: b, To: a})
	}
	for i := range 2 * mostVerticesDrawn {
		group.Vertices = append(group.Vertices, fmt.Sprint(i))
		join("hub", fmt.Sprint(i))
	}
	join("hub", "second")
	join("second", "599")
	p := NewPicture(db.Info{})
	p.AddBusiest(group, 0)
	if len(p.Names) != mostVerticesDrawn || len(p.Arrows) != 2*mostVerticesDrawn || fmt.Sprint(p.Names[:3]) != "[hub 599 second]" {
		t.Errorf("%d vertices from %v, and %d arrows", len(p.Names), p.Names[:3], len(p.Arrows))
	}
}
