package format

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// Document is a graph from a format that declares its vertices and gives edges named attributes.
// It is held whole, since names and attributes may be declared after their use.
type Document struct {
	*table.File
	Vertices   []string          // their ids
	Labels     map[string]string // by id
	Attributes []string
	positions  map[string]int // in attributes
	Rows       []scan.Row     // the ids of the ends, then the attributes
	Guarded    bool           // it has the mark EscapedColumn
	lines      *scan.LineReader
	cells      int64            // for attributes, in all rows
	manyValued map[string]int64 // for some attributes, the first line at which an edge has several values

	Declarations []VertexDeclaration
	leftOut      map[string]bool // attributes of which some vertex has several values
}

// NewDocument returns an empty document. The size of the lines bounds what it may hold.
func NewDocument(f *table.File, lines *scan.LineReader) *Document {
	return &Document{File: f, lines: lines, Labels: map[string]string{}, positions: map[string]int{}, manyValued: map[string]int64{}, leftOut: map[string]bool{}}
}

// AddEdge adds an edge between two ids.
func (d *Document) AddEdge(line int64, from, to string, attributes ...scan.Attribute) error {
	d.Rows = append(d.Rows, scan.Row{Line: line, Cells: []string{from, to}})
	return d.SetAttributes(&d.Rows[len(d.Rows)-1], attributes)
}

// SetAttributes sets those of an edge's row.
func (d *Document) SetAttributes(r *scan.Row, attributes []scan.Attribute) error {
	for _, a := range attributes {
		at, known := d.positions[a.Name]
		if !known {
			at = len(d.Attributes)
			d.Attributes = append(d.Attributes, strings.Clone(a.Name))
			d.positions[d.Attributes[at]] = at
			if at >= MostAttributes {
				return d.Fault(scan.ErrBadFile, r.Line, "the edges have more than %d different attributes", MostAttributes)
			}
		}
		added := max(0, at+3-len(r.Cells))
		d.cells += int64(added)
		if d.cells > spareCells+cellsPerByte*d.lines.Size {
			return d.Fault(scan.ErrBadFile, r.Line, "the edges times their attributes are more than %d, plus %d for each byte of text", spareCells, cellsPerByte)
		}
		r.Cells = append(r.Cells, make([]string, added)...)
		r.Cells[at+2] = a.Value
	}
	return nil
}

// MostAttributes bounds the different names that the edges' attributes may have.
const MostAttributes = 1024

// A default gives every edge an attribute at no cost in text, so the cells of a document are bounded
// by its size.
const (
	spareCells   = 1 << 22
	cellsPerByte = 8
)

// namer returns a function from ids to names. Labels are names if they keep all vertices apart.
func (d *Document) namer() func(id string) string {
	name := func(id string) string {
		if label := d.Labels[id]; label != "" {
			return label
		}
		return id
	}
	owners := map[string]string{}
	for i := 0; i < len(d.Vertices) && len(d.Labels) > 0; i++ {
		id := d.Vertices[i]
		if owner, taken := owners[name(id)]; taken && owner != id {
			d.Notify(0, "two vertices are labelled %.40q, so all are named by their ids", name(id))
			return func(id string) string { return id }
		}
		owners[name(id)] = id
	}
	return name
}

// MarkManyValued notes that an edge has several values of an attribute, which therefore cannot be used.
func (d *Document) MarkManyValued(line int64, attribute string) {
	if _, has := d.manyValued[attribute]; !has {
		d.manyValued[attribute] = line
	}
}

func (d *Document) checkManyValued(t *table.Table) error {
	for i, name := range d.Attributes {
		line, has := d.manyValued[name]
		if at := 2 + i; has && (t.Keeps(at) || slices.Contains(t.Read(), at)) {
			cure := message.New("do not name it in %v or in an expression", message.Option("Keep"))
			if role := slices.Index(t.At[:], at); role >= 0 {
				cure = message.New("%v to do without it", table.Role(role).Field().Set(scan.None))
			}
			return d.Fault(scan.ErrAmbiguous, line, "this edge has several values of %.40q; give it a spell for each, or %v", name, cure)
		}
	}
	return nil
}

// Emit hands on the edges and declares the vertices.
func (d *Document) Emit() error {
	f, name := d.File, d.namer()
	f.Source, f.Target = "source", "target"
	header := append([]string{f.Source, f.Target}, d.Attributes...)
	if len(d.Rows) == 0 {
		f.Time, f.Amount, f.Label, f.Currency, f.Keep = "", "", "", "", nil
		if f.Key != db.KeyOfEnds {
			f.Key = ""
		}
	}
	f.Escaped, f.Exported = d.Guarded, d.Guarded
	f.NamesAreDeclared = declaresNames(f)
	t, err := f.TableWith(header, d.Rows[:min(len(d.Rows), scan.MostSampled)])
	if err != nil {
		return err
	}
	if err := d.checkManyValued(t); err != nil {
		return err
	}
	t.NeedsTargets = true
	cells := make([]string, len(header))
	for _, r := range d.Rows {
		n := copy(cells, r.Cells)
		clear(cells[n:])
		cells[0], cells[1] = name(cells[0]), name(cells[1])
		if err := f.Tolerate(t.Emit(scan.Row{Line: r.Line, Cells: cells})); err != nil {
			return err
		}
	}
	for _, id := range d.Vertices {
		vertex := f.Unescape(name(id))
		if vertex == "" || len(vertex) > db.MaxNameLength {
			return f.Fault(scan.ErrBadFile, 0, "a vertex has no name, or one longer than %d bytes", db.MaxNameLength)
		}
		f.Graph.Declared = append(f.Graph.Declared, vertex)
	}
	d.EmitVertexProperties(name)
	return nil
}

