package edgefile

import (
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db"
)

// document is a graph from a format that declares its vertices and gives edges named attributes.
// It is held whole, since names and attributes may be declared after their use.
type document struct {
	file       *file
	vertices   []string          // their ids
	labels     map[string]string // by id
	attributes []string
	positions  map[string]int // in attributes
	rows       []row          // the ids of the ends, then the attributes
	guarded    bool           // it has the mark escapedColumn
	lines      *lineReader
	cells      int64 // for attributes, in all rows

	declarations []vertexDeclaration
}

func (f *file) newDocument(lines *lineReader) *document {
	return &document{file: f, lines: lines, labels: map[string]string{}, positions: map[string]int{}}
}

// attribute is a name and a value of an edge or a vertex.
type attribute struct{ name, value string }

func (d *document) addEdge(line int64, from, to string, attributes ...attribute) error {
	d.rows = append(d.rows, row{line: line, cells: []string{from, to}})
	return d.setAttributes(&d.rows[len(d.rows)-1], attributes)
}

func (d *document) setAttributes(r *row, attributes []attribute) error {
	for _, a := range attributes {
		at, known := d.positions[a.name]
		if !known {
			at = len(d.attributes)
			d.attributes = append(d.attributes, strings.Clone(a.name))
			d.positions[d.attributes[at]] = at
			if at >= mostAttributes {
				return d.file.fault(ErrBadFile, r.line, "the edges have more than %d different attributes", mostAttributes)
			}
		}
		added := max(0, at+3-len(r.cells))
		d.cells += int64(added)
		if d.cells > spareCells+cellsPerByte*d.lines.size {
			return d.file.fault(ErrBadFile, r.line, "the edges times their attributes are more than %d, plus %d for each byte of text", spareCells, cellsPerByte)
		}
		r.cells = append(r.cells, make([]string, added)...)
		r.cells[at+2] = a.value
	}
	return nil
}

const mostAttributes = 1024

// A default gives every edge an attribute at no cost in text, so the cells of a document are bounded
// by its size.
const (
	spareCells   = 1 << 22
	cellsPerByte = 8
)

// namer returns a function from ids to names. Labels are names if they keep all vertices apart.
func (d *document) namer() func(id string) string {
	name := func(id string) string {
		if label := d.labels[id]; label != "" {
			return label
		}
		return id
	}
	owners := map[string]string{}
	for i := 0; i < len(d.vertices) && len(d.labels) > 0; i++ {
		id := d.vertices[i]
		if owner, taken := owners[name(id)]; taken && owner != id {
			d.file.notice(0, "two vertices are labelled %.40q, so all are named by their ids", name(id))
			return func(id string) string { return id }
		}
		owners[name(id)] = id
	}
	return name
}

// emit hands on the edges and declares the vertices.
func (d *document) emit() error {
	f, name := d.file, d.namer()
	f.Source, f.Target = "source", "target"
	header := append([]string{f.Source, f.Target}, d.attributes...)
	if len(d.rows) == 0 {
		f.Time, f.Amount, f.Label, f.Currency, f.Keep = "", "", "", "", nil
	}
	f.escaped, f.exported = d.guarded, d.guarded
	t, err := f.tableWith(header, d.rows[:min(len(d.rows), mostSampled)])
	if err != nil {
		return err
	}
	t.needsTargets = true
	cells := make([]string, len(header))
	for _, r := range d.rows {
		n := copy(cells, r.cells)
		clear(cells[n:])
		cells[0], cells[1] = name(cells[0]), name(cells[1])
		if err := f.tolerate(t.emit(row{line: r.line, cells: cells})); err != nil {
			return err
		}
	}
	for _, id := range d.vertices {
		vertex := f.unescape(name(id))
		if vertex == "" || len(vertex) > db.MaxNameLength {
			return f.fault(ErrBadFile, 0, "a vertex has no name, or one longer than %d bytes", db.MaxNameLength)
		}
		f.reader.vertices = append(f.reader.vertices, vertex)
	}
	d.emitVertexProperties(name)
	return t.finish()
}

// maxUnnamed is the most vertices that a file may declare by a count alone, beyond those that its
// edges could account for.
const maxUnnamed = 1 << 22

// numberVertices declares the vertices 1 to n of a file with so many rows.
func (f *file) numberVertices(line, n, rows int64) ([]string, error) {
	if n > maxUnnamed+2*rows {
		return nil, f.fault(ErrBadFile, line, "the file claims %d vertices, of which more than %d would have no edge and no name", n, maxUnnamed)
	}
	ids := make([]string, n)
	for i := range ids {
		ids[i] = strconv.Itoa(i + 1)
	}
	return ids, nil
}

// vertexNumber checks a reference to one of the vertices 1 to n, and writes it plainly.
func (f *file) vertexNumber(line int64, text string, n int64) (string, error) {
	number, err := strconv.ParseInt(text, 10, 64)
	if err != nil || number < 1 || number > n {
		return "", f.fault(ErrBadRow, line, "%.40q is not a vertex from 1 to %d", text, n)
	}
	if text[0] == '0' || text[0] == '+' {
		return strconv.FormatInt(number, 10), nil
	}
	return text, nil
}

func isZero(number string) bool {
	x, err := strconv.ParseFloat(number, 64)
	return err == nil && x == 0
}
