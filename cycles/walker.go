package cycles

import (
	"math"
	"slices"
	"sync/atomic"
)

// walker searches a region depth first and hands out its cycles in blocks.
//
// Barriers keep it from entering a dead end twice. A fruitless visit to v with n edges left proves
// that every way home from v that avoids the stack has more than n edges, and raises v's barrier to
// say so. The proof outlives a stacked vertex x in two cases: x never stood in anyone's way, or x
// is itself fruitless, so that a way through x is too long as well. Otherwise every barrier raised
// while x was stacked is taken back when x leaves. The published algorithm takes back too few.
type walker struct {
	emit    Visitor
	counter *counter // nil for a walker that lists
	stop    *atomic.Bool

	// fuel falls with each path home that is met. At zero the walker hands back the rest of its task.
	fuel int

	*region
	minLength int
	frames    []frame
	path      []uint32 // lead and stack in the graph's numbers
	endings   endings
	block     Block

	// Over local numbers. All three are zero between tasks.
	stacked  []uint8
	obstacle []bool   // stood in the way while stacked
	barrier  []uint32 // least number of edges home
	raised   []raise
}

// frame is a vertex on the stack.
type frame struct {
	vertex    uint32
	next, end uint32 // successors still to try, as positions in region.succ
	raised    int    // length of walker.raised on entry
	fruitful  bool
}

// raise records a barrier's value before it rose.
type raise struct{ vertex, was uint32 }

// fork is a stack from which a search goes on, until fewer than base frames are left. If that is
// only the top frame, a task's range says which of its successors to try.
type fork struct {
	region  *region
	frames  []frame
	base    int
	shallow bool          // only the cycles in which the successor is last but one
	shared  *sharedRegion // holds the region; nil while it is still the scout's
}

// walk does a task below a fork. If the fuel runs out it returns the work left, in the order in
// which it would have been done.
func (w *walker) walk(from *fork, lo, hi int) []task {
	r, base := from.region, from.base
	w.begin(r, from.frames)
	if base == len(w.frames) {
		w.frames[base-1].next, w.frames[base-1].end = uint32(lo), uint32(hi)
	}
	for len(w.frames) >= base && !w.stop.Load() && w.fuel > 0 {
		depth := len(w.frames) - 1
		f, left := &w.frames[depth], r.budget-depth
		if left == 3 && r.required == nil && !from.shallow && (f.fruitful || w.frames[depth-1].fruitful) && f.next < f.end {
			w.sprint(f)
		} else if v, ok := w.nextStep(f, left-1); ok {
			w.enter(v, left-1)
			if from.shallow {
				w.unstack()
			} else if r.longWalks != nil && left-1 == longestCounted {
				w.countRest()
			}
		} else {
			w.leave(left)
		}
	}
	var rest []task
	if len(w.frames) >= base && !w.stop.Load() {
		rest = w.unfinished(from)
	}
	w.end()
	if from.shared != nil {
		from.shared.settle(hi-lo, rest)
	} else if len(rest) > 0 {
		rest[0].fork.(*fork).shared.settle(0, rest)
	}
	return rest
}

func (w *walker) begin(r *region, frames []frame) {
	w.region = r
	if n := len(r.global); len(w.stacked) < n {
		n += n / 4
		w.stacked, w.obstacle, w.barrier = make([]uint8, n), make([]bool, n), make([]uint32, n)
	}
	if c := w.counter; c != nil && len(c.taken) < len(w.stacked) {
		c.taken = make([]uint32, len(w.stacked))
	}
	e := &w.endings
	e.spans, e.global, e.succ, e.heads, e.stacked = r.spans, r.global, r.succ, r.heads, w.stacked
	w.makeRoom(len(r.global))
	w.path = append(w.path[:0], r.lead...)
	for _, f := range frames {
		w.stack(frame{vertex: f.vertex, next: f.next, end: f.end, fruitful: true})
	}
}

