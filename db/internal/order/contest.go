package order

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/index"
)

// contest gathers the best cycles from the goroutines of a search.
type contest struct {
	*sorting
	goal *kernel.Goal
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
func (s *sorting) findBest(ctx context.Context, best *leastRecords) error {
	defer s.Report.Note("keep the best %d, and prune by the worst of them", best.most)
	c := &contest{sorting: s, goal: s.newGoal(), best: best, writer: recordWriter{Run: s.Run}}
	stages := c.stages()
	if len(stages) > 1 { // each stage goes through the whole graph, so they are the second try
		c.isTrial = true
		c.ringsLeft.Store(int64(c.Thresholds.Ties) * (16 + c.View.Edges/32))
		if err := c.judgeUpTo(ctx, c.Search.MaxLength); err != nil || c.ringsLeft.Load() >= 0 {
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
func (c *contest) stages() (longest []int) {
	favorsLong := c.isHighest && (c.of == kernel.Sum || c.of == kernel.Product)
	if s := &c.Search; s.MaxLength > kernel.LongestCounted && !favorsLong && c.Query.Shard.Count <= 1 && c.Slices == nil {
		longest = slices.DeleteFunc([]int{3, 7}, func(length int) bool { return length < s.MinLength })
	}
	return append(longest, c.Search.MaxLength)
}

// judgeUpTo judges the cycles that are longer than those so far.
func (c *contest) judgeUpTo(ctx context.Context, longest int) error {
	search := c.All()
	search.Goal, search.MinLength, search.MaxLength = c.goal, max(search.MinLength, c.searched+1), longest
	return c.Source.Weigh(ctx, search, c.newJudge)
}

// newJudge returns a visitor that enters a ring's choices, or for a distinct query the ring.
func (c *contest) newJudge() rings.Visitor {
	search, whole := c.All(), c.NewRing(c.Between())
	var vertices []uint32
	var names []byte
	var best []cycles.Link
	var ties int
	hasTooManyTies := func() bool { return ties > c.Thresholds.Ties && c.canSettle(len(vertices)) }
	enterChoice := func(choice []cycles.Link) bool {
		if c.enterChoice(choice) {
			ties++
		}
		return !hasTooManyTies()
	}
	return func(ring []uint32, choices rings.Choices) bool {
		if c.isTrial && c.ringsLeft.Add(-1) < 0 {
			return false
		}
		if choices == rings.Counted(0) {
			return true
		}
		vertices = append(vertices[:0], ring...)
		search.Refit(c.Plan, vertices)
		beat := math.NaN()
		if worst := c.worst.Load(); worst != nil {
			names = appendNames(c.Naming, names[:0], c.earliestSpelling(vertices))
			if rest := (*worst)[measureSize:]; string(names) > rest[:min(len(rest), len(names))] { // it would lose a tie
				beat = c.toBeat(keyIn(*worst))
			}
		}
		if c.ByChoice {
			if c.isSettled(vertices) {
				return true
			}
			ties = 0
			if !choices.Contenders(c.goal, &beat, enterChoice) && hasTooManyTies() {
				c.settle(vertices)
			}
			return true
		}
		var key uint64
		whole.Vertices = vertices
		best, key = c.bestChoice(best[:0], whole, c.goal, beat)
		if len(best) > 0 {
			c.enter(key, index.Cycle{Vertices: vertices})
		}
		return true
	}
}

// earliestSpelling turns an anchored ring, in place, so that no choice of it is written before that.
func (c *contest) earliestSpelling(ring []uint32) []uint32 {
	if c.ByChoice && !c.IsPath() && (c.Rules.Chronological || c.View.Undirected) {
		return c.Naming.Unanchored().Arrange(ring)
	}
	return c.Naming.Arrange(ring)
}

func keyIn(record string) uint64 { return binary.BigEndian.Uint64([]byte(record[:measureSize])) }

// enterChoice reports whether the choice had the measure of the worst record.
func (c *contest) enterChoice(choice []cycles.Link) (isTie bool) {
	key, worst := c.keyOf(len(choice), choice), c.worst.Load()
	c.enter(key, index.Cycle{Links: choice})
	return worst != nil && key == keyIn(*worst)
}

func (c *contest) enter(key uint64, cycle index.Cycle) {
	if worst := c.worst.Load(); worst != nil && key > keyIn(*worst) {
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
	if beat := c.toBeat(keyIn(*worst)); length <= c.searched && !math.IsNaN(beat) {
		c.goal.Exceed(beat)
	} else {
		c.goal.Raise(c.valueOf(keyIn(*worst)))
	}
}
