package cycles

import "sync"

// trimmed returns the graph without its dead ends, and with the other vertices renumbered in their
// order. It has the same cycles of length 3 or more. Where few are dead ends it returns g, since the
// copy would cost more than it saves.
func (g *Graph) trimmed() *Graph {
	const deadEndCost = 48 // to the formula, in vertices and edges copied
	number := make([]uint32, g.Vertices())
	kept := uint32(0)
	for v := range uint32(g.Vertices()) {
		out, in := g.Out(v), g.In(v)
		number[v] = none
		if len(out) > 0 && len(in) > 0 && (len(out)+len(in) > 2 || out[0] != in[0]) {
			number[v] = kept
			kept++
		}
	}
	if deadEndCost*(g.Vertices()-int(kept)) <= g.Vertices()+len(g.out.items) {
		return g
	}
	t := &Graph{loops: make([]bool, kept)}
	var wg sync.WaitGroup
	wg.Go(func() { t.in = g.in.renumbered(number, kept) })
	t.out = g.out.renumbered(number, kept)
	wg.Wait()
	return t.trimmed()
}

// renumbered leaves out the vertices whose number is none. The other numbers must rise.
func (l *adjacency) renumbered(number []uint32, kept uint32) adjacency {
	start := make([]uint32, kept+1)
	items := make([]uint32, len(l.items)+1)
	n := 0
	for v, own := range number {
		if own != none {
			for _, w := range l.of(uint32(v)) {
				items[n] = number[w]
				n += bit(items[n] != none)
			}
			start[own+1] = uint32(n)
		}
	}
	return adjacency{start, items[:n]}
}
