// Package lines writes cycles as lines of text, at the speed at which they are found.
//
// Each name is quoted once and kept in a cell of fixed size, which one wide move copies; the bytes
// past its end are overwritten by what follows. The cycles of a block differ only in one vertex, so
// the text before and after that vertex is put together once for the block.
package lines

import (
	"encoding/binary"
	"slices"

	"github.com/lcdb-go/lcdb/internal/planner"
)

// Layout is the shape of a line: Open, the names with Separator between them, and Close.
type Layout struct {
	Open, Separator, Close string
	Closed                 bool // the first name is repeated at the end
	Quote                  func(dst []byte, name string) []byte
}

// cell holds a quoted name and the separator, if they fit, and then in its last byte their length.
// Otherwise that byte is long, and the first eight locate the text in Writer.overflow.
type cell [cellSize]byte

const (
	cellSize = 16
	long     = 0xff
	// wide is the size of the move that copies the text around a block's varying vertex.
	wide = 64
)

// Writer formats cycles for one goroutine.
type Writer struct {
	_ [64]byte // keeps the writers of different goroutines off each other's cache lines
	Layout
	naming   *planner.Naming
	cells    []cell
	overflow []byte

	text    []byte // the prefix's names, each with its separator
	ends    []int  // where each of them ends
	around  []byte
	ordered []uint32
	_       [64]byte
}

// NewWriter returns a writer for the cycles of one run.
func NewWriter(layout Layout, naming *planner.Naming) *Writer {
	return &Writer{
		Layout: layout, naming: naming, cells: make([]cell, naming.Vertices),
		text: make([]byte, 0, 1024), around: make([]byte, 0, 1024),
	}
}

// name returns a vertex's quoted name followed by the separator.
func (w *Writer) name(v uint32) []byte {
	c := &w.cells[v]
	switch size := c[cellSize-1]; size {
	case long:
		return w.overflow[binary.LittleEndian.Uint64(c[:]):][:binary.LittleEndian.Uint32(c[8:])]
	case 0:
	default:
		return c[:size]
	}
	begin := len(w.overflow)
	w.overflow = append(w.Quote(w.overflow, w.naming.Names.Name(v)), w.Separator...)
	if text := w.overflow[begin:]; len(text) < cellSize && len(text) > 0 {
		c[cellSize-1] = byte(copy(c[:], text))
		w.overflow = w.overflow[:begin]
	} else {
		binary.LittleEndian.PutUint64(c[:], uint64(begin))
		binary.LittleEndian.PutUint32(c[8:], uint32(len(text)))
		c[cellSize-1] = long
	}
	return w.name(v)
}

func (w *Writer) appendName(dst []byte, v uint32) []byte {
	c := &w.cells[v]
	if size := c[cellSize-1]; size-1 < cellSize && cap(dst)-len(dst) >= cellSize {
		*(*cell)(dst[len(dst) : len(dst)+cellSize]) = *c
		return dst[:len(dst)+int(size)]
	}
	return append(dst, w.name(v)...)
}

// appendShort is append for text that is mostly a byte or none.
func appendShort(dst []byte, text string) []byte {
	for i := range len(text) {
		dst = append(dst, text[i])
	}
	return dst
}

// appendLine writes one cycle the plain way.
func (w *Writer) appendLine(dst []byte, prefix []uint32, last uint32) []byte {
	w.ordered = w.naming.Arrange(w.ordered[:0], prefix, last)
	dst = appendShort(dst, w.Open)
	for _, v := range w.ordered {
		dst = w.appendName(dst, v)
	}
	return w.appendEnd(dst, w.ordered[0])
}

// appendEnd finishes a line that ends in a separator.
func (w *Writer) appendEnd(dst []byte, first uint32) []byte {
	if w.Closed {
		dst = w.appendName(dst, first)
	}
	return appendShort(dst[:len(dst)-len(w.Separator)], w.Close)
}

// Append writes a block of cycles.
func (w *Writer) Append(dst []byte, prefix, last []uint32) []byte {
	if w.naming.Mirrored() || len(prefix) == 0 {
		for _, v := range last {
			dst = w.appendLine(dst, prefix, v)
		}
		return dst
	}
	// The line starts at prefix[first], unless the last vertex ranks below least.
	ranks, first, least := w.naming.Ranks, 0, uint32(0)
	if !w.naming.Anchored() {
		best := ^uint64(0)
		for i, v := range prefix {
			best = min(best, uint64(ranks[v])<<32|uint64(i))
		}
		first, least = int(uint32(best)), uint32(best>>32)
	}

	around := appendShort(w.around[:0], w.Open)
	for _, v := range prefix[first:] {
		around = w.appendName(around, v)
	}
	before := len(around)
	around = appendShort(around, w.Separator)
	for _, v := range prefix[:first] {
		around = w.appendName(around, v)
	}
	w.around = slices.Grow(w.appendEnd(around, prefix[first]), wide)
	head, tail := w.around[:before], w.around[before:]

	for _, v := range last {
		if least > 0 && ranks[v] < least {
			dst = w.appendName(appendShort(dst, w.Open), v)
			for _, u := range prefix {
				dst = w.appendName(dst, u)
			}
			dst = w.appendEnd(dst, v)
			continue
		}
		c, at := &w.cells[v], len(dst)
		if size := c[cellSize-1]; size-1 < cellSize && max(len(head), len(tail)) <= wide && cap(dst)-at >= 2*wide+cellSize {
			*(*[wide]byte)(dst[at : at+wide]) = [wide]byte(head[:wide])
			at += len(head)
			*(*cell)(dst[at : at+cellSize]) = *c
			at += int(size) - len(w.Separator)
			*(*[wide]byte)(dst[at : at+wide]) = [wide]byte(tail[:wide])
			dst = dst[:at+len(tail)]
		} else {
			dst = append(append(dst, head...), w.name(v)...)
			dst = append(dst[:len(dst)-len(w.Separator)], tail...)
		}
	}
	return dst
}
