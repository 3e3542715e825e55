package formula

import (
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// This file counts, for each edge, the weighted walks that lead back from its head to its tail. The steps
// of such a walk may all be by one matrix, or each by its own.
//
// An edge and its way back are a closed walk, which is counted at its lowest vertex, the root. If the root
// comes several times, the first time after the edge stands for it. So the walk leaves the root, may
// pass it again before the edge, and after the edge stays above it until the end:
//
//	root → … → u    then the edge u → v    then v → … → root
//	forward level                          backward level
//
// The edge gains the product of the two levels. Levels are spread only half way round. A sweep then goes
// from that middle back towards the root, and works out the ways home of just the vertices that it meets
// while it credits their edges. One sweep serves the edges of each half.
//
// All sums wrap round at 2^64.

// front holds the walks of one length between the root and each vertex from the root up.
type front struct {
	count   []uint64
	reached []uint32
	isIn    []uint8 // a count of zero does not tell, since it may have wrapped round
	// unlisted says that only the counts have been made.
	unlisted bool
}

func newFront(vertices int) front {
	return front{count: make([]uint64, vertices), reached: make([]uint32, 0, vertices+1), isIn: make([]uint8, vertices)}
}

func (f *front) clear() {
	reached, count, isIn := f.reached, f.count, f.isIn
	f.reached = reached[:0]
	if f.unlisted || len(reached) > len(count)/16 {
		clear(count)
		clear(isIn)
		return
	}
	for _, v := range reached {
		count[v], isIn[v] = 0, 0
	}
}

func (f *front) set(v uint32, count uint64) {
	if f.isIn[v] == 0 {
		f.reached = append(f.reached, v)
	}
	f.count[v], f.isIn[v] = count, 1
}

// addRow adds so many times the entries of a row, from the column floor up.
func (f *front) addRow(m *matrix, row, floor uint32, times uint64) {
	list, count, isIn := m.Of(row), f.count, f.isIn
	reached, n := f.reached[:cap(f.reached)], len(f.reached)
	values := m.valuesOf(row)
	for i := len(list) - 1; i >= 0 && list[i] >= floor; i-- {
		w, walks := list[i], times
		if values != nil {
			walks *= values[i]
		}
		reached[n] = w
		n += int(1 - isIn[w])
		isIn[w] = 1
		count[w] += walks
	}
	f.reached = reached[:n]
}

// addCounts is addRow for each vertex of another front, but does not note which vertices it reaches.
func (f *front) addCounts(m *matrix, from *front, floor uint32) {
	start, items, count := m.Start, m.Items, f.count
	for _, v := range from.reached {
		list, times := items[start[v]:start[v+1]], from.count[v]
		if values := m.valuesOf(v); values != nil {
			for i := len(list) - 1; i >= 0 && list[i] >= floor; i-- {
				count[list[i]] += times * values[i]
			}
			continue
		}
		for i := len(list) - 1; i >= 0 && list[i] >= floor; i-- {
			count[list[i]] += times
		}
	}
}

// meet returns the walks that are one of this front's and one of another's, joined at a vertex. This front must be listed.
func (f *front) meet(other *front) (walks uint64) {
	for _, v := range f.reached {
		walks += f.count[v] * other.count[v]
	}
	return walks
}

// leadsFar reports whether the next level will be so full that clearing all of it beats noting what it reaches.
func (f *front) leadsFar(m *matrix) bool {
	const clearedPerEdge = 4 // counts that can be cleared in the time that it takes to note the end of an edge
	edgesLeft := len(f.count) / clearedPerEdge
	for i := 0; i < len(f.reached) && edgesLeft >= 0; i++ {
		edgesLeft -= m.Degree(f.reached[i])
	}
	return edgesLeft < 0
}

// half is one of the two directions round a polygon, as seen from the root.
type half struct {
	steps   []*matrix  // the matrix of each step, transposed in the backward half
	credits [][]uint64 // for each step, nil or a sum for each entry of its matrix
	levels  []front    // by the number of steps
	// staysAbove is set for the backward half, whose walks do not pass the root.
	staysAbove bool
}

// spread makes the levels up to a depth, and returns the work that it took. A sweep goes through the vertices
// of the levels up to swept, and only looks up the counts of one beyond that.
func (h *half) spread(root uint32, depth, swept int) (work int) {
	for len(h.levels) <= depth {
		h.levels = append(h.levels, newFront(h.steps[0].Len()))
	}
	h.levels[0].clear()
	h.levels[0].set(root, 1)
	for step := range depth {
		from, to := &h.levels[step], &h.levels[step+1]
		to.clear()
		if to.unlisted = step >= swept && from.leadsFar(h.steps[step]); to.unlisted {
			to.addCounts(h.steps[step], from, root)
		} else {
			for _, v := range from.reached {
				to.addRow(h.steps[step], v, root, from.count[v])
			}
		}
		if h.staysAbove {
			to.set(root, 0) // it stays in the level, since a sweep needs its ways home
		}
		work += flat.ListCost*len(from.reached) + len(to.reached)
	}
	return work
}

// polygonCounter counts at one root after another, for one goroutine.
type polygonCounter struct {
	forward, backward half
	homes             [2][]uint64 // a sweep reads only what it has just written, so they are never cleared
}

func newPolygonCounter(vertices int) *polygonCounter {
	return &polygonCounter{backward: half{staysAbove: true}, homes: [2][]uint64{make([]uint64, vertices), make([]uint64, vertices)}}
}

// sweep credits the steps of one half of a polygon with so many sides, from the middle down to the step last.
// Each polygon counts so many times. Both halves must have been spread to half the sides.
func (c *polygonCounter) sweep(near, far *half, root uint32, sides, last int, times uint64) {
	onward := far.levels[sides/2].count
	for step := sides - 1 - sides/2; step >= last; step-- {
		m, level, home := near.steps[step], &near.levels[step], c.homes[step%2]
		if credits := near.credits[step]; m.values == nil {
			creditPlainRows(&m.Lists, level, root, times, onward, credits, home)
		} else {
			for _, v := range level.reached {
				home[v] = creditRow(m, v, root, times*level.count[v], onward, credits)
			}
		}
		if far.staysAbove {
			home[root] = 0
		}
		onward = home
	}
}

// creditRow returns the ways home from a vertex, given those from its neighbors. Unless credits is nil, it adds
// to each of the vertex's edges the walks that arrive times those that go home from the edge's other end.
func creditRow(m *matrix, v, root uint32, arriving uint64, onward, credits []uint64) (home uint64) {
	list, values := m.Of(v), m.valuesOf(v)
	if credits != nil {
		credits = credits[m.Start[v]:m.Start[v+1]]
	}
	for i := len(list) - 1; i >= 0 && list[i] >= root; i-- {
		ways := onward[list[i]]
		if credits != nil {
			credits[i] += arriving * ways
		}
		if values != nil {
			ways *= values[i]
		}
		home += ways
	}
	return home
}

// creditPlainRows is creditRow for a whole level and a matrix without values, where most of the time goes.
func creditPlainRows(l *flat.Lists, level *front, root uint32, times uint64, onward, credits, home []uint64) {
	start, items := l.Start, l.Items
	for _, v := range level.reached {
		begin, end := start[v], start[v+1]
		list, arriving, sum := items[begin:end], times*level.count[v], uint64(0)
		if credits == nil {
			for i := len(list) - 1; i >= 0 && list[i] >= root; i-- {
				sum += onward[list[i]]
			}
		} else {
			own := credits[begin:end][:len(list)]
			for i := len(list) - 1; i >= 0 && list[i] >= root; i-- {
				ways := onward[list[i]]
				own[i] += arriving * ways
				sum += ways
			}
		}
		home[v] = sum
	}
}

// twoWay is a matrix with its transpose.
type twoWay struct{ forward, backward *matrix }

// credits holds a sum for each entry of a matrix, split between its places in the matrix and in the transpose.
type credits struct{ forward, backward []uint64 }

func newCredits(m twoWay) credits {
	return credits{make([]uint64, len(m.forward.Items)), make([]uint64, len(m.forward.Items))}
}

// joined returns the whole sums, in the order of the matrix. It uses the credits up.
func (c credits) joined(m twoWay) []uint64 {
	forEachMirror(&m.forward.Lists, &m.backward.Lists, func(slot, mirror uint32) { c.forward[slot] += c.backward[mirror] })
	return c.forward
}

// waysBack returns, for each entry of the first matrix, the walks that lead back by all the others in turn.
// The root may stand anywhere in such a polygon, so each is tried in every rotation.
func waysBack(sides []twoWay, stop *atomic.Bool) []uint64 {
	n, vertices := len(sides), sides[0].forward.Len()
	c, sums := newPolygonCounter(vertices), newCredits(sides[0])
	for before := range n { // the steps from the root to the first matrix
		c.forward.steps, c.backward.steps = make([]*matrix, n), make([]*matrix, n)
		c.forward.credits, c.backward.credits = make([][]uint64, n), make([][]uint64, n)
		for i, side := range sides {
			step := (before + i) % n
			c.forward.steps[step], c.backward.steps[n-1-step] = side.forward, side.backward
		}
		near, far, last := &c.forward, &c.backward, before
		near.credits[last] = sums.forward
		if before >= n-n/2 {
			near, far, last = far, near, n-1-before
			near.credits[last] = sums.backward
		}
		for root := uint32(0); int(root) < vertices && !stop.Load(); root++ {
			if flat.ReachesAbove(near.steps[0].Of(root), root) && flat.ReachesAbove(far.steps[0].Of(root), root) {
				near.spread(root, n-1-n/2, n)
				far.spread(root, n/2, n/2-1)
				c.sweep(near, far, root, n, last, 1)
			}
		}
	}
	return sums.joined(sides[0])
}
