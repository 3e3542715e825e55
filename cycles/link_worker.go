package cycles

import "sync/atomic"

// linkWorker is the worker that searches from one unit after another.
type linkWorker struct {
	_ cacheLine
	*linkPlan
	searcher linkSearcher
	output   ringOutput
	stop     *atomic.Bool
	handOn   func(result any) bool
	workLeft int
	spent    bool // the batch has used its work
	_        cacheLine
}

// linkSearcher finds the rings of a unit, which is a position in the pivots or in the out-lists.
type linkSearcher interface {
	search(unit int)
	release()
}

func (w *linkWorker) streamTo(handOn func(result any) bool) {
	w.handOn = handOn
	if w.output.streamTo != nil {
		w.output.streamTo(handOn)
	}
}

func (w *linkWorker) takeResult() any {
	if w.output.takeResult == nil {
		return nil
	}
	return w.output.takeResult()
}

func (w *linkWorker) release() { w.searcher.release() }

func (w *linkWorker) run(t task) (rest []task, cheap bool) {
	w.workLeft, w.spent = workPerBatch, false
	unit := t.lo
	for ; unit < t.hi && !w.spent && w.workLeft > 0 && !w.stop.Load(); unit++ {
		w.workLeft -= 16
		w.searcher.search(unit)
	}
	if unit < t.hi {
		rest = []task{{lo: unit, hi: t.hi}}
	}
	return rest, !w.spent && w.workLeft > workPerBatch/2
}

// goOn is called within a unit when workLeft has run out. It hands on what has been found so far, and
// reports whether the search is still wanted.
func (w *linkWorker) goOn() bool {
	w.workLeft, w.spent = workPerBatch, true
	return w.handOn(w.takeResult())
}

func (w *linkWorker) emit(r *Ring) {
	w.workLeft -= 8 * len(r.Vertices)
	if !w.stop.Load() && !w.output.visit(r) {
		w.stop.Store(true)
	}
}
