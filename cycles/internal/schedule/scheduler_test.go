package schedule

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// span is a unit of a made-up search, whose results are the numbers from lo up to hi. Its parts, if it
// has any, divide those among them.
type span struct {
	lo, hi int
	parts  []*span
}

func newSpan(rng *rand.Rand, lo, depth int) *span {
	s := &span{lo: lo, hi: lo}
	if depth == 0 {
		s.hi += []int{0, 0, 1, 1, 2, 6, 12}[rng.IntN(7)]
		return s
	}
	for range 1 + rng.IntN(2+2*depth) {
		part := newSpan(rng, s.hi, rng.IntN(depth))
		s.parts, s.hi = append(s.parts, part), part.hi
	}
	return s
}

// trial is one run of a scheduler. Its goroutines sleep for random times on the clock of a bubble,
// and so the seed decides the order of their steps.
type trial struct {
	t         *testing.T
	seed      uint64
	root      *span
	workers   atomic.Int64 // made so far
	released  atomic.Int64
	delivered int
}

func pause(rng *rand.Rand) { time.Sleep(time.Duration(1 + rng.IntN(1<<rng.IntN(16)))) }

// spanWorker hands on parts and ends its batches at random.
type spanWorker struct {
	*trial
	rng    *rand.Rand
	stop   *atomic.Bool
	handOn func(any) bool
	found  []int
}

func (w *spanWorker) StreamTo(handOn func(any) bool) { w.handOn = handOn }
func (w *spanWorker) Release()                       { w.released.Add(1) }

func (w *spanWorker) TakeResult() any {
	found := w.found
	w.found = nil
	if found == nil {
		return nil
	}
	return found
}

func (w *spanWorker) Run(t Task) (rest []Task, cheap bool) {
	rest = w.walk(t)
	pause(w.rng)
	return rest, rest == nil && w.rng.IntN(2) == 0
}

// walk returns the open frames, the deepest first, if it gives up.
func (w *spanWorker) walk(t Task) (rest []Task) {
	parent, isInner := t.Checkpoint.(*span)
	if !isInner {
		parent = w.root
	}
	for ; t.Lo < t.Hi && !w.stop.Load(); t.Lo++ {
		unit := parent.parts[t.Lo]
		if unit.parts == nil {
			w.produce(unit)
		} else {
			rest = w.walk(Task{Checkpoint: unit, Hi: len(unit.parts)})
		}
		if t.Lo+1 < t.Hi && (rest != nil || w.rng.IntN(3) == 0) {
			return append(rest, Task{Checkpoint: t.Checkpoint, Lo: t.Lo + 1, Hi: t.Hi})
		}
	}
	return rest
}

func (w *spanWorker) produce(unit *span) {
	for n := unit.lo; n < unit.hi; n++ {
		w.found = append(w.found, n)
		pause(w.rng)
		switch w.rng.IntN(8) {
		case 0:
		case 1:
			w.handOn(nil)
		default:
			w.handOn(w.TakeResult())
		}
	}
}

// run checks the order of the results. After each it asks goOn.
func (r *trial) run(ctx context.Context, rng *rand.Rand, goOn func() bool) error {
	ctx, cancel := context.WithTimeoutCause(ctx, time.Hour, errors.New("all goroutines are asleep"))
	defer cancel()
	ended := false
	s := &Scheduler{Threads: 1 + rng.IntN(5)}
	s.NewWorker = func(stop *atomic.Bool) Worker {
		return &spanWorker{trial: r, stop: stop, rng: rand.New(rand.NewPCG(r.seed, uint64(r.workers.Add(1))))}
	}
	s.Deliver = func(result any) bool {
		for _, n := range result.([]int) {
			if n != r.delivered || ended {
				r.t.Fatalf("seed %d: result %d came as number %d; after the end: %v", r.seed, n, r.delivered, ended)
			}
			r.delivered++
		}
		pause(rng)
		ended = !goOn()
		return !ended
	}
	s.Progress = func(p Progress) {
		if math.IsNaN(p.Done) || math.Abs(p.Done-0.5) > 0.5+1e-9 {
			r.t.Fatalf("seed %d: progress %v", r.seed, p.Done)
		}
	}
	err := s.Run(ctx, 0, len(r.root.parts))
	if r.released.Load() != r.workers.Load() {
		r.t.Fatalf("seed %d: %d of %d workers were released", r.seed, r.released.Load(), r.workers.Load())
	}
	return err
}

func eachTrial(t *testing.T, seeds uint64, test func(*trial, *rand.Rand)) {
	t.Helper()
	if os.Getenv("LCDB_LONG") != "" {
		seeds *= 50
	}
	synctest.Test(t, func(t *testing.T) {
		for seed := range seeds {
			rng := rand.New(rand.NewPCG(seed, 0))
			test(&trial{t: t, seed: seed, root: newSpan(rng, 0, 1+rng.IntN(4))}, rng)
		}
	})
}

func TestEveryOrderOfEventsDeliversAllResultsInOrder(t *testing.T) {
	eachTrial(t, 4000, func(r *trial, rng *rand.Rand) {
		if err := r.run(r.t.Context(), rng, func() bool { return true }); err != nil || r.delivered != r.root.hi {
			r.t.Errorf("seed %d: %d of %d results: %v", r.seed, r.delivered, r.root.hi, err)
		}
	})
}

func TestEveryOrderOfEventsEndsWhenTheCallerHasEnough(t *testing.T) {
	eachTrial(t, 1000, func(r *trial, rng *rand.Rand) {
		enough := rng.IntN(r.root.hi + 1)
		if err := r.run(r.t.Context(), rng, func() bool { return r.delivered < enough }); err != nil || r.delivered < enough {
			r.t.Errorf("seed %d: %d of %d results: %v", r.seed, r.delivered, enough, err)
		}
	})
}

func TestEveryOrderOfEventsGivesAllResultsOrTheCancellation(t *testing.T) {
	eachTrial(t, 1000, func(r *trial, rng *rand.Rand) {
		ctx, cancel := context.WithTimeout(r.t.Context(), time.Duration(rng.IntN(1<<rng.IntN(20))))
		defer cancel()
		err := r.run(ctx, rng, func() bool { return true })
		if isWhole := err == nil && r.delivered == r.root.hi; !isWhole && !errors.Is(err, context.DeadlineExceeded) {
			r.t.Errorf("seed %d: %d of %d results: %v", r.seed, r.delivered, r.root.hi, err)
		}
	})
}

func TestWorkersWaitForASlowCaller(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const units, results = 3, 1000
		r := &trial{t: t, root: &span{}}
		for i := range units {
			r.root.parts = append(r.root.parts, &span{lo: i * results, hi: (i + 1) * results})
		}
		s := &Scheduler{Threads: units}
		s.NewWorker = func(stop *atomic.Bool) Worker {
			return &spanWorker{trial: r, stop: stop, rng: rand.New(rand.NewPCG(1, 2))}
		}
		most := 0
		s.Deliver = func(any) bool {
			time.Sleep(time.Second)
			s.mu.Lock()
			defer s.mu.Unlock()
			most = max(most, s.entries.Len())
			return true
		}
		if err := s.Run(t.Context(), 0, units); err != nil || most <= partsAhead || most > units*(partsAhead+2) {
			t.Errorf("%d entries were held at once: %v", most, err)
		}
	})
}
