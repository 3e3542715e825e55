package schedule

import (
	"container/list"
	"context"
	"sync"
	"sync/atomic"
)

// This file spreads a search over goroutines and keeps its results in the order of a search by one.
//
// All work stands in one list in that order. A worker cuts a batch off the front of the first task
// that is waiting, and runs it until it is done or has used workPerBatch. What remains goes back into
// the list right behind the batch, where the next worker will look first. The calling goroutine works
// too, and delivers the results as they reach the front. So work is divided as deep as it needs to be,
// with no estimate of its cost, and only a few batches' results are ever held back.
//
// For example, the list starts as one task, and a worker cuts off root 0:
//
//	[running: root 0] [roots 1-99]
//
// Root 0 is a hub, and the batch runs out with the path 0 3 on the stack. Each open frame becomes a
// task, the deepest first, and other workers can take them:
//
//	[result so far] [other successors of 3] [other successors of 0] [roots 1-99]
//
// A task's batches start at one unit, double while they prove cheap, and halve when one runs out.
//
// No goroutine waits for ever. Take the first entry that is not finished; the calling goroutine delivers
// all before it, whether it is between batches or within one. If that entry is running, its worker
// waits only for parts of that same batch, which lie before it. If it is waiting, some worker is free
// to take it: it became the first when a batch ended, and the worker of that batch takes no later task.

// workPerBatch is how much a worker does before it reports back, in about one unit for each vertex of
// each cycle. A batch then lasts some hundreds of microseconds, which makes the cost of scheduling it small.
const workPerBatch = 1 << 20

// Task is a range of units of work: roots, or the successors to try from a checkpoint.
type Task struct {
	Checkpoint any // nil for roots
	Lo, Hi     int
	fraction   float64 // estimated part of the whole search
}

// Worker does tasks on one goroutine.
type Worker interface {
	// Run works on t until it is done or has used about workPerBatch. It returns the rest of t as
	// tasks in the order of their results, and whether it used less than half of workPerBatch.
	Run(t Task) (rest []Task, cheap bool)
	// TakeResult returns what the last run has to deliver in order, or nil.
	TakeResult() any
	// Release gives up the worker's memory for reuse. It is the last call.
	Release()
}

// Scheduler runs one search. Its user sets the first group of fields and calls run.
type Scheduler struct {
	Threads   int
	NewWorker func(stop *atomic.Bool) Worker
	Deliver   func(result any) bool    // on the calling goroutine; false ends the search
	Progress  func(Progress)           // on the calling goroutine; may be nil
	Weigh     func(lo, hi int) float64 // guesses the cost of some roots, for progress; may be nil

	stop    atomic.Bool
	mu      sync.Mutex
	changed sync.Cond
	entries list.List // of *entry, in the order of their results
	done    float64   // fraction of the whole search
}

// entry is a task that waits, or a batch that is running or holds a result.
type entry struct {
	Task
	state     entryState
	batchSize int    // waiting: how many units the next batch gets
	origin    *entry // batch: what it was cut from
	result    any
}

type entryState int

const (
	waiting entryState = iota
	running
	finished
	delivered
)

// batchesAhead is how many batches for each thread may run or hold results ahead of delivery.
const batchesAhead = 8

// Run works through the roots from lo up to hi. The calling goroutine is one of the workers.
func (s *Scheduler) Run(ctx context.Context, lo, hi int) error {
	if err := ctx.Err(); err != nil || lo >= hi {
		return context.Cause(ctx)
	}
	s.changed.L = &s.mu
	s.entries.PushBack(&entry{Task: Task{Lo: lo, Hi: hi, fraction: 1}, batchSize: 1})
	var cancelled atomic.Bool
	defer context.AfterFunc(ctx, func() {
		cancelled.Store(true)
		s.halt()
	})()
	var helpers sync.WaitGroup
	defer helpers.Wait()
	defer s.halt()

	// Helpers start only when there is more than a first batch, since most searches are tiny.
	startHelpers := sync.OnceFunc(func() {
		for range s.Threads - 1 {
			helpers.Go(func() { s.work(nil) })
		}
	})
	s.work(startHelpers)
	if cancelled.Load() {
		return context.Cause(ctx)
	}
	return nil
}

// halt tells all workers to stop, and wakes those that wait.
func (s *Scheduler) halt() {
	s.stop.Store(true)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.changed.Broadcast()
}

