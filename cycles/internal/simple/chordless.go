package simple

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// A cycle is chordless if no edge joins two of its vertices, except from each to the next. So a path
// never steps to a neighbor of an earlier vertex, and a neighbor of home can only be its last vertex. In a
// directed graph, an edge back along a step is a chord too. Each vertex that the path goes on from marks
// its neighbors, which makes the test of a step one read. What is ruled out depends on the whole path, so
// there are no barriers.
//
// In their place, a search that has long found nothing probes its stack: a breadth-first search looks for any
// way home among the vertices that are not ruled out yet. A longer path only rules out more, so a vertex
// without such a way is given up. In an undirected graph the shortest such way has no chord itself, so a vertex
// that passes does lead to a cycle, and the time from one to the next is polynomial.

// chordMarks are over all vertices, and are zero between searches.
type chordMarks struct {
	touchedAt []uint32 // the length of the path when a vertex of it first had this one as a neighbor
	byHome    []uint8
}

// The bits of byHome.
const (
	afterHome = 1 << iota
	beforeHome
)

// chordlessSearch is the search of one region.
type chordlessSearch struct {
	*searchWorker
	chordMarks
	region   *Region
	directed bool
	// leastExit is the lowest vertex that may come last. An undirected cycle is kept in the direction in which
	// that is above its second.
	leastExit uint32

	touched []uint32
	last    []uint32
	spent   bool // the batch has used its work

	idle, probeAfter int // the work since the last way home or probe, and how much of it pays for a probe
	probed           []bool
	queue            []uint32
}

func (w *searchWorker) searchChordless(r *Region) {
	c := &chordlessSearch{searchWorker: w, chordMarks: w.marks, region: r, directed: !w.Source.Undirected()}
	if n := w.Source.Vertices(); len(c.byHome) < n {
		c.chordMarks = chordMarks{make([]uint32, n+n/16), make([]uint8, n+n/16)}
	}
	if w.audit == nil { // under audit every vertex is probed, or small graphs would never be
		c.probeAfter = idleWorkPerProbe * len(r.succ)
	}
	w.marks = chordMarks{} // in case a visitor panics
	home := r.Global[HomeLocal]
	out, in := c.neighbors(home)
	for _, v := range out {
		c.byHome[v] = afterHome
	}
	for _, v := range in {
		c.byHome[v] |= beforeHome
	}
	w.path = append(w.path[:0], home)
	if len(r.Prefix) > 0 {
		c.extend(StartLocal, r.MaxEdges)
	} else {
		for _, v := range r.Successors(StartLocal) {
			if r.mirrored {
				c.leastExit = r.Global[v]
			}
			c.extend(v, r.MaxEdges-1)
		}
	}
	for _, v := range slices.Concat(out, in) {
		c.byHome[v] = 0
	}
	w.marks = c.chordMarks
	if c.spent {
		w.workLeft = 0
	}
}

func (c *chordlessSearch) neighbors(v uint32) (out, in []uint32) {
	f := c.finder
	return flat.AtLeast(f.out(v), f.floor), flat.AtLeast(f.in(v), f.floor)
}

// extend steps to a vertex that has so many edges left to get home.
func (c *chordlessSearch) extend(v uint32, left int) {
	r, global := c.region, c.region.Global[v]
	span := r.spans[v]
	c.last = c.last[:0]
	for _, w := range r.heads[span.begin:span.near] {
		if c.isExit(w) {
			c.last = append(c.last, w)
		}
	}
	c.workLeft -= 8 + int(span.near-span.begin)
	c.idle += 8 + int(span.near-span.begin)
	if len(c.last) > 0 {
		c.idle = 0
	}
	goesOn := left > 2 && span.near < span.end
	if left < 2 || (len(c.last) == 0 && !goesOn) || c.leadsBack(global, c.path[len(c.path)-1]) || !c.keepGoing() {
		return
	}
	c.path = append(c.path, global)
	c.close()
	if goesOn {
		touched := c.touch(global)
		c.extendFurther(v, left)
		for _, w := range c.touched[touched:] {
			c.touchedAt[w] = 0
		}
		c.touched = c.touched[:touched]
	}
	c.path = c.path[:len(c.path)-1]
}

