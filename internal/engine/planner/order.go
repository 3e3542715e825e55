package planner

import (
	"bytes"
	"cmp"
	"container/heap"
	"context"
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/query"
)

// The cycles of a query that asks for the best first are sorted like any others, by records that begin
// with their measure. Under a limit, only the best so far are kept, and the worst of them is the bar that
// the search prunes by.

// measureSize is the bytes of a record that hold the measure.
const measureSize = 8

// sorted reports whether the cycles come in an order of their own.
func (r *Run) sorted() bool { return r.query.Sort || r.query.Highest != "" || r.query.Lowest != "" }

// newGoal returns nil unless the query orders by a measure of the edges.
func (r *Run) newGoal() *cycles.Goal {
	measure, ofEdges := map[query.Measure]cycles.Measure{
		query.Sum: cycles.Sum, query.Product: cycles.Product, query.MinAmount: cycles.MinAmount, query.Span: cycles.Span,
	}[cmp.Or(r.query.Highest, r.query.Lowest)]
	if !ofEdges {
		return nil
	}
	return &cycles.Goal{Measure: measure, Lowest: r.query.Lowest != ""}
}

// measureKey returns a number that is less for a better choice. Without a goal it is for the length.
func (r *Run) measureKey(length int, choice []cycles.Link) (key uint64) {
	switch {
	case r.goal == nil:
		key = uint64(length)
	case r.goal.Measure == cycles.Span: // a float64 would lose nanoseconds
		key = uint64(slices.MaxFunc(choice, byTime).Time - slices.MinFunc(choice, byTime).Time)
	default:
		key = math.Float64bits(r.goal.Measure.Of(choice))
		key ^= uint64(int64(key)>>63) | 1<<63
	}
	if r.query.Highest != "" {
		return ^key
	}
	return key
}

// measureOfKey undoes measureKey.
func (r *Run) measureOfKey(key uint64) float64 {
	if r.query.Highest != "" {
		key = ^key
	}
	if r.goal.Measure == cycles.Span {
		return float64(key)
	}
	return math.Float64frombits(key ^ (uint64(int64(^key)>>63) | 1<<63))
}

// toBeat returns the measure that a choice must do better than, to come before one with a key. It is NaN
// where a float64 cannot tell.
func (r *Run) toBeat(key uint64) float64 {
	if measure := r.measureOfKey(key); r.goal.Measure != cycles.Span || measure < 1<<53 {
		return measure
	}
	return math.NaN()
}

// bestChoice appends the first of a ring's best choices, unless none can reach a goal's bar and beat a measure.
func (r *Run) bestChoice(dst []cycles.Link, ring *cycles.Ring, goal *cycles.Goal, beat float64) (best []cycles.Link, bestKey uint64) {
	best = dst
	ring.Contenders(goal, &beat, func(choice []cycles.Link) bool {
		if key := r.measureKey(len(choice), choice); len(best) == len(dst) || key < bestKey {
			best, bestKey, beat = append(best[:len(dst)], choice...), key, r.toBeat(key)
		}
		return true
	})
	return best, bestKey
}

// leastRecords keeps the least so many of the records that it is given, each once.
type leastRecords struct {
	most    int
	records []string // a heap, with the greatest first
	known   map[string]bool
}

func (h *leastRecords) Len() int           { return len(h.records) }
func (h *leastRecords) Less(i, j int) bool { return h.records[i] > h.records[j] }
func (h *leastRecords) Swap(i, j int)      { h.records[i], h.records[j] = h.records[j], h.records[i] }
func (h *leastRecords) Push(record any)    { h.records = append(h.records, record.(string)) }
func (h *leastRecords) Pop() any           { panic("a record leaves only by being replaced") }

func (h *leastRecords) full() bool { return len(h.records) == h.most }

func (h *leastRecords) Add(record []byte) error {
	if (h.full() && string(record) >= h.records[0]) || h.known[string(record)] {
		return nil
	}
	kept := string(record)
	h.known[kept] = true
	if h.full() {
		delete(h.known, h.records[0])
		h.records[0] = kept
		heap.Fix(h, 0)
	} else {
		heap.Push(h, kept)
	}
	return nil
}

func (h *leastRecords) Drain(visit func(record []byte) error) error {
	slices.Sort(h.records)
	for _, record := range h.records {
		if err := visit([]byte(record)); err != nil {
			return err
		}
	}
	return nil
}

