package tangle

import (
	"context"
	"errors"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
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

// findGroups returns the groups in the order of their lowest vertices.
func findGroups(ctx context.Context, rings *Rings, examples, pairs bool) ([]Group, error) {
	g := &grouper{Rings: rings, sets: newDisjointSets(rings.Vertices), onRing: make([]bool, rings.Vertices)}
	if examples {
		g.shortest = make([][]uint32, rings.Vertices)
	}
	if pairs {
		g.pairs = map[cycles.Edge]bool{}
	}
	complete, err := g.takeAll(ctx)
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

// takeAll chooses between listing the rings and a search for each pair, and reports whether it has listed them all.
//
// Where the rings are many, most pairs are settled by the first few, and the searches cost next to nothing. Where
// they are few, most searches are in vain, and listing costs far less. So the searches get a brief start.
// If that is not enough, a sample of them decides whether listing is worth a try.
func (g *grouper) takeAll(ctx context.Context) (complete bool, err error) {
	if !g.byPaths() {
		complete, err = g.list(g.Budget+g.Budget>>17*g.Pairs, g.take)
		if complete || err != nil {
			return complete, err
		}
	}
	graph, err := g.Graph()
	if err != nil {
		return false, err
	}
	allowsTwo := g.allows(2)
	part, err := cancellable.Run(ctx, g.Pairs, func() []uint32 { return cyclicParts(graph, allowsTwo) })
	if err != nil {
		return false, err
	}
	if !g.byPaths() {
		return false, g.testBySearch(ctx, graph, part)
	}
	if !g.takeWholeParts(graph, part) {
		return false, nil
	}
	p := pathsIn(graph, part)
	ringThrough := g.byShortPaths(graph, p)
	err = eachPair(ctx, graph, func(u, v uint32) error {
		if p.work > g.Budget/8+g.Pairs {
			return errCostly
		}
		return g.test(part, u, v, ringThrough)
	})
	if !errors.Is(err, errCostly) {
		return false, err
	}
	if g.workInVain(graph, p) >= g.Budget>>17 {
		complete, err = g.list(g.Budget>>19*g.Pairs, g.take)
		if complete || err != nil {
			return complete, err
		}
	}
	return false, eachPair(ctx, graph, func(u, v uint32) error { return g.test(part, u, v, ringThrough) })
}

// workInVain samples the searches, and returns the mean work on a pair of those that find nothing.
func (g *grouper) workInVain(graph *cycles.Graph, p *paths) int {
	const samples = 256
	stride, seen, work := g.Pairs/samples+1, 0, 0
	for u := range uint32(g.Vertices) {
		heads := graph.Out(u)
		for i := (stride - seen%stride) % stride; i < len(heads); i += stride {
			if before := p.work; p.part[u] == p.part[heads[i]] && p.ringThrough(u, heads[i], g.MaxLength) == nil {
				work += p.work - before
			}
		}
		seen += len(heads)
	}
	return work / (seen/stride + 1)
}

var errCostly = errors.New("the searches have used their start")

// test takes a ring through a pair, unless that could tell nothing new. No ring leaves a part. A ring that would
// join two groups has a pair between them, which is tested in its turn, so a pair within a group needs no look.
func (g *grouper) test(part []uint32, u, v uint32, ringThrough func(u, v uint32) ([]uint32, error)) error {
	isSettled := part[u] != part[v] || g.pairs[pair(u, v, g.Undirected)] || (g.pairs == nil && g.onRing[u] && g.sets.find(u) == g.sets.find(v))
	if isSettled {
		return nil
	}
	ring, err := ringThrough(u, v)
	g.take(ring)
	return err
}

func (g *grouper) testBySearch(ctx context.Context, graph *cycles.Graph, part []uint32) error {
	ringThrough := func(u, v uint32) ([]uint32, error) { return g.first(Scope{Pair: &cycles.Edge{From: u, To: v}}) }
	for v := range uint32(g.Vertices) {
		if !graph.Loop(v) {
			continue
		}
		if err := g.test(part, v, v, ringThrough); err != nil {
			return err
		}
	}
	return eachPair(ctx, graph, func(u, v uint32) error { return g.test(part, u, v, ringThrough) })
}

// takeWholeParts takes the self-loops, and the parts that are too small for a cycle to be too long. It
// reports whether any pair is left to test. Each pair of such a part is on a ring, so the part is one group.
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

func (g *grouper) byShortPaths(graph *cycles.Graph, p *paths) func(u, v uint32) ([]uint32, error) {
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

// shorten gives a group a shortest ring as its example, by bisecting the lengths. A ring with one vertex of the
// group lies within it, and none is shorter than least.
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
