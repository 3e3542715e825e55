package multi

import (
	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// risingCounter is the solver's short way for the commonest rule, among the rings of a plain search:
// times that rise strictly, and nothing else. It reads only the column of times, which fits in the
// cache far better than the links do, and looks up the steps that a block's rings share just once.
type risingCounter struct {
	_     flat.CacheLine
	pairs *pairMemo
	steps [][]int64 // the times of each step of the ring
	paths [2][]uint64
	_     flat.CacheLine
}

func (p *linkPlan) onlyRising() bool {
	return p.oneWay() && p.given.Within(wholeGraphRules|simple.RuleChordless|ruleGoal|ruleChronological)
}

// visit hands on the rings of a block that have a choice. For a distinct search it does not count them.
func (c *risingCounter) visit(b *simple.Block, ring *Ring, distinct bool, visit RingVisitor) bool {
	n := b.Length
	c.steps = flat.Resized(c.steps, n+8)[:n]
	for i := 1; i < len(b.Prefix); i++ {
		c.steps[i-1] = c.pairs.times(b.Prefix[i-1], b.Prefix[i])
	}
	for i, last := range b.Last {
		next, root := b.Next[i], b.Next[i]
		if n > 2 {
			root = b.Prefix[0]
		}
		if n > 2 && (i == 0 || next != b.Next[i-1]) {
			c.steps[n-3] = c.pairs.times(b.Prefix[n-3], next)
		}
		if n > 1 {
			c.steps[n-2] = c.pairs.times(next, last)
		}
		c.steps[n-1] = c.pairs.times(last, root)

		var choices uint64
		for turn, end := c.turns(); turn < end && (choices == 0 || !distinct); turn++ {
			choices = plus(choices, c.count(turn, distinct))
		}
		if choices == 0 {
			continue
		}
		ring.Vertices = b.AppendCycle(ring.Vertices[:0], i)
		ring.known = choices * uint64(flat.Bit(!distinct))
		if !visit(ring) || ring.solver.stop.Load() {
			return false
		}
	}
	return true
}

// turns returns the range of the steps that can be first. Where one step's times end before those of the
// step ahead of it begin, the times must fall, and they may fall only once.
func (c *risingCounter) turns() (first, end int) {
	falls, previous := 0, c.steps[len(c.steps)-1][0]
	for i, times := range c.steps {
		mustFall := flat.Bit(times[len(times)-1] <= previous)
		falls += mustFall
		first += i * mustFall
		previous = times[0]
	}
	return first, first + len(c.steps)*flat.Bit(falls == 0) + flat.Bit(falls == 1)
}

// count counts the choices that start at one step, or with justOne only tells whether there is one. It goes
// forward, with the number of paths that end in each link of the current step, and drops the links that
// no path reaches.
func (c *risingCounter) count(turn int, justOne bool) (total uint64) {
	times := c.steps[turn]
	var paths []uint64 // nil for one each
	for n, at := 1, turn; n < len(c.steps); n++ {
		at++
		at *= flat.Bit(at < len(c.steps))
		next := c.steps[at]
		if next[len(next)-1] <= times[0] {
			return 0
		}
		for len(next) > 8 && next[len(next)/2] <= times[0] {
			next = next[len(next)/2:]
		}
		for next[0] <= times[0] {
			next = next[1:]
		}
		if !justOne {
			sums := flat.Resized(c.paths[n%2], len(next)+8)
			c.paths[n%2] = sums
			total = sumEarlier(sums, next, paths, times)
			paths = sums
		}
		times = next
	}
	if justOne || len(c.steps) == 1 {
		return uint64(len(times))
	}
	return total
}

// sumEarlier gives each of the next times the sum of the paths of the earlier times, and returns the total.
func sumEarlier(sums []uint64, next []int64, paths []uint64, times []int64) (total uint64) {
	var sum uint64
	i := 0
	for j, time := range next {
		if paths == nil {
			for i < len(times) && times[i] < time {
				i++
			}
			sum = uint64(i)
		}
		for ; i < len(times) && times[i] < time; i++ {
			sum = plus(sum, paths[i])
		}
		sums[j] = sum
		total = plus(total, sum)
	}
	return total
}
