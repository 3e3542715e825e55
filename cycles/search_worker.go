package cycles

import "sync"

// output receives one worker's cycles.
type output struct {
	visit      Visitor
	counter    *counter                           // if set, it takes most cycles in place of visit
	takeResult func() any                         // returns what is to be delivered in order; may be nil
	streamTo   func(handOn func(result any) bool) // as in streamingWorker; may be nil
}

// searchWorker is the worker that finds the region of each root and searches it, to list or to count.
type searchWorker struct {
	*plan
	*dfs
	output output
	finder *regionFinder
	short  []uint32
	handOn func(result any) bool
}

var dfsPool = sync.Pool{New: func() any { return new(dfs) }}

func (w *searchWorker) takeResult() any {
	if w.output.takeResult == nil {
		return nil
	}
	return w.output.takeResult()
}

func (w *searchWorker) streamTo(handOn func(result any) bool) {
	w.handOn = handOn
	if w.output.streamTo != nil {
		w.output.streamTo(handOn)
	}
}

func (w *searchWorker) release() {
	if w.finder != nil {
		w.finder.release()
	}
	if len(w.frames) == 0 { // otherwise a visitor has panicked
		w.emit, w.counter, w.region = nil, nil, nil
		dfsPool.Put(w.dfs)
	}
}

func (w *searchWorker) run(t task) (rest []task, cheap bool) {
	a := w.allowance
	if a != nil && a.workLeft <= 0 {
		a.exceeded = true
		w.stop.Store(true)
		return nil, false
	}
	rest, cheap = w.runBatch(t)
	if a != nil {
		a.workLeft -= workPerBatch - w.workLeft
	}
	return rest, cheap
}

func (w *searchWorker) runBatch(t task) (rest []task, cheap bool) {
	w.workLeft = workPerBatch
	if f, ok := t.checkpoint.(*checkpoint); ok {
		rest = w.resume(f, t.lo, t.hi)
		return rest, w.workLeft > workPerBatch/2
	}
	if w.finder == nil {
		w.finder = newRegionFinder(w.ownSource(), w.stop)
		w.finder.canonical = w.local()
	}
	if w.homeSet != nil {
		rest = w.searchHomes(t)
		return rest, w.workLeft > workPerBatch/2
	}
	if w.local() {
		return w.searchAround(&w.Search, w.source), false
	}
	root := t.lo
	for ; root < t.hi && w.workLeft > 0 && !w.stop.Load(); root++ {
		rest = w.searchRoot(uint32(root))
	}
	if root < t.hi {
		rest = append(rest, task{lo: root, hi: t.hi})
	}
	return rest, w.workLeft > workPerBatch/2
}

// ownSource returns the source as one worker reads it.
func (p *plan) ownSource() Source {
	if p.homeSet == nil {
		return p.source
	}
	return &fromHome{Source: p.source, homeSet: p.homeSet, lock: p.sourceLock}
}

// searchRoot finds the cycles whose lowest vertex is root.
func (w *searchWorker) searchRoot(root uint32) []task {
	g := w.graph
	w.workLeft--
	start, part := w.owns(root)
	if start && g.loops[root] && w.allows(1) {
		w.short = append(w.short[:0], root)
		w.emitShort(root, w.short)
	}
	if (!start && !part) || !reachesAbove(g.Out(root), root) || !reachesAbove(g.In(root), root) {
		return nil
	}
	if start && w.allows(2) {
		w.short = g.appendMutualFrom(w.short[:0], root, root)
		w.emitShort(root, w.short)
	}
	if w.MaxLength < max(3, w.MinLength) || !w.mayCloseLong(root) {
		return nil
	}
	r := w.finder.find(root, root, root, w.MaxLength)
	w.workLeft -= w.finder.work
	w.finder.work = 0
	if r == nil {
		return nil
	}
	r.mirrored = g.undirected
	return w.searchRegion(r, root)
}

// searchRegion searches a fresh region and returns the work that is left. It tops workLeft up to half
// of workPerBatch for the time being, so that a region that was costly to find is not copied for other
// workers unless it is also costly to search.
func (w *searchWorker) searchRegion(r *region, root uint32) []task {
	if len(r.global) < w.MinLength || !meetsAll(r.global, w.sets) {
		return nil
	}
	if (w.MinLength >= componentsFromLength || r.required != nil) && !r.keepComponents(w.MinLength) {
		return nil
	}
	if w.Chordless {
		if start, _ := w.owns(root); start {
			w.searchChordless(r)
		}
		return nil
	}
	extra := max(0, (workPerBatch+1)/2-w.workLeft)
	w.workLeft += extra
	s := r.spans[startLocal]
	if w.counter != nil {
		r.prepareToCount(w.allowance == nil, w.Force, w.stop)
	}
	start, part := w.owns(root)
	if start && len(r.prefix) > 0 {
		w.begin(r, nil)
		w.enter(startLocal, r.maxEdges)
		w.end()
	}
	var rest []task
	if r.maxEdges > 2 && part {
		rest = cutRegion(r, costRange{w.starts[root], w.starts[root+1]}, w.Shard.costRange())
		w.workLeft = 0
	} else if r.maxEdges > 2 {
		rest = w.resume(&checkpoint{region: r, frames: startFrame, base: 1}, int(s.begin), int(s.end))
	}
	w.workLeft -= extra
	return rest
}

// emitShort emits a self-loop, or the cycles of length 2 between home and its partners.
func (w *searchWorker) emitShort(home uint32, partners []uint32) {
	w.workLeft -= 2 * len(partners)
	if len(partners) > 0 && !w.stop.Load() {
		w.path = append(w.path[:0], home)
		w.sendAfter(w.path, partners)
	}
}
