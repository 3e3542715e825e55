package lines

// template is the text that the lines of one block share, with gaps for their last two vertices.
//
// A line starts at its smallest name, which is in the block's prefix, or is next, or is last. Which
// of them is hard to predict, so every line is printed as the same five fields, and those that do not
// belong count as empty. With the prefix 5 3 8:
//
//	starts at   before  next  last  after  next
//	the prefix  3 8     6     7     5
//	next                1     7     5 3 8
//	last                      2     5 3 8  6
//
// An undirected cycle goes towards the smaller neighbor of its smallest name. Read backward, it is the
// reversed prefix followed by last and then next, so such a line has parts of its own and the same fields.
//
// The assembly in template_amd64.s needs parts to be the first field.
type template struct {
	// parts[1] is for a line that starts within the prefix, and parts[0] for the others. Each has the
	// parts of a line that is read forward, and then those of one that is read backward.
	parts  [2][2]parts
	widest int    // no piece is longer
	first  uint32 // the prefix's smallest name
	least  uint32 // its rank; zero if lines always start with it

	mirrored bool // lines may be read backward
	neighbors

	cells         []cell
	ranks         []uint32
	closed        bool
	close         cell
	separatorSize int
	closeSize     int

	next, last []uint32
	out        []byte
}

// neighbors has the ranks that decide in which direction a line is read.
type neighbors struct {
	beforeNext, afterLast uint32 // the ends of the prefix

	// The neighbors of the prefix's smallest name. Where that is an end of the prefix, the neighbor is last or
	// next. Its rank is then zero here, and its mask is all ones.
	beforeFirst, afterFirst uint32
	lastMask, nextMask      uint32
}

// isBackward reports whether the line whose last two vertices have these ranks is read backward.
func (s *template) isBackward(next, last uint32) bool {
	switch {
	case last < min(s.least, next):
		return next < s.afterLast
	case next < s.least:
		return s.beforeNext < last
	}
	return s.beforeFirst|last&s.lastMask < s.afterFirst|next&s.nextMask
}

// parts is the text on either side of the gap for next and last.
type parts struct{ before, after piece }

// piece is text that is copied whole, and of which size bytes count.
type piece struct {
	text [pieceSize + cellSize]byte
	size uint8
}

const (
	pieceSize = 64
	// lineRoom is more than printing a line can touch.
	lineRoom = 256 + pieceSize
)

// copyTo copies the piece, or its first half. Moves wider than a cell would become calls.
func (p *piece) copyTo(dst *[pieceSize]byte, whole bool) {
	*(*cell)(dst[:]) = cell(p.text[:])
	*(*cell)(dst[16:]) = cell(p.text[16:])
	if whole {
		*(*cell)(dst[32:]) = cell(p.text[32:])
		*(*cell)(dst[48:]) = cell(p.text[48:])
	}
}

// printPortable appends lines to out until it meets a name that has no cell yet or has overflowed,
// or out is nearly full, and returns how many.
//
// Each field is copied whether or not it belongs, and n moves past it only if it does. fromPrefix and
// fromLast are 0 or 1, and are turned into masks for that. n is a byte, so it needs no bounds checks.
func (s *template) printPortable() int {
	for i, u := range s.next {
		v, at := s.last[i], len(s.out)
		backward := s.mirrored && s.isBackward(s.ranks[u], s.ranks[v])
		if backward {
			u, v = v, u
		}
		cellU, cellV := &s.cells[u], &s.cells[v]
		sizeU, sizeV := cellU[cellSize-1], cellV[cellSize-1]
		if (sizeU-1)|(sizeV-1) >= cellSize || at+lineRoom > cap(s.out) {
			return i
		}
		fromPrefix, fromLast := uint8(1), uint8(0)
		if s.least > 0 {
			rankU, rankV := s.ranks[u], s.ranks[v]
			fromPrefix = bit(s.least < min(rankU, rankV))
			fromLast = bit(rankV < min(s.least, rankU))
		}
		line := (*[lineRoom]byte)(s.out[at : at+lineRoom])
		p := &s.parts[fromPrefix&1][bit(backward)]

		p.before.copyTo((*[pieceSize]byte)(line[:]), s.widest > pieceSize/2)
		n := p.before.size
		*(*cell)(line[n:]) = *cellU
		n += sizeU & (fromLast - 1) // unless the line starts at last
		*(*cell)(line[n:]) = *cellV
		n += sizeV
		p.after.copyTo((*[pieceSize]byte)(line[n:]), s.widest > pieceSize/2)
		n += p.after.size
		*(*cell)(line[n:]) = *cellU
		n += sizeU & -fromLast // only if it does
		if s.closed {
			start := [...]uint32{u, s.first, v, v}[(fromPrefix|fromLast<<1)&3]
			c := &s.cells[start]
			*(*cell)(line[n:]) = *c
			n += c[cellSize-1]
		}
		n -= uint8(s.separatorSize)
		*(*cell)(line[n:]) = s.close
		s.out = s.out[:at+int(n)+s.closeSize]
	}
	return len(s.next)
}

func bit(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}
