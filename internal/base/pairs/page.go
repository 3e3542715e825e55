// Package pairs keeps a sorted multiset of pairs of numbers in the pages of an ordered key-value
// store. A graph's edge lists are such a table, and so are an index's postings.
//
// The sorted pairs (vertex, neighbor) are cut into pages of about 256. A page thus holds the lists
// of many small vertices, or one chunk of a hub's list. Its key is the greatest pair that belongs in
// it, so one seek finds the page of any pair. The last page has the key [Last].
//
// A page is a series of rows, in varints: the rise in vertex, the number of neighbors, and for each
// neighbor its rise times two, plus one if a count follows. The pairs (1,2), (1,70) three times, and
// (4,0) are the numbers 1 2 4 137 3, 3 1 0.
package pairs

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/lcdb-go/lcdb/internal/base/codec"
)

const perPage = 256

// Pair is a vertex in the high half and a neighbor in the low half.
type Pair uint64

// Last is the key of a table's last page.
const Last Pair = math.MaxUint64

// Make returns a pair.
func Make(vertex, neighbor uint32) Pair { return Pair(vertex)<<32 | Pair(neighbor) }

// Vertex returns the first number.
func (p Pair) Vertex() uint32 { return uint32(p >> 32) }

// Neighbor returns the second number.
func (p Pair) Neighbor() uint32 { return uint32(p) }

// Reversed swaps the numbers.
func (p Pair) Reversed() Pair { return p<<32 | p>>32 }

// Row returns the first and the last pair that a vertex can have.
func Row(v uint32) (first, last Pair) { return Make(v, 0), Make(v+1, 0) - 1 }

// Entry is a pair with how often it occurs.
type Entry struct {
	Pair  Pair
	Count int64
}

// Table names a table in its store.
type Table struct {
	Prefix byte   // the first byte of its keys
	Limit  uint32 // all its numbers are below this
}

func (t Table) key(bound Pair) []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, 9), t.Prefix), uint64(bound))
}

// Bound returns the greatest pair that belongs in the page with the given key.
func Bound(key []byte) (Pair, error) {
	if len(key) != 9 {
		return 0, codec.Damaged("a page of pairs has a wrong key")
	}
	return Pair(binary.BigEndian.Uint64(key[1:])), nil
}

func encode(dst []byte, page []Entry) []byte {
	var vertex uint32
	for len(page) > 0 {
		n := 1
		for n < len(page) && page[n].Pair.Vertex() == page[0].Pair.Vertex() {
			n++
		}
		dst = binary.AppendUvarint(dst, uint64(page[0].Pair.Vertex()-vertex))
		dst = binary.AppendUvarint(dst, uint64(n))
		var neighbor uint32
		for _, e := range page[:n] {
			rise := uint64(e.Pair.Neighbor()-neighbor) << 1
			neighbor = e.Pair.Neighbor()
			if e.Count == 1 {
				dst = binary.AppendUvarint(dst, rise)
			} else {
				dst = binary.AppendUvarint(binary.AppendUvarint(dst, rise|1), uint64(e.Count))
			}
		}
		vertex, page = page[0].Pair.Vertex(), page[n:]
	}
	return dst
}

// Decode appends a page's entries. They rise strictly and hold only numbers below the limit.
func Decode(dst []Entry, data []byte, limit uint32) ([]Entry, error) {
	r := codec.Varints{Data: data}
	var vertex uint64
	previous := int64(-1)
	for len(r.Data) > 0 {
		vertex += min(r.Unsigned(), math.MaxUint32)
		var neighbor uint64
		n := r.Length()
		data := r.Data // a copy that can stay in registers
		for range n {
			var x uint64
			if len(data) > 3 && data[0]&data[1]&data[2] < 0x80 { // up to three bytes, without a branch between
				word := binary.LittleEndian.Uint32(data)
				ends := ^word & 0x808080
				word &= ends ^ (ends - 1)
				x = uint64(word&0x7f | word>>1&(0x7f<<7) | word>>2&(0x7f<<14))
				data = data[bits.TrailingZeros32(ends)/8+1:]
			} else {
				r.Data = data
				x = r.Unsigned()
				data = r.Data
			}
			neighbor += x >> 1
			e := Entry{Pair(vertex<<32 | neighbor), 1}
			if x&1 != 0 {
				r.Data = data
				e.Count = int64(r.Unsigned())
				data = r.Data
			}
			if max(vertex, neighbor) >= uint64(limit) || int64(e.Pair) <= previous || e.Count < 1 {
				return dst, codec.Damaged("a page of pairs holds an impossible pair")
			}
			dst, previous = append(dst, e), int64(e.Pair)
		}
		r.Data = data
	}
	if r.Bad {
		return dst, codec.Damaged("a page of pairs is cut short")
	}
	return dst, nil
}
