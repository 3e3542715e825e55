package cycles

import "sync/atomic"

// closedWalks counts the closed walks of a graph, which may repeat vertices.
//
// Each is counted at its lowest vertex, the root, as a series of excursions above the root. The
// excursions of a length are a product of the walks that leave the root and those that reach it,
// so the work for seven steps is that of looking four steps ahead and three back.
type closedWalks struct {
	graph   *Graph
	longest int // traces are wanted up to this length
	perEdge int // and the counts for each edge up to this one

	// For each length, the closed walks that start with each edge, split between the edge's place
	// in the out-lists and its place in the in-lists.
	byOut, byIn [longestTallied + 1][]uint64
}

func newClosedWalks(g *Graph, longest, perEdge int) *closedWalks {
	c := &closedWalks{graph: g, longest: longest, perEdge: perEdge}
	for length := 3; length <= perEdge; length++ {
		c.byOut[length], c.byIn[length] = make([]uint64, len(g.out.items)), make([]uint64, len(g.out.items))
	}
	return c
}

// closing returns, once every root is done, the matrix of the closed walks that start with each edge.
func (c *closedWalks) closing(length int) *matrix {
	values, more := c.byOut[length], c.byIn[length]
	c.graph.out.forEachMirror(&c.graph.in, func(slot, mirror uint32) { values[slot] += more[mirror] })
	return &matrix{c.graph.out, values}
}

// level counts the walks of one length between the root and each vertex above it. A graph of m edges
// has at most m² walks of four steps, so the counts fit.
type level struct {
	count   []uint64
	reached []uint32
	cost    int // of reading the lists of the vertices reached; zero until asked for
}

// reach is the levels on one side of the root.
type reach struct {
	lists  *lists
	levels []level // the first is for one step
	depth  int
}

func (r *reach) at(steps int) *level { return &r.levels[steps-1] }

func (r *reach) nextCost() int {
	l := r.at(r.depth)
	if l.cost == 0 {
		for _, v := range l.reached {
			l.cost += listCost + r.lists.degree(v)
		}
	}
	return l.cost
}

// extend adds a level.
func (r *reach) extend(root uint32) {
	if r.depth == len(r.levels) {
		n := r.lists.len()
		r.levels = append(r.levels, level{count: make([]uint64, n), reached: make([]uint32, 0, n+1)})
	}
	to := &r.levels[r.depth]
	if r.depth++; r.depth == 1 {
		to.reached = append(to.reached, from(r.lists.of(root), root)...)
		for _, v := range to.reached {
			to.count[v] = 1
		}
		return
	}
	previous := r.at(r.depth - 1)
	count, reached, n := to.count, to.reached[:cap(to.reached)], 0
	for _, v := range previous.reached {
		n = spread(r.lists.of(v), root, previous.count[v], count, reached, n)
	}
	to.reached = reached[:n]
}

// spread adds walks to the count of each vertex of a list above the root, and notes the new ones.
//
//go:noinline
func spread(list []uint32, root uint32, walks uint64, count []uint64, reached []uint32, n int) int {
	for i := len(list) - 1; i >= 0 && list[i] > root; i-- {
		w := list[i]
		reached[n] = w
		n += bit(count[w] == 0)
		count[w] += walks
	}
	return n
}

// sumAbove adds up the counts of the vertices of a list above the root.
func sumAbove(list []uint32, root uint32, count []uint64) (sum uint64) {
	for i := len(list) - 1; i >= 0 && list[i] > root; i-- {
		sum += count[list[i]]
	}
	return sum
}

func (r *reach) reset() (work int) {
	for i := range r.depth {
		l := &r.levels[i]
		if len(l.reached) > len(l.count)/8 {
			clear(l.count)
		} else {
			for _, v := range l.reached {
				l.count[v] = 0
			}
		}
		work += l.cost + len(l.reached)
		l.reached, l.cost = l.reached[:0], 0
	}
	r.depth = 0
	return work
}

// walkCounter is the worker that counts closed walks.
type walkCounter struct {
	_ cacheLine
	*closedWalks
	stop        *atomic.Bool
	ahead, back reach
	// excursions holds the current root's, by length.
	excursions [longestCounted + 1]wide
	traces     [longestCounted + 1]wide
	_          cacheLine
}

func (c *closedWalks) newWorker(stop *atomic.Bool) *walkCounter {
	return &walkCounter{closedWalks: c, stop: stop, ahead: reach{lists: &c.graph.out}, back: reach{lists: &c.graph.in}}
}

func (w *walkCounter) harvest() any { return nil }
func (w *walkCounter) release()     {}

