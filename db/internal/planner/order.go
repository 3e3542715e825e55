package planner

import (
	"bytes"
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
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

// SortKey returns the record of the cycle that a run which orders its cycles handed over last.
func (r *Run) SortKey() []byte { return bytes.Clone(r.lastRecord) }
