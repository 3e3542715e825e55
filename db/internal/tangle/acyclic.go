package tangle

import (
	"math"
	"slices"
)

// acyclic is a graph without cycles that takes further pairs as long as it stays so.
//
// Each vertex has a level, and no pair leads to a lower one. To find a path from v to u, one search goes up from
// v and one down from u, each level by level. If they pass each other without meeting, there is none (Haeupler and
// others, 2012). What they have read then moves to the level where they passed, which makes room for a pair from
// u to v. Many pairs close a cycle by way of a hub. Each vertex knows which hubs it reaches and is reached by, which
// shows that without a search.
type acyclic struct {
	*paths
	hubs    [2][]hubSet // that each vertex reaches, and that reach it
	marks   []mark
	queues  [2]leastFirst
	fetched uint32 // a sum of no meaning
}

// mark keeps together what a search reads of a vertex. stamp is twice that of the last search that reached it,
// plus the direction.
type mark struct{ level, stamp uint32 }

// hubSet has a bit for each hub, and fills one line of the processor's cache.
type hubSet [8]uint64

func (h *hubSet) add(other *hubSet) {
	for i := range h {
		h[i] |= other[i]
	}
}

func (h *hubSet) meets(other *hubSet) bool {
	var common uint64
	for i := range h {
		common |= h[i] & other[i]
	}
	return common != 0
}

// newAcyclic takes a graph all of whose pairs lead to a higher rank.
func newAcyclic(p *paths, rank []uint32) *acyclic {
	n := len(rank)
	a := &acyclic{paths: p, marks: make([]mark, n), hubs: [2][]hubSet{make([]hubSet, n), make([]hubSet, n)}}
	order := make([]uint32, n)
	for v, r := range rank {
		order[r], a.marks[v].level = uint32(v), r
	}
	// A hub is the busiest vertex of its stretch of the order, so that one lies between most ends.
	const hubs = 64 * len(hubSet{})
	ways := func(v uint32) int { return len(p.lists[forward][v]) * len(p.lists[backward][v]) }
	number := 0
	for stretch := range slices.Chunk(order, n/hubs+1) {
		hub := slices.MaxFunc(stretch, func(u, v uint32) int { return ways(u) - ways(v) })
		a.hubs[forward][hub][number/64] = 1 << (number % 64)
		a.hubs[backward][hub] = a.hubs[forward][hub]
		number++
	}
	for _, direction := range []int{backward, forward} {
		known := a.hubs[direction]
		for _, v := range order {
			for _, w := range p.lists[direction][v] {
				known[v].add(&known[w])
			}
		}
		slices.Reverse(order)
	}
	return a
}

// tryAdding adds a pair, unless it closes a cycle.
func (a *acyclic) tryAdding(u, v uint32) (added bool) {
	if a.hubs[forward][v].meets(&a.hubs[backward][u]) || (a.marks[v].level <= a.marks[u].level && !a.makeRoom(u, v)) {
		return false
	}
	a.add(u, v)
	return true
}

// flips turns the levels of the backward search upside down, so that both take the least first.
var flips = [2]uint32{forward: 0, backward: math.MaxUint32}

// makeRoom brings u and v to one level, unless a path leads from v to u.
func (a *acyclic) makeRoom(u, v uint32) bool {
	a.stamp += 2
	for direction, end := range [2]uint32{v, u} {
		a.queues[direction] = a.queues[direction][:0]
		a.sides[direction].frontier, a.sides[direction].cost = a.sides[direction].frontier[:0], 0
		a.reach(direction, end)
	}
	// Each search has read all that it has reached short of its level here.
	come := [2]uint32{a.marks[v].level, a.marks[u].level}
	for {
		direction := forward
		if a.sides[backward].cost < a.sides[forward].cost {
			direction = backward
		}
		flip, limit, queue := flips[direction], come[1-direction], &a.queues[direction]
		if len(*queue) == 0 || uint32((*queue)[0]>>32) > limit^flip {
			a.moveTo(limit)
			return true
		}
		w := uint32(queue.pop())
		come[direction] = a.marks[w].level
		if a.read(direction, w, limit) {
			return false
		}
	}
}

func (a *acyclic) reach(direction int, v uint32) {
	a.marks[v].stamp = a.stamp + uint32(direction)
	a.queues[direction].push(uint64(a.marks[v].level^flips[direction])<<32 | uint64(v))
}

// read reaches the neighbors of a vertex up to a level, and reports whether the other search has reached one.
func (a *acyclic) read(direction int, v, limit uint32) (met bool) {
	s, list, flip := &a.sides[direction], a.lists[direction][v], flips[direction]
	s.frontier, s.cost = append(s.frontier, v), s.cost+1+len(list)
	// A loop without branches has the processor fetch these side by side, and not one after the other.
	for _, w := range list {
		a.fetched += a.marks[w].level + uint32(len(a.lists[direction][w]))
	}
	for _, next := range a.queues[direction][:min(3, len(a.queues[direction]))] {
		if later := a.lists[direction][uint32(next)]; len(later) > 0 {
			a.fetched += later[0]
		}
	}
	own := a.stamp + uint32(direction)
	for _, w := range list {
		switch m := a.marks[w]; {
		case m.stamp == own^1:
			return true
		case m.stamp != own && m.level^flip <= limit^flip:
			a.reach(direction, w)
		}
	}
	return false
}

// moveTo gives one level to all that the searches have read.
func (a *acyclic) moveTo(level uint32) {
	for direction := range a.sides {
		for _, v := range a.sides[direction].frontier {
			a.marks[v].level = level
		}
	}
}

// leastFirst is a binary heap. Package heap would box each number.
type leastFirst []uint64

func (h *leastFirst) push(x uint64) {
	*h = append(*h, x)
	items, at := *h, len(*h)-1
	for ; at > 0 && items[(at-1)/2] > x; at = (at - 1) / 2 {
		items[at] = items[(at-1)/2]
	}
	items[at] = x
}

func (h *leastFirst) pop() uint64 {
	items := *h
	least, x := items[0], items[len(items)-1]
	items, at := items[:len(items)-1], 0
	for child := 1; child < len(items); at, child = child, 2*child+1 {
		if child+1 < len(items) && items[child+1] < items[child] {
			child++
		}
		if x <= items[child] {
			break
		}
		items[at] = items[child]
	}
	if len(items) > 0 {
		items[at] = x
	}
	*h = items
	return least
}
