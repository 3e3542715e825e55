package layers

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// Change is an edge that has come or gone.
type Change struct {
	columns.Row
	Properties []byte // of an added edge, as [columns.AppendProperties] and [columns.AppendOwn] write them
	Side       Side
}

// Log is the changes that are in no layer yet, in the order in which they came.
//
// A copy of a log is a snapshot of it: the one writer only appends to its own, and never takes back
// more than it has appended since the last copy was handed out.
type Log struct {
	Changes []Change
	index   *logIndex // shared by the copies
}

// NewLog returns a log that can be searched.
func NewLog(changes []Change) Log { return Log{changes, new(logIndex)} }

// Append adds a change.
func (l *Log) Append(c *Change) {
	if n := len(l.Changes); n == cap(l.Changes) {
		l.Changes = slices.Grow(l.Changes, n+1) // append alone would copy a long log five times over
	}
	l.Changes = append(l.Changes, *c)
}

// rows returns the edges of a side, and if a period is given, only those in it.
func (l *Log) rows(side Side, p *Period) []columns.Row {
	wanted := func(c *Change) bool { return c.Side == side && (p == nil || (!IsBare(&c.Row) && p.Has(c.Time))) }
	count := 0
	for i := range l.Changes {
		if wanted(&l.Changes[i]) {
			count++
		}
	}
	rows := make([]columns.Row, 0, count)
	for i := 0; len(rows) < count; i++ {
		if c := &l.Changes[i]; wanted(c) {
			rows = append(rows, c.Row)
		}
	}
	return rows
}

// countsOf returns, in order and in the memory of dst, by how much some changes move the count of each pair.
func countsOf(dst []pairs.Entry, changes []Change, d Direction) []pairs.Entry {
	all := slices.Grow(dst[:0], len(changes))
	for i := range changes {
		e := pairs.Entry{Pair: changes[i].Pair, Count: 1 - 2*int64(changes[i].Side)}
		if d == In {
			e.Pair = e.Pair.Reversed()
		}
		all = append(all, e)
	}
	slices.SortFunc(all, func(a, b pairs.Entry) int { return cmp.Compare(a.Pair, b.Pair) })
	sums := all[:0]
	for _, e := range all {
		if last := len(sums) - 1; last >= 0 && sums[last].Pair == e.Pair {
			sums[last].Count += e.Count
		} else {
			sums = append(sums, e)
		}
	}
	return slices.DeleteFunc(sums, func(e pairs.Entry) bool { return e.Count == 0 })
}

// The number of items in a stored change: side, tail and head; then time, serial and amount; then the
// amount as text, the label, whether there are properties, and those of an added edge.
const bareItems, rowItems, extraItems = 3, 6, 10

// EncodeChanges returns one msgpack array of changes.
func EncodeChanges(changes []Change) []byte {
	p := new(codec.Packer).Reset()
	p.Array(len(changes))
	for i := range changes {
		changes[i].write(p)
	}
	return p.Bytes()
}

func (c *Change) write(p *codec.Packer) {
	items := rowItems
	if IsBare(&c.Row) {
		items = bareItems
	} else if c.Extra != nil {
		items = extraItems
	}
	p.Array(items)
	p.Int(int64(c.Side))
	p.Int(int64(c.Pair.Vertex()))
	p.Int(int64(c.Pair.Neighbor()))
	if items >= rowItems {
		p.Int(c.Time)
		p.Int(c.Serial)
		p.Int(int64(c.Amount))
	}
	if items == extraItems {
		p.Text(c.Extra.Amount)
		p.Text(c.Extra.Label)
		codec.Bool(&c.Extra.HasProperties).Write(p)
		p.Binary(append([]byte{}, c.Properties...))
	}
}

// CountChanges returns how many [EncodeChanges] wrote. Whatever the damage, that is at most the number of bytes.
func CountChanges(data []byte) int { return new(codec.Unpacker).Reset(data).Array() }

// DecodeChanges appends what [EncodeChanges] wrote. All vertices must be below the limit.
func DecodeChanges(dst []Change, data []byte, limit uint32) ([]Change, error) {
	u := new(codec.Unpacker).Reset(data)
	for range u.Array() {
		dst = append(dst, readChange(u, limit))
	}
	return dst, u.Done("a record of the log")
}

var errBadChange = errors.New("a change is impossible")

func readChange(u *codec.Unpacker, limit uint32) (c Change) {
	items := u.Array()
	if items != bareItems && items != rowItems && items != extraItems {
		u.Fail(errBadChange)
	}
	c.Side = Side(u.Int(int64(Added), int64(Removed)))
	c.Row = Bare(pairs.Make(uint32(u.Int(0, int64(limit)-1)), uint32(u.Int(0, int64(limit)-1))))
	if items >= rowItems {
		c.Time = u.Int(math.MinInt64, math.MaxInt64)
		c.Serial = u.Int(1, bareMark-1)
		c.Amount = columns.Decimal(u.Int(math.MinInt64, math.MaxInt64))
	}
	if items == extraItems {
		c.Extra = &columns.Extra{Amount: u.Text(), Label: u.Text()}
		codec.Bool(&c.Extra.HasProperties).Read(u)
		c.Properties = bytes.Clone(u.Binary())
	}
	if c.Side == Added && c.HasProperties() && columns.VisitProperties(c.Properties, func(_, _ string) {}) != nil {
		u.Fail(errBadChange)
	}
	if !c.Amount.Valid() {
		u.Fail(errBadChange)
	}
	return c
}
