package edgefile

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/lookalike"
	"github.com/lcdb-go/lcdb/internal/text/tabular"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// ExportFormats returns the names that [ExportOptions.Format] accepts.
func ExportFormats() []string { return []string{"csv", "jsonl", "parquet", "graphml", "dot"} }

// ExportOptions say how to write a graph.
type ExportOptions struct {
	// Format is one of [ExportFormats]; the default is csv.
	Format string
	// Exact writes CSV cells as they are. Otherwise text that a spreadsheet would take for a formula
	// gets an apostrophe before it, which a [Reader] takes off again.
	Exact bool
}

// Export writes a graph so that a [Reader] with no options gives the same graph back, attributes,
// properties of vertices and isolated vertices included. It reads the graph twice, so while others may change it, give it
// the Reader of a transaction.
func Export(ctx context.Context, w io.Writer, g *db.Reader, options ExportOptions) (err error) {
	x := &export{ctx: ctx, graph: g}
	write := x.writeCSV
	switch options.Format {
	case "", "csv":
		if !options.Exact {
			x.needsEscape = textual.IsRiskyCell
		}
	case "jsonl":
		write = x.writeJSON
	case "parquet":
		write = x.writeParquet
	case "graphml":
		write, x.needsEscape = x.writeGraphML, func(text string) bool {
			return textual.HasControls(text) || strings.TrimSpace(text) != text || strings.ContainsAny(text, "\ufffe\uffff")
		}
	case "dot":
		write, x.needsEscape = x.writeDOT, func(text string) bool { return textual.HasControls(text) || strings.ContainsAny(text, "\\\ufffd") }
	default:
		return fmt.Errorf("%w: unknown format %q; choose one of %s", scan.ErrBadOption, options.Format, strings.Join(ExportFormats(), ", "))
	}
	x.Info, err = g.Info()
	if err != nil {
		return err
	}
	if err := x.survey(); err != nil {
		return err
	}
	x.out = bufio.NewWriterSize(w, 64<<10)
	if err := write(); err != nil {
		return err
	}
	return x.out.Flush()
}

// export is the writing of one graph. Its rows have the ends, the attributes of edges, the properties
// of vertices, and then the markers.
type export struct {
	db.Info
	ctx   context.Context
	graph *db.Reader
	out   *bufio.Writer

	needsEscape func(string) bool // text that the format cannot hold as it is; nil for none
	escaped     bool              // the graph has such text
	isolated    []string
	headerLike  bool // an edge could be taken for the header, or the header for an edge
	fractional  bool // a time is not a whole number
	nanoseconds bool // a time is finer than microseconds
	// marked is set if a reader must know the file for an export: its values are computed already, it has keys, its names would be doubted, or
	// its times have one of the LongUnits. The mark is KindColumn, or in a document EscapedColumn.
	marked     bool
	attributes []exportedColumn
}

type exportedColumn struct {
	name string
	cell func(*db.Edge) string
}

// survey finds out which columns are needed.
func (x *export) survey() error {
	timeName, known := map[time.Duration]string{0: "time", time.Millisecond: "time_ms", time.Microsecond: "time_us", time.Nanosecond: "time_ns"}[x.TimeUnit]
	for name, unit := range table.LongUnits {
		if unit == x.TimeUnit {
			timeName, known, x.marked = name, true, x.WithTime > 0
		}
	}
	if table.HasRecipe(&x.Schema) || x.Keyed {
		x.marked = true
	}
	if !known {
		timeName, x.TimeUnit = "time", time.Second
	}
	add := func(wanted bool, name string, cell func(*db.Edge) string) {
		if wanted {
			x.attributes = append(x.attributes, exportedColumn{name, cell})
		}
	}
	add(x.WithTime > 0, timeName, func(e *db.Edge) string { return FormatTime(e.Time, x.TimeUnit) })
	add(x.WithAmount > 0, "amount", func(e *db.Edge) string { return e.Amount })
	add(x.WithLabel > 0, "label", func(e *db.Edge) string { return e.Label })
	add(x.Keyed, table.KeyColumn, func(e *db.Edge) string { return e.Key })
	add(x.Columns["key"] == db.KeyOfEnds, table.KeyOfEndsColumn, func(e *db.Edge) string {
		if e.To == "" {
			return ""
		}
		return db.KeyOfEnds
	})
	for _, name := range x.Properties {
		add(true, table.PropertyPrefix+name, func(e *db.Edge) string { return e.Properties[name] })
	}

	inspect := func(text string) { x.escaped = x.escaped || (x.needsEscape != nil && x.needsEscape(text)) }
	touched := map[string]bool{}
	hasDebits, hasTime, mayBeDays := false, false, false // a reader might ask about the signs, or the first time
	for e, err := range x.graph.Edges(x.ctx) {
		if err != nil {
			return err
		}
		touched[e.From], touched[e.To] = true, true
		x.fractional = x.fractional || (x.TimeUnit > 0 && !e.Time.IsZero() && e.Time.UnixNano()%int64(x.TimeUnit) != 0)
		hasDebits = hasDebits || strings.HasPrefix(e.Amount, "-")
		if !hasTime && !e.Time.IsZero() {
			hasTime, mayBeDays = true, table.MayBeDayNumber(float64(e.Time.Unix()))
		}
		x.nanoseconds = x.nanoseconds || tabular.NeedsNanoseconds(e.Time)
		x.marked = x.marked || strings.TrimSpace(e.Label) != e.Label
		inspect(e.Label)
		inspect(e.Key)
		for _, value := range e.Properties {
			inspect(value)
		}
	}
	for _, name := range slices.Concat(x.Properties, x.VertexProperties) {
		inspect(name)
	}
	var names []string
	for v, err := range x.graph.VertexProperties(x.ctx) {
		if err != nil {
			return err
		}
		for _, value := range v.Properties {
			inspect(value)
		}
		name := v.Name
		names = append(names, name)
		x.marked = x.marked || table.IsDoubtfulName(name)
		x.headerLike = x.headerLike || name == "from" || name == "to"
		inspect(name)
		if !touched[name] {
			x.isolated = append(x.isolated, name)
		}
	}
	for _, twins := range lookalike.FindTwins(names, areOneParty) {
		x.marked = x.marked || twins.IsGrave
	}
	x.marked = x.marked || hasDebits || (x.TimeUnit == time.Second && mayBeDays)
	return nil
}

