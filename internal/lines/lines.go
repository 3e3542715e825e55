// Package lines writes cycles as lines of text, at the speed at which they are found.
//
// Each name is quoted once and kept in a cell of fixed size, which one wide move copies; the bytes
// past its end are overwritten by what follows. The cycles of a block differ only in their last two
// vertices, so the text of the rest is put together once for the block.
package lines

import (
	"encoding/binary"

	"github.com/lcdb-go/lcdb/cycles"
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
)

// piece is text that is copied whole, and of which size bytes count.
type piece struct {
	text [pieceSize + cellSize]byte
	size uint8
}

const pieceSize = 64

// Writer formats cycles for one goroutine.
type Writer struct {
	_ [64]byte // keeps the writers of different goroutines off each other's cache lines
	Layout
	naming   *planner.Naming
	cells    []cell
	overflow []byte
	cycle    []uint32

	quick       bool // the layout allows appendQuickly
	open, close cell
	// For a block: before[1] runs from the prefix's smallest name to its end, after[1] is the rest of
	// the prefix, and after[0] is all of it. before[0] stays empty.
	before, after [2]piece
	_             [64]byte
}

// NewWriter returns a writer for the cycles of one run.
func NewWriter(layout Layout, naming *planner.Naming) *Writer {
	w := &Writer{Layout: layout, naming: naming, cells: make([]cell, naming.Vertices)}
	w.quick = !naming.Mirrored() && copy(w.open[:], w.Open) == len(w.Open) && copy(w.close[:], w.Close) == len(w.Close)
	return w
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

// appendLine writes one cycle the plain way.
func (w *Writer) appendLine(dst []byte, b *cycles.Block, i int) []byte {
	w.cycle = w.naming.Arrange(b.AppendCycle(w.cycle[:0], i))
	dst = append(dst, w.Open...)
	for _, v := range w.cycle {
		dst = w.appendName(dst, v)
	}
	if w.Closed {
		dst = w.appendName(dst, w.cycle[0])
	}
	return append(dst[:len(dst)-len(w.Separator)], w.Close...)
}

// Append writes a block of cycles.
func (w *Writer) Append(dst []byte, b *cycles.Block) []byte {
	first, least := w.smallest(b.Prefix)
	quick := w.quick && b.Length > 2 && w.fill(&w.after[0], b.Prefix) &&
		w.fill(&w.before[1], b.Prefix[first:]) && w.fill(&w.after[1], b.Prefix[:first])
	for i := 0; i < b.Len(); i++ {
		if quick {
			var done int
			dst, done = w.appendQuickly(dst, b.Next[i:], b.Last[i:], b.Prefix[first], least)
			if i += done; i == b.Len() {
				break
			}
		}
		dst = w.appendLine(dst, b, i)
	}
	return dst
}

// smallest returns where in a prefix a line starts, unless a later vertex ranks below least.
func (w *Writer) smallest(prefix []uint32) (first int, least uint32) {
	if w.naming.Anchored() {
		return 0, 0
	}
	best := ^uint64(0)
	for i, v := range prefix {
		best = min(best, uint64(w.naming.Ranks[v])<<32|uint64(i))
	}
	return int(uint32(best)), uint32(best >> 32)
}

// fill sets a piece to some names, and reports whether they fit.
func (w *Writer) fill(p *piece, vertices []uint32) bool {
	at := 0
	for _, v := range vertices {
		c := &w.cells[v]
		if c[cellSize-1] == 0 {
			w.name(v)
		}
		*(*cell)(p.text[at:]) = *c
		if at += int(c[cellSize-1]); at > pieceSize {
			return false
		}
	}
	p.size = uint8(at)
	return true
}

// appendQuickly writes lines until it meets a name that has no cell yet or is long, or dst is nearly
// full, and returns how many it wrote.
//
// With P for the prefix, a line is one of: before next last after; next last P; last P next.
// Which one is hard to predict, so every line is written as before next last after next, and the
// parts that do not belong count as empty. Offsets are bytes, so that they need no bounds checks.
func (w *Writer) appendQuickly(dst []byte, next, last []uint32, first, least uint32) ([]byte, int) {
	const room = 256 + pieceSize
	cells, ranks, at := w.cells, w.naming.Ranks, len(dst)
	dst, last = dst[:cap(dst)], last[:len(next)]
	narrow := w.after[0].size <= pieceSize/2
	for i, u := range next {
		v := last[i]
		cellU, cellV := &cells[u], &cells[v]
		sizeU, sizeV := cellU[cellSize-1], cellV[cellSize-1]
		if (sizeU-1)|(sizeV-1) >= cellSize || at+room > len(dst) {
			return dst[:at], i
		}
		fromPrefix, fromLast := uint8(1), uint8(0)
		if least > 0 {
			rankU, rankV := ranks[u], ranks[v]
			fromPrefix, fromLast = bit(least < min(rankU, rankV)), bit(rankV < min(least, rankU))
		}
		line, before, after := (*[room]byte)(dst[at:]), &w.before[fromPrefix&1], &w.after[fromPrefix&1]

		*(*cell)(line[:]) = w.open
		n := uint8(len(w.Open))
		if narrow {
			*(*[pieceSize / 2]byte)(line[n:]) = *(*[pieceSize / 2]byte)(before.text[:])
		} else {
			*(*[pieceSize]byte)(line[n:]) = *(*[pieceSize]byte)(before.text[:])
		}
		n += before.size
		*(*cell)(line[n:]) = *cellU
		n += sizeU & (fromLast - 1)
		*(*cell)(line[n:]) = *cellV
		n += sizeV
		if narrow {
			*(*[pieceSize / 2]byte)(line[n:]) = *(*[pieceSize / 2]byte)(after.text[:])
		} else {
			*(*[pieceSize]byte)(line[n:]) = *(*[pieceSize]byte)(after.text[:])
		}
		n += after.size
		*(*cell)(line[n:]) = *cellU
		n += sizeU & -fromLast
		if w.Closed {
			c := &cells[[...]uint32{u, first, v, v}[(fromPrefix|fromLast<<1)&3]]
			*(*cell)(line[n:]) = *c
			n += c[cellSize-1]
		}
		n -= uint8(len(w.Separator))
		*(*cell)(line[n:]) = w.close
		at += int(n) + len(w.Close)
	}
	return dst[:at], len(next)
}

func bit(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}
