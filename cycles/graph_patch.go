package cycles

import (
	"cmp"
	"maps"
	"slices"
)

// With returns the graph grown to n vertices, in which each of the given edges occurs as often as
// the map says. In an undirected graph an edge and its reverse must not disagree. It copies the
// arrays, which is many times faster than building them.
func (g *Graph) With(n int, counts map[Edge]int) *Graph {
	p := &Graph{undirected: g.undirected, loops: make([]bool, n)}
	copy(p.loops, g.loops)
	out, in := map[Edge]int{}, map[Edge]int{}
	if g.undirected {
		in = out
	}
	for e, count := range counts {
		if e.From == e.To {
			p.loops[e.From] = count > 0
		} else {
			out[e], in[Edge{e.To, e.From}] = count, count
		}
	}
	p.out = g.out.patched(n, out, 1)
	if g.undirected {
		p.in = p.out
		p.mutual = g.mutual.patched(n, out, 2)
	} else {
		p.in = g.in.patched(n, in, 1)
	}
	return p
}

// patched returns the lists with just those of the given edges whose count is at least least.
func (l *adjacency) patched(n int, counts map[Edge]int, least int) adjacency {
	p := adjacency{make([]uint32, n+1), make([]uint32, 0, len(l.items)+len(counts))}
	oldStart := func(v uint32) uint32 { return l.start[min(int(v), l.len())] }
	var vertex, copied uint32
	settle := func(upTo uint32) { // the starts move by what has been gained so far
		for gain := uint32(len(p.items)) - copied; vertex <= upTo; vertex++ {
			p.start[vertex] = oldStart(vertex) + gain
		}
	}
	for _, e := range slices.SortedFunc(maps.Keys(counts), func(a, b Edge) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
	}) {
		settle(e.From)
		offset, present := slices.BinarySearch(l.items[oldStart(e.From):oldStart(e.From+1)], e.To)
		at := oldStart(e.From) + uint32(offset)
		p.items = append(p.items, l.items[copied:at]...)
		if counts[e] >= least {
			p.items = append(p.items, e.To)
		}
		copied = at + uint32(bit(present))
	}
	settle(uint32(n))
	p.items = append(p.items, l.items[copied:]...)
	return p
}
