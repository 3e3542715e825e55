package edgefile

import (
	"maps"
	"slices"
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
				return d.file.fault(errBadFile, r.line, "the edges have more than %d different attributes", mostAttributes)
			}
		}
		added := max(0, at+3-len(r.cells))
		d.cells += int64(added)
		if d.cells > spareCells+cellsPerByte*d.lines.size {
			return d.file.fault(errBadFile, r.line, "the edges times their attributes are more than %d, plus %d for each byte of text", spareCells, cellsPerByte)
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
			return f.fault(errBadFile, 0, "a vertex has no name, or one longer than %d bytes", db.MaxNameLength)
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
		return nil, f.fault(errBadFile, line, "the file claims %d vertices, of which more than %d would have no edge and no name", n, maxUnnamed)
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
		return "", f.fault(errBadRow, line, "%.40q is not a vertex from 1 to %d", text, n)
	}
	if text[0] == '0' || text[0] == '+' {
		return strconv.FormatInt(number, 10), nil
	}
	return text, nil
}

// vertexDeclaration is what a document says about one vertex. Of two attributes with one name the
// later holds, and its own come after the defaults. Many declarations may share their defaults.
type vertexDeclaration struct {
	line          int64
	id            string
	defaults, own []attribute
}

// describeVertex notes attributes of a vertex, which become its properties. Every format that has
// such attributes hands them over here.
func (d *document) describeVertex(v vertexDeclaration) {
	d.declarations = append(d.declarations, v)
}

// emitVertexProperties hands on the attributes of vertices. What is wrong with them is only a notice,
// since nobody asked for them and the edges are sound.
func (d *document) emitVertexProperties(name func(id string) string) {
	f := d.file
	if !d.vertexAttributesFit() {
		f.notice(0, "the attributes of vertices are left out: there are more than %d different ones, or too many for a file of this size", mostAttributes)
		return
	}
	faults := 0
	var attributes []attribute
	values := map[string]string{}
	for _, v := range d.declarations {
		clear(values)
		if label := d.labels[v.id]; label != "" && label != name(v.id) {
			values["label"] = label
		}
		for _, a := range slices.Concat(v.defaults, v.own) {
			values[f.unescape(a.name)] = f.unescape(a.value)
		}
		attributes = attributes[:0]
		for _, property := range slices.Sorted(maps.Keys(values)) {
			attributes = append(attributes, attribute{property, values[property]})
		}
		err := f.addGraphVertex(v.line, f.unescape(name(v.id)), attributes)
		if err == nil {
			continue
		}
		faults++
		if faults == 1 {
			f.reader.notice("left out the attributes at %v", err)
		}
	}
	if faults > 1 {
		f.notice(0, "left out the attributes of %d vertices in all", faults)
	}
}

// vertexAttributesFit reports whether the vertices times their attributes are within the bounds that
// hold for edges. A graph keeps a column for each property, however few vertices have it.
func (d *document) vertexAttributesFit() bool {
	mostCells := spareCells + cellsPerByte*d.lines.size
	names := map[string]bool{}
	defaults := int64(0)
	for _, v := range d.declarations {
		for _, a := range slices.Concat(v.defaults, v.own) {
			names[a.name] = true
		}
		defaults += int64(len(v.defaults))
		cells := int64(len(names)) * int64(len(d.vertices))
		if len(names) > mostAttributes || max(cells, defaults) > mostCells {
			return false
		}
	}
	return true
}
