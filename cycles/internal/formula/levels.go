package formula

import (
	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// level counts the walks of one length between the root and each vertex above it. A graph of m edges
// has at most m² walks of four steps, so the counts fit.
type level struct {
	count   []uint64
	reached []uint32
	cost    int // of reading the lists of the vertices reached; zero until asked for
}

// walkLevels is the levels on one side of the root: the walks that leave it, or those that reach it.
type walkLevels struct {
	adjacency *flat.Lists
	levels    []level // the first is for one step
	depth     int
}

func (r *walkLevels) at(steps int) *level { return &r.levels[steps-1] }

// nextCost returns the cost of adding a level.
func (r *walkLevels) nextCost() int {
	l := r.at(r.depth)
	if l.cost == 0 {
		for _, v := range l.reached {
			l.cost += flat.ListCost + r.adjacency.Degree(v)
		}
	}
	return l.cost
}

// extend adds a level.
func (r *walkLevels) extend(root uint32) {
	if r.depth == len(r.levels) {
		n := r.adjacency.Len()
		r.levels = append(r.levels, level{count: make([]uint64, n), reached: make([]uint32, 0, n+1)})
	}
	to := &r.levels[r.depth]
	r.depth++
	if r.depth == 1 {
		to.reached = append(to.reached, flat.AtLeast(r.adjacency.Of(root), root)...)
		for _, v := range to.reached {
			to.count[v] = 1
		}
		return
	}
	previous := r.at(r.depth - 1)
	count, reached, n := to.count, to.reached[:cap(to.reached)], 0
	for _, v := range previous.reached {
		n = spread(r.adjacency.Of(v), root, previous.count[v], count, reached, n)
	}
	to.reached = reached[:n]
}

// spread adds walks to the count of each vertex of a list above the root. The first n entries of
// reached are the vertices whose count is not zero, and it returns the new n. Each vertex is written
// at n, and n moves on only if it is new, which saves a branch.
//
//go:noinline
func spread(list []uint32, root uint32, walks uint64, count []uint64, reached []uint32, n int) int {
	for i := len(list) - 1; i >= 0 && list[i] > root; i-- {
		w := list[i]
		reached[n] = w
		n += flat.Bit(count[w] == 0)
		count[w] += walks
	}
	return n
}

// sumAbove adds up the counts of the vertices of a list above the root.
func sumAbove(list []uint32, root uint32, count []uint64) (sum uint64) {
	for n := len(list); n >= 4 && list[n-4] > root; n = len(list) {
		four := list[n-4 : n]
		sum += count[four[0]] + count[four[1]] + count[four[2]] + count[four[3]]
		list = list[:n-4]
	}
	for i := len(list) - 1; i >= 0 && list[i] > root; i-- {
		sum += count[list[i]]
	}
	return sum
}

// reset clears the levels for the next root, and returns the work that they took.
func (r *walkLevels) reset() (work int) {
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
		l.reached = l.reached[:0]
		l.cost = 0
	}
	r.depth = 0
	return work
}
