package store

import (
	"math"
	"slices"
	"time"
)

// MaxVertices is the most ids that a graph can give out.
const MaxVertices = math.MaxInt32 - 2

const maxEdges = math.MaxInt32

// Record describes a graph. It is the one pointer to the graph's keys.
type Record struct {
	Name string
	Area Area
	Schema

	IDs      uint32 // ids given out, those of removed vertices included
	Ranked   uint32 // ids given out when the graph was built
	Vertices int64
	Edges    int64
	Pairs    int64 // distinct ordered pairs of vertices joined by an edge
	Serials  int64 // serial numbers given out to edges
	Revision int64 // commits since the graph was built

	// Properties names, in order, the properties that edges have had since the graph was built.
	Properties []string
	// How many edges have each attribute.
	Timed, Valued, Labeled, Detailed int64

	Indexes []IndexRecord // in order of name
}

// Schema is what a graph's source said about it.
type Schema struct {
	Undirected bool
	TimeUnit   time.Duration     // times were numbers of this unit; zero for dates
	Columns    map[string]string // for each role, the column that filled it
	Hints      map[string]string
}

func (r *Record) layout() field {
	count := func(name string, x *int64) field { return intField(name, x, 0, math.MaxInt64) }
	return recordField(
		intField("area", &r.Area, 1, math.MaxUint32-1),
		boolField("undirected", &r.Undirected),
		intField("time_unit", &r.TimeUnit, 0, math.MaxInt64),
		textMapField("columns", &r.Columns),
		textMapField("hints", &r.Hints),
		textListField("properties", &r.Properties),
		intField("ids", &r.IDs, 0, MaxVertices),
		intField("ranked", &r.Ranked, 0, MaxVertices),
		count("vertices", &r.Vertices), count("edges", &r.Edges), count("pairs", &r.Pairs),
		count("serials", &r.Serials), count("revision", &r.Revision),
		count("timed", &r.Timed), count("valued", &r.Valued), count("labeled", &r.Labeled),
		count("detailed", &r.Detailed),
		listField("indexes", &r.Indexes, (*IndexRecord).layout),
	)
}

func (r *Record) encode() []byte {
	p := newPacker()
	r.layout().write(p)
	return p.buf.Bytes()
}

func decodeRecord(name string, data []byte) (*Record, error) {
	r, u := &Record{Name: name}, unpack(data)
	r.layout().read(u)
	if r.Ranked > r.IDs || r.Pairs > r.Edges || r.Edges > maxEdges || r.Vertices > int64(r.IDs) {
		u.fail(errLength)
	}
	return r, u.done("the record of graph " + name)
}

// areas returns the areas that the graph owns.
func (r *Record) areas() []Area {
	areas := []Area{r.Area}
	for _, x := range r.Indexes {
		areas = append(areas, x.Area)
	}
	return areas
}

// clone returns a record that a transaction may change.
func (r *Record) clone() *Record {
	c := *r
	c.Indexes = slices.Clone(r.Indexes)
	for i := range c.Indexes {
		c.Indexes[i].Counts = slices.Clone(c.Indexes[i].Counts)
	}
	return &c
}
