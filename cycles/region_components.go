package cycles

// A cycle repeats no vertex, so it lies within one biconnected component of the graph taken without
// directions: one part that stays connected whichever single vertex is removed. Closed walks, on which
// regions rest, know nothing of that. Take home h with the edges h→g, g→h, and a complete graph whose
// vertices all have edges to and from g. Every vertex of it lies on a short closed walk through h, but
// on no cycle, since the walk would pass g twice. The components are {h, g} and the rest with g.
//
// Barriers keep a plain listing out of such parts. They do not help a formula or a sample, which go by
// walks, nor a search that finds cycles and drops them for being too short or for lacking a vertex.

// componentsFromLength is the least minimum length for which a region is cut down. Components that are
// too small for a shorter one hold few cycles. Tests lower it.
var componentsFromLength = 9

// keepComponents cuts the region down to the biconnected components that contain home, all required
// vertices, and at least minLength vertices. It reports whether anything is left.
func (r *region) keepComponents(minLength int) bool {
	component, size := componentsAtHome(len(r.global), r.edgesWithHome())
	needed := make([]uint32, 0, len(r.required)+1)
	for _, p := range r.required {
		needed = append(needed, p.vertex)
	}
	if r.global[startLocal] != r.global[homeLocal] {
		needed = append(needed, startLocal)
	}
	for c := range size {
		for _, v := range needed {
			if component[v] != uint32(c) {
				size[c] = 0
			}
		}
	}
	r.keepSuccessors(func(v uint32) bool { return component[v] != none && size[component[v]] >= max(3, minLength) })
	return len(r.successors(startLocal)) > 0
}

// edgesWithHome returns all the region's edges, with the start merged into home if they are one vertex.
func (r *region) edgesWithHome() []Edge {
	edges := append(r.edges(), Edge{homeLocal, startLocal})
	for v := startLocal + 1; v < r.endWithin(1); v++ {
		edges = append(edges, Edge{v, homeLocal})
	}
	for i, e := range edges {
		if e.From == startLocal && r.global[startLocal] == r.global[homeLocal] {
			edges[i].From = homeLocal
		}
	}
	return edges
}

// componentsAtHome numbers the biconnected components that contain homeLocal, by Hopcroft and Tarjan's
// depth-first search. It returns the component of each of the n vertices, or none, and each one's size.
func componentsAtHome(n int, edges []Edge) (component []uint32, size []int) {
	g := NewUndirected(n, edges)

	// order counts the vertices from 1 as they are met. low is the least order that an edge from a
	// vertex's subtree leads to.
	type vertex struct{ order, low, parent, next uint32 }
	state := make([]vertex, n)
	state[homeLocal] = vertex{order: 1, low: 1, parent: none}
	met := []uint32{homeLocal}
	for v := homeLocal; v != none; {
		s := &state[v]
		neighbors := g.Out(v)
		if int(s.next) == len(neighbors) {
			v = s.parent
			if v != none {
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
		component[v] = none
	}
	for _, v := range met[1:] {
		switch parent := state[v].parent; {
		case parent == homeLocal:
			component[v] = uint32(len(size))
			size = append(size, 2)
		case state[v].low < state[parent].order && component[parent] != none:
			component[v] = component[parent]
			size[component[v]]++
		}
	}
	return component, size
}

// keepSuccessors takes the other vertices' edges out of the lists, and keeps the order of the rest.
func (r *region) keepSuccessors(keep func(v uint32) bool) {
	var kept uint32
	for v, old := range r.spans {
		s := span{kept, kept, kept, kept}
		for i := old.begin; i < old.end && (uint32(v) == startLocal || keep(uint32(v))); i++ {
			if !keep(r.succ[i]) {
				continue
			}
			r.succ[s.end], r.heads[s.end] = r.succ[i], r.heads[i]
			s.near += uint32(bit(i < old.near))
			s.second += uint32(bit(i < old.second))
			s.end++
		}
		r.spans[v], kept = s, s.end
	}
	r.succ = r.succ[:kept]
}
