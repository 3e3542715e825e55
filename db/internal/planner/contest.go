package planner

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
)

// contest gathers the best cycles from the goroutines of a search.
type contest struct {
	run *Run
	// worst is the record that a cycle must come before, once there are enough.
	worst atomic.Pointer[string]

	mu     sync.Mutex
	best   *leastRecords
	writer recordWriter
	// ringsLeft ends a trial when it falls below zero.
	isTrial   bool
	ringsLeft atomic.Int64
	// searched is the greatest length of which all cycles have been judged.
	searched int
	// settled holds the names of the rings that need no further look.
	settled    sync.Map
	hasSettled atomic.Bool
}

// findBest fills best by branch and bound. Records are in order of measure, length, names and times, and the worst of
// them only ever gets better. So a cycle that cannot come before it now is never among the best. A cycle may be entered
// twice, by a trial that is given up or by settling its ring, and is kept once.
func (r *Run) findBest(ctx context.Context, best *leastRecords) error {
	r.note("keep the best %d, and prune by the worst of them", best.most)
	c := &contest{run: r, best: best, writer: recordWriter{run: r}}
	stages := r.stages()
	if len(stages) > 1 { // each stage goes through the whole graph, so they are the second try
		c.isTrial = true
		c.ringsLeft.Store(int64(r.view.Thresholds().Ties) * (16 + r.view.Edges/32))
		if err := c.judgeUpTo(ctx, r.search.MaxLength); err != nil || c.ringsLeft.Load() >= 0 {
			return err
		}
	}
	c.isTrial = false
	for _, longest := range stages {
		if err := c.judgeUpTo(ctx, longest); err != nil {
			return err
		}
		c.searched = longest
		c.raiseBar()
	}
	return nil
}

// stages returns the greatest length of each search. Where long cycles are too many, the short ones go first: they are few,
// they raise the bar, and they win ties, so that the long ones must then do better. A shard is a part of one search.
func (r *Run) stages() (longest []int) {
	favorsLong := !r.goal.Lowest && (r.goal.Measure == cycles.Sum || r.goal.Measure == cycles.Product)
	if s := &r.search; s.MaxLength > cycles.LongestCounted && !favorsLong && r.query.Shard.Count <= 1 && !r.sliced() {
		longest = slices.DeleteFunc([]int{3, 7}, func(length int) bool { return length < s.MinLength })
	}
	return append(longest, r.search.MaxLength)
}

// judgeUpTo judges the cycles that are longer than those so far.
func (c *contest) judgeUpTo(ctx context.Context, longest int) error {
	r := c.run
	judgeAll := func(source cycles.LinkSource, search cycles.LinkSearch, outside *beyond) error {
		// A distinct search hands a ring on at its first choice, which the bar may have ruled out.
		search.Goal, search.Distinct = r.goal, false
		search.MinLength, search.MaxLength = max(search.MinLength, c.searched+1), longest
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
	var ties int
	enterChoice := func(choice []cycles.Link) bool {
		if outside != nil {
			own = outside.appendChoice(own[:0], choice)
			choice = own
		}
		if len(choice) > 0 && c.enterChoice(choice) {
			ties++
		}
		return ties <= r.view.Thresholds().Ties || !r.canSettle(len(vertices))
	}
	return func(ring *cycles.Ring) bool {
		if c.isTrial && c.ringsLeft.Add(-1) < 0 {
			return false
		}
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
			if c.isSettled(vertices) {
				return true
			}
			ties = 0
			if !ring.Contenders(r.goal, &beat, enterChoice) && ties > r.view.Thresholds().Ties && r.canSettle(len(vertices)) {
				c.settle(vertices)
			}
			return true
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
	if r.byChoice && !r.isPath() && (r.rules.Chronological || r.view.Undirected) {
		naming.anchored, naming.mirrored = false, r.view.Undirected
	}
	return naming.Arrange(ring)
}

func keyOf(record string) uint64 { return binary.BigEndian.Uint64([]byte(record[:measureSize])) }

// enterChoice reports whether the choice had the measure of the worst record.
func (c *contest) enterChoice(choice []cycles.Link) (isTie bool) {
	key, worst := c.run.measureKey(len(choice), choice), c.worst.Load()
	c.enter(key, index.Cycle{Links: choice})
	return worst != nil && key == keyOf(*worst)
}

func (c *contest) enter(key uint64, cycle index.Cycle) {
	if worst := c.worst.Load(); worst != nil && key > keyOf(*worst) {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	_ = c.best.Add(c.writer.record(key, cycle)) // it cannot fail
	if worst := c.worst.Load(); c.best.full() && (worst == nil || *worst != c.best.records[0]) {
		c.worst.Store(new(c.best.records[0]))
		c.raiseBar()
	}
}

// raiseBar tells the search of the worst record. A cycle of the same measure loses to it if it is longer,
// and all that are still to come are longer than those searched.
func (c *contest) raiseBar() {
	worst := c.worst.Load()
	if worst == nil {
		return
	}
	length := int(binary.BigEndian.Uint32([]byte((*worst)[measureSize:][:4])))
	if beat := c.run.toBeat(keyOf(*worst)); length <= c.searched && !math.IsNaN(beat) {
		c.run.goal.Exceed(beat)
	} else {
		c.run.goal.Raise(c.run.measureOfKey(keyOf(*worst)))
	}
}