// escape writes text so that file.unescape restores it.
func (x *export) escape(text string) string {
	if x.escaped && (x.needsEscape(text) || strings.HasPrefix(text, "'")) {
		return textual.Escape(text)
	}
	return text
}

func (x *export) columnName(c exportedColumn) string {
	if name, isProperty := strings.CutPrefix(c.name, table.PropertyPrefix); isProperty {
		return table.PropertyPrefix + x.escape(name)
	}
	return c.name
}

func (x *export) needsKind() bool {
	return x.Undirected || len(x.isolated) > 0 || x.headerLike || x.marked || len(x.VertexProperties) > 0
}

func (x *export) header() []string {
	header := []string{"from", "to"}
	for _, c := range x.attributes {
		header = append(header, x.columnName(c))
	}
	for _, name := range x.VertexProperties {
		header = append(header, table.VertexPrefix+x.escape(name))
	}
	if x.needsKind() {
		header = append(header, table.KindColumn)
	}
	return header
}

// rowVisitor is given a row, which is valid only during the call. The edge of a vertex's row has no To.
type rowVisitor func(e *db.Edge, cells []string) error

// eachRow visits the edges, then the vertices that need a row.
func (x *export) eachRow(visit rowVisitor) error {
	if err := x.eachEdgeRow(visit); err != nil {
		return err
	}
	return x.eachVertexRow(visit)
}

func (x *export) eachEdgeRow(visit rowVisitor) error {
	var cells []string
	for e, err := range x.graph.Edges(x.ctx) {
		if err == nil {
			cells = x.appendCells(cells[:0], &e, nil, "directed", "undirected")
			err = visit(&e, cells)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// eachVertexRow visits the vertices that are isolated or have properties. If the graph knows a property
// it also visits the first vertex, whose row can name those that no vertex has.
func (x *export) eachVertexRow(visit rowVisitor) error {
	if len(x.isolated)+len(x.VertexProperties) == 0 {
		return nil
	}
	var cells []string
	for v, err := range x.graph.VertexProperties(x.ctx) {
		_, isolated := slices.BinarySearch(x.isolated, v.Name)
		namesProperties := cells == nil && len(x.VertexProperties) > 0
		if err == nil && (isolated || namesProperties || len(v.Properties) > 0) {
			e := &db.Edge{From: v.Name}
			cells = x.appendCells(cells[:0], e, v.Properties, "vertex", "undirected vertex")
			err = visit(e, cells)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// appendCells appends a row's cells. Its kind cell, if it has one, is directed or undirected as the graph is.
func (x *export) appendCells(cells []string, e *db.Edge, ofVertex map[string]string, directed, undirected string) []string {
	cells = append(cells, x.escape(e.From), x.escape(e.To))
	for _, c := range x.attributes {
		cells = append(cells, x.escape(c.cell(e)))
	}
	for _, name := range x.VertexProperties {
		cells = append(cells, x.escape(ofVertex[name]))
	}
	if x.Undirected {
		return append(cells, undirected)
	}
	if x.needsKind() {
		return append(cells, directed)
	}
	return cells
}
