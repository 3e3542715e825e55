package cycles

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sort"
	"sync"
	"sync/atomic"
)

// A search is sharded by laying its work out along a line, in the order of its results, and cutting
// the line into equal parts. Each root gets a stretch in proportion to its estimated cost. Where a
// cut falls within a root, that stretch is divided among the root's successors, and so on down.
// Every piece of work belongs to the shard in which its stretch starts, so the shards, one after
// the other, give exactly the result of the whole.
//
// All machines must find the same stretches. So positions are whole numbers, and no estimate has a
// product that a compiler could fuse with a sum.

// stretch is the positions from lo up to but not including hi.
type stretch struct{ lo, hi uint64 }

var wholeLine = stretch{0, 1 << 52}

func (s stretch) has(position uint64) bool { return s.lo <= position && position < s.hi }

// cuts reports whether s begins or ends within another.
func (s stretch) cuts(other stretch) bool {
	return (other.lo < s.lo && s.lo < other.hi) || (other.lo < s.hi && s.hi < other.hi)
}

func (s Shard) stretch() stretch {
	at := func(index int) uint64 {
		high, low := bits.Mul64(wholeLine.hi, uint64(index))
		position, _ := bits.Div64(high, low, uint64(s.Count))
		return position
	}
	return stretch{at(s.Index), at(s.Index + 1)}
}

// divide returns where the parts of a stretch start, all within it, and then its end.
func (s stretch) divide(costs []float64) []uint64 {
	var total, before float64
	for _, cost := range costs {
		total += cost
	}
	starts := make([]uint64, len(costs)+1)
	for i, cost := range costs {
		if starts[i] = s.lo; total > 0 {
			starts[i] += min(s.hi-s.lo-1, uint64(before/total*float64(s.hi-s.lo)))
		}
		before += cost
	}
	starts[len(costs)] = s.hi
	return starts
}

// lineCache keeps the last division of a graph's line, for a process that runs many shards.
type lineCache struct {
	last atomic.Pointer[cachedLine]
}

type cachedLine struct {
	key    string
	starts []uint64
}

func (c *lineCache) starts(key string, costs func() ([]float64, error)) ([]uint64, error) {
	if last := c.last.Load(); last != nil && last.key == key {
		return last.starts, nil
	}
	all, err := costs()
	if err != nil {
		return nil, err
	}
	line := &cachedLine{key, wholeLine.divide(all)}
	c.last.Store(line)
	return line.starts, nil
}

// firstFromPosition returns the first part that starts at or after a position.
func firstFromPosition(starts []uint64, position uint64) int {
	return sort.Search(len(starts)-1, func(i int) bool { return starts[i] >= position })
}

// shardRoots returns the roots whose stretches meet the shard's, and notes where they start.
func (l *listing) shardRoots(ctx context.Context) (lo, hi int, err error) {
	if l.local() {
		l.starts = []uint64{wholeLine.lo, wholeLine.hi}
		return 0, 1, nil
	}
	l.starts, err = l.lines.starts(fmt.Sprint(l.MaxLength, l.Avoid), func() ([]float64, error) { return l.rootCosts(ctx) })
	if err != nil {
		return 0, 0, err
	}
	own := l.Shard.stretch()
	return max(0, firstFromPosition(l.starts, own.lo)-1), firstFromPosition(l.starts, own.hi), nil
}

// rootCosts estimates each root's work from its closed walks.
func (l *listing) rootCosts(ctx context.Context) ([]float64, error) {
	costs, longest := make([]float64, l.graph.Vertices()), max(3, min(l.MaxLength, longestCounted))
	var next atomic.Int64
	var wg sync.WaitGroup
	for range l.Threads {
		wg.Go(func() {
			w := (&closedWalks{graph: l.graph, longest: longest}).newWorker(new(atomic.Bool))
			const batch = 16
			for hi := int(next.Add(batch)); hi-batch < len(costs) && ctx.Err() == nil; hi = int(next.Add(batch)) {
				for root := hi - batch; root < min(hi, len(costs)); root++ {
					if costs[root] = 1; l.core == nil || l.core.roots[root] {
						costs[root] += float64(8*w.countAt(uint32(root))) + walkCost(&w.excursions, longest, l.MaxLength)
					}
				}
			}
		})
	}
	wg.Wait()
	return costs, context.Cause(ctx)
}

