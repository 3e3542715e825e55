package flat

import (
	"cmp"
	"maps"
	"slices"
)

// With returns the graph grown to n vertices, in which each of the given edges occurs as often as
// the map says. In an undirected graph an edge and its reverse must not disagree. It copies the
// arrays, which is many times faster than building them.
func (g *Graph) With(n int, counts map[Edge]int) *Graph {
	p := &Graph{IsUndirected: g.IsUndirected, Loops: make([]bool, n)}
	copy(p.Loops, g.Loops)
	out, in := map[Edge]int{}, map[Edge]int{}
	if g.IsUndirected {
		in = out
	}
	for e, count := range counts {
		if e.From == e.To {
			p.Loops[e.From] = count > 0
		} else {
			out[e], in[Edge{e.To, e.From}] = count, count
		}
	}
	p.OutLists = g.OutLists.patched(n, out, 1)
	if g.IsUndirected {
		p.InLists = p.OutLists
		p.mutual = g.mutual.patched(n, out, 2)
	} else {
		p.InLists = g.InLists.patched(n, in, 1)
	}
	return p
}

// patched returns the lists with just those of the given edges whose count is at least least.
func (l *Lists) patched(n int, counts map[Edge]int, least int) Lists {
	p := Lists{make([]uint32, n+1), make([]uint32, 0, len(l.Items)+len(counts))}
	oldStart := func(v uint32) uint32 { return l.Start[min(int(v), l.Len())] }
	var vertex, copied uint32
	settle := func(upTo uint32) { // the starts move by what has been gained so far
		for gain := uint32(len(p.Items)) - copied; vertex <= upTo; vertex++ {
			p.Start[vertex] = oldStart(vertex) + gain
		}
	}
	for _, e := range slices.SortedFunc(maps.Keys(counts), func(a, b Edge) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
	}) {
		settle(e.From)
		offset, present := slices.BinarySearch(l.Items[oldStart(e.From):oldStart(e.From+1)], e.To)
		at := oldStart(e.From) + uint32(offset)
		p.Items = append(p.Items, l.Items[copied:at]...)
		if counts[e] >= least {
			p.Items = append(p.Items, e.To)
		}
		copied = at + uint32(Bit(present))
	}
	settle(uint32(n))
	p.Items = append(p.Items, l.Items[copied:]...)
	return p
}
