package edgefile

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"html"
	"slices"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/graphdoc"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/tabular"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// This file writes the rows of an [export] in each format.

func (x *export) write(text []byte) error {
	_, err := x.out.Write(text)
	return err
}

func (x *export) writeCSV() error {
	header, marker := x.header(), []string(nil)
	if x.escaped {
		header, marker = append(header, table.EscapedColumn), []string{""}
	}
	if err := x.write(textual.AppendCSVRow(nil, true, header...)); err != nil {
		return err
	}
	return x.eachRow(func(_ *db.Edge, cells []string) error {
		return x.write(textual.AppendCSVRow(x.out.AvailableBuffer(), true, append(cells, marker...)...))
	})
}

func (x *export) writeJSON() error {
	header := x.header()
	vertexRows := 0
	return x.eachRow(func(e *db.Edge, cells []string) error {
		if e.To == "" {
			vertexRows++
		}
		line := append(x.out.AvailableBuffer(), '{')
		for i, cell := range cells {
			namesProperty := vertexRows == 1 && strings.HasPrefix(header[i], table.VertexPrefix)
			if (cell == "" && !namesProperty) || strings.HasPrefix(header[i], table.PropertyPrefix) {
				continue
			}
			line = append(textual.AppendJSON(line, header[i]), ':')
			numeric := header[i] == "amount" || (strings.HasPrefix(header[i], "time") && x.TimeUnit > 0)
			if numeric && string(textual.AppendJSONNumber(nil, cell)) == cell {
				line = append(append(line, cell...), ',')
			} else {
				line = append(textual.AppendJSON(line, cell), ',')
			}
		}
		return x.write(append(textual.AppendJSONProperties(line[:len(line)-1], e.Properties), "}\n"...))
	})
}

func (x *export) writeParquet() error {
	header := x.header()
	layout := tabular.Layout{Names: header, Kinds: make([]tabular.Kind, len(header))}
	if x.WithTime > 0 {
		layout.Kinds[2] = x.timeKind() // the first column after the ends
	}
	if x.WithAmount > 0 {
		layout.Numbers = []int{slices.Index(header, "amount")}
	}
	w := tabular.NewParquet(x.out, layout)
	defer w.Abandon()
	if err := x.eachRow(func(_ *db.Edge, cells []string) error { return w.Write(cells) }); err != nil {
		return err
	}
	return w.Close()
}

// timeKind returns the most widely read type of column that holds every time exactly.
func (x *export) timeKind() tabular.Kind {
	switch {
	case x.TimeUnit == 0 && x.nanoseconds:
		return tabular.NanoDate
	case x.TimeUnit == 0:
		return tabular.Date
	case x.fractional:
		return tabular.Text
	}
	return tabular.Integer
}

func (x *export) writeGraphML() error {
	x.escaped = x.escaped || x.marked
	text := []byte(xml.Header + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + "\n")
	for i, c := range x.attributes {
		text = fmt.Appendf(text, `<key id="d%d" for="edge" attr.name="%s" attr.type="string"/>`+"\n", i, html.EscapeString(x.columnName(c)))
	}
	if x.WithAmount > 0 {
		text = fmt.Appendf(text, `<key id="%s" for="edge" attr.name="amount%s" attr.type="double"/>`+"\n", graphdoc.AmountCopyKey, tabular.NumberSuffix)
	}
	for i, name := range x.VertexProperties {
		text = fmt.Appendf(text, `<key id="v%d" for="node" attr.name="%s" attr.type="string"/>`+"\n", i, html.EscapeString(x.escape(name)))
	}
	marker := ""
	if x.escaped {
		text = fmt.Appendf(text, `<key id="%s" for="graph" attr.name="%[1]s" attr.type="boolean"/>`+"\n", table.EscapedColumn)
		marker = `<data key="` + table.EscapedColumn + `">true</data>` + "\n"
	}
	err := x.write(fmt.Appendf(text, `<graph edgedefault="%s">`+"\n%s", map[bool]string{true: "undirected", false: "directed"}[x.Undirected], marker))
	for v, failure := range x.graph.VertexProperties(x.ctx) {
		err = cmp.Or(err, failure)
		if err != nil {
			return err
		}
		err = x.write(x.appendNode(x.out.AvailableBuffer(), v))
	}
	return cmp.Or(err, x.eachEdgeRow(func(e *db.Edge, cells []string) error {
		line := fmt.Appendf(x.out.AvailableBuffer(), `<edge source="%s" target="%s">`, html.EscapeString(cells[0]), html.EscapeString(cells[1]))
		for i, cell := range cells[2 : 2+len(x.attributes)] {
			if cell != "" {
				line = fmt.Appendf(line, `<data key="d%d">%s</data>`, i, html.EscapeString(cell))
			}
		}
		if e.Amount != "" {
			line = fmt.Appendf(line, `<data key="%s">%s</data>`, graphdoc.AmountCopyKey, e.Amount)
		}
		return x.write(append(line, "</edge>\n"...))
	}), x.write([]byte("</graph>\n</graphml>\n")))
}

