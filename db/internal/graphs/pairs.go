package graphs

import (
	"cmp"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
)

// CompareEnds orders pairs by their tails, and then by their heads.
func CompareEnds(a, b cycles.Edge) int {
	return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
}

// PairNumbers numbers a graph's pairs in order. An undirected pair has its lower vertex first.
type PairNumbers struct {
	Pairs      []cycles.Edge
	start      []int // of each vertex's pairs
	undirected bool
}

// NumberPairs numbers those of a graph, self-loops included.
func NumberPairs(g *cycles.Graph) *PairNumbers {
	room := 0
	for v := range uint32(g.Vertices()) {
		room += len(g.Out(v)) + 1
	}
	p := &PairNumbers{undirected: g.Undirected(), Pairs: make([]cycles.Edge, 0, room), start: make([]int, 1, g.Vertices()+1)}
	for v := range uint32(g.Vertices()) {
		heads := g.Out(v)
		if g.Loop(v) {
			at, _ := slices.BinarySearch(heads, v)
			heads = slices.Insert(slices.Clone(heads), at, v)
		}
		for _, w := range heads {
			if !p.undirected || v <= w {
				p.Pairs = append(p.Pairs, cycles.Edge{From: v, To: w})
			}
		}
		p.start = append(p.start, len(p.Pairs))
	}
	return p
}

// Find returns the number of a pair.
func (p *PairNumbers) Find(u, v uint32) (number int, found bool) {
	if p.undirected && v < u {
		u, v = v, u
	}
	low, high := p.start[u], p.start[u+1]
	for low < high {
		if middle := (low + high) / 2; p.Pairs[middle].To < v {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low, low < p.start[u+1] && p.Pairs[low].To == v
}
