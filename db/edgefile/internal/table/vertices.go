package table

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/intern"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// vertexSet is the properties of vertices, from all inputs. It keeps where each value came from,
// so that a contradiction can name both places. There may be millions, so they lie side by side as text.
type vertexSet struct {
	names  intern.Names
	latest []uint32 // by vertex: one more than the position of its last description
	all    []description
	kinds  []descriptionKind
	// texts holds the values, each after its length.
	texts []string
	open  strings.Builder // the last of texts
}

// description is what one row or element says of a vertex.
type description struct {
	line               int64
	before, kind, text uint32 // before is as vertexSet.latest
	offset             uint32
}

// descriptionKind is what consecutive descriptions mostly share.
type descriptionKind struct {
	file       *File
	properties []string
}

type vertexValue struct {
	scan.Attribute
	file *File
	line int64
}

// add describes a vertex further.
func (s *vertexSet) add(v uint32, f *File, line int64, attributes []scan.Attribute) {
	const textSize = 1 << 16
	isNamed := func(a scan.Attribute, property string) bool { return a.Name == property }
	if last := len(s.kinds) - 1; last < 0 || s.kinds[last].file != f || !slices.EqualFunc(attributes, s.kinds[last].properties, isNamed) {
		s.kinds = append(s.kinds, descriptionKind{file: f})
		for _, a := range attributes {
			s.kinds[last+1].properties = append(s.kinds[last+1].properties, a.Name)
		}
	}
	if s.texts == nil || s.open.Len() >= textSize {
		s.texts, s.open = append(s.texts, ""), strings.Builder{}
		s.open.Grow(textSize + textSize/16)
	}
	s.all = append(s.all, description{line, s.latest[v], uint32(len(s.kinds) - 1), uint32(len(s.texts) - 1), uint32(s.open.Len())})
	s.latest[v] = uint32(len(s.all))
	for _, a := range attributes {
		var room [binary.MaxVarintLen64]byte
		s.open.Write(binary.AppendUvarint(room[:0], uint64(len(a.Value))))
		s.open.WriteString(a.Value)
	}
	s.texts[len(s.texts)-1] = s.open.String()
}

// eachValue visits a vertex's values, the latest first.
func (s *vertexSet) eachValue(v uint32, visit func(vertexValue)) {
	for at := s.latest[v]; at != 0; at = s.all[at-1].before {
		d := &s.all[at-1]
		text, kind := s.texts[d.text][d.offset:], &s.kinds[d.kind]
		for _, property := range kind.properties {
			length, start := binary.Uvarint([]byte(text[:min(len(text), binary.MaxVarintLen64)]))
			end := start + int(length)
			visit(vertexValue{scan.Attribute{Name: property, Value: text[start:end]}, kind.file, d.line})
			text = text[end:]
		}
	}
}

// VertexProperties yields the vertices that were described, each with its properties.
func (r *Gathering) VertexProperties() iter.Seq2[db.Vertex, error] {
	return func(yield func(db.Vertex, error) bool) {
		for v, name := range r.described.names.All() {
			properties := map[string]string{}
			r.described.eachValue(uint32(v), func(value vertexValue) {
				properties[value.Name] = cmp.Or(properties[value.Name], value.Value)
			})
			if !yield(db.Vertex{Name: name, Properties: properties}, nil) {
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
func (f *File) addVertex(line int64, name string, attributes []scan.Attribute) error {
	if len(name) > db.MaxNameLength || !utf8.ValidString(name) {
		return f.Fault(scan.ErrBadRow, line, "the name %.40q is not UTF-8, or longer than %d bytes", name, db.MaxNameLength)
	}
	for _, a := range attributes {
		if !isPropertyName(a.Name) || !utf8.ValidString(a.Value) {
			return f.Fault(scan.ErrBadRow, line, "the property %.40q of vertex %.40q is not UTF-8, or its name is empty or too long", a.Name, name)
		}
	}
	set := &f.Graph.described
	v, isFresh := set.names.ID(name)
	if isFresh {
		set.latest = append(set.latest, 0)
	}
	var contradiction error
	news := attributes
	set.eachValue(v, func(old vertexValue) {
		isOld := func(a scan.Attribute) bool { return a.Name == old.Name }
		at := slices.IndexFunc(news, isOld)
		switch {
		case at < 0 || (old.Value == "" && news[at].Value != ""):
		case news[at].Value == "" || news[at].Value == old.Value:
			news = slices.DeleteFunc(slices.Clone(news), isOld)
		default:
			contradiction = f.Fault(scan.ErrBadRow, line, "vertex %.40q is given twice: its %.40q is %.40q here and %.40q %s; keep one",
				name, old.Name, news[at].Value, old.Value, old.placeFrom(f))
		}
	})
	if contradiction == nil && len(news) > 0 {
		set.add(v, f, line, news)
	}
	return contradiction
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
func (f *File) AddGraphVertex(line int64, name string, attributes []scan.Attribute) error {
	if f.Like != nil {
		attributes = scan.Filled(attributes...)
	}
	if len(attributes) == 0 {
		return nil
	}
	return f.addVertex(line, name, attributes)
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
	at, known := s.set.names.Find(name)
	return known && int(at) < s.listed
}

// Report fails if no edge has met the tables, unless an option has said which column names the vertices.
func (s *strangerCheck) Report(r *Gathering) error {
	if s.end == "" || s.met {
		return nil
	}
	doubt := message.New("none of the listed vertices, such as %.40q, is an end of an edge, such as %.40q", s.set.names.All()[0], s.end)
	if r.options.VertexID == "" && !r.options.Live {
		return scan.Ambiguous("%v; %v to the column that names them", doubt, message.Option("VertexID").Set())
	}
	r.Notify("%v; %v if another column names them", doubt, message.Option("VertexID").Set())
	return nil
}

// NewStrangerCheck is for after the tables of vertices, and before the edges.
func (r *Gathering) NewStrangerCheck() *strangerCheck {
	return &strangerCheck{set: &r.described, listed: r.described.names.Len()}
}
