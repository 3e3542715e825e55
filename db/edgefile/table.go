package edgefile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
)

// table turns rows into edges, whatever format they came from.
// Whatever one row can change for those after it must be part of [knowledge].
type table struct {
	*columns
	file        *file
	firstLine   int64 // of the rows that are edges
	width       int   // cells that a row should have
	commonWidth int   // cells that most rows have; more than width if they end with a delimiter
	bipartite   bool
	escaped     bool // the header has escapedColumn
	workspace   workspace

	started    bool // a row has been added
	size       *sizeLine
	ragged     bool // notice has been given of a row with more cells
	oddComment bool // notice has been given of a comment that looks like a row
	timed      bool
	currencies currencyWatch
	blank      [roles]int64 // rows whose cell was empty

	marker       *row  // held back, since it is no edge if it is the last
	minusIsName  bool  // an edge has -1 at an end, so a last row of -1 is an edge too
	needsTargets bool  // the format declares vertices in another way, so a row without a target is bad
	inChunk      bool  // the table is a copy that parses ahead
	firstVertex  int64 // the line of the first row without a target
	hasVertices  bool  // a row's kind has said that it is a vertex
}

// newTable finds the header and the columns in a sample of rows. It ignores the first dropped of them,
// which are known not to be edges.
func (f *file) newTable(sample []row, dropped int) (*table, error) {
	if f.side != nil {
		return f.newSideTable(sample[dropped:])
	}
	t := &table{file: f, firstLine: 1}
	if dropped > 0 {
		t.firstLine = sample[dropped-1].line + 1
	}
	sample = t.withoutEndMarker(sample[dropped:])
	header := row{cells: f.inheritedHeader(sample)}
	if header.cells == nil {
		at, err := f.chooseHeader(sample)
		if err != nil {
			return nil, err
		}
		if at > 0 {
			f.notice(sample[0].line, "left out the text above the header on line %d", sample[at].line)
		}
		if at >= 0 {
			header, sample = sample[at], sample[at+1:]
			t.firstLine = header.lastLine() + 1
		}
	}
	t.commonWidth = usualWidth(sample)
	t.width = cmp.Or(len(header.cells), max(2, t.commonWidth))
	f.escaped = slices.Contains(header.cells, escapedColumn)
	t.escaped = f.escaped
	var err error
	t.columns, err = f.assignColumns(header.cells, header.line, sample)
	if err == nil && header.line == 0 && header.cells != nil && (t.width > 2 || t.at[sourceRole] != 0) {
		f.notice(0, "there is no header, so the columns are taken to be as before: %s; set Options.Header to false if they are not", excerpt(header.cells))
	}
	return t, err
}

// tableWith returns the table for a format that names its columns itself.
func (f *file) tableWith(header []string, sample []row) (*table, error) {
	if f.side != nil {
		return f.sideTableWith(row{cells: header}, sample)
	}
	c, err := f.assignColumns(header, 0, sample)
	return &table{columns: c, file: f, width: len(header), escaped: f.escaped}, err
}

