package table

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// Table turns rows into edges, whatever format they came from.
// Whatever one row can change for those after it must be part of [learntState].
type Table struct {
	*Columns
	file        *File
	FirstLine   int64 // of the rows that are edges
	Width       int   // cells that a row should have
	commonWidth int   // cells that most rows have; more than width if they end with a delimiter
	Bipartite   bool
	workspace   workspace

	targetMarks string // those of comments with which a target starts

	started    bool // a row has been added
	size       *sizeLine
	ragged     bool // notice has been given of a row with more cells
	oddComment bool // notice has been given of a comment that looks like a row
	timed      bool
	Currencies currencyWatch
	Blank      [roles]int64 // rows whose cell was empty

	marker       *scan.Row // held back, since it is no edge if it is the last
	minusIsName  bool      // an edge has -1 at an end, so a last row of -1 is an edge too
	NeedsTargets bool      // the format declares vertices in another way, so a row without a target is bad
	inChunk      bool      // the table is a copy that parses ahead
	FirstVertex  int64     // the line of the first row without a target
	HasVertices  bool      // a row's kind has said that it is a vertex
}

// NewTable finds the header and the columns in a sample of rows. It ignores the first dropped of them,
// which are known not to be edges.
func (f *File) NewTable(sample []scan.Row, dropped int) (*Table, error) {
	if f.Side != nil {
		return f.newSideTable(sample[dropped:])
	}
	t := &Table{file: f, FirstLine: 1}
	f.table = t
	if dropped > 0 {
		t.FirstLine = sample[dropped-1].Line + 1
	}
	sample = t.withoutEndMarker(sample[dropped:])
	header := scan.Row{Cells: f.inheritedHeader(sample)}
	if header.Cells == nil {
		at, err := f.chooseHeader(sample)
		if err != nil {
			return nil, err
		}
		if at > 0 {
			f.Notify(sample[0].Line, "left out the text above the header on line %d", sample[at].Line)
		}
		if at >= 0 {
			header, sample = sample[at], sample[at+1:]
			t.FirstLine = header.LastLine() + 1
		}
	}
	t.commonWidth = scan.UsualWidth(sample)
	t.Width = cmp.Or(len(header.Cells), max(2, t.commonWidth))
	f.Escaped = slices.Contains(header.Cells, EscapedColumn)
	var err error
	t.Columns, err = f.assignColumns(header.Cells, header.Line, sample)
	if err == nil {
		t.targetMarks = commentMarks(cellsAt(sample, t.At[TargetRole]))
	}
	if err == nil && header.Line == 0 && header.Cells != nil && (t.Width > 2 || t.At[SourceRole] != 0) {
		f.Notify(0, "there is no header, so the columns are taken to be as before: %s; %v if they are not",
			Excerpt(header.Cells), message.Option("Header").Set("false"))
	}
	return t, err
}

// TableWith returns the table for a format that names its columns itself.
func (f *File) TableWith(header []string, sample []scan.Row) (*Table, error) {
	if f.Side != nil {
		return f.sideTableWith(scan.Row{Cells: header}, sample)
	}
	c, err := f.assignColumns(header, 0, sample)
	f.table = &Table{Columns: c, file: f, Width: len(header)}
	return f.table, err
}

// Add hands on the edge in a row.
func (t *Table) Add(r scan.Row) error {
	f := t.file
	first := !t.started
	t.started = true
	if first && t.header == nil && !t.keyOnly && !f.Live && f.Header == nil && f.Side == nil {
		t.size = newSizeLine(r)
		if t.size != nil {
			return nil
		}
	}
	if t.marker != nil {
		if err := t.releaseMarker(); err != nil {
			return err
		}
	}
	if !first && (t.size != nil || mayStartMarker(r.Cells)) && t.holdMarker(r) {
		return nil
	}
	if f.Live && hasMinusAtAnEnd(r) { // a stream has no sample to learn this from
		t.minusIsName = true
	}
	if t.size != nil && !t.size.observe(r) {
		if err := t.releaseSizeLine(); err != nil {
			return err
		}
	}
	return t.Emit(r)
}

