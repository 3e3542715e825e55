// Package lines writes cycles as lines of text, at the speed at which they are found.
//
// Each name is quoted once and kept in a cell of fixed size, which one wide move copies; the bytes
// past its end are overwritten by what follows. The cycles of a block differ only in their last two
// vertices, so the text of the rest is put together once for the block.
package lines

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/naming"
)

// Layout is the shape of a line: Open, the names with Separator between them, and Close.
type Layout struct {
	Open, Separator, Close string
	Closed                 bool // the first name is repeated at the end
	Quote                  func(dst []byte, name string) []byte
}

// cell holds a quoted name and the separator, if they fit, and then in its last byte their length.
// Otherwise that byte is overflowed, and the first twelve hold the offset and the length of the
// text in Writer.overflow. A last byte of zero means that the name has not been quoted yet.
type cell [cellSize]byte

const (
	cellSize   = 16
	overflowed = 0xff
	// verticesPerLine is how many cells can be made in the time of a line without them.
	verticesPerLine = 256
)

// Writer formats cycles for one goroutine.
type Writer struct {
	_ [64]byte // keeps the writers of different goroutines off each other's cache lines
	Layout
	naming   *naming.Naming
	overflow []byte
	cycle    []uint32
	// plainLeft is how many more lines are written before it pays to make the cells.
	plainLeft int

	templated bool // the layout allows a template
	isAsGiven bool // it does, and cycles need no arranging
	reversed  []uint32
	// comparedWith serves undirected cycles that keep their first vertex. It holds, for each last vertex, one more
	// than the second vertex against which it has been ranked.
	comparedWith []uint32
	template
	_ [64]byte
}

// NewWriter returns a writer for the cycles of one run.
func NewWriter(layout Layout, names *naming.Naming) *Writer {
	w := &Writer{Layout: layout, naming: names, plainLeft: names.Vertices / verticesPerLine}
	w.Closed = layout.Closed && !names.IsOfPaths()
	w.templated = (names.Anchored() || names.Ranks != nil) &&
		len(w.Open) <= cellSize && len(w.Close) <= cellSize && len(w.Separator) < cellSize
	w.isAsGiven = w.templated && names.Anchored() && !names.Mirrored() && !names.IsOfPaths()
	w.template = template{
		ranks: names.Ranks, closed: w.Closed, mirrored: names.Mirrored(),
		separatorSize: len(w.Separator), closeSize: len(w.Close),
	}
	copy(w.close[:], w.Close)
	for i := range w.parts {
		for j := range w.parts[i] {
			before := &w.parts[i][j].before
			before.size = uint8(copy(before.text[:], w.Open))
		}
	}
	return w
}

// name returns a vertex's quoted name followed by the separator.
func (w *Writer) name(v uint32) []byte {
	c := &w.cells[v]
	switch size := c[cellSize-1]; size {
	case overflowed:
		offset := binary.LittleEndian.Uint64(c[:])
		length := binary.LittleEndian.Uint32(c[8:])
		return w.overflow[offset:][:length]
	case 0:
		w.fillCell(v)
		return w.name(v)
	default:
		return c[:size]
	}
}

// fillCell quotes a vertex's name into its cell, or into the overflow if it does not fit.
func (w *Writer) fillCell(v uint32) {
	c := &w.cells[v]
	begin := len(w.overflow)
	w.overflow = w.Quote(w.overflow, w.naming.Names.Name(v))
	w.overflow = append(w.overflow, w.Separator...)
	if text := w.overflow[begin:]; len(text) < cellSize && len(text) > 0 {
		c[cellSize-1] = byte(copy(c[:], text))
		w.overflow = w.overflow[:begin]
	} else {
		binary.LittleEndian.PutUint64(c[:], uint64(begin))
		binary.LittleEndian.PutUint32(c[8:], uint32(len(text)))
		c[cellSize-1] = overflowed
	}
}

