package tangle

import (
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
)

const none = math.MaxUint32

// The two directions in which lists are read.
const (
	forward = iota
	backward
)

// paths is a graph that can change, in which short paths are found by breadth-first searches from both ends.
type paths struct {
	undirected bool
	lists      [2][][]uint32
	// part keeps a path among the vertices that have the value of its start. A vertex that is gone has none.
	part []uint32

	sides [2]side
	stamp uint32
	work  int // entries of lists that the searches have read
	path  []uint32
}

// side is one of the two searches.
type side struct {
	seen            []uint32 // the stamp of the last search that reached each vertex
	previous        []uint32
	frontier, spare []uint32
	cost            int // of reading the frontier's lists
}

// newPaths returns a graph without edges.
func newPaths(part []uint32, undirected bool) *paths {
	n := len(part)
	p := &paths{undirected: undirected, part: part, lists: [2][][]uint32{make([][]uint32, n), make([][]uint32, n)}}
	if undirected {
		p.lists[backward] = p.lists[forward]
	}
	for i := range p.sides {
		p.sides[i] = side{seen: make([]uint32, n), previous: make([]uint32, n)}
	}
	return p
}

// pathsIn shares the lists of a graph, so none of its pairs may be removed.
func pathsIn(g *cycles.Graph, part []uint32) *paths {
	p := newPaths(part, g.Undirected())
	for v := range uint32(g.Vertices()) {
		p.lists[forward][v], p.lists[backward][v] = slices.Clip(g.Out(v)), slices.Clip(g.In(v))
	}
	return p
}

// reserve gives each list the room that it has in a graph, so that adding that graph's pairs allocates nothing.
func (p *paths) reserve(g *cycles.Graph) {
	for direction, listOf := range []func(uint32) []uint32{g.Out, g.In} {
		size := 0
		for v := range uint32(g.Vertices()) {
			size += len(listOf(v))
		}
		room := make([]uint32, size)
		for v := range uint32(g.Vertices()) {
			n := len(listOf(v))
			p.lists[direction][v], room = room[:0:n], room[n:]
		}
	}
}

func (p *paths) add(u, v uint32) {
	p.lists[forward][u] = append(p.lists[forward][u], v)
	p.lists[backward][v] = append(p.lists[backward][v], u)
}

// remove reports whether there was such a pair.
func (p *paths) remove(u, v uint32) bool {
	drop := func(list *[]uint32, w uint32) bool {
		at, last := slices.Index(*list, w), len(*list)-1
		if at >= 0 {
			(*list)[at], *list = (*list)[last], (*list)[:last]
		}
		return at >= 0
	}
	return drop(&p.lists[forward][u], v) && drop(&p.lists[backward][v], u)
}

// ringThrough returns a shortest cycle of at most so many edges that has the step from u to v, whether or not
// the graph has that, or nil. An undirected one has at least three. It is valid until the next call.
func (p *paths) ringThrough(u, v uint32, maxLength int) []uint32 { return p.find(v, u, maxLength-1) }

// ringAt is ringThrough for a vertex.
func (p *paths) ringAt(v uint32, maxLength int) []uint32 {
	if !p.undirected {
		ring := p.find(v, v, maxLength)
		return ring[:max(0, len(ring)-1)]
	}
	for _, w := range p.lists[forward][v] {
		if p.part[w] != p.part[v] {
			continue
		}
		if ring := p.ringThrough(v, w, maxLength); ring != nil {
			return ring
		}
	}
	return nil
}

// find returns a shortest path of 1 to so many edges, with both its ends, or nil. In an undirected graph
// it has at least two.
//
// After n rounds the depths of the two sides add up to n, so they have met just if a path has at most n edges,
// whichever side each round grew. A side with no list left to read has reached all that it can, without the other end.
func (p *paths) find(from, to uint32, maxEdges int) []uint32 {
	p.stamp++
	for direction, end := range [2]uint32{from, to} {
		s := &p.sides[direction]
		s.seen[end], s.previous[end] = p.stamp, none
		s.frontier, s.cost = append(s.frontier[:0], end), len(p.lists[direction][end])
	}
	for edges := 0; edges < maxEdges && p.sides[forward].cost > 0 && p.sides[backward].cost > 0; edges++ {
		direction := forward
		if p.sides[backward].cost < p.sides[forward].cost {
			direction = backward
		}
		if ends, met := p.grow(direction, p.part[from]); met {
			return p.join(ends)
		}
	}
	return nil
}

// grow takes one side a level further. If it meets the other, it returns each side's end of the edge between them.
func (p *paths) grow(direction int, part uint32) (ends [2]uint32, met bool) {
	s, other, lists := &p.sides[direction], &p.sides[1-direction], p.lists[direction]
	next, cost := s.spare[:0], 0
	for _, v := range s.frontier {
		p.work += 1 + len(lists[v])
		for _, w := range lists[v] {
			switch {
			case other.seen[w] == p.stamp && p.undirected && s.previous[v] == none && other.previous[w] == none:
			case other.seen[w] == p.stamp:
				ends[direction], ends[1-direction] = v, w
				return ends, true
			case s.seen[w] != p.stamp && p.part[w] == part:
				s.seen[w], s.previous[w] = p.stamp, v
				next, cost = append(next, w), cost+len(lists[w])
			}
		}
	}
	s.frontier, s.spare, s.cost = next, s.frontier, cost
	return ends, false
}

func (p *paths) join(ends [2]uint32) []uint32 {
	p.path = p.path[:0]
	for direction, v := range ends {
		for ; v != none; v = p.sides[direction].previous[v] {
			p.path = append(p.path, v)
		}
		if direction == forward {
			slices.Reverse(p.path)
		}
	}
	return p.path
}

// cyclicParts labels the vertices so that no cycle leaves a label, and each pair within one lies on a cycle.
// In an undirected graph, a pair with parallel edges is a cycle only if doubled is set.
func cyclicParts(g *cycles.Graph, doubled bool) []uint32 {
	if !g.Undirected() {
		return kernel.StrongComponents(g)
	}
	// With the edges of a depth-first tree led down and all others up, the cycles are the same parts.
	n := uint32(g.Vertices())
	depth, next := make([]uint32, n), make([]uint32, n)
	var edges []cycles.Edge
	for root := range n {
		if depth[root] > 0 {
			continue
		}
		depth[root] = 1
		for stack := []uint32{root}; len(stack) > 0; {
			v := stack[len(stack)-1]
			if int(next[v]) == len(g.Out(v)) {
				stack = stack[:len(stack)-1]
				continue
			}
			w := g.Out(v)[next[v]]
			next[v]++
			if depth[w] == 0 {
				depth[w], stack = depth[v]+1, append(stack, w)
				edges = append(edges, cycles.Edge{From: v, To: w})
			} else if depth[w]+1 < depth[v] || (depth[w] < depth[v] && doubled && contains(g.Mutual(v), w)) {
				edges = append(edges, cycles.Edge{From: v, To: w})
			}
		}
	}
	return kernel.StrongComponents(cycles.NewGraph(int(n), edges))
}

// disjointSets is the union-find structure.
type disjointSets []uint32

func newDisjointSets(n int) disjointSets {
	sets := make(disjointSets, n)
	for i := range sets {
		sets[i] = uint32(i)
	}
	return sets
}

func (s disjointSets) find(v uint32) uint32 {
	for s[v] != v {
		s[v] = s[s[v]]
		v = s[v]
	}
	return v
}

// join reports whether the two were apart.
func (s disjointSets) join(u, v uint32) bool {
	u, v = s.find(u), s.find(v)
	s[max(u, v)] = min(u, v)
	return u != v
}
