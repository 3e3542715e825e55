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
		starts[i] = s.lo
		if total > 0 {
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

// rootCosts estimates each root's work from its region.
func (l *listing) rootCosts(ctx context.Context) ([]float64, error) {
	costs := make([]float64, l.graph.Vertices())
	var next atomic.Int64
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	var wg sync.WaitGroup
	for range l.Threads {
		wg.Go(func() {
			scout := newScout(l.graph, &stop)
			defer scout.release()
			var table costTable
			for at := int(next.Add(1)) - 1; at < len(costs) && !stop.Load(); at = int(next.Add(1)) - 1 {
				if root := uint32(at); l.MaxLength >= 3 && l.mayCloseLong(root) {
					if r := scout.explore(root, root, root, l.MaxLength); r != nil {
						costs[at] = table.fill(r).of(startLocal, r.budget)
					}
				}
				costs[at] += float64(entryCost + 3*scout.work)
				scout.work = 0
			}
		})
	}
	wg.Wait()
	return costs, context.Cause(ctx)
}

// costTable estimates the work below each vertex of a region, for each number of edges left, as if
// paths could repeat vertices. The unit is one middle vertex of a sprint.
type costTable [longestWeighed + 1][]float64

const (
	longestWeighed = 16
	entryCost      = 40       // of stacking a vertex
	cycleCost      = 1.0 / 64 // between that of listing a cycle and the nothing of counting it
)

func (t *costTable) of(v uint32, left int) float64 { return t[min(left, longestWeighed)][v] }

func (t *costTable) fill(r *region) *costTable {
	// A count pays for each predecessor of a near vertex that it stacks.
	tails := resized(t[0], len(r.global))
	clear(tails)
	for _, s := range r.spans {
		for _, w := range r.succ[s.begin:s.near] {
			tails[w]++
		}
	}
	t[0] = tails
	for left := 2; left <= min(r.budget, longestWeighed); left++ {
		t[left] = resized(t[left], len(r.global))
		clear(t[left])
		below, reach := t[left-1], r.reach(left-1)
		for v := startLocal; v < r.reach(left); v++ {
			s := r.spans[v]
			cost := 1 + float64(cycleCost*float64(s.near-s.begin))
			if left > 2 {
				cost += float64(entryCost+s.near-s.begin) + tails[v]
				for _, w := range r.successors(v) {
					if w >= reach {
						break
					}
					cost += below[w]
				}
			}
			t[left][v] = cost
		}
	}
	return t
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
	costs  *costTable
	tasks  []task
}

// deepestCut bounds how far below the start a region is divided.
const deepestCut = 24

func cutRegion(r *region, whole, own stretch) []task {
	c := &regionCut{shared: r.share(), own: own, costs: new(costTable).fill(r)}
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
		if v < r.reach(left) && !slices.ContainsFunc(frames, func(f frame) bool { return f.vertex == v }) {
			costs[i] = 1 + c.costs.of(v, left)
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
			all[i] = 1
			if l.whole != nil {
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
