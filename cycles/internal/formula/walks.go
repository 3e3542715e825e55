package formula

import (
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// This file counts the closed walks of a graph, which may repeat vertices. Walks that differ only in
// where they start count separately, so the total for n steps is the trace of Aⁿ.
//
// Each is counted at its lowest vertex, the root, as a series of excursions: walks that leave the
// root, stay above it, and end on their first return. The excursions of a length are a product of the
// walks that leave the root and those that reach it, so the work for seven steps is that of looking
// four steps ahead and three back. The walk may start at any step of its first excursion, which
// multiplies the count by that excursion's length.
//
// For example, take four steps in the complete directed graph on 0, 1 and 2. Root 0 has two excursions
// of length 4 (0 1 2 1 0 and 0 2 1 2 0), which give 4×2 walks. It has two of length 2 (0 1 0 and 0 2
// 0), and one after another these give 2×2×2. Root 1 has only 1 2 1, which taken twice gives 2×1×1.
// The total is 18.

// closedWalks says which counts of closed walks a formula needs, and holds them once they are made.
type closedWalks struct {
	graph    *flat.Graph
	longest  int // totals are wanted up to this length
	detailed int // and the counts for each vertex, and for some edges, up to this one

	// By length.
	traces   byLength
	byVertex [LongestDetailed + 1][]uint64
	edges    [LongestDetailed + 1]edgeCounts
}

// edgeCounts holds the closed walks that start with each of some edges, split between the edge's
// place in the out-lists and its place in the in-lists. All workers add to it.
type edgeCounts struct {
	out, in     *flat.Lists // nil if no edges are wanted
	byOut, byIn []uint64
}

func (c *closedWalks) allocate() {
	for length := range c.edges {
		if e := &c.edges[length]; e.out != nil {
			e.byOut = make([]uint64, len(e.out.Items))
			e.byIn = make([]uint64, len(e.out.Items))
		}
	}
}

// merge adds in what a worker has counted.
func (c *closedWalks) merge(w *walkWorker) {
	for length := range c.traces {
		c.traces[length].Add(w.traces[length])
	}
	for length, counts := range w.byVertex {
		if c.byVertex[length] == nil {
			c.byVertex[length] = counts
			continue
		}
		for v, n := range counts {
			c.byVertex[length][v] += n
		}
	}
}

// edgeMatrix returns, once every root is done, the matrix of the closed walks that start with each edge.
func (c *closedWalks) edgeMatrix(length int) *matrix {
	e := &c.edges[length]
	forEachMirror(e.out, e.in, func(slot, mirror uint32) { e.byOut[slot] += e.byIn[mirror] })
	return &matrix{*e.out, e.byOut}
}

// walkWorker is the worker that counts closed walks.
type walkWorker struct {
	_ flat.CacheLine
	*closedWalks
	stop              *atomic.Bool
	forward, backward walkLevels
	// excursions holds the current root's, by length.
	excursions byLength
	traces     byLength
	byVertex   [LongestDetailed + 1][]uint64
	_          flat.CacheLine
}

func (c *closedWalks) newWorker(stop *atomic.Bool) *walkWorker {
	w := &walkWorker{closedWalks: c, stop: stop, forward: walkLevels{adjacency: &c.graph.OutLists}, backward: walkLevels{adjacency: &c.graph.InLists}}
	for length := 3; length <= c.detailed; length++ {
		w.byVertex[length] = make([]uint64, c.graph.Vertices())
	}
	return w
}

// countAt counts the closed walks whose lowest vertex is root, and returns the work that it took. Each leaves the root
// for a higher vertex and returns from one. Where its two halves meet does not matter, so the cheaper side goes further.
func (w *walkWorker) countAt(root uint32) (work int) {
	w.excursions = byLength{}
	if !flat.ReachesAbove(w.graph.Out(root), root) || !flat.ReachesAbove(w.graph.In(root), root) {
		return 0
	}
	forward, backward := &w.forward, &w.backward
	for range max(1, w.detailed-2) {
		forward.extend(root)
		backward.extend(root)
	}
	cheaper := func() (*walkLevels, *walkLevels) {
		if forward.nextCost() <= backward.nextCost() {
			return forward, backward
		}
		return backward, forward
	}
	for forward.depth+backward.depth < w.longest-1 && !w.stop.Load() {
		side, _ := cheaper()
		if side.depth == 4 { // a fifth level's counts could overflow
			side = map[*walkLevels]*walkLevels{forward: backward, backward: forward}[side]
		}
		side.extend(root)
	}
	for length := 2; length <= min(w.longest, forward.depth+backward.depth); length++ {
		w.excursions[length] = w.meet(length)
	}
	// The last step needs no level of its own: it is summed as it is taken.
	if forward.depth+backward.depth == w.longest-1 {
		side, other := cheaper()
		near, far := side.at(side.depth), other.at(other.depth)
		for _, v := range near.reached {
			w.excursions[w.longest].AddProduct(near.count[v], sumAbove(side.adjacency.Of(v), root, far.count))
		}
	}
	w.credit(root)
	return forward.reset() + backward.reset()
}

// meet returns the excursions of a length by way of the smallest level that they pass.
func (w *walkWorker) meet(length int) (sum flat.Uint128) {
	var few, other *level
	for steps := max(1, length-w.backward.depth); steps <= min(w.forward.depth, length-1); steps++ {
		a, b := w.forward.at(steps), w.backward.at(length-steps)
		if len(b.reached) < len(a.reached) {
			a, b = b, a
		}
		if few == nil || len(a.reached) < len(few.reached) {
			few, other = a, b
		}
	}
	for _, v := range few.reached {
		sum.AddProduct(few.count[v], other.count[v])
	}
	return sum
}

// byLength holds a number of walks for each length.
type byLength [LongestCounted + 1]flat.Uint128

// series returns the number of ways to string a root's excursions together, by their total length up to longest-2.
func (excursions *byLength) series(longest int) [LongestCounted - 1]uint64 {
	series := [LongestCounted - 1]uint64{1} // at most m² for five steps, and for six it may wrap round
	for total := 2; total <= longest-2; total++ {
		for first := 2; first <= total; first++ {
			series[total] += excursions[first].Low * series[total-first]
		}
	}
	return series
}

// forEachSeries goes through the closed walks that a root's excursions make. Such a walk is a first
// excursion, which holds the walk's start in any of its steps, and then any series of further ones. times
// is the number of those series.
func (excursions *byLength) forEachSeries(longest int, visit func(length, first int, times uint64)) {
	series := excursions.series(longest)
	for length := 2; length <= longest; length++ {
		for first := 2; first <= length; first++ {
			if times := series[length-first]; times != 0 && excursions[first] != (flat.Uint128{}) {
				visit(length, first, times)
			}
		}
	}
}

// credit adds the root's closed walks to the totals.
func (w *walkWorker) credit(root uint32) {
	w.excursions.forEachSeries(w.longest, func(length, first int, times uint64) {
		walks := flat.Uint128{High: w.excursions[first].High * times}
		walks.AddProduct(w.excursions[first].Low, times)
		for range first {
			w.traces[length].Add(walks)
		}
		if 3 <= length && length <= w.detailed {
			w.creditParts(root, first, times, w.byVertex[length], &w.edges[length])
		}
	})
}

// creditParts adds the excursions of a length, so many times, to the vertices and edges on them.
func (w *walkWorker) creditParts(root uint32, length int, times uint64, byVertex []uint64, e *edgeCounts) {
	byVertex[root] += w.excursions[length].Low * times
	for steps := 2; steps <= length-2; steps++ {
		forward, backward := w.forward.at(steps), w.backward.at(length-steps)
		for _, v := range forward.reached {
			byVertex[v] += forward.count[v] * backward.count[v] * times
		}
	}
	half := excursion{root, length, times, &w.forward, &w.backward}
	half.creditFirstStep(byVertex, e.out, e.byOut)
	half.creditLaterSteps((length+1)/2, e.out, e.byOut)
	half.side, half.other = half.other, half.side
	if length == 2 {
		byVertex = nil // its one inner vertex has been credited
	}
	half.creditFirstStep(byVertex, e.in, e.byIn)
	half.creditLaterSteps(length/2, e.in, e.byIn)
}

// excursion is the excursions of one length from a root, as seen from one side.
type excursion struct {
	root        uint32
	length      int
	times       uint64
	side, other *walkLevels
}

// creditFirstStep adds the excursions to the root's neighbors on this side, and to the edges between
// them and the root. byVertex and edges may be nil.
func (x *excursion) creditFirstStep(byVertex []uint64, edges *flat.Lists, byEdge []uint64) {
	var slot, end uint32
	if edges != nil {
		end = edges.Start[x.root+1]
		slot = end - uint32(len(flat.AtLeast(edges.Of(x.root), x.root)))
	}
	for _, v := range x.side.at(1).reached {
		var walks uint64
		if x.length-1 <= x.other.depth {
			walks = x.other.at(x.length - 1).count[v]
		} else {
			walks = sumAbove(x.side.adjacency.Of(v), x.root, x.other.at(x.length-2).count)
		}
		if byVertex != nil {
			byVertex[v] += walks * x.times
		}
		if slot < end && edges.Items[slot] == v {
			atomic.AddUint64(&byEdge[slot], walks*x.times)
			slot++
		}
	}
}

// creditLaterSteps adds the excursions to the edges that they take second, third and so on up to
// steps, as counted from this side.
func (x *excursion) creditLaterSteps(steps int, edges *flat.Lists, byEdge []uint64) {
	for step := 1; step < steps && edges != nil; step++ {
		near, far := x.side.at(step), x.other.at(x.length-1-step).count
		for _, v := range near.reached {
			list := edges.Of(v)
			slots := byEdge[edges.Start[v]:]
			walks := near.count[v] * x.times
			for i := len(list) - 1; i >= 0 && list[i] > x.root; i-- {
				if home := far[list[i]]; home != 0 {
					atomic.AddUint64(&slots[i], walks*home)
				}
			}
		}
	}
}