// work runs batches until none is left. Only the calling goroutine passes startHelpers, and only it
// delivers results.
func (s *Scheduler) work(startHelpers func()) {
	w := s.NewWorker(&s.stop)
	defer w.Release()
	isCaller := startHelpers != nil
	early := earlyResults{Scheduler: s, startHelpers: startHelpers}
	if streaming, ok := w.(streamingWorker); ok {
		streaming.StreamTo(early.handOn)
	}
	for {
		batch, result, done := s.next(isCaller)
		switch {
		case batch != nil:
			early.begin(batch)
			rest, cheap := w.Run(batch.Value.(*entry).Task)
			more := s.finish(batch, w.TakeResult(), rest, cheap)
			if more && isCaller {
				startHelpers()
			}
		case result == nil || !s.Deliver(result):
			return
		}
		if isCaller && s.Progress != nil {
			s.Progress(Progress{Done: done})
		}
	}
}

// next waits for a result to deliver or a batch to run. It returns neither at the end.
func (s *Scheduler) next(isCaller bool) (batch *list.Element, result any, done float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.entries.Len() > 0 && !s.stop.Load() {
		first := s.entries.Front()
		if isCaller && first.Value.(*entry).state == finished {
			return nil, s.takeFirstResult(), s.done
		}
		at := s.entries.Front()
		for ahead := 0; at != nil && ahead < batchesAhead*s.Threads; ahead++ {
			if at.Value.(*entry).state == waiting {
				return s.cutBatch(at), nil, s.done
			}
			at = at.Next()
		}
		s.changed.Wait()
	}
	return nil, nil, s.done
}

// takeFirstResult removes the first entry, which is finished. The caller holds the lock.
func (s *Scheduler) takeFirstResult() any {
	e := s.entries.Remove(s.entries.Front()).(*entry)
	e.state = delivered
	s.changed.Broadcast()
	return e.result
}

// cutBatch takes a batch off the front of a waiting task.
func (s *Scheduler) cutBatch(at *list.Element) *list.Element {
	whole := at.Value.(*entry)
	batch := &entry{Task: whole.Task, state: running, origin: whole}
	batch.Hi = min(whole.Lo+whole.batchSize, whole.Hi)
	batch.fraction *= s.weight(batch.Task) / s.weight(whole.Task)
	whole.Lo = batch.Hi
	whole.fraction -= batch.fraction
	element := s.entries.InsertBefore(batch, at)
	if whole.Lo == whole.Hi {
		s.entries.Remove(at)
	}
	return element
}

func (s *Scheduler) weight(t Task) float64 {
	if t.Checkpoint == nil && s.Weigh != nil {
		return s.Weigh(t.Lo, t.Hi)
	}
	return float64(t.Hi - t.Lo)
}

// finish records the outcome of a batch, and reports whether any work is left.
func (s *Scheduler) finish(at *list.Element, result any, rest []Task, cheap bool) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	batch := at.Value.(*entry)
	size := batch.Hi - batch.Lo
	switch {
	case cheap:
		batch.origin.batchSize = max(batch.origin.batchSize, 2*size)
	case len(rest) > 0:
		batch.origin.batchSize = max(1, size/2)
	}

	// rest ends with the units of the batch that were never begun, if any. Each task before it
	// lies within the one unit in progress of the task after it.
	fraction := batch.fraction
	units := float64(batch.Hi - batch.Lo)
	for i := len(rest) - 1; i >= 0; i-- {
		e := &entry{Task: rest[i], batchSize: 1}
		if i < len(rest)-1 || e.Checkpoint != batch.Checkpoint {
			fraction /= units
			units = float64(e.Hi - e.Lo + 1)
		}
		e.fraction = fraction * float64(e.Hi-e.Lo) / units
		s.done -= e.fraction
		s.entries.InsertAfter(e, at)
	}
	s.done += batch.fraction

	batch.state = finished
	batch.result = result
	if result == nil {
		s.entries.Remove(at)
	}
	s.changed.Broadcast()
	return len(rest) > 0 || batch.origin.Lo < batch.origin.Hi
}

// Progress is the state of a running search.
type Progress struct {
	Done   float64 // rough part of the work that is done, from 0 to 1
	Cycles uint64  // found so far, if they are being counted by search
}
