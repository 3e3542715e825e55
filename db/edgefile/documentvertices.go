package edgefile

import (
	"maps"
	"slices"
)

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
