package multi

import (
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// linkWorker is the worker that searches from one unit after another.
type linkWorker struct {
	_ flat.CacheLine
	*linkPlan
	searcher linkSearcher
	output   RingOutput
	stop     *atomic.Bool
	handOn   func(result any) bool
	arcsHome arcCursor
	workLeft int
	spent    bool // the batch has used its work
	_        flat.CacheLine
}

// linkSearcher finds the rings of a unit, which is a position in the pivots or in the out-lists.
type linkSearcher interface {
	search(unit int)
	release()
}

func (w *linkWorker) StreamTo(handOn func(result any) bool) {
	w.handOn = handOn
	if w.output.StreamTo != nil {
		w.output.StreamTo(handOn)
	}
}

func (w *linkWorker) TakeResult() any {
	if w.output.TakeResult == nil {
		return nil
	}
	return w.output.TakeResult()
}

func (w *linkWorker) Release() { w.searcher.release() }

func (w *linkWorker) Run(t schedule.Task) (rest []schedule.Task, cheap bool) {
	w.workLeft, w.spent = w.BatchWork(), false
	unit := t.Lo
	for ; unit < t.Hi && !w.spent && w.workLeft > 0 && !w.stop.Load(); unit++ {
		w.workLeft -= 16
		w.searcher.search(unit)
	}
	if unit < t.Hi {
		rest = []schedule.Task{{Lo: unit, Hi: t.Hi}}
	}
	return rest, !w.spent && w.workLeft > w.BatchWork()/2
}

// goOn is called within a unit when workLeft has run out. It hands on what has been found so far, and
// reports whether the search is still wanted.
func (w *linkWorker) goOn() bool {
	w.workLeft, w.spent = w.BatchWork(), true
	return w.handOn(w.TakeResult())
}

func (w *linkWorker) emit(r *Ring) {
	w.workLeft -= 8 * len(r.Vertices)
	if !w.stop.Load() && !w.output.Visit(r) {
		w.stop.Store(true)
	}
}
