package catalog

import (
	"math"
	"strconv"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/query"
)

// This file holds what only formats 1 and 2 need. They are released, so none of it ever changes.

// legacyFields is what the record of an earlier format has in place of layers. Its edges are one run, in the
// graph's own area.
type legacyFields struct {
	chunked      bool  // format 2
	builtSerials int64 // the highest serial at the build
}

func (l *legacyFields) fields() []codec.Field {
	return []codec.Field{
		{Name: codec.NeededMark + "chunked", Value: codec.Bool(&l.chunked), Optional: true},
		{Name: "built_serials", Value: codec.Int(&l.builtSerials, 0, math.MaxInt64), Optional: true},
	}
}

func (r *Record) legacyRun() layers.Run {
	return layers.Run{
		Area: uint32(r.Area), Edges: r.Edges, Rows: r.Attributed, Timed: r.Timed, Pairs: r.Pairs,
		Earliest: layers.AllTime.Since, Latest: layers.AllTime.Until, Sheets: len(r.Properties) > 0,
		Legacy: &layers.Legacy{Unchunked: !r.legacy.chunked, SheetSerials: r.legacy.builtSerials},
	}
}

// format1Rules returns the fields in which an index's record of format 1 spells out its definition.
// They are only read.
func format1Rules(q *query.Query) []codec.Field {
	field := func(name string, v codec.Value) codec.Field {
		return codec.Field{Name: name, Value: codec.Value{Read: v.Read}, Optional: true}
	}
	window := func(d *time.Duration) codec.Value { return codec.Int(d, 0, math.MaxInt64) }
	ratio := func(r *query.Ratio) codec.Value {
		return codec.Record(codec.Field{Name: "low", Value: format1Float(&r.Low)}, codec.Field{Name: "high", Value: format1Float(&r.High)})
	}
	return []codec.Field{
		field("min_length", codec.Int(&q.MinLength, 0, math.MaxInt32)),
		field("max_length", codec.Int(&q.MaxLength, 1, math.MaxInt32)),
		field("since", format1Time(&q.Since)),
		field("until", format1Time(&q.Until)),
		field("min_amount", format1Optional(&q.MinAmount, format1Float)),
		field("max_amount", format1Optional(&q.MaxAmount, format1Float)),
		field("labels", codec.TextList(&q.Labels)),
		field("per_edge", codec.Bool(&q.PerEdge)),
		field("chronological", codec.Bool(&q.Chronological)),
		field("window", format1Optional(&q.Window, window)),
		field("ratio", format1Optional(&q.Ratio, ratio)),
	}
}

// format1Optional is an array of one item or none.
func format1Optional[T any](x **T, item func(*T) codec.Value) codec.Value {
	return codec.Value{Read: func(u *codec.Unpacker) {
		if u.Array() > 0 {
			*x = new(T)
			item(*x).Read(u)
		}
	}}
}

// format1Float is decimal text.
func format1Float(x *float64) codec.Value {
	return codec.Value{Read: func(u *codec.Unpacker) {
		var err error
		*x, err = strconv.ParseFloat(u.Text(), 64)
		u.Fail(err)
	}}
}

// format1Time is text in RFC 3339, with the year 1 for none.
func format1Time(t *time.Time) codec.Value {
	return codec.Value{Read: func(u *codec.Unpacker) {
		var err error
		*t, err = time.Parse(time.RFC3339Nano, u.Text())
		u.Fail(err)
	}}
}

// IsLegacy reports whether the graph has the layout of format 1 or 2.
func (r *Record) IsLegacy() bool { return r.legacy != nil }

// Upgraded returns the record of a copy of such a graph, with its vertices in an area and its edges in a layer.
func (r *Record) Upgraded(area keyspace.Area, layer layers.Layer) *Record {
	c := r.Clone()
	c.Area, c.legacy = area, nil
	c.SetLayers(layers.With(nil, layer), layers.Log{})
	return c
}
