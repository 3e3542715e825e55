package cycles

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// linkWalker searches depth first for the ways from a pivot's head back to its tail.
//
// Under the chronological rule it counts time in ticks since the pivot, modulo 2^64. Links before
// the pivot then come after all those after it, so a cycle is in order exactly if its ticks rise.
// Without that rule every tick is zero.
//
// Three things keep it from dead ends. Lists are entered at the first time that the rules allow.
// A backward search from home, which grows as fast as the forward one, bounds how far and how late
// a vertex may be reached. And a fruitless visit raises a barrier, as in [dfs], but only where
// arriving no earlier with no more links left can never do better.
type linkWalker struct {
	_ cacheLine
	*linkListing
	emit     LinkVisitor
	take     func() any
	stop     *atomic.Bool
	workLeft int

	*linkMarks
	path     []Link // from the pivot
	frames   []linkFrame
	barriers bool
	raised   []linkRaise

	// The backward search.
	touched           []uint32
	frontier, coming  []uint32
	depth             int // -1 once it has reached everything
	forward, backward int // links looked at
	_                 cacheLine
}

// linkMarks is zero between searches, but for the guesses.
type linkMarks struct{ of []linkMark }

type linkMark struct {
	stacked, queued bool
	distance        uint32 // links home; zero if not known
	latest          uint64 // tick at which the vertex must be left
	barrier         linkBarrier
	guess           [2]uint32 // where the lists were last entered
}

// linkBarrier says that there is no way home of at most left links for one who arrives at a tick.
type linkBarrier struct {
	tick uint64
	left uint32
}

type linkRaise struct {
	vertex uint32
	was    linkBarrier
}

// linkFrame is the head of a link on the path.
type linkFrame struct {
	// The links still to try: those of list up to the time until, then those of wrapped.
	list, wrapped    []Link
	until            int64
	earliest, latest int64 // on the path
	raised           int
	fruitful         bool
}

var linkMarksPool sync.Pool

func newLinkWalker(l *linkListing, stop *atomic.Bool) *linkWalker {
	w := &linkWalker{linkListing: l, stop: stop}
	n := l.source.Vertices()
	if w.linkMarks, _ = linkMarksPool.Get().(*linkMarks); w.linkMarks == nil || len(w.of) < n {
		w.linkMarks = &linkMarks{make([]linkMark, n+n/4)}
	}
	// A ratio depends on the last amount, and a window that the pivot does not open, on the whole path.
	w.barriers = l.Ratio == nil && (l.Window == nil || l.whole != nil)
	for _, v := range l.Avoid {
		w.of[v].stacked = true
	}
	return w
}

func (w *linkWalker) release() {
	for _, v := range w.Avoid {
		w.of[v].stacked = false
	}
	if len(w.path) == 0 { // otherwise a visitor has panicked
		linkMarksPool.Put(w.linkMarks)
	}
}

func (w *linkWalker) takeResult() any {
	if w.take == nil {
		return nil
	}
	return w.take()
}

// linkCheckpoint is a search from one pivot that its batch left unfinished.
type linkCheckpoint struct {
	path   []Link
	frames []linkFrame
}

func (w *linkWalker) run(t task) (rest []task, cheap bool) {
	w.workLeft = workPerBatch/8 + 1
	if f, ok := t.checkpoint.(*linkCheckpoint); ok {
		w.path, w.frames = append(w.path, f.path...), append(w.frames, f.frames...)
		for i, l := range w.path {
			w.of[l.To].stacked, w.frames[i].fruitful, w.frames[i].raised = true, true, 0
		}
		return w.walk(), false
	}
	i := t.lo
	for ; i < t.hi && w.workLeft > 0 && !w.stop.Load(); i++ {
		w.workLeft--
		rest = w.start(w.pivot(i))
	}
	if i < t.hi {
		rest = append(rest, task{lo: i, hi: t.hi})
	}
	return rest, w.workLeft > workPerBatch/16
}