func (w *walkCounter) run(t task) (rest []task, light bool) {
	fuel, root := quota, t.lo
	for ; root < t.hi && fuel > 0 && !w.stop.Load(); root++ {
		fuel -= 1 + w.countAt(uint32(root))
	}
	if root < t.hi {
		rest = []task{{lo: root, hi: t.hi}}
	}
	return rest, fuel > quota/2
}

// countAt counts the closed walks whose lowest vertex is root, and returns the work that it took.
func (w *walkCounter) countAt(root uint32) (work int) {
	w.excursions = [len(w.excursions)]wide{}
	if !reachesAbove(w.graph.Out(root), root) || !reachesAbove(w.graph.In(root), root) {
		return 0
	}
	ahead, back := &w.ahead, &w.back
	for range max(1, w.perEdge-2) {
		ahead.extend(root)
		back.extend(root)
	}
	cheaper := func() (*reach, *reach) {
		if ahead.nextCost() <= back.nextCost() {
			return ahead, back
		}
		return back, ahead
	}
	for ahead.depth+back.depth < w.longest-1 && !w.stop.Load() {
		side, _ := cheaper()
		if side.depth == 4 { // a fifth level's counts could overflow
			side = map[*reach]*reach{ahead: back, back: ahead}[side]
		}
		side.extend(root)
	}
	for length := 2; length <= min(w.longest, ahead.depth+back.depth); length++ {
		w.excursions[length] = w.meet(length)
	}
	// The last step needs no level of its own: it is summed as it is taken.
	if ahead.depth+back.depth == w.longest-1 {
		side, other := cheaper()
		near, far := side.at(side.depth), other.at(other.depth)
		for _, v := range near.reached {
			w.excursions[w.longest].addProduct(near.count[v], sumAbove(side.lists.of(v), root, far.count))
		}
	}
	w.credit(root)
	return ahead.reset() + back.reset()
}

// meet returns the excursions of a length by way of the smallest level that they pass.
func (w *walkCounter) meet(length int) (sum wide) {
	var few, other *level
	for steps := max(1, length-w.back.depth); steps <= min(w.ahead.depth, length-1); steps++ {
		a, b := w.ahead.at(steps), w.back.at(length-steps)
		if len(b.reached) < len(a.reached) {
			a, b = b, a
		}
		if few == nil || len(a.reached) < len(few.reached) {
			few, other = a, b
		}
	}
	for _, v := range few.reached {
		sum.addProduct(few.count[v], other.count[v])
	}
	return sum
}

// credit adds the root's closed walks to the totals. A closed walk is one excursion, which holds the
// walk's start in any of its steps, followed by any series of further excursions.
func (w *walkCounter) credit(root uint32) {
	series := [longestCounted - 1]uint64{1} // of a total length; at most m² for five steps
	for total := 2; total <= w.longest-2; total++ {
		for first := 2; first <= total; first++ {
			series[total] += w.excursions[first].low * series[total-first]
		}
	}
	for length := 2; length <= w.longest; length++ {
		for first := 2; first <= length; first++ {
			times := series[length-first]
			if times == 0 || w.excursions[first] == (wide{}) {
				continue
			}
			walks := wide{high: w.excursions[first].high * times}
			walks.addProduct(w.excursions[first].low, times)
			for range first {
				w.traces[length].add(walks)
			}
			if 3 <= length && length <= w.perEdge {
				creditEdges(&w.ahead, &w.back, root, first, (first+1)/2, times, w.byOut[length])
				creditEdges(&w.back, &w.ahead, root, first, first/2, times, w.byIn[length])
			}
		}
	}
}

// creditEdges adds to each edge the excursions of a length that have it among their first so many
// steps, as seen from one side.
func creditEdges(side, other *reach, root uint32, length, steps int, times uint64, byEdge []uint64) {
	lists, first := side.lists, side.at(1)
	rootSlots := lists.start[root+1] - uint32(len(first.reached))
	for i, v := range first.reached {
		walks := other.at(1).count[v]
		if length > 2 {
			walks = sumAbove(lists.of(v), root, other.at(length-2).count)
		}
		if walks != 0 {
			atomic.AddUint64(&byEdge[rootSlots+uint32(i)], walks*times)
		}
	}
	for step := 1; step < steps; step++ {
		near, far := side.at(step), other.at(length-1-step).count
		for _, v := range near.reached {
			list, slots, walks := lists.of(v), byEdge[lists.start[v]:], near.count[v]*times
			for i := len(list) - 1; i >= 0 && list[i] > root; i-- {
				if home := far[list[i]]; home != 0 {
					atomic.AddUint64(&slots[i], walks*home)
				}
			}
		}
	}
}
