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
type costRange struct{ lo, hi uint64 }

var wholeAxis = costRange{0, 1 << 52}

func (s costRange) has(position uint64) bool { return s.lo <= position && position < s.hi }

// cuts reports whether s begins or ends within another.
func (s costRange) cuts(other costRange) bool {
	return (other.lo < s.lo && s.lo < other.hi) || (other.lo < s.hi && s.hi < other.hi)
}

func (s Shard) costRange() costRange {
	at := func(index int) uint64 {
		high, low := bits.Mul64(wholeAxis.hi, uint64(index))
		position, _ := bits.Div64(high, low, uint64(s.Count))
		return position
	}
	return costRange{at(s.Index), at(s.Index + 1)}
}

// divide returns where the parts of a stretch start, all within it, and then its end.
func (s costRange) divide(costs []float64) []uint64 {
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
type startsCache struct {
	last atomic.Pointer[cachedStarts]
}

type cachedStarts struct {
	key    string
	starts []uint64
}

func (c *startsCache) starts(key string, costs func() ([]float64, error)) ([]uint64, error) {
	if last := c.last.Load(); last != nil && last.key == key {
		return last.starts, nil
	}
	all, err := costs()
	if err != nil {
		return nil, err
	}
	fresh := &cachedStarts{key, wholeAxis.divide(all)}
	c.last.Store(fresh)
	return fresh.starts, nil
}

// firstFromPosition returns the first part that starts at or after a position.
func firstFromPosition(starts []uint64, position uint64) int {
	return sort.Search(len(starts)-1, func(i int) bool { return starts[i] >= position })
}

// shardRoots returns the roots whose stretches meet the shard's, and notes where they start.
func (p *plan) shardRoots(ctx context.Context) (lo, hi int, err error) {
	if p.local() {
		p.starts = []uint64{wholeAxis.lo, wholeAxis.hi}
		return 0, 1, nil
	}
	p.starts, err = p.shardStarts.starts(fmt.Sprint(p.MaxLength, p.Avoid), func() ([]float64, error) { return p.rootCosts(ctx) })
	if err != nil {
		return 0, 0, err
	}
	own := p.Shard.costRange()
	return max(0, firstFromPosition(p.starts, own.lo)-1), firstFromPosition(p.starts, own.hi), nil
}

// rootCosts estimates each root's work from its region.
func (p *plan) rootCosts(ctx context.Context) ([]float64, error) {
	costs := make([]float64, p.graph.Vertices())
	var next atomic.Int64
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	var wg sync.WaitGroup
	for range p.Threads {
		wg.Go(func() {
			finder := newRegionFinder(p.graph, &stop)
			defer finder.release()
			var table costTable
			for at := int(next.Add(1)) - 1; at < len(costs) && !stop.Load(); at = int(next.Add(1)) - 1 {
				if root := uint32(at); p.MaxLength >= 3 && p.mayCloseLong(root) {
					if r := finder.find(root, root, root, p.MaxLength); r != nil {
						costs[at] = table.fill(r).of(startLocal, r.maxEdges)
					}
				}
				costs[at] += float64(entryCost + 3*finder.work)
				finder.work = 0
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
	for left := 2; left <= min(r.maxEdges, longestWeighed); left++ {
		t[left] = resized(t[left], len(r.global))
		clear(t[left])
		below, limit := t[left-1], r.endWithin(left-1)
		for v := startLocal; v < r.endWithin(left); v++ {
			s := r.spans[v]
			cost := 1 + float64(cycleCost*float64(s.near-s.begin))
			if left > 2 {
				cost += float64(entryCost+s.near-s.begin) + tails[v]
				for _, w := range r.successors(v) {
					if w >= limit {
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
func (p *plan) owns(root uint32) (start, part bool) {
	if p.starts == nil {
		return true, false
	}
	own := p.Shard.costRange()
	return own.has(p.starts[root]), own.cuts(costRange{p.starts[root], p.starts[root+1]})
}

// regionCut finds the tasks of a region that belong to a shard.
type regionCut struct {
	shared *sharedRegion
	own    costRange
	costs  *costTable
	tasks  []task
}

// deepestCut bounds how far below the start a region is divided.
const deepestCut = 24

func cutRegion(r *region, whole, own costRange) []task {
	c := &regionCut{shared: r.share(), own: own, costs: new(costTable).fill(r)}
	c.descend(startFrame, whole)
	c.shared.release(0, c.tasks)
	return c.tasks
}

func (c *regionCut) descend(frames []frame, whole costRange) {
	r, left := &c.shared.region, c.shared.maxEdges-len(frames)
	top := frames[len(frames)-1].vertex
	successors := r.successors(top)
	costs := make([]float64, len(successors))
	for i, v := range successors {
		if v < r.endWithin(left) && !slices.ContainsFunc(frames, func(f frame) bool { return f.vertex == v }) {
			costs[i] = 1 + c.costs.of(v, left)
		}
	}
	starts, here := whole.divide(costs), &checkpoint{region: r, frames: frames, base: len(frames), shared: c.shared}
	for i, v := range successors {
		at, part := int(r.spans[top].begin)+i, costRange{starts[i], starts[i+1]}
		divided := costs[i] > 0 && left > 2 && len(frames) < deepestCut && c.own.cuts(part)
		switch n := len(c.tasks); {
		case !c.own.has(part.lo):
		case divided:
			shallow := *here
			shallow.shallow = true
			c.tasks = append(c.tasks, task{checkpoint: &shallow, lo: at, hi: at + 1})
		case n > 0 && c.tasks[n-1].checkpoint == here && c.tasks[n-1].hi == at:
			c.tasks[n-1].hi++
		default:
			c.tasks = append(c.tasks, task{checkpoint: here, lo: at, hi: at + 1})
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
	cache, key := new(startsCache), ""
	if l.whole != nil {
		cache = &l.whole.shardStarts
	}
	if l.Window != nil {
		key = fmt.Sprint(*l.Window)
	}
	starts, _ := cache.starts(key, costs) // costs cannot fail
	own := l.Shard.costRange()
	return firstFromPosition(starts, own.lo), firstFromPosition(starts, own.hi)
}
