package table

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// idNames are the usual names of the column that names a vertex, as fold writes them, best first.
// An id is better than a name, which several vertices may share.
const idNames = "id nodeid vertexid accountid acctid node vertex accountnumber account acct iban address addr userid user name"

// vertexTable is the reading of a table that has a row for each vertex.
type vertexTable struct {
	file       *File
	idSpec     string // as in [Options.VertexID]
	columns    *Columns
	id         []int // the columns that make the name
	properties []keptColumn
	attributes []scan.Attribute // of the row being read
}

// ReadVertexTable has read take in a table of vertices. isAlone says that there are no files of edges.
func (r *Gathering) ReadVertexTable(name string, isAlone bool, read func(*File) error) (scan.Summary, error) {
	t := &vertexTable{idSpec: r.options.VertexID}
	f := r.newSideFile(name, t)
	t.file = f
	f.SkipBadRows = r.options.SkipBadRows
	if isAlone { // there is no other file that these could describe
		f.Format, f.Delimiter, f.Sheet, f.NoComments = r.options.Format, r.options.Delimiter, r.options.Sheet, r.options.NoComments
	}
	err := read(f)
	if err == nil && f.Summary.Vertices == 0 {
		f.Notify(0, "the table has no vertices")
	}
	return f.Summary, err
}

func (t *vertexTable) NamesColumns(cells []string) bool {
	if t.idSpec != "" && !isPositional(t.idSpec) {
		return t.file.HasColumns(t.idSpec, cells)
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
	if at > 0 && slices.Contains([]string{"name", "address", "addr", "user"}, Fold(header[at])) && endsInID(header[0]) {
		return 0
	}
	return at
}

func endsInID(name string) bool {
	return slices.ContainsFunc([]string{"_id", " id", "-id", "Id", "ID"}, func(end string) bool { return strings.HasSuffix(name, end) })
}

// isHeader refuses a first row that looks like a vertex, since properties need names.
func (t *vertexTable) isHeader(first scan.Row, below []scan.Row) (bool, error) {
	for at, cell := range first.Cells {
		if amounttext.IsNumber(cell) || timetext.IsDate(cell) || slices.Contains(cellsAt(below, at), cell) {
			return false, t.file.Fault(scan.ErrBadFile, first.Line, "%s looks like a vertex, and a table of vertices needs a header; add one such as id,risk, or if this is one, %v",
				Excerpt(first.Cells), message.Option("VertexID").Set("a column"))
		}
	}
	return true, nil
}

func (t *vertexTable) begin(c *Columns, _ []scan.Row) error {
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
	f.Summary.Columns = map[string]string{"vertex": c.joinedName(t.id)}
	t.properties = nil
	for at, name := range c.propertyNames()[:c.width] {
		isName := len(t.id) == 1 && at == t.id[0]
		if isName || name == EscapedColumn {
			continue
		}
		if !isPropertyName(name) {
			return f.Fault(scan.ErrBadFile, c.HeaderLine, "the name of column %d is empty, not UTF-8, or longer than %d bytes", at+1, db.MaxNameLength)
		}
		t.properties = append(t.properties, keptColumn{at, f.Unescape(name)})
	}
	return nil
}

func (t *vertexTable) findID() (err error) {
	f, c := t.file, t.columns
	usual := idColumn(c.header)
	switch {
	case t.idSpec != "":
		t.id, err = f.findParts(c, message.Option("VertexID"), t.idSpec)
	case usual >= 0:
		t.id = []int{usual}
	case f.Summary.Format == "jsonl": // an object has no first member
		err = f.Fault(scan.ErrAmbiguous, 0, "cannot tell which of %s names the vertex; %v",
			Excerpt(c.header), message.Option("VertexID").Set("a column"))
	default:
		t.id = []int{0}
		f.Notify(c.HeaderLine, "vertices are named by the first column, %.40q; %v to choose another", c.Name(0), message.Option("VertexID").Set())
	}
	return err
}

func (t *vertexTable) take(r scan.Row) error {
	f := t.file
	if t.id == nil {
		return f.Fault(scan.ErrBadFile, r.Line, "a table of vertices needs a header, such as id,risk")
	}
	for _, at := range t.id {
		if r.Cells[at] == "" || r.Kind(at) == scan.NestedCell {
			return f.Fault(scan.ErrBadRow, r.Line, "the row names no vertex: %s is %.40q", t.columns.Name(at), r.Cells[at])
		}
	}
	name := r.Cells[t.id[0]]
	if len(t.id) > 1 {
		name = joinCells(r.Cells, t.id)
	}
	t.attributes = t.attributes[:0]
	for _, p := range t.properties {
		// A delimiter at the end of each line makes a column with no name and no values.
		isPadding := r.Cells[p.at] == "" && t.columns.header[p.at] == ""
		if r.Kind(p.at) != scan.AbsentCell && !isPadding {
			t.attributes = append(t.attributes, scan.Attribute{Name: p.name, Value: r.Cells[p.at]})
		}
	}
	if err := f.addVertex(r.Line, name, t.attributes); err != nil {
		return err
	}
	f.Summary.Vertices++
	return nil
}

// VertexID returns the option that names a vertex's column, and whether the file is a table of vertices.
func (f *File) VertexID() (spec string, ofVertices bool) {
	if t, is := f.Side.(*vertexTable); is {
		return t.idSpec, true
	}
	return "", false
}