func (x *export) appendNode(line []byte, v db.Vertex) []byte {
	line = fmt.Appendf(line, `<node id="%s"`, html.EscapeString(x.escape(v.Name)))
	if len(v.Properties) == 0 {
		return append(line, "/>\n"...)
	}
	line = append(line, '>')
	for i, name := range x.VertexProperties {
		if value := v.Properties[name]; value != "" {
			line = fmt.Appendf(line, `<data key="v%d">%s</data>`, i, html.EscapeString(x.escape(value)))
		}
	}
	return append(line, "</node>\n"...)
}

func (x *export) writeDOT() error {
	x.escaped = x.escaped || x.marked
	vertexRows := 0
	quote := func(text string) string { return `"` + strings.ReplaceAll(text, `"`, `\"`) + `"` }
	opening, arrow := "digraph {\n", " -> "
	if x.Undirected {
		opening, arrow = "graph {\n", " -- "
	}
	if x.escaped {
		opening += "\t" + table.EscapedColumn + "=true;\n"
	}
	return cmp.Or(x.write([]byte(opening)), x.eachRow(func(e *db.Edge, cells []string) error {
		line := "\t" + quote(cells[0])
		if e.To != "" {
			line += arrow + quote(cells[1])
		}
		for i, c := range x.attributes {
			if cells[2+i] != "" {
				line += " [" + quote(x.columnName(c)) + "=" + quote(cells[2+i]) + "]"
			}
		}
		if e.To == "" {
			vertexRows++
		}
		for i, name := range x.VertexProperties {
			if cell := cells[2+len(x.attributes)+i]; cell != "" || vertexRows == 1 {
				line += " [" + quote(x.escape(name)) + "=" + quote(cell) + "]"
			}
		}
		return x.write([]byte(line + ";\n"))
	}), x.write([]byte("}\n")))
}

// AppendJSON appends an edge as a JSON object with the members from and to, and time, amount, label, key
// and properties if it has them. timeUnit is that of the graph.
func AppendJSON(dst []byte, e db.Edge, timeUnit time.Duration) []byte {
	dst = textual.AppendJSON(append(dst, `{"from":`...), e.From)
	dst = textual.AppendJSON(append(dst, `,"to":`...), e.To)
	if when := timetext.Format(e.Time, timeUnit); when != "" && timeUnit == 0 {
		dst = textual.AppendJSON(append(dst, `,"time":`...), when)
	} else if when != "" {
		dst = append(append(dst, `,"time":`...), when...)
	}
	if e.Amount != "" {
		dst = textual.AppendJSONNumber(append(dst, `,"amount":`...), e.Amount)
	}
	if e.Label != "" {
		dst = textual.AppendJSON(append(dst, `,"label":`...), e.Label)
	}
	if e.Key != "" {
		dst = textual.AppendJSON(append(dst, `,"key":`...), e.Key)
	}
	return append(textual.AppendJSONProperties(dst, e.Properties), '}')
}
