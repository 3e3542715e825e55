package multi

import (
	"fmt"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// BuildWeighted returns the directed graph on n vertices of the links that fill hands to add, in rising
// order of From and then of To. add does not keep the slice.
func BuildWeighted(n int, fill func(add func([]Link)) error) (*simple.Weighted, error) {
	w := &simple.Weighted{Loops: make([]uint32, n)}
	rows := flat.Lists{Start: make([]uint32, n+1)}
	var lastEnds uint64 // zero is a self-loop, and so matches no pair
	unordered := false
	err := fill(func(links []Link) {
		for i := range links {
			from, to := links[i].From, links[i].To
			ends := uint64(from)<<32 | uint64(to)
			unordered = unordered || ends < lastEnds
			switch {
			case from == to:
				w.Loops[from]++
			case ends == lastEnds:
				w.Weights[len(w.Weights)-1]++
			default:
				rows.Start[from+1]++
				rows.Items = append(rows.Items, to)
				w.Weights = append(w.Weights, 1)
			}
			lastEnds = ends
		}
	})
	if err != nil {
		return nil, err
	}
	if unordered {
		return nil, fmt.Errorf("%w: the links are not in order of their ends", simple.ErrInvalid)
	}
	flat.RunningSum(rows.Start)
	w.Graph = &flat.Graph{OutLists: rows, InLists: rows.Transpose(), Loops: make([]bool, n)}
	for v, loops := range w.Loops {
		w.Graph.Loops[v] = loops > 0
	}
	return w, nil
}

// Weighted returns the graph's pairs, each with the number of its edges.
func (g *Multigraph) Weighted() *simple.Weighted {
	w := &simple.Weighted{Graph: g.pairGraph()}
	w.Weights, w.Loops = g.countByPair(w.Graph, func(uint32, arc) bool { return true })
	return w
}

// countByPair counts the arcs that pass a test, for each of the pairs and for the self-loops of each vertex.
func (g *Multigraph) countByPair(pairs *flat.Graph, passes func(v uint32, a arc) bool) (counts, loops []uint32) {
	counts, loops = make([]uint32, 0, len(pairs.OutLists.Items)), make([]uint32, g.Vertices())
	toward := make([]uint32, g.Vertices())
	for v := range uint32(g.Vertices()) {
		for _, a := range g.out.of(v) {
			toward[a.other] += uint32(flat.Bit(passes(v, a)))
		}
		loops[v] = toward[v]
		for _, head := range pairs.Out(v) {
			counts = append(counts, toward[head])
		}
		for _, a := range g.out.of(v) {
			toward[a.other] = 0
		}
	}
	return counts, loops
}