// maxUnnamed is the most vertices that a file may declare by a count alone, beyond those that its
// edges could account for.
const maxUnnamed = 1 << 22

// NumberVertices declares the vertices 1 to n of a file with so many rows.
func NumberVertices(f *table.File, line, n, rows int64) ([]string, error) {
	if n > maxUnnamed+2*rows {
		return nil, f.Fault(scan.ErrBadFile, line, "the file claims %d vertices, of which more than %d would have no edge and no name", n, maxUnnamed)
	}
	ids := make([]string, n)
	for i := range ids {
		ids[i] = strconv.Itoa(i + 1)
	}
	return ids, nil
}

// VertexNumber checks a reference to one of the vertices 1 to n, and writes it plainly.
func VertexNumber(f *table.File, line int64, text string, n int64) (string, error) {
	number, err := strconv.ParseInt(text, 10, 64)
	if err != nil || number < 1 || number > n {
		return "", f.Fault(scan.ErrBadRow, line, "%.40q is not a vertex from 1 to %d", text, n)
	}
	if text[0] == '0' || text[0] == '+' {
		return strconv.FormatInt(number, 10), nil
	}
	return text, nil
}

// VertexDeclaration is what a document says about one vertex. Of two attributes with one name the
// later holds, and its own come after the defaults. Many declarations may share their defaults.
type VertexDeclaration struct {
	Line          int64
	ID            string
	Defaults, Own []scan.Attribute
}

// AddVertex declares a vertex, whose attributes become its properties. A label, unless it is empty, may become its name.
func (d *Document) AddVertex(v VertexDeclaration, label string) {
	d.Vertices = append(d.Vertices, v.ID)
	if label != "" {
		d.Labels[v.ID] = label
	}
	if label != "" || len(v.Defaults)+len(v.Own) > 0 {
		d.Declarations = append(d.Declarations, v)
	}
}

// LeaveOutOfVertices notes that a vertex has several values of an attribute. No vertex gets that property, so a query
// that names it stops, whether it is of the file or, later, of a database.
func (d *Document) LeaveOutOfVertices(line int64, attribute string) {
	if !d.leftOut[attribute] && len(d.leftOut) <= MostAttributes { // with more, all are left out
		d.leftOut[attribute] = true
		d.Notify(line, "this node has several values of %.40q, so no vertex gets that property; to use it, give one value for each in %v",
			attribute, message.Option("Vertices"))
	}
}

// EmitVertexProperties hands on the attributes of vertices. What is wrong with them is only a notice,
// since nobody asked for them and the edges are sound.
func (d *Document) EmitVertexProperties(name func(id string) string) {
	f := d.File
	if !d.vertexAttributesFit() {
		f.Notify(0, "the attributes of vertices are left out: there are more than %d different ones, or too many for a file of this size", MostAttributes)
		return
	}
	faults := 0
	var attributes []scan.Attribute
	values := map[string]string{}
	for _, v := range d.Declarations {
		clear(values)
		if label := d.Labels[v.ID]; label != "" && label != name(v.ID) {
			values["label"] = label
		}
		for _, a := range slices.Concat(v.Defaults, v.Own) {
			values[f.Unescape(a.Name)] = f.Unescape(a.Value)
		}
		attributes = attributes[:0]
		for _, property := range slices.Sorted(maps.Keys(values)) {
			if !d.leftOut[property] {
				attributes = append(attributes, scan.Attribute{Name: property, Value: values[property]})
			}
		}
		err := f.AddGraphVertex(v.Line, f.Unescape(name(v.ID)), attributes)
		if err == nil {
			continue
		}
		faults++
		if faults == 1 {
			f.Graph.Notify("left out the attributes at %v", err)
		}
	}
	if faults > 1 {
		f.Notify(0, "left out the attributes of %d vertices in all", faults)
	}
}

// vertexAttributesFit reports whether the vertices times their attributes are within the bounds that
// hold for edges. A graph keeps a column for each property, however few vertices have it.
func (d *Document) vertexAttributesFit() bool {
	mostCells := spareCells + cellsPerByte*d.lines.Size
	names := map[string]bool{}
	defaults := int64(0)
	for _, v := range d.Declarations {
		for _, a := range slices.Concat(v.Defaults, v.Own) {
			names[a.Name] = true
		}
		defaults += int64(len(v.Defaults))
		cells := int64(len(names)) * int64(len(d.Vertices))
		if len(names) > MostAttributes || max(cells, defaults) > mostCells {
			return false
		}
	}
	return true
}

// EmitWeighted is [Document.Emit] for a format in which an edge that states no weight has 1, unless none states one.
func (d *Document) EmitWeighted() error {
	at, known := d.positions["weight"]
	for i := 0; known && i < len(d.Rows); i++ {
		r := &d.Rows[i]
		if at+2 < len(r.Cells) && r.Cells[at+2] != "" {
			continue
		}
		if err := d.SetAttributes(r, []scan.Attribute{{Name: "weight", Value: "1"}}); err != nil {
			return err
		}
	}
	return d.Emit()
}

// Scope is the attribute that says when a dependency holds: dev, peer, test and the like.
const Scope = "scope"

// KeepScopes makes [Scope] a property of the edges, whatever the options say.
func (d *Document) KeepScopes() {
	if _, known := d.positions[Scope]; known {
		d.KeepNamed = append(slices.Clip(d.KeepNamed), Scope)
	}
}
