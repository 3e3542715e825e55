package tangle

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// pathCutter cuts all the short cycles of a graph. It takes away enough to leave no cycle at all, and then
// puts back each item that closes none of the lengths asked for. Cycles that share nothing give the lower bound.
type pathCutter struct {
	*Rings
	graph *cycles.Graph
	part  []uint32
	cut   Cut
}

func cutByPaths(ctx context.Context, g *cycles.Graph, rings *Rings, byVertex bool) (Cut, error) {
	// It gets no way back to the search, so it can be left behind in the midst of a long step.
	bare := *rings
	bare.Each, bare.Graph, bare.Gates = nil, nil, nil
	c := &pathCutter{Rings: &bare, graph: g}
	failure, err := cancellable.Run(ctx, rings.Pairs, func() error { return c.run(ctx, byVertex) })
	if err != nil {
		return Cut{}, err
	}
	return c.cut, failure
}

func (c *pathCutter) run(ctx context.Context, byVertex bool) error {
	g, rings := c.graph, c.Rings
	c.part = cyclicParts(g, rings.allows(2))
	for v := range uint32(rings.Vertices) {
		if g.Loop(v) && rings.allows(1) {
			c.force(v, v)
			if byVertex {
				c.part[v] = none
			}
		}
	}
	switch {
	case rings.MaxLength < 2:
		return nil
	case byVertex:
		return c.cutVertices(ctx)
	case rings.Undirected:
		return c.cutUndirected(ctx)
	}
	return c.cutDirected(ctx)
}

// force takes an item for a cycle that shares nothing with the others that are counted.
func (c *pathCutter) force(u, v uint32) {
	c.cut.Items = append(c.cut.Items, cycles.Edge{From: u, To: v})
	c.cut.LowerBound++
}

// cutDirected puts the vertices in an order, and takes the pairs that lead backward. Two vertices that lead
// to each other cost one pair in any order, so only the other pairs have a say in it.
func (c *pathCutter) cutDirected(ctx context.Context) error {
	var oneWay, mutual []cycles.Edge
	err := eachPair(ctx, c.graph, func(u, v uint32) error {
		switch {
		case c.part[u] != c.part[v]:
		case !contains(c.graph.In(u), v):
			oneWay = append(oneWay, cycles.Edge{From: u, To: v})
		case u < v:
			mutual = append(mutual, cycles.Edge{From: u, To: v})
		}
		return nil
	})
	if err != nil {
		return err
	}
	free := cycles.NewGraph(c.Vertices, oneWay)
	position := orderVertices(ctx, free)
	kept := newPaths(c.part, false)
	kept.reserve(c.graph)
	for _, p := range mutual {
		if position[p.To] < position[p.From] {
			p.From, p.To = p.To, p.From
		}
		kept.add(p.From, p.To)
		c.force(p.To, p.From)
	}
	var backward []cycles.Edge
	for _, p := range oneWay {
		if position[p.From] < position[p.To] {
			kept.add(p.From, p.To)
		} else {
			backward = append(backward, p)
		}
	}
	packed := make(chan int)
	go func() { packed <- c.packPairs(ctx, oneWay, backward, kernel.StrongComponents(free)) }()
	if c.MaxLength < c.Vertices {
		c.putBack(ctx, kept, backward)
	} else {
		c.putBackAcyclic(ctx, newAcyclic(kept, position), backward)
	}
	c.cut.LowerBound += <-packed
	return context.Cause(ctx)
}

// putBack adds to the cut those of some pairs that close a cycle, and keeps the others.
func (c *pathCutter) putBack(ctx context.Context, kept *paths, pairs []cycles.Edge) {
	for i := 0; i < len(pairs) && ctx.Err() == nil; i++ {
		if p := pairs[i]; kept.ringThrough(p.From, p.To, c.MaxLength) == nil {
			kept.add(p.From, p.To)
		} else {
			c.cut.Items = append(c.cut.Items, p)
		}
	}
}

// putBackAcyclic is putBack where no cycle is too long.
func (c *pathCutter) putBackAcyclic(ctx context.Context, kept *acyclic, pairs []cycles.Edge) {
	for i := 0; i < len(pairs) && ctx.Err() == nil; i++ {
		if !kept.tryAdding(pairs[i].From, pairs[i].To) {
			c.cut.Items = append(c.cut.Items, pairs[i])
		}
	}
}

