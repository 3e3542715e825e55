package simple

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// This file searches a region depth first, with barriers to keep it from entering a dead end twice.
//
// A visit to a vertex is fruitful if it finds a way home. A fruitless visit to v with n edges left
// proves that every way home from v that avoids the stack has more than n edges. It raises v's barrier
// to n+1, and v is not entered again with fewer edges left than that. The proof outlives a stacked
// vertex x in two cases: x was never an obstacle, that is, no step was refused because x was stacked;
// or x is itself fruitless, so that a way through x is too long as well. Otherwise every barrier
// raised while x was stacked is undone when x leaves. The published algorithm undoes too few.
//
// For example, take home h, at most 6 edges, and
//
//	h→a  a→c  c→h  a→b  b→a  h→d  d→b
//
// The path h a finds the cycle h a c, and then enters b with 4 edges left. The only way on is a, which
// is stacked, so a becomes an obstacle and b's barrier rises to 5. When a leaves, it is both fruitful
// and an obstacle, so that barrier is undone. Had it stayed, the path h d could not enter b with 4
// edges left, and the cycle h d b a c would be lost.
//
// A step that is refused for its distance home would be refused on any stack, so it marks no obstacle. It
// does tie the proof to the number of edges left. Only where the bound can refuse nothing does a fruitless
// visit prove that there is no way home at all (Region.boundIsIdle).
//
// An undirected cycle is kept in the direction in which its last vertex is above its second. So once the
// second vertex is chosen, only the near vertices above it lead home: they are the exits. A branch that
// holds only mirror images is then fruitless, and barriers keep the search out of it. Another second vertex
// has other exits, so each counts as a fruitful obstacle, and takes the barriers with it when it leaves.

// dfs is the state of one depth-first search. It hands out the cycles of a region in blocks.
type dfs struct {
	emit    Visitor
	counter *counter // nil for a search that lists
	stop    *atomic.Bool

	// workLeft is what remains of workPerBatch. It falls with each path home that is met, and at
	// zero the search hands back the rest of its task.
	workLeft      int
	dividedFrames int // as the constant, unless a test says otherwise

	*Region
	minLength int
	frames    []frame
	path      []uint32 // the region's prefix and the stack, in the graph's numbers
	scan      lastTwoScan
	block     Block
	firstExit uint32 // lower near vertices do not lead home

	// Over local numbers. All three are zero between tasks.
	stacked  []uint8
	obstacle []bool   // stood in the way while stacked
	barrier  []uint32 // least number of edges home
	raised   []raise  // the undo log of barrier

	marks chordMarks
	audit auditor // nil outside tests
}

// auditor lets a test prove by a plain search what a search takes on trust.
type auditor interface {
	// refused is told of steps that are not taken from the end of a path. They are in the region's numbers.
	refused(r *Region, path, steps []uint32)
	// barriersChanged is called whenever a vertex has left the stack.
	barriersChanged(d *dfs)
}

// frame is a vertex on the stack.
type frame struct {
	vertex    uint32
	next, end uint32 // successors still to try, as positions in region.succ
	raised    int    // length of dfs.raised on entry
	fruitful  bool
}

// raise records a barrier's value before it rose.
type raise struct{ vertex, was uint32 }

// resume does a task: it goes on from a checkpoint, with the successors at positions lo up to hi. If
// workLeft runs out it returns the remaining work, in the order in which it would have been done.
func (d *dfs) resume(from *checkpoint, lo, hi int) []schedule.Task {
	r, base := from.region, from.base
	d.begin(r, from.frames)
	if base == len(d.frames) {
		d.frames[base-1].next, d.frames[base-1].end = uint32(lo), uint32(hi)
	}
	for len(d.frames) >= base && !d.stop.Load() && d.workLeft > 0 {
		depth := len(d.frames) - 1
		f := &d.frames[depth]
		left := r.MaxEdges - depth
		if left == 3 && r.Required == nil && !from.shallow && (f.fruitful || d.frames[depth-1].fruitful) && f.next < f.end {
			d.scanLastTwo(f)
		} else if v, ok := d.nextStep(f, left-1); ok {
			d.enter(v, left-1)
			if from.shallow {
				d.pop()
			} else if r.longWalks != nil && left-1 == r.longSteps {
				d.countRestByFormula()
			}
		} else {
			d.leave(left)
		}
	}
	var rest []schedule.Task
	if len(d.frames) >= base && !d.stop.Load() {
		rest = d.unfinished(from)
	}
	d.end()
	if from.shared != nil {
		from.shared.release(hi-lo, rest)
	} else if len(rest) > 0 {
		rest[0].Checkpoint.(*checkpoint).shared.release(0, rest)
	}
	return rest
}

