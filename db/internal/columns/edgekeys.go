package columns

import (
	"encoding/binary"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// The names under which the side that booked an edge, and its key, are kept among its properties. They are not
// UTF-8, so no other property has them, and they sort after all others.
const (
	BookingProperty = "\xfe"
	KeyProperty     = "\xff"
)

// AppendOwn appends one of those properties, unless its value is empty, to what [AppendProperties] has written.
func AppendOwn(properties []byte, name, value string) []byte {
	if value == "" {
		return properties
	}
	return codec.AppendText(append(properties, 1, name[0]), value)
}

// KeyOf returns the key among an edge's properties, or nothing.
func KeyOf(properties []byte) []byte {
	for r := (codec.Varints{Data: properties}); len(r.Data) > 0; {
		if name, value := r.Bytes(), r.Bytes(); string(name) == KeyProperty {
			return value
		}
	}
	return nil
}

// KeysPerPage is how many keys make a page full. A page is searched from end to end.
const KeysPerPage = 64

// KeyPage gathers keys with the ids of their edges. Its bytes are the number of keys, columns of tails, heads,
// times, serials and the keys' lengths, the keys end to end, and padding.
type KeyPage struct {
	columns [5][]int64
	keys    []byte
}

// Len returns the number of keys.
func (p *KeyPage) Len() int { return len(p.columns[0]) }

// Add copies a key in.
func (p *KeyPage) Add(key []byte, id ID) {
	for i, x := range [...]int64{int64(id.Pair.Vertex()), int64(id.Pair.Neighbor()), id.Time, id.Serial, int64(len(key))} {
		p.columns[i] = append(p.columns[i], x)
	}
	p.keys = append(p.keys, key...)
}

// Flush appends the bytes of a page that is not empty, and empties it.
func (p *KeyPage) Flush(dst []byte) []byte {
	dst = binary.AppendUvarint(dst, uint64(p.Len()))
	for i, column := range p.columns {
		dst, p.columns[i] = appendPacked(dst, column), column[:0]
	}
	dst, p.keys = append(dst, p.keys...), p.keys[:0]
	return append(dst, make([]byte, padding)...)
}

// VisitKeyPage visits the entries of a page that have the wanted key, or with an empty one all.
func VisitKeyPage(data []byte, wanted string, visit func(key []byte, id ID)) error {
	r := codec.Varints{Data: data[:max(0, len(data)-padding)]}
	n := r.Length() // each key takes a byte or more
	var columns [5]packed
	for i := range columns {
		columns[i] = readPacked(&r, n)
	}
	for i := 0; i < n && !r.Bad; i++ {
		length := columns[4].at(i)
		if length <= 0 || length > int64(len(r.Data)) {
			return errBadKeyPage()
		}
		if key := r.Data[:length]; wanted == "" || (key[length-1] == wanted[len(wanted)-1] && string(key) == wanted) {
			visit(key, ID{pairs.Make(uint32(columns[0].at(i)), uint32(columns[1].at(i))), columns[2].at(i), columns[3].at(i)})
		}
		r.Data = r.Data[length:]
	}
	if r.Bad || n == 0 || len(r.Data) > 0 {
		return errBadKeyPage()
	}
	return nil
}

func errBadKeyPage() error { return codec.Damaged("a page of the edges' keys has the wrong length") }
