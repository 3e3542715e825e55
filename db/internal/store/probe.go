package store

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
)

// Most new edges close no cycle, and setting up a search costs more than finding that out. A probe looks for
// any short walk back, whatever the rules, by two breadth-first searches. It gives up where lists are long,
// or not in memory.

const (
	// mostProbed bounds the entries of lists that a probe looks at.
	mostProbed = 1024
	// markBits is the size of the filters in which the two sides mark their vertices.
	markBits = 1 << 14
)

// probe is the memory of one.
type probe struct {
	// marks has a bit for each vertex that a side has reached, which other vertices share.
	marks   [2][markBits / 64]uint64
	reached [2][]uint32
	ends    []uint32
}

func (p *probe) reach(side int, v uint32) {
	p.marks[side][v%markBits/64] |= 1 << (v % 64)
	p.reached[side] = append(p.reached[side], v)
}

func (p *probe) has(side int, v uint32) bool {
	return p.marks[side][v%markBits/64]>>(v%64)&1 != 0 && slices.Contains(p.reached[side], v)
}

func (p *probe) clear() {
	for side, reached := range p.reached {
		for _, v := range reached {
			p.marks[side][v%markBits/64] = 0
		}
		p.reached[side] = reached[:0]
	}
}

// MayClose reports false only if a link of a transaction's graph lies on no cycle of at most so many edges. With
// byLinks it reads the lists of links, and passes over those that [Nearby.Since] may drop.
func (n *Nearby) MayClose(l cycles.Link, longest int, byLinks bool) bool {
	held := n.allPairs != nil
	if byLinks {
		held = n.allLinks != nil && n.allLinks.Since <= n.since
	}
	if !held || l.From == l.To || (n.view.Undirected && n.Count(l.From, l.To) > 1) {
		return true
	}
	p := &n.view.txn.work.probe
	defer p.clear()
	p.reach(outward, l.To)
	p.reach(inward, l.From)
	var read [2]int // of each side's vertices
	probed := 0
	for left := longest - 1; left > 0; left-- {
		side := outward
		if len(p.reached[inward])-read[inward] < len(p.reached[outward])-read[outward] {
			side = inward
		}
		frontier := p.reached[side][read[side]:]
		if len(frontier) == 0 {
			break
		}
		read[side] += len(frontier)
		if !byLinks {
			n.allPairs.Prefetch(side, frontier)
		}
		for _, v := range frontier {
			ends := n.endsOf(p, side, v, byLinks)
			probed += 1 + len(ends)
			if probed > mostProbed {
				return true
			}
			for _, w := range ends {
				isLink := n.view.Undirected && min(v, w) == min(l.From, l.To) && max(v, w) == max(l.From, l.To)
				switch {
				case isLink:
				case p.has(1-side, w):
					return true
				case left > 1 && !p.has(side, w):
					p.reach(side, w)
				}
			}
		}
	}
	return false
}

// endsOf returns the other ends of one of a vertex's lists, or more than a probe will look at.
func (n *Nearby) endsOf(p *probe, side int, v uint32, byLinks bool) []uint32 {
	switch {
	case !byLinks && side == outward:
		return n.Out(v)
	case !byLinks:
		return n.In(v)
	}
	links := n.linkList(side, v)
	p.ends = p.ends[:0]
	for i := len(links) - 1; i >= 0 && links[i].Time >= n.since && len(p.ends) < mostProbed; i-- {
		p.ends = append(p.ends, links[i].From^links[i].To^v)
	}
	return p.ends
}