// walkCost takes the walks to go on growing as they do up to the longest that were counted.
func walkCost(excursions *[longestCounted + 1]wide, longest, wanted int) float64 {
	last, before := excursions[longest].float(), excursions[longest-1].float()
	cost, growth := last+float64(before*blockCost), max(1, last/max(1, before))
	for range min(wanted-longest, 8) {
		cost *= growth
	}
	return float64(cost)
}

// owns reports whether the shard holds the start of a root's stretch, and whether it holds only a part.
func (l *listing) owns(root uint32) (start, part bool) {
	if l.starts == nil {
		return true, false
	}
	own := l.Shard.stretch()
	return own.has(l.starts[root]), own.cuts(stretch{l.starts[root], l.starts[root+1]})
}

// regionCut finds the tasks of a region that belong to a shard.
type regionCut struct {
	shared *sharedRegion
	own    stretch
	walks  [][]float64
	tasks  []task
}

// deepestCut bounds how far below the start a region is divided, and longestWeighed the walks that weigh it.
const deepestCut, longestWeighed = 24, 16

func cutRegion(r *region, whole, own stretch) []task {
	c := &regionCut{shared: r.share(), own: own, walks: r.walksHome(min(r.budget, longestWeighed))}
	c.descend(startFrame, whole)
	c.shared.settle(0, c.tasks)
	return c.tasks
}

func (c *regionCut) descend(frames []frame, whole stretch) {
	r, left := &c.shared.region, c.shared.budget-len(frames)
	top := frames[len(frames)-1].vertex
	successors := r.successors(top)
	costs := make([]float64, len(successors))
	for i, v := range successors {
		if steps := min(left, longestWeighed); v < r.reach(left) && !slices.ContainsFunc(frames, func(f frame) bool { return f.vertex == v }) {
			costs[i] = math.Min(1e300, 1+c.walks[steps][v]+c.walks[steps-1][v])
		}
	}
	starts, here := whole.divide(costs), &fork{region: r, frames: frames, base: len(frames), shared: c.shared}
	for i, v := range successors {
		at, part := int(r.spans[top].begin)+i, stretch{starts[i], starts[i+1]}
		divided := costs[i] > 0 && left > 2 && len(frames) < deepestCut && c.own.cuts(part)
		switch n := len(c.tasks); {
		case !c.own.has(part.lo):
		case divided:
			shallow := *here
			shallow.shallow = true
			c.tasks = append(c.tasks, task{fork: &shallow, lo: at, hi: at + 1})
		case n > 0 && c.tasks[n-1].fork == here && c.tasks[n-1].hi == at:
			c.tasks[n-1].hi++
		default:
			c.tasks = append(c.tasks, task{fork: here, lo: at, hi: at + 1})
		}
		if divided {
			c.descend(append(slices.Clip(frames), frame{vertex: v}), part)
		}
	}
}

// shardPivots returns the range of pivots in the shard. A pivot's cost is guessed from the links
// that could come just before and just after it.
func (l *linkListing) shardPivots(pivots int) (lo, hi int) {
	costs := func() ([]float64, error) {
		all := make([]float64, pivots)
		for i := range all {
			p, until := l.pivot(i), int64(math.MaxInt64)
			if l.Window != nil {
				until = shifted(p.Time, *l.Window)
			}
			within := func(list []Link) float64 { return float64(1 + firstFrom(list, until, 0) - firstFrom(list, p.Time, 0)) }
			if all[i] = 1; l.whole != nil {
				all[i] = float64(within(l.whole.Leaving(p.To)) * within(l.whole.Entering(p.From)))
			}
		}
		return all, nil
	}
	cache, key := new(lineCache), ""
	if l.whole != nil {
		cache = &l.whole.lines
	}
	if l.Window != nil {
		key = fmt.Sprint(*l.Window)
	}
	starts, _ := cache.starts(key, costs) // costs cannot fail
	own := l.Shard.stretch()
	return firstFromPosition(starts, own.lo), firstFromPosition(starts, own.hi)
}
