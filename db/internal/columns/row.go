// Package columns keeps the times, amounts and labels of a graph's edges in an ordered key-value
// store. Each edge that has attributes is a [Row]. The rows, in order of [ID], are cut into chunks of
// up to 256, and a chunk holds each attribute as a column of packed numbers. Its key is the greatest
// id that belongs in it, so one seek finds the chunk of any id, and a pair with a million parallel
// edges is many chunks.
//
// A chunk seldom spells out its pairs. It *follows* the out-lists of its edges: it has its first pair,
// and a bit for each row that says whether the row moves on to the next pair there. Nothing that this
// package writes is ever changed.
package columns

import (
	"cmp"
	"encoding/binary"
	"math"
	"strings"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// NoTime is the time of an edge that has none.
const NoTime = math.MinInt64

// ID tells a row from all others. The serial of a row is positive.
type ID struct {
	Pair         pairs.Pair
	Time, Serial int64
}

// lastID is the key of the last chunk. A table without rows need not have one.
var lastID = ID{pairs.Last, math.MaxInt64, math.MaxInt64}

// FirstOf returns an id below those of all rows of a pair, and above those of earlier pairs.
func FirstOf(p pairs.Pair) ID { return ID{p, NoTime, 0} }

// LastOf returns an id above those of all rows of a pair, and below those of later pairs.
func LastOf(p pairs.Pair) ID { return ID{p, math.MaxInt64, math.MaxInt64} }

// Compare orders ids by pair, time and serial, as their bytes do.
func (id ID) Compare(other ID) int {
	switch {
	case id.Pair != other.Pair:
		return cmp.Compare(id.Pair, other.Pair)
	case id.Time != other.Time:
		return cmp.Compare(id.Time, other.Time)
	}
	return cmp.Compare(id.Serial, other.Serial)
}

// next returns the least id above one that a row may have.
func (id ID) next() ID { return ID{id.Pair, id.Time, id.Serial + 1} }

// IDLength is the number of bytes that [ID.Append] adds.
const IDLength = 24

// Append appends the id as it stands in keys.
func (id ID) Append(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint64(dst, uint64(id.Pair))
	dst = binary.BigEndian.AppendUint64(dst, uint64(id.Time)^1<<63)
	return binary.BigEndian.AppendUint64(dst, uint64(id.Serial))
}

// DecodeID reads the first IDLength bytes.
func DecodeID(data []byte) ID {
	return ID{
		Pair:   pairs.Pair(binary.BigEndian.Uint64(data)),
		Time:   int64(binary.BigEndian.Uint64(data[8:]) ^ 1<<63),
		Serial: int64(binary.BigEndian.Uint64(data[16:])),
	}
}

// Prefix is the first byte of a chunk's key.
const Prefix = 'c'

func key(bound ID) []byte { return bound.Append(append(make([]byte, 0, 1+IDLength), Prefix)) }

// seek returns the key and the bytes of the chunk in which an id belongs. If the last chunk is not
// stored, its bytes are nil.
func seek(in pairs.Seeker, id ID) (bound ID, data []byte, err error) {
	found, data, err := in.Seek(key(id))
	if found == nil || err != nil {
		return lastID, nil, err
	}
	if len(found) == 1+IDLength && len(data) > 0 {
		bound = DecodeID(found[1:])
		if bound == lastID || (bound.Serial > 0 && bound.Serial < math.MaxInt64) {
			return bound, data, nil
		}
	}
	return lastID, nil, codec.Damaged("a chunk of attributes is empty or has a wrong key")
}

// Row is an edge that has attributes.
type Row struct {
	ID
	Amount Decimal
	Extra  *Extra // nil if it would be zero; rows may share one, so it never changes
}

// Extra is what a row has besides numbers.
type Extra struct {
	Amount string // one that is no [Decimal]
	Label  string
	// HasProperties says that the edge has properties or a key, which lie elsewhere.
	HasProperties bool
}

// SplitAttributes returns what a row holds of an edge's attributes, besides the time.
func SplitAttributes(amount, label string, hasProperties bool) (Decimal, Extra) {
	number, extra := ParseDecimal(amount), Extra{Label: label, HasProperties: hasProperties}
	if number == 0 {
		extra.Amount = amount
	}
	return number, extra
}

var onlyProperties = Extra{HasProperties: true}

// NewRow returns the row of an edge. It shares no memory with the texts.
func NewRow(id ID, amount, label string, hasProperties bool) Row {
	number, extra := SplitAttributes(amount, label, hasProperties)
	row := Row{ID: id, Amount: number}
	if extra == onlyProperties {
		row.Extra = &onlyProperties
	} else if extra != (Extra{}) {
		row.Extra = &Extra{strings.Clone(extra.Amount), strings.Clone(extra.Label), hasProperties}
	}
	return row
}

// AmountText returns the amount as it was given, or "" if there is none.
func (r *Row) AmountText() string {
	if r.Amount == 0 && r.Extra != nil {
		return r.Extra.Amount
	}
	return r.Amount.String()
}

// Value returns the amount as a number, or NaN if there is none.
func (r *Row) Value() float64 {
	if r.Amount == 0 && r.Extra != nil {
		return r.Extra.value()
	}
	return r.Amount.Value()
}

// Label returns the label, or "" if there is none.
func (r *Row) Label() string {
	if r.Extra == nil {
		return ""
	}
	return r.Extra.Label
}

// HasProperties reports whether the edge has properties.
func (r *Row) HasProperties() bool { return r.Extra != nil && r.Extra.HasProperties }

// FirstSerial returns 1, or 2 if the tail's id is the higher, so that it differs from that of the reverse pair.
func FirstSerial(p pairs.Pair) int64 { return 1 + int64((uint64(p.Neighbor())-uint64(p.Vertex()))>>63) }
