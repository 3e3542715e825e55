package store

import (
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/lcdb-go/lcdb/query"
)

// IndexRecord describes an index.
type IndexRecord struct {
	Name string
	Area Area
	// Query holds the lengths and the edge rules of the cycles, and nothing else.
	Query query.Query
	// Blocks is how many block numbers have been given out.
	Blocks uint32
	Counts LengthCounts
}

// LengthCounts is a number of cycles for each length that has any, in order of length.
type LengthCounts []LengthCount

// LengthCount is the number of cycles of one length.
type LengthCount struct {
	Length int
	Count  int64
}

func (c *LengthCounts) add(length int, by int64) {
	at := 0
	for at < len(*c) && (*c)[at].Length < length {
		at++
	}
	if at == len(*c) || (*c)[at].Length != length {
		*c = slices.Insert(*c, at, LengthCount{Length: length})
	}
	(*c)[at].Count += by
	if (*c)[at].Count == 0 {
		*c = slices.Delete(*c, at, at+1)
	}
}

// Total returns the number of cycles.
func (c LengthCounts) Total() (total int64) {
	for _, n := range c {
		total += n.Count
	}
	return total
}

func (c *LengthCounts) layout(name string) field {
	return listField(name, (*[]LengthCount)(c), func(n *LengthCount) field {
		return field{"", func(p *packer) {
			p.array(2)
			p.int(int64(n.Length))
			p.int(n.Count)
		}, func(u *unpacker) {
			u.arrayOf(2)
			*n = LengthCount{int(u.int(1, math.MaxInt32)), u.int(1, math.MaxInt64)}
		}}
	})
}

func (x *IndexRecord) layout() field {
	q := &x.Query
	return recordField(
		textField("name", &x.Name), intField("area", &x.Area, 1, math.MaxUint32-1),
		intField("blocks", &x.Blocks, 0, MaxVertices), x.Counts.layout("counts"),
		intField("min_length", &q.MinLength, 0, math.MaxInt32), intField("max_length", &q.MaxLength, 1, math.MaxInt32),
		timeField("since", &q.Since), timeField("until", &q.Until),
		optionalField("min_amount", &q.MinAmount, floatField), optionalField("max_amount", &q.MaxAmount, floatField),
		textListField("labels", &q.Labels), boolField("per_edge", &q.PerEdge), boolField("chronological", &q.Chronological),
		optionalField("window", &q.Window, func(name string, d *time.Duration) field { return intField(name, d, 0, math.MaxInt64) }),
		optionalField("ratio", &q.Ratio, func(_ string, r *query.Ratio) field {
			return recordField(floatField("low", &r.Low), floatField("high", &r.High))
		}),
	)
}

// optionalField is an array of one item or none.
func optionalField[T any](name string, x **T, item func(string, *T) field) field {
	return field{name, func(p *packer) {
		if *x == nil {
			p.array(0)
		} else {
			p.array(1)
			item("", *x).write(p)
		}
	}, func(u *unpacker) {
		if u.array() > 0 {
			*x = new(T)
			item("", *x).read(u)
		}
	}}
}

// floatField is the shortest text that reads back as the same number.
func floatField(name string, x *float64) field {
	return field{name, func(p *packer) { p.text(strconv.FormatFloat(*x, 'g', -1, 64)) }, func(u *unpacker) {
		var err error
		*x, err = strconv.ParseFloat(u.text(), 64)
		u.fail(err)
	}}
}

// timeField is text in RFC 3339, in UTC.
func timeField(name string, t *time.Time) field {
	return field{name, func(p *packer) { p.text(t.UTC().Format(time.RFC3339Nano)) }, func(u *unpacker) {
		var err error
		*t, err = time.Parse(time.RFC3339Nano, u.text())
		u.fail(err)
	}}
}
