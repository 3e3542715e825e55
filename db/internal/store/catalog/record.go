// Package catalog has the record that describes a graph and its indexes, and its bytes in every format.
package catalog

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// MaxVertices is the most ids that a graph can give out.
const MaxVertices = math.MaxInt32 - 2

// Record describes a graph. It is the one pointer to the graph's keys.
type Record struct {
	Name string
	Area keyspace.Area
	Schema

	// The edges are the sum of the layers and of a log of so many commits.
	Layers []layers.Layer
	Logged uint32
	// Earliest is a time that no edge comes before.
	Earliest int64
	legacy   *legacyFields // if the graph has an earlier format

	IDs      uint32 // ids given out, those of removed vertices included
	Ranked   uint32 // ids given out when the graph was built
	Vertices int64
	Edges    int64
	Pairs    int64 // at least the number of distinct ordered pairs of vertices that an edge joins
	Serials  int64 // the highest serial number given to an edge
	Revision int64 // commits since the graph was built
	// Stamp is drawn at random whenever the edges or the vertices' properties change. It is zero in format 1.
	Stamp int64

	// Properties names, in order, the properties that edges have had since the graph was built.
	Properties []string
	// VertexProperties does so for the vertices.
	VertexProperties []string
	// How many edges have each attribute.
	Timed, Valued, Labeled, Attributed int64
	// Keyed says that every edge has a key, and no two the same. Otherwise none has one.
	Keyed bool

	Indexes []IndexRecord // in order of name
}

func (r *Record) layout() codec.Value {
	count := func(x *int64) codec.Value { return codec.Int(x, 0, math.MaxInt64) }
	return codec.Record(append(r.edgeFields(),
		codec.Field{Name: "area", Value: areaLayout(&r.Area)},
		codec.Field{Name: "undirected", Value: codec.Bool(&r.Undirected)},
		codec.Field{Name: "time_unit", Value: codec.Int(&r.TimeUnit, 0, math.MaxInt64)},
		codec.Field{Name: "columns", Value: codec.Map(&r.Columns, codec.Text)},
		codec.Field{Name: "hints", Value: codec.Map(&r.Hints, codec.Text)},
		codec.Field{Name: "time_kind", Value: codec.Text(&r.TimeKind), Optional: true},
		codec.Field{Name: "vocabulary", Value: r.vocabularyLayout(), Optional: true},
		codec.Field{Name: "properties", Value: codec.TextList(&r.Properties)},
		codec.Field{Name: "vertex_properties", Value: codec.TextList(&r.VertexProperties), Optional: true},
		codec.Field{Name: "kept", Value: codec.TextList(&r.Kept), Optional: true},
		codec.Field{Name: "keyed", Value: codec.Bool(&r.Keyed), Optional: true},
		codec.Field{Name: "repeats", Value: codec.Text(&r.Repeats), Optional: true},
		codec.Field{Name: "ids", Value: codec.Int(&r.IDs, 0, MaxVertices)},
		codec.Field{Name: "ranked", Value: codec.Int(&r.Ranked, 0, MaxVertices)},
		codec.Field{Name: "vertices", Value: count(&r.Vertices)},
		codec.Field{Name: "edges", Value: count(&r.Edges)},
		codec.Field{Name: "pairs", Value: count(&r.Pairs)},
		codec.Field{Name: "serials", Value: count(&r.Serials)},
		codec.Field{Name: "revision", Value: count(&r.Revision)},
		codec.Field{Name: "stamp", Value: count(&r.Stamp), Optional: true},
		codec.Field{Name: "timed", Value: count(&r.Timed)},
		codec.Field{Name: "valued", Value: count(&r.Valued)},
		codec.Field{Name: "labeled", Value: count(&r.Labeled)},
		codec.Field{Name: "detailed", Value: count(&r.Attributed)},
		codec.Field{Name: "indexes", Value: codec.List(&r.Indexes, (*IndexRecord).layout)},
	)...)
}

