package edgefile

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lcdb-go/lcdb/db"
)

// vertexSet is the properties of vertices, from all inputs. It keeps where each value came from,
// so that a contradiction can name both places.
type vertexSet struct {
	numbers  map[string]int // positions in vertices, by name
	vertices []describedVertex
}

type describedVertex struct {
	name   string
	values []vertexValue
}

type vertexValue struct {
	attribute
	file *file
	line int64
}

// VertexProperties yields the vertices that were described, each with its properties.
func (r *gathering) VertexProperties() iter.Seq2[db.Vertex, error] {
	return func(yield func(db.Vertex, error) bool) {
		for _, v := range r.described.vertices {
			properties := make(map[string]string, len(v.values))
			for _, value := range v.values {
				properties[value.name] = value.value
			}
			if !yield(db.Vertex{Name: v.name, Properties: properties}, nil) {
				return
			}
		}
	}
}

func isPropertyName(name string) bool {
	return name != "" && len(name) <= db.MaxNameLength && utf8.ValidString(name)
}

// addVertex gives a vertex properties, whose names must differ. If one contradicts an earlier value
// the row is bad, and none is taken. An empty value contradicts nothing.
func (f *file) addVertex(line int64, name string, attributes []attribute) error {
	if len(name) > db.MaxNameLength || !utf8.ValidString(name) {
		return f.fault(errBadRow, line, "the name %.40q is not UTF-8, or longer than %d bytes", name, db.MaxNameLength)
	}
	for _, a := range attributes {
		if !isPropertyName(a.name) || !utf8.ValidString(a.value) {
			return f.fault(errBadRow, line, "the property %.40q of vertex %.40q is not UTF-8, or its name is empty or too long", a.name, name)
		}
	}
	v := f.reader.described.vertex(name)
	earlier := len(v.values)
	find := func(a attribute) int {
		return slices.IndexFunc(v.values[:earlier], func(old vertexValue) bool { return old.name == a.name })
	}
	for _, a := range attributes {
		if at := find(a); at >= 0 && a.value != "" && v.values[at].value != "" && v.values[at].value != a.value {
			old := v.values[at]
			return f.fault(errBadRow, line, "vertex %.40q is given twice: its %.40q is %.40q here and %.40q %s; keep one",
				name, a.name, a.value, old.value, old.placeFrom(f))
		}
	}
	if earlier == 0 {
		v.values = make([]vertexValue, 0, len(attributes))
	}
	for _, a := range attributes {
		value := vertexValue{attribute{a.name, strings.Clone(a.value)}, f, line}
		if at := find(a); at < 0 {
			v.values = append(v.values, value)
		} else if v.values[at].value == "" {
			v.values[at] = value
		}
	}
	return nil
}

// placeFrom says where the value was given, in a message about a file.
func (v vertexValue) placeFrom(f *file) string {
	if v.file == f && v.line > 0 {
		return fmt.Sprintf("on line %d", v.line)
	}
	return "in " + v.file.place(v.line)
}

// addGraphVertex is addVertex for a file that holds a whole graph. An empty value there only makes its
// property known to a new graph, and takes nothing away from one that exists.
func (f *file) addGraphVertex(line int64, name string, attributes []attribute) error {
	if f.Like != nil {
		attributes = slices.DeleteFunc(attributes, func(a attribute) bool { return a.value == "" })
	}
	if len(attributes) == 0 {
		return nil
	}
	return f.addVertex(line, name, attributes)
}

// vertex returns the vertex of a name, which it adds if it is new. It is valid until the next call.
func (s *vertexSet) vertex(name string) *describedVertex {
	at, known := s.numbers[name]
	if !known {
		if s.numbers == nil {
			s.numbers = map[string]int{}
		}
		at, name = len(s.vertices), strings.Clone(name)
		s.numbers[name] = at
		s.vertices = append(s.vertices, describedVertex{name: name})
	}
	return &s.vertices[at]
}

// strangerCheck finds out whether tables of vertices have nothing to do with the edges, as when their
// names come from the wrong column.
type strangerCheck struct {
	set    *vertexSet
	listed int    // the first so many vertices of the set are the tables'
	met    bool   // one of them is an end of an edge
	end    string // of some edge, as an example
}

// watch looks at a file's edges until one meets the tables. The rest cost nothing.
func (s *strangerCheck) watch(f *file) {
	if s.isOver(f) {
		return
	}
	yield := f.yield
	f.yield = func(e db.Edge, err error) bool {
		s.end = e.From
		s.met = s.isListed(e.From) || s.isListed(e.To)
		if s.met {
			f.yield = yield
		}
		return yield(e, err)
	}
}

// isOver holds from the start for a change, since the graph may have the vertices.
func (s *strangerCheck) isOver(f *file) bool { return s.listed == 0 || s.met || f.Like != nil }

func (s *strangerCheck) isListed(name string) bool {
	at, known := s.set.numbers[name]
	return known && at < s.listed
}

func (s *strangerCheck) report(r *gathering) {
	if s.end != "" && !s.met {
		r.notice("none of the listed vertices, such as %.40q, is an end of an edge, such as %.40q; "+
			"set Options.VertexID if another column names them", s.set.vertices[0].name, s.end)
	}
}

// newStrangerCheck is for after the tables of vertices, and before the edges.
func (r *gathering) newStrangerCheck() *strangerCheck {
	return &strangerCheck{set: &r.described, listed: len(r.described.vertices)}
}

// attribute is a name and a value of an edge or a vertex.
type attribute struct{ name, value string }