// extendFurther tries the successors of the path's last vertex that are not near. A near one could only end the cycle.
func (c *chordlessSearch) extendFurther(v uint32, left int) {
	r, length := c.region, uint32(len(c.path))
	span, end := r.spans[v], r.endWithin(left-1)
	mayProbe := true
	for i := span.near; i < span.end && r.succ[i] < end && !c.stop.Load(); i++ {
		if w := r.heads[i]; c.byHome[w] != 0 || c.touchedAt[w] != length {
			continue
		}
		if mayProbe && c.idle >= c.probeAfter {
			if !c.probe(v, left) {
				return
			}
			mayProbe, c.idle = false, 0
		}
		c.extend(r.succ[i], left-1)
	}
}

// idleWorkPerProbe is how many times the cost of a probe is spent in vain before one is made.
const idleWorkPerProbe = 4

// probe reports whether a way of 3 to left edges leads home from the path's last vertex, past no neighbor of the
// path or of home.
func (c *chordlessSearch) probe(from uint32, left int) (found bool) {
	r := c.region
	if c.probed == nil {
		c.probed = make([]bool, len(r.Global))
	}
	queue, mark := c.queue[:0], uint32(len(c.path))
	queue = append(queue, from)
	for done := 0; done < len(queue) && left > 2 && !found; left-- {
		for _, v := range queue[done:] {
			done++
			for _, w := range r.Successors(v) {
				if global := r.Global[w]; !c.probed[w] && c.byHome[global] == 0 && c.touchedAt[global] == mark {
					c.probed[w], queue = true, append(queue, w)
					found = found || slices.ContainsFunc(r.heads[r.spans[w].begin:r.spans[w].near], c.isExit)
				}
			}
			c.workLeft -= len(r.Successors(v))
		}
		mark = 0
	}
	for _, v := range queue {
		c.probed[v] = false
	}
	c.queue = queue
	if !found && c.audit != nil {
		c.audit.refused(r, c.path, r.Successors(from))
	}
	return found
}

// isExit reports whether a near vertex may end the cycle after a vertex that has not marked its neighbors yet.
func (c *chordlessSearch) isExit(w uint32) bool {
	return c.touchedAt[w] == 0 && w >= c.leastExit && (!c.directed || c.byHome[w]&afterHome == 0)
}

// leadsBack reports whether the step to a vertex has a chord along it.
func (c *chordlessSearch) leadsBack(v, previous uint32) bool {
	return c.directed && flat.Contains(c.finder.out(v), previous)
}

// touch marks a vertex and its neighbors, and returns where the new marks start in touched.
func (c *chordlessSearch) touch(v uint32) (start int) {
	start = len(c.touched)
	out, in := c.neighbors(v)
	for _, list := range [...][]uint32{out, in, {v}} {
		for _, w := range list {
			if c.touchedAt[w] == 0 {
				c.touchedAt[w] = uint32(len(c.path))
				c.touched = append(c.touched, w)
			}
		}
	}
	c.workLeft -= len(out) + len(in)
	c.idle += len(out) + len(in)
	return start
}

// close emits the path with each of the last vertices that the search asks for.
func (c *chordlessSearch) close() {
	r, path := c.region, c.path
	if len(path)+1 < c.MinLength {
		return
	}
	last := slices.DeleteFunc(c.last, func(w uint32) bool {
		lacksRequired := slices.ContainsFunc(r.Required, func(p RequiredVertex) bool {
			return r.Global[p.Vertex] != w && !slices.Contains(path, r.Global[p.Vertex])
		})
		return lacksRequired || c.leadsBack(w, path[len(path)-1])
	})
	c.workLeft -= len(last) * len(path)
	c.sendAfter(path, last)
}

// keepGoing hands on what has been found whenever the work of a batch is used up.
func (c *chordlessSearch) keepGoing() bool {
	if c.workLeft > 0 {
		return true
	}
	c.workLeft, c.spent = c.BatchWork(), true
	return c.handOn(c.TakeResult())
}
