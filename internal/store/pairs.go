package store

import (
	"encoding/binary"
	"math"
)

// Adjacency is the sorted sequence of all pairs (vertex, neighbor), cut into pages. A page holds
// the lists of many small vertices, or one chunk of a hub's list. Its key is the greatest pair
// that belongs in it, so one seek finds the page of any pair. The last page has the key lastPage.
//
// A page is a series of rows, in varints: the rise in vertex, the number of neighbors, and for each
// neighbor its rise times two, plus one if a count of parallel edges follows.

const (
	pairsPerPage = 256
	lastPage     = math.MaxUint64
)

// pair is a vertex in the high half and a neighbor in the low half.
type pair uint64

func makePair(vertex, neighbor uint32) pair { return pair(vertex)<<32 | pair(neighbor) }

func (p pair) vertex() uint32   { return uint32(p >> 32) }
func (p pair) neighbor() uint32 { return uint32(p) }
func (p pair) reversed() pair   { return p<<32 | p>>32 }

// bundle is the parallel edges of one pair.
type bundle struct {
	pair  pair
	count int64
}

func encodePage(dst []byte, page []bundle) []byte {
	var vertex uint32
	for len(page) > 0 {
		n := 1
		for n < len(page) && page[n].pair.vertex() == page[0].pair.vertex() {
			n++
		}
		dst = binary.AppendUvarint(dst, uint64(page[0].pair.vertex()-vertex))
		dst = binary.AppendUvarint(dst, uint64(n))
		var neighbor uint32
		for _, b := range page[:n] {
			rise := uint64(b.pair.neighbor()-neighbor) << 1
			neighbor = b.pair.neighbor()
			if b.count == 1 {
				dst = binary.AppendUvarint(dst, rise)
			} else {
				dst = binary.AppendUvarint(binary.AppendUvarint(dst, rise|1), uint64(b.count))
			}
		}
		vertex, page = page[0].pair.vertex(), page[n:]
	}
	return dst
}

// decodePage appends a page's bundles. They rise strictly and name only ids below the bound.
func decodePage(dst []bundle, data []byte, ids uint32) ([]bundle, error) {
	r := bytesReader{data: data}
	var vertex uint64
	previous := int64(-1)
	for len(r.data) > 0 {
		vertex += min(r.uvarint(), math.MaxUint32)
		var neighbor uint64
		for range r.length() {
			var x uint64
			if d := r.data; len(d) > 1 && d[0]&d[1] < 0x80 { // one or two bytes, without a branch between
				more := uint64(d[0] >> 7)
				x, r.data = uint64(d[0]&0x7f)|uint64(d[1])<<7*more, d[1+more:]
			} else {
				x = r.uvarint()
			}
			neighbor += x >> 1
			b := bundle{pair(vertex<<32 | neighbor), 1}
			if x&1 != 0 {
				b.count = int64(r.uvarint())
			}
			if max(vertex, neighbor) >= uint64(ids) || int64(b.pair) <= previous || b.count < 1 {
				return dst, damaged("a page of edges holds an impossible edge")
			}
			dst, previous = append(dst, b), int64(b.pair)
		}
	}
	if r.bad {
		return dst, damaged("a page of edges is cut short")
	}
	return dst, nil
}

// pageWriter cuts a rising sequence of pairs into pages.
type pageWriter struct {
	out   *tableWriter
	area  Area
	table table
	page  []bundle
	buf   []byte
	pairs int64
}

func (w *pageWriter) add(pairs []uint64) error {
	for _, p := range pairs {
		n := len(w.page)
		if n > 0 && w.page[n-1].pair == pair(p) {
			w.page[n-1].count++
			continue
		}
		if n == pairsPerPage {
			if err := w.flush(uint64(w.page[n-1].pair)); err != nil {
				return err
			}
		}
		w.page = append(w.page, bundle{pair(p), 1})
	}
	return nil
}

func (w *pageWriter) flush(bound uint64) error {
	w.pairs += int64(len(w.page))
	w.buf, w.page = encodePage(w.buf[:0], w.page), w.page[:0]
	return w.out.set(w.area.key64(w.table, bound), w.buf)
}
