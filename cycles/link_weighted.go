package cycles

import "fmt"

// BuildWeighted returns the directed graph on n vertices of the links that fill hands to add, in rising
// order of From and then of To. add does not keep the slice.
func BuildWeighted(n int, fill func(add func([]Link)) error) (*Weighted, error) {
	w := &Weighted{loops: make([]uint32, n)}
	rows := adjacency{start: make([]uint32, n+1)}
	var lastEnds uint64 // zero is a self-loop, and so matches no pair
	unordered := false
	err := fill(func(links []Link) {
		for i := range links {
			from, to := links[i].From, links[i].To
			ends := uint64(from)<<32 | uint64(to)
			unordered = unordered || ends < lastEnds
			switch {
			case from == to:
				w.loops[from]++
			case ends == lastEnds:
				w.weights[len(w.weights)-1]++
			default:
				rows.start[from+1]++
				rows.items = append(rows.items, to)
				w.weights = append(w.weights, 1)
			}
			lastEnds = ends
		}
	})
	if err != nil {
		return nil, err
	}
	if unordered {
		return nil, fmt.Errorf("%w: the links are not in order of their ends", ErrInvalid)
	}
	runningSum(rows.start)
	w.graph = &Graph{out: rows, in: rows.transpose(), loops: make([]bool, n)}
	for v, loops := range w.loops {
		w.graph.loops[v] = loops > 0
	}
	return w, nil
}

// Weighted returns the graph's pairs, each with the number of its edges.
func (g *Multigraph) Weighted() *Weighted {
	w := &Weighted{graph: g.pairGraph(), loops: make([]uint32, g.Vertices())}
	w.weights = make([]uint32, 0, len(w.graph.out.items))
	toward := make([]uint32, g.Vertices())
	for v := range uint32(g.Vertices()) {
		for _, a := range g.out.of(v) {
			toward[a.other]++
		}
		w.loops[v] = toward[v]
		for _, head := range w.graph.Out(v) {
			w.weights = append(w.weights, toward[head])
		}
		for _, a := range g.out.of(v) {
			toward[a.other] = 0
		}
	}
	return w
}