// Emit hands on the edge in a row that cannot be a size line or an end marker.
func (t *Table) Emit(r scan.Row) error {
	f := t.file
	if len(r.Cells) != t.Width {
		if err := t.checkWidth(r); err != nil {
			return err
		}
	}
	for i := 0; f.Escaped && i < len(r.Cells); i++ {
		r.Cells[i] = f.Unescape(r.Cells[i])
	}
	if f.Side != nil {
		return t.takeSideRow(r)
	}
	if len(t.header) > 0 && r.Cells[0] == t.header[0] && t.skipRepeatedHeader(r) {
		return nil
	}
	if t.id >= 0 {
		f.digest = t.digestOf(r)
	}
	if t.Computed != nil {
		var err error
		r, err = t.withComputed(r)
		if err != nil {
			return err
		}
	}
	f.Line = r.Line
	if t.keyOnly {
		return t.emitKey(r)
	}
	if target := r.Cells[t.At[TargetRole]]; target != "" && target[0] == '[' {
		if names, isList := t.listedTargets(r); isList {
			return t.emitToEach(r, TargetRole, names)
		}
	}
	if r.Kinds != nil {
		if names, isList := t.listedSources(r); isList {
			return t.emitToEach(r, SourceRole, names)
		}
	}
	return t.emitEdge(r)
}

// emitEdge is for a row that has all its cells, and one target.
func (t *Table) emitEdge(r scan.Row) error {
	f := t.file
	e := db.Edge{From: r.Cells[t.At[SourceRole]], To: r.Cells[t.At[TargetRole]]}
	if t.kind >= 0 {
		if vertex, err := t.readKind(r); vertex || err != nil {
			if err == nil {
				f.surplus++
			}
			return err
		}
	}
	if names := &f.Graph.names; t.doubtsNames && (names.mayBeOdd(e.From) || names.mayBeOdd(e.To) || t.Parts[SourceRole] != nil || t.Parts[TargetRole] != nil) {
		if err := t.judgeEnds(r, &e); err != nil {
			return err
		}
	}
	if e.From == "" || e.To == "" || max(len(e.From), len(e.To)) > db.MaxNameLength {
		if t.namesVertex(r, e) {
			return t.addVertexRow(r, e.From)
		}
		return t.badEnd(r, e)
	}
	if r.Kinds != nil || t.arrow != "" {
		if err := t.checkEnds(r); err != nil {
			return err
		}
	}
	if t.Bipartite {
		e.From, e.To = "L"+e.From, "R"+e.To
	}
	if t.key != nil || t.keyOfEnds {
		if err := t.readKey(r, &e); err != nil {
			return err
		}
	}
	if t.attributed {
		if err := t.readAttributes(r, &e); err != nil {
			return err
		}
	}
	if t.amountBack >= 0 {
		return t.yieldBothWays(r, e)
	}
	return f.yield(e)
}

func (f *File) yield(e db.Edge) error {
	if f.digest != 0 && f.Graph.rows != nil {
		if err := f.checkRepeat(f.digest); err != nil {
			return err
		}
	}
	f.Summary.Edges++
	if !f.Yield(e, nil) {
		return scan.ErrStopped
	}
	return nil
}

// yieldBothWays hands on an edge and the one back, or neither if the row is bad.
func (t *Table) yieldBothWays(r scan.Row, e db.Edge) (err error) {
	back := e
	back.From, back.To, back.Amount = e.To, e.From, r.Cells[t.amountBack]
	back.Key = t.keyBack(&e)
	back.Properties = maps.Clone(e.Properties)
	switch {
	case IsMissing(back.Amount):
		back.Amount = ""
		t.Blank[amountRole]++
	case r.Kind(t.amountBack) != scan.NumberCell:
		back.Amount, err = t.amounts.Parse(back.Amount)
	}
	if err != nil {
		return t.file.Fault(scan.ErrBadRow, r.Line, "the amount %.40q of the edge back %v", r.Cells[t.amountBack], err)
	}
	if t.currency >= 0 && back.Amount != "" {
		back.Amount, err = t.convert(r, back.Amount)
	}
	if err == nil {
		err = t.file.yield(e)
	}
	if err != nil {
		return err
	}
	t.file.surplus--
	return t.file.yield(back)
}

