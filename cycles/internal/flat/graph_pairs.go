package flat

import "slices"

// PairNumbers numbers a graph's pairs in order. An undirected pair has its lower vertex first.
type PairNumbers struct {
	Pairs      []Edge
	Undirected bool
	heads      Lists
}

// NumberPairs numbers those of a graph, self-loops included.
func NumberPairs(g *Graph) *PairNumbers {
	heads := BuildLists(g.Vertices(), len(g.OutLists.Items), func(dst []uint32, v uint32) []uint32 {
		out, above := g.Out(v), AtLeast(g.Out(v), v)
		if !g.IsUndirected {
			dst = append(dst, out[:len(out)-len(above)]...)
		}
		if g.Loops[v] {
			dst = append(dst, v)
		}
		return append(dst, above...)
	})
	pairs := make([]Edge, 0, len(heads.Items))
	for v := range uint32(g.Vertices()) {
		for _, w := range heads.Of(v) {
			pairs = append(pairs, Edge{From: v, To: w})
		}
	}
	return &PairNumbers{pairs, g.IsUndirected, heads}
}

// Find returns the number of a pair, if the graph has it.
func (p *PairNumbers) Find(u, v uint32) (number int, found bool) {
	if p.Undirected && v < u {
		u, v = v, u
	}
	at, found := slices.BinarySearch(p.heads.Of(u), v)
	return int(p.heads.Start[u]) + at, found
}

// Of returns the number of a pair that the graph has.
func (p *PairNumbers) Of(u, v uint32) int {
	number, _ := p.Find(u, v)
	return number
}
