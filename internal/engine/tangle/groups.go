package tangle

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
)

// Group is a connected part of the union of the rings.
type Group struct {
	Vertices []uint32      // rising
	Example  []uint32      // a shortest ring, if asked for
	Pairs    []cycles.Edge // those on a ring, if asked for
}

// grouper joins the vertices of one ring after another. A pair needs a look only while its ends are in
// different groups, and then one ring through it is enough.
type grouper struct {
	*Rings
	sets     disjointSets
	onRing   []bool
	shortest [][]uint32           // of the rings that began at each vertex; nil unless examples are wanted
	pairs    map[cycles.Edge]bool // on the rings so far; nil unless they are wanted
}

// Groups returns the groups in the order of their lowest vertices.
func Groups(ctx context.Context, rings *Rings, examples, pairs bool) (_ []Group, err error) {
	g := &grouper{Rings: rings, sets: newDisjointSets(rings.Vertices), onRing: make([]bool, rings.Vertices)}
	if examples {
		g.shortest = make([][]uint32, rings.Vertices)
	}
	if pairs {
		g.pairs = map[cycles.Edge]bool{}
	}
	complete := false
	if !rings.byPaths() {
		complete, err = rings.list(rings.Budget+rings.Budget>>17*rings.Pairs, g.take)
	}
	if err == nil && !complete {
		err = g.testPairs(ctx)
	}
	if err != nil {
		return nil, err
	}
	groups := g.gather()
	for i := 0; i < len(groups) && examples && !complete && err == nil; i++ {
		err = g.shorten(&groups[i])
	}
	return groups, err
}

func (g *grouper) take(ring []uint32) {
	for i, v := range ring {
		g.onRing[v] = true
		g.sets.join(ring[0], v)
		if g.pairs != nil {
			g.pairs[itemAt(ring, i, false, g.Undirected)] = true
		}
	}
	if g.shortest != nil && len(ring) > 0 && isShorter(ring, g.shortest[ring[0]]) {
		g.shortest[ring[0]] = slices.Clone(ring)
	}
}

// isShorter takes nil for longer than any ring.
func isShorter(ring, other []uint32) bool {
	return ring != nil && (other == nil || len(ring) < len(other))
}

func (g *grouper) testPairs(ctx context.Context) error {
	graph, err := g.Graph()
	if err != nil {
		return err
	}
	part := cyclicParts(graph, g.allows(2))
	ringThrough := func(u, v uint32) ([]uint32, error) { return g.first(Scope{Pair: &cycles.Edge{From: u, To: v}}) }
	if g.byPaths() {
		if !g.takeWholeParts(graph, part) {
			return nil
		}
		ringThrough = g.byShortPaths(graph, part)
	}
	test := func(u, v uint32) error {
		settled := part[u] != part[v] || g.pairs[pair(u, v, g.Undirected)] || (g.pairs == nil && g.onRing[u] && g.sets.find(u) == g.sets.find(v))
		if settled {
			return nil
		}
		ring, err := ringThrough(u, v)
		g.take(ring)
		return err
	}
	for v := uint32(0); int(v) < g.Vertices && err == nil && !g.byPaths(); v++ {
		if graph.Loop(v) {
			err = test(v, v)
		}
	}
	if err != nil {
		return err
	}
	return eachPair(ctx, graph, test)
}

// takeWholeParts takes the self-loops, and the parts that are too small for a cycle to be too long. It
// reports whether any pair is left to test.
func (g *grouper) takeWholeParts(graph *cycles.Graph, part []uint32) (left bool) {
	sizes := make([]int, g.Vertices)
	for _, label := range part {
		sizes[label]++
	}
	for v, label := range part {
		if graph.Loop(uint32(v)) && g.allows(1) {
			g.take([]uint32{uint32(v)})
		}
		if size := sizes[label]; 1 < size && size <= g.MaxLength && g.pairs == nil {
			g.onRing[v] = true
			g.sets.join(uint32(v), label)
		} else if size > 1 {
			left = true
		}
	}
	return left
}

func (g *grouper) byShortPaths(graph *cycles.Graph, part []uint32) func(u, v uint32) ([]uint32, error) {
	p := pathsIn(graph, part)
	return func(u, v uint32) ([]uint32, error) {
		if g.Undirected && g.allows(2) && contains(graph.Mutual(u), v) {
			return []uint32{u, v}, nil
		}
		return p.ringThrough(u, v, g.MaxLength), nil
	}
}

func (g *grouper) gather() (groups []Group) {
	numbers := make([]uint32, g.Vertices) // by a set's lowest vertex
	for v := range uint32(g.Vertices) {
		if !g.onRing[v] {
			continue
		}
		lowest := g.sets.find(v)
		if lowest == v {
			numbers[v], groups = uint32(len(groups)), append(groups, Group{})
		}
		group := &groups[numbers[lowest]]
		group.Vertices = append(group.Vertices, v)
		if g.shortest != nil && isShorter(g.shortest[v], group.Example) {
			group.Example = g.shortest[v]
		}
	}
	for p := range g.pairs {
		group := &groups[numbers[g.sets.find(p.From)]]
		group.Pairs = append(group.Pairs, p)
	}
	return groups
}

// shorten gives a group a shortest ring as its example, by bisecting the lengths.
func (g *grouper) shorten(group *Group) error {
	least := g.MinLength
	if g.byPaths() {
		graph, err := g.Graph()
		if err != nil {
			return err
		}
		for i := 0; i < len(group.Vertices) && g.allows(2) && (group.Example == nil || len(group.Example) > 2); i++ {
			if partners := graph.Mutual(group.Vertices[i]); len(partners) > 0 {
				group.Example = []uint32{group.Vertices[i], partners[0]}
			}
		}
		least = 3
	}
	for group.Example == nil || least < len(group.Example) {
		tried := min(2*least, g.MaxLength)
		if group.Example != nil {
			tried = (least + len(group.Example) - 1) / 2
		}
		ring, err := g.first(Scope{Among: group.Vertices, MaxLength: tried})
		switch {
		case err != nil || (ring == nil && tried == g.MaxLength):
			return err
		case ring == nil:
			least = tried + 1
		default:
			group.Example = ring
		}
	}
	return nil
}
