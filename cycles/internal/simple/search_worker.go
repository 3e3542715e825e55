package simple

import (
	"sync"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// Output receives one worker's cycles.
type Output struct {
	Visit      Visitor
	counter    *counter                           // if set, it takes most cycles in place of visit
	TakeResult func() any                         // returns what is to be delivered in order; may be nil
	StreamTo   func(handOn func(result any) bool) // as in streamingWorker; may be nil
	turnTo     func(arrival int)                  // is told whose cycles follow; may be nil
}

// searchWorker is the worker that finds the region of each root and searches it, to list or to count.
type searchWorker struct {
	*Plan
	*dfs
	output Output
	finder *RegionFinder
	view   *growingView // of a search of arrivals
	short  []uint32
	handOn func(result any) bool
}

var dfsPool = sync.Pool{New: func() any { return new(dfs) }}

func (w *searchWorker) TakeResult() any {
	if w.output.TakeResult == nil {
		return nil
	}
	return w.output.TakeResult()
}

func (w *searchWorker) StreamTo(handOn func(result any) bool) {
	w.handOn = handOn
	if w.output.StreamTo != nil {
		w.output.StreamTo(handOn)
	}
}

func (w *searchWorker) Release() {
	if w.finder != nil {
		w.finder.Release()
	}
	if w.view != nil {
		w.view.release()
	}
	if len(w.frames) == 0 { // otherwise a visitor has panicked
		w.emit, w.counter, w.Region = nil, nil, nil
		dfsPool.Put(w.dfs)
	}
}

func (w *searchWorker) Run(t schedule.Task) (rest []schedule.Task, cheap bool) {
	a := w.Allowance
	if a != nil && a.WorkLeft <= 0 {
		a.Exceeded = true
		w.stop.Store(true)
		return nil, false
	}
	rest, cheap = w.runBatch(t)
	if a != nil {
		a.WorkLeft -= w.BatchWork() - w.workLeft
	}
	return rest, cheap
}

func (w *searchWorker) runBatch(t schedule.Task) (rest []schedule.Task, cheap bool) {
	w.workLeft = w.BatchWork()
	if f, ok := t.Checkpoint.(*checkpoint); ok {
		w.turnTo(f.region.arrival)
		rest = w.resume(f, t.Lo, t.Hi)
		return rest, w.workLeft > w.BatchWork()/2
	}
	if w.finder == nil && !w.hasRegion {
		w.finder = NewRegionFinder(w.ownSource(), w.stop)
		w.finder.Canonical = w.Local() || w.view != nil
	}
	if w.view != nil {
		rest = w.searchArrivals(t)
		return rest, w.workLeft > w.BatchWork()/2
	}
	if w.homeSet != nil {
		rest = w.searchHomes(t)
		return rest, w.workLeft > w.BatchWork()/2
	}
	if w.Local() {
		return w.searchAround(&w.Search, w.Source), false
	}
	root := t.Lo
	for ; root < t.Hi && w.workLeft > 0 && !w.stop.Load(); root++ {
		rest = w.searchRoot(uint32(root))
	}
	if root < t.Hi {
		rest = append(rest, schedule.Task{Lo: root, Hi: t.Hi})
	}
	return rest, w.workLeft > w.BatchWork()/2
}

// ownSource returns the source as one worker reads it.
func (p *Plan) ownSource() flat.Source {
	if p.homeSet == nil {
		return p.Source
	}
	return &fromHome{Source: p.Source, homeSet: p.homeSet, lock: p.sourceLock}
}

// searchRoot finds the cycles whose lowest vertex is root.
func (w *searchWorker) searchRoot(root uint32) []schedule.Task {
	g := w.Graph
	w.workLeft--
	start, part := w.owns(root)
	if start && g.Loops[root] && w.allows(1) {
		w.short = append(w.short[:0], root)
		w.emitShort(root, w.short)
	}
	if (!start && !part) || !flat.ReachesAbove(g.Out(root), root) || !flat.ReachesAbove(g.In(root), root) {
		return nil
	}
	if start && w.allows(2) {
		w.short = g.AppendMutualFrom(w.short[:0], root, root)
		w.emitShort(root, w.short)
	}
	if w.MaxLength < max(3, w.MinLength) || !w.mayCloseLong(root) {
		return nil
	}
	r := w.finder.Find(root, root, root, w.MaxLength)
	w.workLeft -= w.finder.work
	w.finder.work = 0
	if r == nil {
		return nil
	}
	r.mirrored = g.IsUndirected
	return w.searchRegion(r, root)
}

// searchRegion searches a fresh region and returns the work that is left. It tops workLeft up to half
// of workPerBatch for the time being, so that a region that was costly to find is not copied for other
// workers unless it is also costly to search.
func (w *searchWorker) searchRegion(r *Region, root uint32) []schedule.Task {
	if len(r.Global) < w.MinLength || !MeetsAll(r.Global, w.sets) { // every vertex of a cycle is in its region
		return nil
	}
	if (w.MinLength >= ComponentsFromLength || w.AlwaysComponents || r.Required != nil) && !r.KeepComponents(w.MinLength) {
		return nil
	}
	if w.Chordless {
		if start, _ := w.owns(root); start {
			w.searchChordless(r)
		}
		return nil
	}
	extra := max(0, (w.BatchWork()+1)/2-w.workLeft)
	w.workLeft += extra
	s := r.spans[StartLocal]
	if w.counter != nil {
		r.prepareToCount(w.Allowance == nil, w.Force, w.stop)
	}
	start, part := w.owns(root)
	if start && len(r.Prefix) > 0 {
		w.begin(r, nil)
		w.enter(StartLocal, r.MaxEdges)
		w.end()
	}
	var rest []schedule.Task
	if r.MaxEdges > 2 && part {
		rest = cutRegion(r, costRange{w.starts[root], w.starts[root+1]}, w.Shard.CostRange())
		w.workLeft = 0
	} else if r.MaxEdges > 2 {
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