// edgeFields returns the fields that say where the edges lie. A record that has layers is not a legacy one.
func (r *Record) edgeFields() []codec.Field {
	list := codec.List(&r.Layers, (*layers.Layer).Layout)
	current := []codec.Field{
		{Name: codec.NeededMark + "layers", Value: codec.Value{Write: list.Write, Read: func(u *codec.Unpacker) {
			list.Read(u)
			r.legacy = nil
		}}},
		{Name: codec.NeededMark + "logged", Value: codec.Int(&r.Logged, 0, math.MaxInt32)},
		{Name: "earliest", Value: codec.Int(&r.Earliest, math.MinInt64, math.MaxInt64)},
	}
	if r.legacy == nil {
		return current
	}
	for i := range current {
		current[i].Write, current[i].Optional = nil, true
	}
	return append(current, r.legacy.fields()...)
}

func areaLayout(a *keyspace.Area) codec.Value { return codec.Int(a, 1, int64(keyspace.FirstRun)-1) }

// Encode returns the record as it is stored.
func (r *Record) Encode() []byte { return r.layout().Encode() }

// Decode reads the record of the named graph, in any format.
func Decode(name string, data []byte) (*Record, error) {
	r, what := &Record{Name: name, Earliest: columns.NoTime, legacy: &legacyFields{}, Schema: Schema{isInHints: true}}, fmt.Sprintf("the record of graph %q", name)
	if err := r.layout().Decode(data, what); err != nil {
		return nil, err
	}
	if r.Ranked > r.IDs || r.Pairs > r.Edges || r.Edges > layers.MaxEdges || r.Vertices > int64(r.IDs) {
		return nil, codec.Damaged("%s holds impossible counts", what)
	}
	if r.isInHints {
		r.takeFromHints()
	}
	if r.legacy != nil {
		r.Layers = []layers.Layer{{layers.Added: r.legacyRun()}}
	}
	return r, nil
}

// SetLayers gives the record other layers, to go with a log.
func (r *Record) SetLayers(all []layers.Layer, log layers.Log) {
	r.Layers, r.Pairs = all, int64(len(log.Changes))
	for _, layer := range all {
		r.Pairs += layer[layers.Added].Pairs
	}
	r.Pairs = min(r.Pairs, r.Edges)
}

// Areas returns the areas that the graph owns, besides those of its runs.
func (r *Record) Areas() []keyspace.Area {
	areas := []keyspace.Area{r.Area}
	for _, x := range r.Indexes {
		areas = append(areas, x.Areas()...)
	}
	return areas
}

// Clone returns a record that a transaction may change.
func (r *Record) Clone() *Record {
	c := *r
	c.Indexes = slices.Clone(r.Indexes)
	return &c
}

// NewStamp draws a stamp, which is never zero.
func NewStamp() int64 { return 1 + rand.Int64N(math.MaxInt64) }

// Identity differs between any two graphs, or states of one, whose edges may differ.
func (r *Record) Identity() string { return fmt.Sprint("graph ", r.Area, r.Stamp) }

// Tally counts a row in (by 1) or out (by -1).
func (r *Record) Tally(row *columns.Row, by int64) {
	r.Attributed += by
	if row.Time != columns.NoTime {
		r.Timed += by
	}
	if row.Amount != 0 || (row.Extra != nil && row.Extra.Amount != "") {
		r.Valued += by
	}
	if row.Label() != "" {
		r.Labeled += by
	}
}

// NoteProperties enters the names of an edge's properties.
func (r *Record) NoteProperties(properties map[string]string) {
	for name := range properties {
		r.Properties = WithName(r.Properties, name)
	}
}

// WithName returns a sorted list that has a name, without changing the given one.
func WithName(names []string, name string) []string {
	if at, known := slices.BinarySearch(names, name); !known {
		return slices.Insert(slices.Clip(names), at, strings.Clone(name))
	}
	return names
}

// RunAreas returns the areas of the runs that have one of their own.
func RunAreas(all []layers.Layer) (areas []keyspace.Area) {
	for _, layer := range all {
		for _, run := range layer {
			if keyspace.Area(run.Area) >= keyspace.FirstRun {
				areas = append(areas, keyspace.Area(run.Area))
			}
		}
	}
	return areas
}