// add hands on the edge in a row.
func (t *table) add(r row) error {
	f := t.file
	first := !t.started
	t.started = true
	if first && t.header == nil && !f.Live && f.Header == nil && f.side == nil {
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
	if !first && (t.size != nil || mayStartMarker(r.cells)) && t.holdMarker(r) {
		return nil
	}
	if t.size != nil && !t.size.observe(r) {
		if err := t.releaseSizeLine(); err != nil {
			return err
		}
	}
	return t.emit(r)
}

func (t *table) emit(r row) error {
	f := t.file
	if len(r.cells) != t.width {
		if err := t.checkWidth(r); err != nil {
			return err
		}
	}
	for i := 0; t.escaped && i < len(r.cells); i++ {
		r.cells[i] = f.unescape(r.cells[i])
	}
	if f.side != nil {
		return t.takeSideRow(r)
	}
	if len(t.header) > 0 && r.cells[0] == t.header[0] && t.skipRepeatedHeader(r) {
		return nil
	}
	if t.computed != nil {
		var err error
		r, err = t.withComputed(r)
		if err != nil {
			return err
		}
	}
	e := db.Edge{From: r.cells[t.at[sourceRole]], To: r.cells[t.at[targetRole]]}
	if t.kind >= 0 {
		if vertex, err := t.readKind(r); vertex || err != nil {
			return err
		}
	}
	if e.From == "" || e.To == "" || max(len(e.From), len(e.To)) > db.MaxNameLength {
		if t.namesVertex(r, e) {
			return t.addVertexRow(r, e.From)
		}
		return t.badEnd(r, e)
	}
	if r.kinds != nil || t.arrow != "" {
		if err := t.checkEnds(r); err != nil {
			return err
		}
	}
	if t.bipartite {
		e.From, e.To = "L"+e.From, "R"+e.To
	}
	if t.attributed {
		if err := t.readAttributes(r, &e); err != nil {
			return err
		}
	}
	f.summary.Edges++
	if !f.yield(e, nil) {
		return errStopped
	}
	return nil
}

// skipRepeatedHeader reports whether a row is the header again, as where files were joined.
func (t *table) skipRepeatedHeader(r row) bool {
	f := t.file
	repeats := slices.Equal(r.cells, t.header) && f.summary.Delimiter != 0 && !t.escaped && f.Header == nil
	if repeats {
		f.notice(r.line, "left out a repeat of the header")
	}
	return repeats
}

// readKind handles the column that says whether a row is a vertex, or which kind of edge.
func (t *table) readKind(r row) (vertex bool, err error) {
	f := t.file
	switch kind := strings.ToLower(r.cells[t.kind]); kind {
	case "":
		return false, nil
	case "directed", "undirected":
		return false, f.declareDirection(r.line, kind == "undirected")
	case "vertex", "undirected vertex":
		if name := r.cells[t.at[sourceRole]]; name != "" {
			t.hasVertices = true
			f.reader.vertices = append(f.reader.vertices, strings.Clone(name))
			return true, cmp.Or(f.declareDirection(r.line, kind != "vertex"), t.readVertexProperties(r, name))
		}
		return true, t.badEnd(r, db.Edge{})
	}
	return false, f.fault(errBadRow, r.line, "%s is %.40q, not Directed or Undirected", t.name(t.kind), r.cells[t.kind])
}

func (t *table) readVertexProperties(r row, name string) error {
	var attributes []attribute
	for _, k := range t.ofVertices {
		if k.at < len(r.cells) {
			attributes = append(attributes, attribute{k.name, r.cells[k.at]})
		}
	}
	return t.file.addGraphVertex(r.line, name, attributes)
}

// finish ends the table after its last row.
func (t *table) finish() error {
	if t.size != nil {
		holds := t.size.holds()
		if holds && (t.marker != nil || !t.size.couldBeEdge()) && t.file.Like == nil { // a graph may have these vertices
			t.file.notice(t.size.line, "left out the first line, which gives the numbers of vertices and edges; set Options.Header to false if it is an edge")
		} else {
			if holds {
				t.file.notice(t.size.line, "read as an edge, though it equals the numbers of vertices and edges; set Options.Header to true to leave it out")
			}
			if err := t.releaseSizeLine(); err != nil {
				return err
			}
		}
	}
	t.rememberCurrencies()
	t.reportMarker()
	t.reportVertexRows()
	for r := timeRole; r < roles; r++ {
		if n := t.blank[r]; n == 1 {
			t.file.notice(0, "1 edge has no %s, so no rule on the %[1]s will select it", r)
		} else if n > 1 {
			t.file.notice(0, "%d edges have no %s, so no rule on the %[2]s will select them", n, r)
		}
	}
	if t.hasVertices || t.blank[targetRole] > 0 {
		return nil
	}
	return t.file.requireGoodRow()
}

// releaseSizeLine reads the row that was held back as an edge after all.
func (t *table) releaseSizeLine() error {
	held := t.size.row
	t.size = nil
	return t.file.tolerate(t.emit(held))
}