// appendName appends what name returns, in one move if it can. A size of zero wraps around to 255,
// so one comparison rules out both an empty cell and an overflowed one.
func (w *Writer) appendName(dst []byte, v uint32) []byte {
	if w.cells == nil {
		return append(w.Quote(dst, w.naming.Names.Name(v)), w.Separator...)
	}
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

// Append writes a block of cycles. A line that the template stops at is written the plain way,
// which fills the missing cell or grows dst, and then the template goes on.
func (w *Writer) Append(dst []byte, b *cycles.Block) []byte {
	if w.plainLeft -= b.Len(); w.plainLeft < 0 && w.cells == nil {
		w.cells = make([]cell, w.naming.Vertices)
	}
	if b.Len() == 1 && b.Length > 2 && w.isAsGiven {
		if line, fits := w.appendLone(dst, b); fits {
			return line
		}
	}
	templated := w.templated && w.cells != nil && b.Length > 2 && w.setBlock(b)
	for i := 0; i < b.Len(); i++ {
		if templated {
			w.next, w.last = b.Next[i:], b.Last[i:]
			w.out = dst
			i += w.print()
			if i == b.Len() {
				return w.out
			}
			dst = w.out
		}
		dst = w.appendLine(dst, b, i)
	}
	return dst
}

// appendLone writes the only cycle of a block, for which a template would not pay. It reports false if a name is not in its
// cell, or dst is nearly full.
func (w *Writer) appendLone(dst []byte, b *cycles.Block) (_ []byte, fits bool) {
	const longest = 256/cellSize - 2 // so that a byte counts the line, which spares the bounds checks
	at, cells := len(dst), w.cells
	if cells == nil || b.Length > longest || at+lineRoom > cap(dst) {
		return nil, false
	}
	line := (*[lineRoom]byte)(dst[at : at+lineRoom])
	open := &w.parts[0][0].before
	*(*cell)(line[:]) = cell(open.text[:])
	n, sizes := open.size, uint8(0)
	put := func(v uint32) {
		c := &cells[v]
		size := c[cellSize-1]
		*(*cell)(line[n:]) = *c
		n += size
		sizes |= size - 1
	}
	for _, v := range b.Prefix {
		put(v)
	}
	put(b.Next[0])
	put(b.Last[0])
	if w.closed {
		put(b.Prefix[0])
	}
	if sizes >= cellSize {
		return nil, false
	}
	n -= uint8(w.separatorSize)
	*(*cell)(line[n:]) = w.close
	return dst[:at+int(n)+w.closeSize], true
}

// setBlock sets the template for a block, and reports whether it fits.
func (w *Writer) setBlock(b *cycles.Block) bool {
	prefix := b.Prefix
	first, least := w.smallest(prefix)
	w.first, w.least = prefix[first%len(prefix)], least
	if !w.setParts(0, prefix, first) {
		return false
	}
	if !w.mirrored {
		return true
	}
	if !w.naming.Anchored() {
		w.setNeighbors(prefix, first)
	} else if len(prefix) > 1 {
		w.rankAgainst(prefix[1], b.Last)
	} else {
		return false
	}
	w.reversed = append(w.reversed[:0], prefix...)
	slices.Reverse(w.reversed)
	return w.setParts(1, w.reversed, len(prefix)-1-first)
}

// setParts fills the parts of one direction, and reports whether they fit.
func (w *Writer) setParts(direction int, prefix []uint32, first int) bool {
	whole, split := &w.parts[0][direction], &w.parts[1][direction]
	fits := w.fill(&whole.after, 0, prefix) &&
		w.fill(&split.before, len(w.Open), prefix[first:]) &&
		w.fill(&split.after, 0, prefix[:first])
	w.widest = int(whole.after.size) + len(w.Open)
	return fits
}

func (w *Writer) setNeighbors(prefix []uint32, first int) {
	end := len(prefix) - 1
	w.neighbors = neighbors{beforeNext: w.ranks[prefix[end]], afterLast: w.ranks[prefix[0]]}
	if first > 0 {
		w.beforeFirst = w.ranks[prefix[first-1]]
	} else {
		w.lastMask = math.MaxUint32
	}
	if first < end {
		w.afterFirst = w.ranks[prefix[first+1]]
	} else {
		w.nextMask = math.MaxUint32
	}
}

// rankAgainst ranks each last vertex as before or after the second. That is all that lines which keep their
// first vertex need to know, and it spares a search through one vertex the ranking of every name.
func (w *Writer) rankAgainst(second uint32, last []uint32) {
	const before, same, after = 1, 2, 3
	if w.comparedWith == nil {
		w.comparedWith, w.ranks = make([]uint32, w.naming.Vertices), make([]uint32, w.naming.Vertices)
		w.neighbors = neighbors{lastMask: math.MaxUint32, afterFirst: same}
	}
	for _, v := range last {
		if w.comparedWith[v] != second+1 {
			w.comparedWith[v], w.ranks[v] = second+1, after
			if w.naming.Before(v, second) {
				w.ranks[v] = before
			}
		}
	}
}

// smallest returns where in a prefix a line starts, unless a later vertex ranks below least.
func (w *Writer) smallest(prefix []uint32) (first int, least uint32) {
	if w.naming.IsLast(prefix[0]) {
		return 1, 0
	}
	if w.naming.Anchored() {
		return 0, 0
	}
	best := ^uint64(0) // the rank above the position, so that min finds both without a branch
	for i, v := range prefix {
		best = min(best, uint64(w.naming.Ranks[v])<<32|uint64(i))
	}
	return int(uint32(best)), uint32(best >> 32)
}

// fill writes names into a piece from an offset on, and reports whether they fit.
func (w *Writer) fill(p *piece, at int, vertices []uint32) bool {
	for _, v := range vertices {
		c := &w.cells[v]
		if c[cellSize-1] == 0 {
			w.fillCell(v)
		}
		*(*cell)(p.text[at:]) = *c
		at += int(c[cellSize-1])
		if at > pieceSize {
			return false
		}
	}
	p.size = uint8(at)
	return true
}
