package planner

import "github.com/lcdb-go/lcdb/cycles"

// trimmer drops the links that can lie on no cycle because one of their ends is a dead end. That leaves new
// dead ends, so it goes round again while that pays. Its marks are bits, which fit in the processor's cache.
//
// A cycle enters the tail of each of its links and leaves the head, so a round keeps all of them, and so does the next.
// Without directions each of its vertices has two ends of links, which for a self-loop are both its own.
type trimmer struct {
	undirected bool
	ends       []trimmed
	// In a directed graph the marks say that a vertex has a link out, and one in. In an undirected graph they say
	// that it has a link, and a second.
	marks [2]bitSet
}

// trimmed is a link's ends, and its position among those that were added.
type trimmed struct{ from, to, position uint32 }

type bitSet []uint64

func newBitSet(size uint32) bitSet { return make(bitSet, size/64+1) }

func (b bitSet) bit(v uint32) uint64      { return b[v/64] >> (v % 64) & 1 }
func (b bitSet) set(v uint32, bit uint64) { b[v/64] |= bit << (v % 64) }

func (t *trimmer) add(links []cycles.Link) {
	for i := range links {
		t.ends = append(t.ends, trimmed{links[i].From, links[i].To, uint32(len(t.ends))})
	}
}

// trim returns the links that are left, in order.
func (t *trimmer) trim(vertices uint32) []trimmed {
	const leastGain = 16 // a round must drop one in so many for another to follow
	if t.marks[0] == nil {
		t.marks = [2]bitSet{newBitSet(vertices), newBitSet(vertices)}
	}
	for left := t.ends; ; {
		kept := t.round(left)
		if (len(left)-len(kept))*leastGain <= len(left) {
			return kept
		}
		left = kept
	}
}

func (t *trimmer) round(ends []trimmed) []trimmed {
	first, second := t.marks[0], t.marks[1]
	clear(first)
	clear(second)
	atTail, atHead := second, first
	if t.undirected {
		atHead = second
		for _, e := range ends {
			for _, v := range [2]uint32{e.from, e.to} {
				second.set(v, first.bit(v))
				first.set(v, 1)
			}
		}
	} else {
		for _, e := range ends {
			first.set(e.from, 1)
			second.set(e.to, 1)
		}
	}
	kept := 0
	for _, e := range ends { // without a branch, which would be as good as random
		ends[kept] = e
		kept += int(atTail.bit(e.from) & atHead.bit(e.to))
	}
	return ends[:kept]
}