// packPairs returns the size of a set of cycles among some pairs that share none. Each has one of the seeds.
func (c *pathCutter) packPairs(ctx context.Context, pairs, seeds []cycles.Edge, part []uint32) (packed int) {
	const longest = 64   // looking further finds little
	mostWork := 50 << 20 // for each length; the bound is true wherever the packing stops
	unused := newPaths(part, c.Undirected)
	unused.reserve(c.graph)
	for _, p := range pairs {
		if part[p.From] == part[p.To] {
			unused.add(p.From, p.To)
		}
	}
	seeds = slices.Clone(seeds)
	for _, length := range []int{3, 4, longest} { // a short cycle uses up the fewest
		unused.work = 0
		seeds = slices.DeleteFunc(seeds, func(p cycles.Edge) bool {
			if unused.work > mostWork {
				return false
			}
			if ctx.Err() != nil || !slices.Contains(unused.lists[forward][p.From], p.To) {
				return true
			}
			ring := unused.ringThrough(p.From, p.To, min(length, c.MaxLength))
			for i, v := range ring {
				unused.remove(v, ring[(i+1)%len(ring)])
			}
			if ring != nil {
				packed++
			}
			return ring != nil
		})
	}
	return packed
}

// cutUndirected keeps a spanning forest, which is best if no cycle is too long to count: what any cut leaves is then
// a forest, and none has more pairs.
func (c *pathCutter) cutUndirected(ctx context.Context) error {
	trees, kept := newDisjointSets(c.Vertices), newPaths(c.part, true)
	var single, closing []cycles.Edge
	err := eachPair(ctx, c.graph, func(u, v uint32) error {
		switch p := (cycles.Edge{From: u, To: v}); {
		case c.part[u] != c.part[v]:
		case c.allows(2) && contains(c.graph.Mutual(u), v):
			c.force(u, v)
		case trees.join(u, v):
			single = append(single, p)
			kept.add(u, v)
		default:
			single, closing = append(single, p), append(closing, p)
		}
		return nil
	})
	if c.MaxLength >= c.Vertices {
		for _, p := range closing {
			c.force(p.From, p.To)
		}
		return err
	}
	c.putBack(ctx, kept, closing)
	c.cut.LowerBound += c.packPairs(ctx, single, closing, c.part)
	return context.Cause(ctx)
}

func (c *pathCutter) cutVertices(ctx context.Context) error {
	taken := c.breakAll()
	packing, kept := pathsIn(c.graph, slices.Clone(c.part)), pathsIn(c.graph, slices.Clone(c.part))
	for _, v := range taken {
		kept.part[v] = none
	}
	for _, v := range slices.Backward(taken) {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		kept.part[v] = c.part[v]
		if len(c.ringAt(kept, v)) > 0 {
			kept.part[v] = none
			c.cut.Items = append(c.cut.Items, cycles.Edge{From: v, To: v})
		}
		if packing.part[v] == none {
			continue
		}
		ring := c.ringAt(packing, v)
		for _, w := range ring {
			packing.part[w] = none
		}
		c.cut.LowerBound += min(1, len(ring))
	}
	return nil
}

// ringAt returns a short cycle through a vertex, or nothing.
func (c *pathCutter) ringAt(p *paths, v uint32) []uint32 {
	if c.Undirected && c.allows(2) {
		for _, w := range c.graph.Mutual(v) {
			if p.part[w] == p.part[v] {
				return []uint32{v, w}
			}
		}
	}
	return p.ringAt(v, c.MaxLength)
}

// breakAll returns vertices without which no cycle is left. It takes the one with the most ways through it,
// again and again, and each time peels off those that can no longer be on a cycle.
func (c *pathCutter) breakAll() (taken []uint32) {
	lists := pathsIn(c.graph, c.part).lists
	degrees := [2][]int{make([]int, c.Vertices), make([]int, c.Vertices)}
	neighbors := func(v uint32, visit func(direction int, w uint32)) {
		for direction := range lists {
			all := lists[direction][v]
			if c.Undirected && c.allows(2) { // parallel edges count twice
				all = slices.Concat(all, c.graph.Mutual(v))
			}
			for _, w := range all {
				if c.part[w] == c.part[v] && c.part[v] != none {
					visit(direction, w)
				}
			}
		}
	}
	for v := range uint32(c.Vertices) {
		neighbors(v, func(direction int, _ uint32) { degrees[direction][v]++ })
	}
	gone := make([]bool, c.Vertices)
	ways := func(v uint32) int {
		if gone[v] || (c.Undirected && degrees[forward][v] < 2) {
			return 0
		}
		return degrees[forward][v] * degrees[backward][v]
	}
	remove := func(first uint32) {
		gone[first] = true
		for queue := []uint32{first}; len(queue) > 0; queue = queue[1:] {
			neighbors(queue[0], func(direction int, w uint32) {
				degrees[1-direction][w]--
				if !gone[w] && ways(w) == 0 {
					gone[w], queue = true, append(queue, w)
				}
			})
		}
	}
	for v := range uint32(c.Vertices) {
		if !gone[v] && ways(v) == 0 {
			remove(v)
		}
	}
	takeHighest(c.Vertices, ways, func(v uint32) {
		taken = append(taken, v)
		remove(v)
	})
	return taken
}
