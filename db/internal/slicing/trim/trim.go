// Package trim drops the links that can lie on no cycle because one of their ends is a dead end. That leaves new
// dead ends, so it goes round again while that pays. Its marks are bits, which fit in the processor's cache.
//
// A cycle enters the tail of each of its links and leaves the head, so a round keeps all of them, and so does the next.
// Without directions each of its vertices has two ends of links, which for a self-loop are both its own.
package trim

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
)

// Trimmer trims one set of links after another.
type Trimmer struct {
	undirected bool
	ends       []Ends
	// In a directed graph the marks say that a vertex has a link out, and one in. In an undirected graph they say
	// that it has a link, and a second.
	marks [2]Bits
}

// Ends is a link's ends, and its position among those that were added.
type Ends struct{ From, To, Position uint32 }

// Bits holds a bit for each vertex.
type Bits []uint64

// NewBits returns zeros for so many vertices.
func NewBits(vertices uint32) Bits { return make(Bits, vertices/64+1) }

// Of returns a vertex's bit.
func (b Bits) Of(v uint32) uint64 { return b[v/64] >> (v % 64) & 1 }

// Or sets a vertex's bit, if the given one is 1.
func (b Bits) Or(v uint32, bit uint64) { b[v/64] |= bit << (v % 64) }

// New returns a trimmer for links among so many vertices.
func New(vertices uint32, undirected bool) *Trimmer {
	return &Trimmer{undirected: undirected, marks: [2]Bits{NewBits(vertices), NewBits(vertices)}}
}

// Reset forgets the links, and makes room for so many.
func (t *Trimmer) Reset(links int) { t.ends = slices.Grow(t.ends[:0], links) }

// Add takes further links.
func (t *Trimmer) Add(links []cycles.Link) {
	for i := range links {
		t.ends = append(t.ends, Ends{links[i].From, links[i].To, uint32(len(t.ends))})
	}
}

// Trim returns the links that are left, in order. They are valid until the next call.
func (t *Trimmer) Trim() []Ends {
	const leastGain = 16 // a round must drop one in so many for another to follow
	for left := t.ends; ; {
		kept := t.round(left)
		if (len(left)-len(kept))*leastGain <= len(left) {
			return kept
		}
		left = kept
	}
}

func (t *Trimmer) round(ends []Ends) []Ends {
	first, second := t.marks[0], t.marks[1]
	clear(first)
	clear(second)
	atTail, atHead := second, first
	if t.undirected {
		atHead = second
		for _, e := range ends {
			for _, v := range [2]uint32{e.From, e.To} {
				second.Or(v, first.Of(v))
				first.Or(v, 1)
			}
		}
	} else {
		for _, e := range ends {
			first.Or(e.From, 1)
			second.Or(e.To, 1)
		}
	}
	kept := 0
	for _, e := range ends { // without a branch, which would be as good as random
		ends[kept] = e
		kept += int(atTail.Of(e.From) & atHead.Of(e.To))
	}
	return ends[:kept]
}
