package catalog

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/query"
)

// IndexRecord is an index with its name and its place in the store.
type IndexRecord struct {
	Name string
	Area keyspace.Area
	// Stamp is drawn at random when the index is built, since its area may have been another's. It
	// is zero in format 1.
	Stamp int64
	// Edition is that of the language of expressions when the index was built. It is zero before format 3.
	Edition int
	// SearchEdition is that of the search which has built the index and kept it since. It is a field of its own
	// because programs with the search of edition 0 do not know it, and so drop it whenever they write the record.
	SearchEdition int
	index.Index
	Log LogRecord // zero without one
}

// MaxSeq is the highest number of an entry of a log.
const MaxSeq = math.MaxInt64 / 4

// LogRecord is the log of an index, with its place in the store.
type LogRecord struct {
	Area keyspace.Area
	// Stamp is drawn at random when the log begins, and stays through rebuilds.
	Stamp int64
	index.Log
}

// HasLog reports whether the index keeps a log.
func (x *IndexRecord) HasLog() bool { return x.Log.Keep > 0 }

// Areas returns those of the index and of its log.
func (x *IndexRecord) Areas() []keyspace.Area {
	if x.HasLog() {
		return []keyspace.Area{x.Area, x.Log.Area}
	}
	return []keyspace.Area{x.Area}
}

// logField is written only where there is a log. A program that skipped it would leave the log behind the index.
func (x *IndexRecord) logField() codec.Field {
	l := &x.Log
	record := codec.Record(
		codec.Field{Name: "area", Value: areaLayout(&l.Area)},
		codec.Field{Name: "stamp", Value: codec.Int(&l.Stamp, 1, math.MaxInt64)},
		codec.Field{Name: "keep", Value: codec.Int(&l.Keep, 1, math.MaxInt64)},
		codec.Field{Name: "first", Value: codec.Int(&l.First, 1, math.MaxInt64)},
		codec.Field{Name: "last", Value: codec.Int(&l.Last, 0, MaxSeq)},
		codec.Field{Name: "oldest", Value: codec.Int(&l.Oldest, math.MinInt64, math.MaxInt64)},
		codec.Field{Name: "sum", Value: codec.Value{
			Write: func(p *codec.Packer) { p.Int(int64(l.Sum)) },
			Read:  func(u *codec.Unpacker) { l.Sum = uint64(u.Int(math.MinInt64, math.MaxInt64)) },
		}},
		codec.Field{Name: "undirected", Value: codec.Bool(&l.IsUndirected)},
		codec.Field{Name: "by_edges", Value: codec.Bool(&l.IsByEdges)},
	)
	if !x.HasLog() {
		record.Write = nil
	}
	return codec.Field{Name: codec.NeededMark + "log", Value: record, Optional: true}
}

// Identity differs between any two indexes, and stays as one is edited.
func (x *IndexRecord) Identity() string { return fmt.Sprint("index ", x.Area, x.Stamp) }

// The editions of this program. Raise one when a correction changes which cycles a definition selects, or which
// the search finds. docs/format.md lists them.
const (
	currentEdition       = 1
	currentSearchEdition = 1
)

// IsOutdated reports whether the index may hold other cycles than this program would find for its rules. Nothing
// may read or edit such an index.
func (x *IndexRecord) IsOutdated() bool {
	return x.Edition != currentEdition || x.SearchEdition != currentSearchEdition
}

func (x *IndexRecord) layout() codec.Value {
	var rules query.Values
	record := codec.Record(append([]codec.Field{
		{Name: "name", Value: codec.Text(&x.Name)},
		{Name: "area", Value: areaLayout(&x.Area)},
		{Name: "stamp", Value: codec.Int(&x.Stamp, 0, math.MaxInt64), Optional: true},
		{Name: "edition", Value: codec.Int(&x.Edition, 0, math.MaxInt32), Optional: true},
		{Name: "search_edition", Value: codec.Int(&x.SearchEdition, 0, math.MaxInt32), Optional: true},
		{Name: "blocks", Value: codec.Int(&x.Blocks, 0, MaxVertices)},
		{Name: "counts", Value: codec.List((*[]index.Count)(&x.Counts), countLayout)},
		{Name: "rules", Value: codec.Map(&rules, codec.TextList), Optional: true},
		x.logField(),
	}, format1Rules(&x.Definition)...)...)
	return codec.Value{
		Write: func(p *codec.Packer) {
			rules = x.Definition.Values(0)
			record.Write(p)
		},
		Read: func(u *codec.Unpacker) {
			record.Read(u)
			u.Fail(x.define(rules))
		},
	}
}

// define sets the definition from the stored rules. Format 1 has none, and has set the fields itself.
// Every rule is needed: to skip one would make the index answer wrongly.
func (x *IndexRecord) define(rules query.Values) (err error) {
	for name := range rules {
		if !slices.ContainsFunc(query.Rules(), func(r query.Rule) bool { return r.Name == name }) {
			return fmt.Errorf("%w: index %q has the rule %.40q; upgrade lcdb", codec.ErrNewerFormat, x.Name, name)
		}
	}
	if rules != nil {
		x.Definition, err = query.Parse(rules, 0)
	}
	if err == nil {
		x.Definition, err = index.Define(x.Definition)
	}
	if err != nil {
		return errors.New(err.Error()) // this is damage, and no fault of the caller's query
	}
	return nil
}

func countLayout(n *index.Count) codec.Value {
	return codec.Value{
		Write: func(p *codec.Packer) {
			p.Array(2)
			p.Int(int64(n.Length))
			p.Int(n.Cycles)
		},
		Read: func(u *codec.Unpacker) {
			u.ArrayOf(2)
			n.Length = int(u.Int(1, math.MaxInt32))
			n.Cycles = u.Int(1, math.MaxInt64)
		},
	}
}

// Index returns the record of the named index, or nil.
func (r *Record) Index(name string) *IndexRecord {
	if at := slices.IndexFunc(r.Indexes, func(x IndexRecord) bool { return x.Name == name }); at >= 0 {
		return &r.Indexes[at]
	}
	return nil
}

// AddIndex enters an index that this program has built, under a name that no other has.
func (r *Record) AddIndex(name string, area keyspace.Area, x *index.Index) {
	r.Indexes = append(r.Indexes, IndexRecord{name, area, NewStamp(), currentEdition, currentSearchEdition, *x, LogRecord{}})
	slices.SortFunc(r.Indexes, func(a, b IndexRecord) int { return strings.Compare(a.Name, b.Name) })
}
