// Package report gathers what a query tells of itself: the steps of its plan, its progress, and how many cycles it has found.
package report

import (
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/query"
)

// Recorder is the report of one query. Only its counters and censuses are for other goroutines.
type Recorder struct {
	// IsLimited says that the query's limit has ended it.
	IsLimited bool

	explain         func(query.Report)
	progress        func(query.Progress)
	steps           []string
	censuses        []*Census
	began, prepared time.Time
	told            time.Time // of the last progress

	mu       sync.Mutex
	counters []*Counter
}

// New starts the clock of a query.
func New(q *query.Query) *Recorder {
	now := time.Now()
	return &Recorder{explain: q.Explain, progress: q.Progress, began: now, prepared: now}
}

// Note adds a step to the plan, unless that has it.
func (r *Recorder) Note(format string, args ...any) {
	if r.explain == nil {
		return
	}
	if step := fmt.Sprintf(format, args...); !slices.Contains(r.steps, step) {
		r.steps = append(r.steps, step)
	}
}

// Prepared marks the time at which the search starts.
func (r *Recorder) Prepared() { r.prepared = time.Now() }

// Elapsed returns the time since the query began.
func (r *Recorder) Elapsed() time.Duration { return time.Since(r.began) }

// IsWanted reports whether anybody looks at the counters.
func (r *Recorder) IsWanted() bool { return r.explain != nil || r.progress != nil }

// Close hands the report to the query.
func (r *Recorder) Close() {
	if r.explain == nil {
		return
	}
	var found uint64
	for _, c := range r.counters {
		found = addUpToMax(found, c.count)
	}
	r.explain(query.Report{
		Plan: r.steps, Cycles: found, Rings: r.rings(), Limited: r.IsLimited, Prepare: r.prepared.Sub(r.began), Search: time.Since(r.prepared),
	})
}

// Counter is one goroutine's count of cycles. It shows others a figure that may lag a little, which spares
// the hot path an atomic write.
type Counter struct {
	_     [64]byte
	count uint64
	next  uint64 // the count at which to show it again
	shown atomic.Uint64
	_     [64]byte
}

// NewCounter returns one whose count is part of the total.
func (r *Recorder) NewCounter() *Counter {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.counters = append(r.counters, &Counter{})
	return r.counters[len(r.counters)-1]
}

// Recount returns a counter that takes the place of all earlier ones.
func (r *Recorder) Recount() *Counter {
	r.counters = nil
	return r.NewCounter()
}

// Add counts further cycles.
func (c *Counter) Add(n uint64) {
	c.count = addUpToMax(c.count, n)
	if c.count >= c.next {
		c.shown.Store(c.count)
		c.next = c.count + c.count>>10
	}
}

// Count returns the cycles so far.
func (c *Counter) Count() uint64 { return c.count }

func addUpToMax(a, b uint64) uint64 {
	sum, carry := bits.Add64(a, b, 0)
	return sum | -carry
}

// Progress returns the callback for a search, or nil if the query has none.
func (r *Recorder) Progress() func(cycles.Progress) {
	if r.progress == nil {
		return nil
	}
	return r.tell
}

func (r *Recorder) tell(state cycles.Progress) {
	const interval = 50 * time.Millisecond
	if time.Since(r.told) < interval {
		return
	}
	r.told = time.Now()
	p := query.Progress{Cycles: state.Cycles, Done: min(max(state.Done, 0), 1)}
	r.mu.Lock()
	for _, c := range r.counters {
		p.Cycles = addUpToMax(p.Cycles, c.shown.Load())
	}
	r.mu.Unlock()
	r.progress(p)
}

// Census tells how many different rings a listing of choices has shown, as long as they are few.
// It knows a ring by a hash. It is for one goroutine.
type Census struct {
	_       [64]byte
	rings   map[uint64]struct{} // nil once there are too many
	choices uint64
	_       [64]byte
}

// NewCensus returns one that has given up already, unless there will be a report.
func (r *Recorder) NewCensus() *Census {
	c := &Census{}
	if r.explain != nil {
		c.rings = map[uint64]struct{}{}
	}
	r.censuses = append(r.censuses, c)
	return c
}

// Add notes that some choices of a ring have been shown.
func (c *Census) Add(ring []uint32, choices uint64) {
	const few, most = 1 << 12, 1 << 18
	if c.rings == nil {
		return
	}
	var hash uint64
	for i, v := range ring {
		high, low := bits.Mul64(uint64(v)<<32^uint64(ring[(i+1)%len(ring)])^0xa0761d6478bd642f, 0xe7037ed1a0b428db)
		hash += high ^ low
	}
	c.rings[hash] = struct{}{}
	c.choices += choices
	if n := uint64(len(c.rings)); n > most || (n > few && c.choices < 2*n) {
		c.rings = nil
	}
}

// rings returns the number of different rings, or zero if it is not known.
func (r *Recorder) rings() uint64 {
	all := map[uint64]struct{}{}
	for _, c := range r.censuses {
		if c.rings == nil {
			return 0
		}
		maps.Copy(all, c.rings)
	}
	return uint64(len(all))
}
