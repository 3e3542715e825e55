package table

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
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
	Attribute
	file *File
	line int64
}

// VertexProperties yields the vertices that were described, each with its properties.
func (r *Gathering) VertexProperties() iter.Seq2[db.Vertex, error] {
	return func(yield func(db.Vertex, error) bool) {
		for _, v := range r.described.vertices {
			properties := make(map[string]string, len(v.values))
			for _, value := range v.values {
				properties[value.Name] = value.Value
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
func (f *File) addVertex(line int64, name string, attributes []Attribute) error {
	if len(name) > db.MaxNameLength || !utf8.ValidString(name) {
		return f.Fault(scan.ErrBadRow, line, "the name %.40q is not UTF-8, or longer than %d bytes", name, db.MaxNameLength)
	}
	for _, a := range attributes {
		if !isPropertyName(a.Name) || !utf8.ValidString(a.Value) {
			return f.Fault(scan.ErrBadRow, line, "the property %.40q of vertex %.40q is not UTF-8, or its name is empty or too long", a.Name, name)
		}
	}
	v := f.Graph.described.vertex(name)
	earlier := len(v.values)
	find := func(a Attribute) int {
		return slices.IndexFunc(v.values[:earlier], func(old vertexValue) bool { return old.Name == a.Name })
	}
	for _, a := range attributes {
		if at := find(a); at >= 0 && a.Value != "" && v.values[at].Value != "" && v.values[at].Value != a.Value {
			old := v.values[at]
			return f.Fault(scan.ErrBadRow, line, "vertex %.40q is given twice: its %.40q is %.40q here and %.40q %s; keep one",
				name, a.Name, a.Value, old.Value, old.placeFrom(f))
		}
	}
	if earlier == 0 {
		v.values = make([]vertexValue, 0, len(attributes))
	}
	for _, a := range attributes {
		value := vertexValue{Attribute{a.Name, strings.Clone(a.Value)}, f, line}
		if at := find(a); at < 0 {
			v.values = append(v.values, value)
		} else if v.values[at].Value == "" {
			v.values[at] = value
		}
	}
	return nil
}

// placeFrom says where the value was given, in a message about a file.
func (v vertexValue) placeFrom(f *File) string {
	if v.file == f && v.line > 0 {
		return fmt.Sprintf("on line %d", v.line)
	}
	return "in " + v.file.Place(v.line)
}

// AddGraphVertex is addVertex for a file that holds a whole graph. An empty value there only makes its
// property known to a new graph, and takes nothing away from one that exists.
func (f *File) AddGraphVertex(line int64, name string, attributes []Attribute) error {
	if f.Like != nil {
		attributes = slices.DeleteFunc(attributes, func(a Attribute) bool { return a.Value == "" })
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

// Watch looks at a file's edges until one meets the tables. The rest cost nothing.
func (s *strangerCheck) Watch(f *File) {
	if s.IsOver(f) {
		return
	}
	yield := f.Yield
	f.Yield = func(e db.Edge, err error) bool {
		s.end = e.From
		s.met = s.isListed(e.From) || s.isListed(e.To)
		if s.met {
			f.Yield = yield
		}
		return yield(e, err)
	}
}

// IsOver holds from the start for a change, since the graph may have the vertices.
func (s *strangerCheck) IsOver(f *File) bool { return s.listed == 0 || s.met || f.Like != nil }

func (s *strangerCheck) isListed(name string) bool {
	at, known := s.set.numbers[name]
	return known && at < s.listed
}

func (s *strangerCheck) Report(r *Gathering) {
	if s.end != "" && !s.met {
		r.Notify("none of the listed vertices, such as %.40q, is an end of an edge, such as %.40q; %v if another column names them",
			s.set.vertices[0].name, s.end, message.Option("VertexID").Set())
	}
}

// NewStrangerCheck is for after the tables of vertices, and before the edges.
func (r *Gathering) NewStrangerCheck() *strangerCheck {
	return &strangerCheck{set: &r.described, listed: len(r.described.vertices)}
}

// Attribute is a name and a value of an edge or a vertex.
type Attribute struct{ Name, Value string }