// begin restores a stack. Its frames count as fruitful, because what was found below them earlier is
// not known here, and so no barrier may rest on them.
func (d *dfs) begin(r *Region, frames []frame) {
	d.Region = r
	if n := len(r.Global); len(d.stacked) < n {
		n += n / 4
		d.stacked = make([]uint8, n)
		d.obstacle = make([]bool, n)
		d.barrier = make([]uint32, n)
	}
	if c := d.counter; c != nil && len(c.stackedNear) < len(d.stacked) {
		c.stackedNear = make([]uint32, len(d.stacked))
	}
	e := &d.scan
	e.spans = r.spans
	e.global = r.Global
	e.succ = r.succ
	e.heads = r.heads
	e.stacked = d.stacked
	d.makeRoom(len(r.Global))
	d.path = append(d.path[:0], r.Prefix...)
	d.firstExit = 0
	for _, f := range frames {
		d.chooseExits(f.vertex)
		d.push(frame{vertex: f.vertex, next: f.next, end: f.end, fruitful: true})
	}
}

// chooseExits settles the direction of an undirected cycle, if the vertex about to be pushed is its second.
// Near vertices have local numbers in the order of the graph's.
func (d *dfs) chooseExits(v uint32) {
	if d.mirrored && len(d.frames) == 1 {
		d.firstExit, d.obstacle[v] = v, true
	}
}

// end empties the stack and undoes all barriers, ready for the next task.
func (d *dfs) end() {
	for len(d.frames) > 0 {
		d.pop()
	}
	d.undoBarriers(0)
}

func (d *dfs) push(f frame) {
	d.frames = append(d.frames, f)
	d.path = append(d.path, d.Global[f.vertex])
	d.stacked[f.vertex] = 1
	if d.counter != nil {
		d.updateStackedNear(f.vertex, 1)
	}
}

func (d *dfs) pop() {
	v := d.frames[len(d.frames)-1].vertex
	d.frames = d.frames[:len(d.frames)-1]
	d.path = d.path[:len(d.path)-1]
	d.stacked[v], d.obstacle[v] = 0, false
	if d.counter != nil {
		d.updateStackedNear(v, -1)
	}
}

// nextStep returns the next successor that may reach home within left edges.
func (d *dfs) nextStep(f *frame, left int) (uint32, bool) {
	limit := d.endWithin(left)
	for f.next < f.end {
		v := d.succ[f.next]
		f.next++
		switch {
		case v >= limit: // and so are the successors after it
			d.auditRefusal(d.succ[f.next-1 : f.end])
			f.next = f.end
		case d.stacked[v] != 0:
			d.obstacle[v] = true
		case int64(d.barrier[v]) > int64(left):
			d.auditRefusal(d.succ[f.next-1 : f.next])
		case d.Required != nil && d.missesRequired(v, left):
			d.auditRefusal(d.succ[f.next-1 : f.next])
			f.fruitful = true // turned away for this path alone, so no barrier may rest on it
		default:
			return v, true
		}
	}
	return 0, false
}

func (d *dfs) auditRefusal(steps []uint32) {
	if d.audit != nil {
		d.audit.refused(d.Region, d.path, steps)
	}
}

// enter pushes v, which has left edges to get home, and emits the cycles in which v is last but one.
func (d *dfs) enter(v uint32, left int) {
	d.chooseExits(v)
	s := d.spans[v]
	f := frame{vertex: v, next: s.begin, end: s.end, raised: len(d.raised), fruitful: d.firstExit <= v && v < d.endWithin(1)}
	if left == 2 { // only a near successor is of use, and those are tried here
		f.next = f.end
	}
	n, last := 0, d.scan.last
	for i, u := range d.succ[s.begin:s.near] {
		if u < d.firstExit { // near successors are in falling order
			break
		}
		if d.stacked[u] != 0 {
			d.obstacle[u] = true
		} else {
			last[n] = d.heads[int(s.begin)+i]
			n++
		}
	}
	f.fruitful = f.fruitful || n > 0
	d.push(f)
	if n > 0 {
		d.workLeft -= (n + blockCost) * len(d.path)
		d.sendSelected(last[:n])
	}
}

// leave pops the top vertex, which had left edges to get home. It raises or undoes barriers by the
// rule at the top of this file.
func (d *dfs) leave(left int) {
	f := d.frames[len(d.frames)-1]
	switch {
	case !f.fruitful:
		d.raised = append(d.raised, raise{f.vertex, d.barrier[f.vertex]})
		d.barrier[f.vertex] = uint32(left + 1)
		if d.boundIsIdle() {
			d.barrier[f.vertex] = math.MaxUint32
		}
	case d.obstacle[f.vertex]:
		d.undoBarriers(f.raised)
	}
	d.pop()
	if f.fruitful && len(d.frames) > 0 {
		d.frames[len(d.frames)-1].fruitful = true
	}
	if d.audit != nil {
		d.audit.barriersChanged(d)
	}
}

// undoBarriers lowers the barriers raised since the log had the given length.
func (d *dfs) undoBarriers(length int) {
	for _, r := range slices.Backward(d.raised[length:]) {
		d.barrier[r.vertex] = r.was
	}
	d.raised = d.raised[:length]
}

// missesRequired reports whether a step to v puts a required vertex out of reach: even the shortest walk home
// by way of it, which ignores the stack, is too long.
func (d *dfs) missesRequired(v uint32, left int) bool {
	for _, p := range d.Required {
		if d.stacked[p.Vertex] == 0 && int64(p.via[v]) > int64(left) {
			return true
		}
	}
	return false
}
