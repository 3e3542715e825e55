package flat

import "slices"

// PruneFromLength is the length bound from which a search first prunes the graph. Under shorter bounds
// the region finder rules out a hopeless root faster than the graph can be pruned.
const PruneFromLength = 9

// PrunedGraph is the part of a graph that long cycles can use.
type PrunedGraph struct {
	Graph *Graph // without the edges between strongly connected components
	Roots []bool // false for a vertex that is not the lowest of any cycle of length 3 or more
}

// Prune leaves out what lies on no cycle of three or more edges.
func Prune(g *Graph) *PrunedGraph {
	g = WithinComponents(g)
	return &PrunedGraph{g, liveRoots(g)}
}

// WithinComponents leaves out the edges between strongly connected components. The head of an edge on a cycle
// reaches its tail, so both are in one component. Where every edge has its reverse, that holds for all.
func WithinComponents(g *Graph) *Graph {
	if g.IsSymmetric() {
		return g
	}
	component := StrongComponents(g)
	return g.filter(func(u, v uint32) bool { return component[u] == component[v] })
}

// IsSymmetric reports whether every edge has its reverse.
func (g *Graph) IsSymmetric() bool {
	return g.IsUndirected || (slices.Equal(g.OutLists.Start, g.InLists.Start) && slices.Equal(g.OutLists.Items, g.InLists.Items))
}

// StrongComponents labels each vertex with a vertex of its strongly connected component, by
// Kosaraju's two searches.
func StrongComponents(g *Graph) []uint32 {
	n := uint32(g.Vertices())
	next := make([]uint32, n) // position in the out-list, plus one; zero before the visit
	finished := make([]uint32, 0, n)
	var stack []uint32
	for root := range n {
		if next[root] == 0 {
			stack = append(stack, root)
			next[root] = 1
		}
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			out := g.Out(v)
			if int(next[v]) > len(out) {
				stack = stack[:len(stack)-1]
				finished = append(finished, v)
				continue
			}
			w := out[next[v]-1]
			if next[w] == 0 {
				stack = append(stack, w)
				next[w] = 1
			} else {
				next[v]++
			}
		}
	}
	// The second search runs backward, from the vertices that finished last.
	component := next
	for v := range component {
		component[v] = None
	}
	for i := len(finished) - 1; i >= 0; i-- {
		root := finished[i]
		if component[root] == None {
			stack = append(stack, root)
			component[root] = root
		}
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, u := range g.In(v) {
				if component[u] == None {
					stack = append(stack, u)
					component[u] = root
				}
			}
		}
	}
	return component
}

// liveRoots removes the vertices in rising order, each time with all those that no longer have a
// predecessor and a different successor. It reports which were still there at their turn.
//
// On a cycle of three or more edges, each vertex has a predecessor and a different successor. So none of the
// cycle's vertices is removed before the turn of its lowest, which is then still there.
func liveRoots(g *Graph) []bool {
	type neighbors struct{ count, xor uint32 } // xor is the neighbor when only one is left
	n := uint32(g.Vertices())
	out, in := make([]neighbors, n), make([]neighbors, n)
	for v := range n {
		for _, w := range g.Out(v) {
			out[v] = neighbors{out[v].count + 1, out[v].xor ^ w}
			in[w] = neighbors{in[w].count + 1, in[w].xor ^ v}
		}
	}
	gone, live := make([]bool, n), make([]bool, n)
	var pending []uint32
	inspect := func(v uint32) {
		if !gone[v] && (out[v].count == 0 || in[v].count == 0 || (out[v].count == 1 && out[v] == in[v])) {
			gone[v] = true
			pending = append(pending, v)
		}
	}
	for v := range n {
		inspect(v)
	}
	for root := range n {
		for len(pending) > 0 {
			v := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			for _, w := range g.Out(v) {
				in[w] = neighbors{in[w].count - 1, in[w].xor ^ v}
				inspect(w)
			}
			for _, u := range g.In(v) {
				out[u] = neighbors{out[u].count - 1, out[u].xor ^ v}
				inspect(u)
			}
		}
		if !gone[root] {
			live[root] = true
			gone[root] = true
			pending = append(pending, root)
		}
	}
	return live
}

// RootWeights guesses the cost of a range of roots. A root weighs the number of its successors above
// it times the number of its predecessors above it.
func RootWeights(g *Graph) func(lo, hi int) float64 {
	sums := make([]float64, g.Vertices()+1)
	for v := range uint32(g.Vertices()) {
		sums[v+1] = sums[v] + 1 + float64(len(AtLeast(g.Out(v), v)))*float64(len(AtLeast(g.In(v), v)))
	}
	return func(lo, hi int) float64 { return max(1, sums[hi]-sums[lo]) }
}

// ReachesAbove reports whether a rising list has a vertex above v.
func ReachesAbove(list []uint32, v uint32) bool { return len(list) > 0 && list[len(list)-1] > v }