// makeRoom lets a block take in a list of n vertices.
func (w *walker) makeRoom(n int) {
	if e := &w.endings; len(e.last) < blockSize+n+padding {
		e.next, e.last = make([]uint32, blockSize+2*n+padding), make([]uint32, blockSize+2*n+padding)
	}
}

func (w *walker) end() {
	for len(w.frames) > 0 {
		w.unstack()
	}
	w.takeBack(0)
}

func (w *walker) stack(f frame) {
	w.frames = append(w.frames, f)
	w.path = append(w.path, w.global[f.vertex])
	w.stacked[f.vertex] = 1
	if w.counter != nil {
		w.take(f.vertex, 1)
	}
}

func (w *walker) unstack() {
	v := w.frames[len(w.frames)-1].vertex
	w.frames, w.path = w.frames[:len(w.frames)-1], w.path[:len(w.path)-1]
	w.stacked[v], w.obstacle[v] = 0, false
	if w.counter != nil {
		w.take(v, -1)
	}
}

// nextStep returns the next successor that may reach home within left edges.
func (w *walker) nextStep(f *frame, left int) (uint32, bool) {
	reach := w.reach(left)
	for f.next < f.end {
		v := w.succ[f.next]
		f.next++
		switch {
		case v >= reach:
			f.next = f.end
		case w.stacked[v] != 0:
			w.obstacle[v] = true
		case int64(w.barrier[v]) > int64(left):
		case w.required != nil && w.strays(v, left):
			f.fruitful = true // turned away for this path alone, so no barrier may rest on it
		default:
			return v, true
		}
	}
	return 0, false
}

// enter stacks v, which has left edges to get home, and emits the cycles in which v is last but one.
func (w *walker) enter(v uint32, left int) {
	s := w.spans[v]
	f := frame{vertex: v, next: s.begin, end: s.end, raised: len(w.raised), fruitful: v < w.reach(1)}
	if left == 2 {
		f.next = f.end
	}
	n, last := 0, w.endings.last
	for i, u := range w.succ[s.begin:s.near] {
		if w.stacked[u] != 0 {
			w.obstacle[u] = true
		} else {
			last[n] = w.heads[int(s.begin)+i]
			n++
		}
	}
	f.fruitful = f.fruitful || n > 0
	w.stack(f)
	if n > 0 {
		w.fuel -= (n + blockCost) * len(w.path)
		w.offer(last[:n])
	}
}

// blockCost is the price of handing out a block, counted in cycles.
const blockCost = 4

// leave unstacks the top vertex, which had left edges to get home.
func (w *walker) leave(left int) {
	f := w.frames[len(w.frames)-1]
	switch {
	case !f.fruitful:
		w.raised = append(w.raised, raise{f.vertex, w.barrier[f.vertex]})
		w.barrier[f.vertex] = uint32(left + 1)
		if w.budget >= len(w.global) { // no simple path is too long, so there is none at all
			w.barrier[f.vertex] = math.MaxUint32
		}
	case w.obstacle[f.vertex]:
		w.takeBack(f.raised)
	}
	w.unstack()
	if f.fruitful && len(w.frames) > 0 {
		w.frames[len(w.frames)-1].fruitful = true
	}
}

// takeBack lowers the barriers raised since the log had the given length.
func (w *walker) takeBack(length int) {
	for _, r := range slices.Backward(w.raised[length:]) {
		w.barrier[r.vertex] = r.was
	}
	w.raised = w.raised[:length]
}

