package edgefile

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// idNames are the usual names of the column that names a vertex, as fold writes them, best first.
// An id is better than a name, which several vertices may share.
const idNames = "id nodeid vertexid accountid acctid node vertex accountnumber account acct iban address addr userid user name"

// vertexTable is the reading of a table that has a row for each vertex.
type vertexTable struct {
	file       *file
	idSpec     string // as in [Options.VertexID]
	columns    *columns
	id         []int // the columns that make the name
	properties []keptColumn
	attributes []attribute // of the row being read
}

// readVertexTable has read take in a table of vertices. isAlone says that there are no files of edges.
func (r *gathering) readVertexTable(name string, isAlone bool, read func(*file) error) (findings, error) {
	t := &vertexTable{idSpec: r.options.VertexID}
	f := r.newSideFile(name, t)
	t.file = f
	f.SkipBadRows = r.options.SkipBadRows
	if isAlone { // there is no other file that these could describe
		f.Format, f.Delimiter, f.Sheet, f.NoComments = r.options.Format, r.options.Delimiter, r.options.Sheet, r.options.NoComments
	}
	err := read(f)
	if err == nil && f.summary.Vertices == 0 {
		f.notice(0, "the table has no vertices")
	}
	return f.summary, err
}

func (t *vertexTable) namesColumns(cells []string) bool {
	if t.idSpec != "" && !isPositional(t.idSpec) {
		return t.file.hasColumns(t.idSpec, cells)
	}
	return idColumn(cells) >= 0
}

// idColumn returns the column whose name best suits the name of a vertex, or -1.
func idColumn(header []string) int {
	isMarked := func(name string) bool { // as Gremlin and Neo4j mark theirs
		return name == "~id" || strings.HasSuffix(name, ":ID") || strings.Contains(name, ":ID(")
	}
	if at := slices.IndexFunc(header, isMarked); at >= 0 {
		return at
	}
	at := usualColumn(idNames, header)
	// In "customer_id,name,address" the usual names are those of properties.
	if at > 0 && slices.Contains([]string{"name", "address", "addr", "user"}, fold(header[at])) && endsInID(header[0]) {
		return 0
	}
	return at
}

func endsInID(name string) bool {
	return slices.ContainsFunc([]string{"_id", " id", "-id", "Id", "ID"}, func(end string) bool { return strings.HasSuffix(name, end) })
}

// isHeader refuses a first row that looks like a vertex, since properties need names.
func (t *vertexTable) isHeader(first row, below []row) (bool, error) {
	for at, cell := range first.cells {
		if isNumber(cell) || timetext.IsDate(cell) || slices.Contains(cellsAt(below, at), cell) {
			return false, t.file.fault(errBadFile, first.line, "%s looks like a vertex, and a table of vertices needs a header; "+
				"add one such as id,risk, or if this is one, set Options.VertexID to a column", excerpt(first.cells))
		}
	}
	return true, nil
}

func (t *vertexTable) begin(c *columns, _ []row) error {
	f := t.file
	if c.header == nil {
		return nil
	}
	t.columns = c
	if t.id == nil { // members that later objects bring do not change it
		if err := t.findID(); err != nil {
			return err
		}
	}
	c.needed = slices.Max(t.id) + 1
	f.summary.Columns = map[string]string{"vertex": c.joinedName(t.id)}
	t.properties = nil
	for at, name := range c.propertyNames()[:c.width] {
		isName := len(t.id) == 1 && at == t.id[0]
		if isName || name == escapedColumn {
			continue
		}
		if !isPropertyName(name) {
			return f.fault(errBadFile, c.headerLine, "the name of column %d is empty, not UTF-8, or longer than %d bytes", at+1, db.MaxNameLength)
		}
		t.properties = append(t.properties, keptColumn{at, f.unescape(name)})
	}
	return nil
}

func (t *vertexTable) findID() (err error) {
	f, c := t.file, t.columns
	usual := idColumn(c.header)
	switch {
	case t.idSpec != "":
		t.id, err = f.findParts(c, "Options.VertexID", t.idSpec)
	case usual >= 0:
		t.id = []int{usual}
	case f.summary.Format == "jsonl": // an object has no first member
		err = f.fault(errAmbiguous, 0, "cannot tell which of %s names the vertex; set Options.VertexID to a column", excerpt(c.header))
	default:
		t.id = []int{0}
		f.notice(c.headerLine, "vertices are named by the first column, %.40q; set Options.VertexID to choose another", c.name(0))
	}
	return err
}

func (t *vertexTable) take(r row) error {
	f := t.file
	if t.id == nil {
		return f.fault(errBadFile, r.line, "a table of vertices needs a header, such as id,risk")
	}
	for _, at := range t.id {
		if r.cells[at] == "" || r.kind(at) == nestedCell {
			return f.fault(errBadRow, r.line, "the row names no vertex: %s is %.40q", t.columns.name(at), r.cells[at])
		}
	}
	name := r.cells[t.id[0]]
	if len(t.id) > 1 {
		name = joinCells(r.cells, t.id)
	}
	t.attributes = t.attributes[:0]
	for _, p := range t.properties {
		// A delimiter at the end of each line makes a column with no name and no values.
		isPadding := r.cells[p.at] == "" && t.columns.header[p.at] == ""
		if r.kind(p.at) != absentCell && !isPadding {
			t.attributes = append(t.attributes, attribute{p.name, r.cells[p.at]})
		}
	}
	if err := f.addVertex(r.line, name, t.attributes); err != nil {
		return err
	}
	f.summary.Vertices++
	return nil
}

// vertexID returns the option that names a vertex's column, and whether the file is a table of vertices.
func (f *file) vertexID() (spec string, ofVertices bool) {
	if t, is := f.side.(*vertexTable); is {
		return t.idSpec, true
	}
	return "", false
}