// skipRepeatedHeader reports whether a row is the header again, as where files were joined.
func (t *Table) skipRepeatedHeader(r scan.Row) bool {
	f := t.file
	repeats := slices.Equal(r.Cells, t.header) && f.Summary.Delimiter != 0 && !f.Escaped && f.Header == nil
	if repeats {
		f.Notify(r.Line, "left out a repeat of the header")
	}
	return repeats
}

// readKind handles the column that says whether a row is a vertex, or which kind of edge.
func (t *Table) readKind(r scan.Row) (vertex bool, err error) {
	f := t.file
	switch kind := strings.ToLower(r.Cells[t.kind]); kind {
	case "":
		return false, nil
	case "directed", "undirected":
		return false, f.DeclareDirection(r.Line, kind == "undirected")
	case "vertex", "undirected vertex":
		if name := r.Cells[t.At[SourceRole]]; name != "" {
			t.HasVertices = true
			f.Graph.Declared = append(f.Graph.Declared, strings.Clone(name))
			return true, cmp.Or(f.DeclareDirection(r.Line, kind != "vertex"), t.readVertexProperties(r, name))
		}
		return true, t.badEnd(r, db.Edge{})
	}
	return false, f.Fault(scan.ErrBadRow, r.Line, "%s is %.40q, not Directed or Undirected", t.Name(t.kind), r.Cells[t.kind])
}

func (t *Table) readVertexProperties(r scan.Row, name string) error {
	var attributes []scan.Attribute
	for _, k := range t.ofVertices {
		if k.at < len(r.Cells) {
			attributes = append(attributes, scan.Attribute{Name: k.name, Value: r.Cells[k.at]})
		}
	}
	return t.file.AddGraphVertex(r.Line, name, attributes)
}

// finish ends the table after its last row.
func (t *Table) finish() error {
	if t.size != nil {
		holds := t.size.holds()
		if holds && (t.marker != nil || !t.size.couldBeEdge()) && t.file.Like == nil { // a graph may have these vertices
			t.file.Notify(t.size.Line, "left out the first line, which gives the numbers of vertices and edges; %v if it is an edge",
				message.Option("Header").Set("false"))
		} else {
			if holds && t.file.Like == nil && t.file.Source == "" {
				return t.file.Fault(scan.ErrAmbiguous, t.size.Line, "%s may be an edge, or the numbers of vertices and edges; %v to leave it out, or %v",
					Excerpt(t.size.Cells), message.Option("Header").Set("true"), message.Option("Header").To("false"))
			}
			if holds {
				t.file.Notify(t.size.Line, "read as an edge, though it equals the numbers of vertices and edges; %v to leave it out",
					message.Option("Header").Set("true"))
			}
			if err := t.releaseSizeLine(); err != nil {
				return err
			}
		}
	}
	t.rememberCurrencies()
	t.reportMarker()
	t.reportVertexRows()
	for r := TimeRole; r < roles; r++ {
		if n := t.Blank[r]; n == 1 {
			t.file.Notify(0, "1 edge has no %s, so no rule on the %[1]s will select it", r)
		} else if n > 1 {
			t.file.Notify(0, "%d edges have no %s, so no rule on the %[2]s will select them", n, r)
		}
	}
	if t.HasVertices || t.Blank[TargetRole] > 0 {
		return nil
	}
	return t.file.RequireGoodRow()
}

// releaseSizeLine reads the row that was held back as an edge after all.
func (t *Table) releaseSizeLine() error {
	held := t.size.Row
	t.size = nil
	return t.file.Tolerate(t.Emit(held))
}