// sprint tries the last two vertices of each cycle by a plain scan, in which most cycles are found.
// It notes no obstacles, so it may run only where no barrier can come to rest on its result: when
// every vertex below the top of the stack is fruitful. The top then counts as fruitful too.
func (w *walker) sprint(f *frame) {
	if w.counter != nil {
		w.countSprint(f)
		return
	}
	f.fruitful = true
	e, end := &w.endings, min(f.end, w.spans[f.vertex].second)
	if f.next >= end || len(w.path)+2 < w.minLength {
		f.next = f.end
		return
	}
	e.barred, e.overflow, e.least = [...]uint32{none, none, none, none}, false, 0
	barred, nearEnd := 0, w.reach(1)
	for i := 1; i < len(w.frames); i++ {
		if v := w.frames[i].vertex; barred < len(e.barred) {
			e.barred[barred] = w.global[v] // if it is not near it does no harm, and the next may replace it
			barred += bit(v < nearEnd)
		} else if v < nearEnd {
			e.overflow = true
		}
	}
	// In a mirrored triangle the middle vertex is the second, so each needs a block of its own.
	stop := end
	if w.mirrored && len(w.path) == 1 {
		stop, e.least = f.next+1, w.heads[f.next]
	} else if w.mirrored {
		e.least = w.path[1]
	}
	e.middles = w.succ[f.next:stop]
	e.gather()
	taken := stop - uint32(len(e.middles)) - f.next
	w.fuel -= (e.count + int(taken) + blockCost) * (len(w.path) + 1)
	f.next += taken
	if f.next == end {
		f.next = f.end
	}
	w.send(w.path, e.next[:e.count], e.last[:e.count])
}

// send emits a block, unless it is empty.
func (w *walker) send(prefix, next, last []uint32) {
	if len(last) == 0 {
		return
	}
	b := &w.block
	b.Length, b.Prefix, b.Next, b.Last = len(prefix)+1+bit(next[0] != last[0]), prefix, next, last
	if !w.emit(b) {
		w.stop.Store(true)
	}
}

// sendAfter emits the cycles that are path followed by one of last.
func (w *walker) sendAfter(path, last []uint32) {
	w.makeRoom(len(last))
	next := w.endings.next[:len(last)]
	for i := range next {
		next[i] = path[len(path)-1]
	}
	w.send(path[:len(path)-1], next, last)
}

// countAbove returns how many vertices at the front of a falling list are above v. A cycle of an
// undirected graph is kept in the direction in which its last vertex is above its second.
func countAbove(falling []uint32, v uint32) int {
	n := 0
	for n < len(falling) && falling[n] > v {
		n++
	}
	return n
}

// offer emits those cycles of a block that the search asks for.
func (w *walker) offer(last []uint32) {
	if len(w.path)+1 < w.minLength {
		return
	}
	if w.mirrored {
		last = last[:countAbove(last, w.path[1])]
	}
	for _, p := range w.required {
		if w.stacked[p.vertex] == 0 {
			last = slices.DeleteFunc(last, func(v uint32) bool { return v != w.global[p.vertex] })
		}
	}
	w.sendAfter(w.path, last)
}

// strays reports whether a step to v puts a required vertex out of reach.
func (w *walker) strays(v uint32, left int) bool {
	for _, p := range w.required {
		if w.stacked[p.vertex] == 0 && int64(p.via[v]) > int64(left) {
			return true
		}
	}
	return false
}

// dividedFrames is how many frames become tasks of their own. The rest stay together, because
// each task pays for restoring the whole stack.
var dividedFrames = 12

// unfinished turns the open frames into tasks, deepest first.
func (w *walker) unfinished(from *fork) []task {
	shared, frames := from.shared, slices.Clone(w.frames)
	if shared == nil {
		shared = w.share()
	}
	r := &shared.region
	var rest []task
	for n := len(frames); n >= from.base; n-- {
		f := frames[n-1]
		switch {
		case f.next == f.end:
		case n == len(from.frames) && n == from.base && from.shared != nil:
			rest = append(rest, task{fork: from, lo: int(f.next), hi: int(f.end)})
		case n > from.base && len(rest) == dividedFrames:
			return append(rest, task{fork: &fork{region: r, frames: frames[:n], base: from.base, shared: shared}, hi: 1})
		default:
			rest = append(rest, task{fork: &fork{region: r, frames: frames[:n], base: n, shared: shared}, lo: int(f.next), hi: int(f.end)})
		}
	}
	return rest
}