func (w *linkWalker) start(pivot *Link) []task {
	if w.of[pivot.From].stacked || w.of[pivot.To].stacked || (w.Admit != nil && !w.Admit(pivot)) {
		return nil
	}
	if pivot.From == pivot.To {
		if w.path = append(w.path, *pivot); w.Hold(w.path) {
			w.offer()
		}
		w.path = w.path[:0]
		return nil
	}
	if w.MaxLength < 2 {
		return nil
	}
	w.enter(pivot, pivot.Time, pivot.Time)
	return w.walk()
}

func (w *linkWalker) offer() {
	if w.workLeft -= 2 * len(w.path); w.selects(w.path) && !w.emit(w.path) {
		w.stop.Store(true)
	}
}

func (w *linkWalker) tick(time int64) uint64 {
	if w.Chronological {
		return uint64(time - w.path[0].Time)
	}
	return 0
}

// span returns the times that the window allows beside those of a path.
func (w *linkWalker) span(earliest, latest int64) (since, until int64) {
	since, until = math.MinInt64, math.MaxInt64
	if w.Window != nil {
		since, until = shifted(latest, -*w.Window), shifted(earliest, *w.Window)
	}
	if w.whole != nil {
		since = w.path[0].Time
	}
	return since, until
}

// seek returns a vertex's leaving (side 0) or entering (side 1) links from a time on.
func (w *linkWalker) seek(v uint32, side int, time int64) []Link {
	var list []Link
	if side == 0 {
		list = w.source.Leaving(v)
	} else {
		list = w.source.Entering(v)
	}
	guess := &w.of[v].guess[side]
	*guess = uint32(firstFrom(list, time, int(*guess)))
	return list[*guess:]
}

func (w *linkWalker) enter(l *Link, earliest, latest int64) {
	w.path = append(w.path, *l)
	w.of[l.To].stacked = true
	pivotTime := w.path[0].Time
	since, until := w.span(earliest, latest)
	f := linkFrame{until: until, earliest: earliest, latest: latest, raised: len(w.raised)}
	switch {
	case !w.Chronological:
		f.list = w.seek(l.To, 0, since)
	case l.Time < pivotTime:
		f.list, f.until = w.seek(l.To, 0, l.Time+1), pivotTime-1
	default:
		if l.Time < math.MaxInt64 {
			f.list = w.seek(l.To, 0, l.Time+1)
		}
		if since < pivotTime {
			f.wrapped = w.seek(l.To, 0, since)
		}
	}
	w.frames = append(w.frames, f)
}

// walk goes on from the current path. If workLeft runs out, it returns the rest as one task.
func (w *linkWalker) walk() (rest []task) {
	w.depth, w.forward, w.backward = 0, 0, 0
	for len(w.frames) > 0 && !w.stop.Load() {
		if w.workLeft <= 0 {
			rest = []task{{checkpoint: &linkCheckpoint{slices.Clone(w.path), slices.Clone(w.frames)}, hi: 1}}
			break
		}
		const headStart = 16
		if w.forward > w.backward+headStart && w.depth >= 0 && w.depth < w.MaxLength-2 {
			w.deepen()
		}
		if f := &w.frames[len(w.frames)-1]; !w.step(f) {
			w.leave(f)
		}
	}
	for _, l := range w.path {
		w.of[l.To].stacked = false
	}
	for _, v := range w.touched {
		m := &w.of[v]
		m.distance, m.latest, m.queued = 0, 0, false
	}
	w.takeBack(0)
	w.workLeft -= (w.forward + w.backward) / 4
	w.path, w.frames, w.touched = w.path[:0], w.frames[:0], w.touched[:0]
	return rest
}

// usable reports whether a link may be on a cycle of this pivot.
func (w *linkWalker) usable(l *Link) bool {
	pivot := &w.path[0]
	return (w.whole == nil || l.Time > pivot.Time || compareLinks(l, pivot, w.undirected) > 0) && (w.Admit == nil || w.Admit(l))
}