func (h *leastRecords) Close() {}

// contest gathers the best cycles from the goroutines of a search.
type contest struct {
	run *Run
	// worst is the record that a cycle must come before, once there are enough.
	worst atomic.Pointer[string]

	mu     sync.Mutex
	best   *leastRecords
	writer recordWriter
}

// findBest fills best by branch and bound.
func (r *Run) findBest(ctx context.Context, best *leastRecords) error {
	r.note("keep the best %d, and prune by the worst of them", best.most)
	c := &contest{run: r, best: best, writer: recordWriter{run: r}}
	judgeAll := func(source cycles.LinkSource, search cycles.LinkSearch, outside *beyond) error {
		// A distinct search hands a ring on at its first choice, which the bar may have ruled out.
		search.Goal, search.Distinct = r.goal, false
		for search := range r.linkSearches(search) {
			if err := cycles.VisitRings(ctx, source, search, func() cycles.RingVisitor { return c.newJudge(outside) }); err != nil {
				return err
			}
		}
		return nil
	}
	if r.sliced() {
		return r.eachSlice(ctx, func(s *slice) error {
			s.search.Threads = 1 // the judge reads the store
			return judgeAll(s.graph, s.search, s.beyond())
		})
	}
	source, search, err := r.linkSource(ctx, toList)
	if err != nil {
		return err
	}
	return judgeAll(source, search, nil)
}

// newJudge returns a visitor that enters a ring's choices, or for a distinct query the ring. outside is set if
// the rings are those of a slice.
func (c *contest) newJudge(outside *beyond) cycles.RingVisitor {
	r, whole := c.run, c.run.newRingOfSearch()
	var vertices []uint32
	var names []byte
	var best, own []cycles.Link
	enterChoice := func(choice []cycles.Link) bool {
		if outside != nil {
			own = outside.appendChoice(own[:0], choice)
			choice = own
		}
		if len(choice) > 0 {
			c.enter(r.measureKey(len(choice), choice), index.Cycle{Links: choice})
		}
		return true
	}
	return func(ring *cycles.Ring) bool {
		vertices = append(vertices[:0], ring.Vertices...)
		if outside != nil {
			vertices = outside.appendRing(vertices[:0], ring.Vertices)
		}
		if (outside != nil && outside.hasChord(vertices)) || (r.filtersByBaseline() && !r.baseline.lacksPairOf(vertices)) {
			return true
		}
		r.refit(vertices)
		beat := math.NaN()
		if worst := c.worst.Load(); worst != nil {
			names = r.appendNames(names[:0], r.earliestSpelling(vertices))
			if rest := (*worst)[measureSize:]; string(names) > rest[:min(len(rest), len(names))] { // it would lose a tie
				beat = r.toBeat(keyOf(*worst))
			}
		}
		if r.byChoice {
			return ring.Contenders(r.goal, &beat, enterChoice)
		}
		var key uint64
		whole.Vertices = vertices
		best, key = r.bestChoice(best[:0], whole, r.goal, beat)
		if len(best) > 0 {
			c.enter(key, index.Cycle{Vertices: vertices})
		}
		return true
	}
}

// earliestSpelling turns an anchored ring, in place, so that no choice of it is written before that.
func (r *Run) earliestSpelling(ring []uint32) []uint32 {
	naming := *r.Naming
	if r.byChoice && (r.rules.Chronological || r.view.Undirected) {
		naming.anchored, naming.mirrored = false, r.view.Undirected
	}
	return naming.Arrange(ring)
}

func keyOf(record string) uint64 { return binary.BigEndian.Uint64([]byte(record[:measureSize])) }

func (c *contest) enter(key uint64, cycle index.Cycle) {
	if worst := c.worst.Load(); worst != nil && key > keyOf(*worst) {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	_ = c.best.Add(c.writer.record(key, cycle)) // it cannot fail
	if worst := c.worst.Load(); c.best.full() && (worst == nil || *worst != c.best.records[0]) {
		c.worst.Store(new(c.best.records[0]))
		c.run.goal.Raise(c.run.measureOfKey(keyOf(c.best.records[0])))
	}
}

// SortKey returns the record of the cycle that a run which orders its cycles handed over last.
func (r *Run) SortKey() []byte { return bytes.Clone(r.lastRecord) }
