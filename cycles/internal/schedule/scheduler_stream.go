package schedule

import "container/list"

// streamingWorker is a worker that cannot always end a batch when its result has grown large.
type streamingWorker interface {
	// StreamTo gives the worker a function that takes a part of the running batch's result, and that
	// waits while too many parts are undelivered. A worker that runs for long calls it now and then,
	// with nil if it has no result, so that the calling goroutine can deliver and report progress.
	// It returns false once the search has ended.
	StreamTo(handOn func(result any) bool)
}

// earlyResults puts the parts of one worker's batches into the scheduler's list.
type earlyResults struct {
	*Scheduler
	startHelpers func()             // set only on the calling goroutine
	batch        *list.Element      // the one that is running
	recent       [partsAhead]*entry // the last parts of that batch, oldest first
}

// partsAhead is how many parts of a batch may be undelivered while its worker goes on.
const partsAhead = 4

// begin starts a batch. It forgets the parts of the one before, which may lie behind this one in the
// list: those are delivered only after this batch has ended, so it must not wait for them.
func (e *earlyResults) begin(batch *list.Element) {
	e.batch, e.recent = batch, [partsAhead]*entry{}
}

func (e *earlyResults) handOn(result any) bool {
	isCaller := e.startHelpers != nil
	if isCaller {
		e.startHelpers()
	}
	e.mu.Lock()
	var mustBeDelivered *entry
	if result != nil {
		part := &entry{state: finished, result: result}
		e.entries.InsertBefore(part, e.batch)
		e.changed.Broadcast()
		mustBeDelivered = e.recent[0]
		copy(e.recent[:], e.recent[1:])
		e.recent[len(e.recent)-1] = part
	}
	e.mu.Unlock()
	for {
		ready, done := e.await(mustBeDelivered, isCaller)
		if ready != nil && !e.Deliver(ready) {
			e.halt()
		}
		if isCaller && e.Progress != nil {
			e.Progress(Progress{Done: done})
		}
		if ready == nil {
			return !e.stop.Load()
		}
	}
}

// await returns a result for the calling goroutine to deliver, or nil once the given part is delivered.
func (e *earlyResults) await(part *entry, isCaller bool) (result any, done float64) {
	e.mu.Lock()
	defer e.mu.Unlock()
	for !e.stop.Load() {
		if isCaller && e.entries.Front().Value.(*entry).state == finished {
			return e.takeFirstResult(), e.done
		}
		if part == nil || part.state == delivered {
			break
		}
		e.changed.Wait()
	}
	return nil, e.done
}