// follows applies the ratio, which a chronological cycle is spared where its time falls back.
func (w *linkWalker) follows(previous, next *Link) bool {
	return w.Ratio == nil || (w.Chronological && next.Time < previous.Time) || w.Ratio.allows(previous.Amount, next.Amount)
}

// step takes the next link that closes a cycle or may lead to one, and reports whether there was one.
func (w *linkWalker) step(f *linkFrame) bool {
	pivot, previous, left := &w.path[0], &w.path[len(w.path)-1], w.MaxLength-len(w.path)-1
	bounded := w.depth < 0 || left <= w.depth
	for {
		if len(f.list) == 0 || f.list[0].Time > f.until {
			if f.list, f.wrapped, f.until = f.wrapped, nil, pivot.Time-1; len(f.list) == 0 {
				return false
			}
			continue
		}
		l := &f.list[0]
		f.list = f.list[1:]
		w.forward++
		if l.To == pivot.From {
			if !w.follows(previous, l) || !w.follows(l, pivot) || !w.usable(l) {
				continue
			}
			f.fruitful, w.path = true, append(w.path, *l)
			w.offer()
			w.path = w.path[:len(w.path)-1]
			return true
		}
		m, tick := &w.of[l.To], w.tick(l.Time)
		switch {
		case left == 0 || m.stacked:
		case bounded && (m.distance == 0 || int(m.distance) > left || (w.Chronological && m.latest <= tick)):
		case int64(left) <= int64(m.barrier.left) && tick >= m.barrier.tick:
		case w.follows(previous, l) && w.usable(l):
			w.forward += 2
			w.enter(l, min(f.earliest, l.Time), max(f.latest, l.Time))
			return true
		}
	}
}

func (w *linkWalker) leave(f *linkFrame) {
	top := len(w.path) - 1
	l := &w.path[top]
	m := &w.of[l.To]
	if m.stacked = false; f.fruitful {
		w.takeBack(f.raised)
		w.frames[max(0, top-1)].fruitful = true
	} else if w.barriers {
		w.raised = append(w.raised, linkRaise{l.To, m.barrier})
		if m.barrier = (linkBarrier{w.tick(l.Time), uint32(w.MaxLength - len(w.path))}); w.MaxLength >= w.source.Vertices() {
			m.barrier.left = math.MaxUint32
		}
	}
	w.path, w.frames = w.path[:top], w.frames[:top]
}

func (w *linkWalker) takeBack(length int) {
	for _, r := range slices.Backward(w.raised[length:]) {
		w.of[r.vertex].barrier = r.was
	}
	w.raised = w.raised[:length]
}

// deepen grows the backward search by a link. It knows nothing of the path but the pivot.
func (w *linkWalker) deepen() {
	pivot := &w.path[0]
	if w.depth == 0 {
		w.frontier = append(w.frontier[:0], pivot.From)
	}
	w.depth, w.coming = w.depth+1, w.coming[:0]
	since, until := w.span(pivot.Time, pivot.Time)
	for _, v := range w.frontier {
		w.of[v].queued = false
	}
	for _, v := range w.frontier {
		w.backward += 2
		deadline := w.of[v].latest
		for list := w.seek(v, 1, since); len(list) > 0 && list[0].Time <= until; list = list[1:] {
			l := &list[0]
			w.backward++
			m, tick := &w.of[l.From], w.tick(l.Time)
			if w.Chronological && v != pivot.From && tick >= deadline {
				if w.whole != nil {
					break
				}
				continue
			}
			if l.From == pivot.From || l.From == pivot.To || (m.distance != 0 && tick <= m.latest) || !w.usable(l) {
				continue
			}
			if m.distance == 0 {
				m.distance, w.touched = uint32(w.depth), append(w.touched, l.From)
			}
			if m.latest = tick; !m.queued {
				m.queued, w.coming = true, append(w.coming, l.From)
			}
		}
	}
	if w.frontier, w.coming = w.coming, w.frontier; len(w.frontier) == 0 {
		w.depth = -1
	}
}
