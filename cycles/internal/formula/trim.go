package formula

import (
	"sync"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// trimmed returns the graph without its dead ends, and with the other vertices renumbered in their
// order. It has the same cycles of length 3 or more. Where few are dead ends it returns g, since the
// copy would cost more than it saves. A dead end lacks a way in or a way out, or has only one neighbor, while a
// vertex of such a cycle is entered from one neighbor and left for another.
func trimmed(g *flat.Graph) *flat.Graph {
	const deadEndCost = 48 // to the formula, in vertices and edges copied
	number := make([]uint32, g.Vertices())
	kept := uint32(0)
	for v := range uint32(g.Vertices()) {
		out, in := g.Out(v), g.In(v)
		number[v] = flat.None
		if len(out) > 0 && len(in) > 0 && (len(out)+len(in) > 2 || out[0] != in[0]) {
			number[v] = kept
			kept++
		}
	}
	if deadEndCost*(g.Vertices()-int(kept)) <= g.Vertices()+len(g.OutLists.Items) {
		return g
	}
	t := &flat.Graph{Loops: make([]bool, kept)}
	var wg sync.WaitGroup
	wg.Go(func() { t.InLists = renumbered(&g.InLists, number, kept) })
	t.OutLists = renumbered(&g.OutLists, number, kept)
	wg.Wait()
	return trimmed(t)
}

// renumbered leaves out the vertices whose number is none. The other numbers must rise.
func renumbered(l *flat.Lists, number []uint32, kept uint32) flat.Lists {
	start := make([]uint32, kept+1)
	items := make([]uint32, len(l.Items)+1)
	n := 0
	for v, own := range number {
		if own != flat.None {
			for _, w := range l.Of(uint32(v)) {
				items[n] = number[w]
				n += flat.Bit(items[n] != flat.None)
			}
			start[own+1] = uint32(n)
		}
	}
	return flat.Lists{Start: start, Items: items[:n]}
}
