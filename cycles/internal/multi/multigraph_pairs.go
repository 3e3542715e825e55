package multi

import (
	"math/bits"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// pairLists holds the links of each pair together, in order of time.
type pairLists struct {
	heads flat.Lists // self-loops included
	first []uint32   // for each of heads.items, where its links start; and last their end
	links []Link
	times []int64 // of the links
}

func (p *pairLists) between(u, v uint32) []Link {
	first, end := p.find(u, v)
	return p.links[first:end]
}

func (p *pairLists) find(u, v uint32) (first, end uint32) {
	lo, hi := p.heads.Start[u], p.heads.Start[u+1]
	for n := hi - lo; n > 1; n -= n / 2 {
		lo += n / 2 * uint32(flat.Bit(p.heads.Items[lo+n/2] <= v))
	}
	if lo == hi || p.heads.Items[lo] != v {
		return 0, 0
	}
	return p.first[lo], p.first[lo+1]
}

// groupByPair deals the in-lists out to their tails, which leaves each tail's links in order of head
// and then of time.
func (g *Multigraph) groupByPair() *pairLists {
	n := uint32(g.Vertices())
	p := &pairLists{links: make([]Link, len(g.out.arcs)), heads: flat.Lists{Start: make([]uint32, n+1)}}
	next := append([]uint32(nil), g.out.start...)
	for v := range n {
		for _, a := range g.in.of(v) {
			p.links[next[a.other]] = g.link(v, a).Reversed()
			next[a.other]++
		}
	}
	for v := range n {
		for i := g.out.start[v]; i < g.out.start[v+1]; i++ {
			if i == g.out.start[v] || p.links[i].To != p.links[i-1].To {
				p.heads.Items = append(p.heads.Items, p.links[i].To)
				p.first = append(p.first, i)
			}
		}
		p.heads.Start[v+1] = uint32(len(p.first))
	}
	p.first = append(p.first, uint32(len(p.links)))
	p.times = make([]int64, len(p.links))
	for i := range p.links {
		p.times[i] = p.links[i].Time
	}
	return p
}

// graph returns the graph of the pairs.
func (p *pairLists) graph(undirected bool) *flat.Graph {
	rows := flat.BuildLists(p.heads.Len(), len(p.heads.Items), func(dst []uint32, v uint32) []uint32 {
		for i := p.heads.Start[v]; i < p.heads.Start[v+1]; i++ {
			switch w := p.heads.Items[i]; {
			case !undirected:
				dst = append(dst, w)
			case v <= w && p.first[i+1]-p.first[i] > 1:
				dst = append(dst, w, w)
			case v <= w:
				dst = append(dst, w)
			}
		}
		return dst
	})
	return flat.FromLists(rows.Start, rows.Items, undirected)
}

// pairMemo remembers where the links of recent pairs are, for one goroutine. The rings of one root
// use the same pairs again and again.
type pairMemo struct {
	lists *pairLists
	slots []pairSlot
	shift int
}

type pairSlot struct {
	key    uint64
	lo, hi uint32
}

func (p *pairLists) newMemo() *pairMemo {
	const mostBits = 14
	slotBits := min(bits.Len(uint(len(p.first))), mostBits)
	return &pairMemo{p, make([]pairSlot, 1<<slotBits), 64 - slotBits}
}

func (m *pairMemo) find(u, v uint32) *pairSlot {
	key := pairKey(u, v)
	slot := &m.slots[key*0x9e3779b97f4a7c15>>(m.shift&63)]
	if slot.key != key {
		slot.key = key
		slot.lo, slot.hi = m.lists.find(u, v)
	}
	return slot
}

func (m *pairMemo) between(_ *[]Link, u, v uint32) []Link {
	slot := m.find(u, v)
	return m.lists.links[slot.lo:slot.hi]
}

func (m *pairMemo) times(u, v uint32) []int64 {
	slot := m.find(u, v)
	return m.lists.times[slot.lo:slot.hi]
}
