package simple

import "github.com/lcdb-go/lcdb/cycles/internal/flat"

// A cycle repeats no vertex, so it lies within one biconnected component of the graph taken without
// directions: one part that stays connected whichever single vertex is removed. Closed walks, on which
// regions rest, know nothing of that. Take home h with the edges h→g, g→h, and a complete graph whose
// vertices all have edges to and from g. Every vertex of it lies on a short closed walk through h, but
// on no cycle, since the walk would pass g twice. The components are {h, g} and the rest with g.
//
// Two components share at most one vertex, so every vertex but home lies in at most one of those that have
// home. A cycle through home thus has all its other vertices in one of them, which must hold the required
// ones and be at least as large as the cycle is long.
//
// Barriers keep a plain listing out of such parts. They do not help a formula or a sample, which go by
// walks, nor a search that finds cycles and drops them for being too short or for lacking a vertex.

// ComponentsFromLength is the least minimum length for which a region is cut down. Components that are
// too small for a shorter one hold few cycles.
const ComponentsFromLength = 9

// KeepComponents cuts the region down to the biconnected components that contain home, all required
// vertices, and at least minLength vertices. It reports whether anything is left.
func (r *Region) KeepComponents(minLength int) bool {
	component, size := ComponentsAtHome(len(r.Global), r.edgesWithHome())
	needed := make([]uint32, 0, len(r.Required)+1)
	for _, p := range r.Required {
		needed = append(needed, p.Vertex)
	}
	if r.Global[StartLocal] != r.Global[HomeLocal] {
		needed = append(needed, StartLocal)
	}
	for c := range size {
		for _, v := range needed {
			if component[v] != uint32(c) {
				size[c] = 0
			}
		}
	}
	r.keepSuccessors(func(v uint32) bool { return component[v] != flat.None && size[component[v]] >= max(3, minLength) })
	return len(r.Successors(StartLocal)) > 0
}

// edgesWithHome returns all the region's edges, with the start merged into home if they are one vertex.
func (r *Region) edgesWithHome() []flat.Edge {
	edges := append(r.edges(), flat.Edge{From: HomeLocal, To: StartLocal})
	for v := StartLocal + 1; v < r.endWithin(1); v++ {
		edges = append(edges, flat.Edge{From: v, To: HomeLocal})
	}
	for i, e := range edges {
		if e.From == StartLocal && r.Global[StartLocal] == r.Global[HomeLocal] {
			edges[i].From = HomeLocal
		}
	}
	return edges
}

// ComponentsAtHome numbers the biconnected components that contain homeLocal, by Hopcroft and Tarjan's
// depth-first search. It returns the component of each of the n vertices, or none, and each one's size.
func ComponentsAtHome(n int, edges []flat.Edge) (component []uint32, size []int) {
	g := flat.NewUndirected(n, edges)

	// order counts the vertices from 1 as they are met. low is the least order that an edge from a
	// vertex's subtree leads to.
	type vertex struct{ order, low, parent, next uint32 }
	state := make([]vertex, n)
	state[HomeLocal] = vertex{order: 1, low: 1, parent: flat.None}
	met := []uint32{HomeLocal}
	for v := HomeLocal; v != flat.None; {
		s := &state[v]
		neighbors := g.Out(v)
		if int(s.next) == len(neighbors) {
			v = s.parent
			if v != flat.None {
				state[v].low = min(state[v].low, s.low)
			}
			continue
		}
		w := neighbors[s.next]
		s.next++
		if state[w].order != 0 {
			s.low = min(s.low, state[w].order)
			continue
		}
		met = append(met, w)
		state[w] = vertex{order: uint32(len(met)), low: uint32(len(met)), parent: v}
		v = w
	}

	component = make([]uint32, n)
	for v := range component {
		component[v] = flat.None
	}
	for _, v := range met[1:] {
		switch parent := state[v].parent; {
		case parent == HomeLocal:
			component[v] = uint32(len(size))
			size = append(size, 2)
		case state[v].low < state[parent].order && component[parent] != flat.None:
			component[v] = component[parent]
			size[component[v]]++
		}
	}
	return component, size
}

// keepSuccessors takes the other vertices' edges out of the lists, and keeps the order of the rest.
func (r *Region) keepSuccessors(keep func(v uint32) bool) {
	var kept uint32
	for v, old := range r.spans {
		s := span{kept, kept, kept, kept}
		for i := old.begin; i < old.end && (uint32(v) == StartLocal || keep(uint32(v))); i++ {
			if !keep(r.succ[i]) {
				continue
			}
			r.succ[s.end], r.heads[s.end] = r.succ[i], r.heads[i]
			s.near += uint32(flat.Bit(i < old.near))
			s.second += uint32(flat.Bit(i < old.second))
			s.end++
		}
		r.spans[v], kept = s, s.end
	}
	r.succ = r.succ[:kept]
}
