package simple

import (
	"context"
	"fmt"
	"iter"
	"math/bits"
	"sort"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/internal/base/parallel"
)

// A search is sharded by laying its work out along an axis, in the order of its results, and cutting
// the axis into equal parts. Each root gets a range in proportion to its estimated cost. Where a cut
// falls within a root, that range is divided among the root's successors, and so on down
// (shard_region.go). Every unit of work belongs to the shard in which its range starts, so the shards,
// one after the other, give exactly the result of the whole.
//
// For example, on an axis of 100, three roots that cost 60, 30 and 10 start at 0, 60 and 90. Two
// shards meet at 50, which is within the first root. If its successors cost 25, 25 and 10, they start
// at 0, 25 and 50. The first shard takes two of them, and the second takes the third and the other
// roots.
//
// All machines must find the same ranges. So positions are whole numbers, and no estimate has a
// product that a compiler could fuse with a sum.

// costRange is the positions from lo up to but not including hi.
type costRange struct{ Lo, Hi uint64 }

var wholeAxis = costRange{0, 1 << 52}

func (s costRange) has(position uint64) bool { return s.Lo <= position && position < s.Hi }

// cuts reports whether s begins or ends within another.
func (s costRange) cuts(other costRange) bool {
	return (other.Lo < s.Lo && s.Lo < other.Hi) || (other.Lo < s.Hi && s.Hi < other.Hi)
}

// CostRange returns the shard's part of the axis.
func (s Shard) CostRange() costRange {
	at := func(index int) uint64 {
		high, low := bits.Mul64(wholeAxis.Hi, uint64(index))
		position, _ := bits.Div64(high, low, uint64(s.Count))
		return position
	}
	return costRange{at(s.Index), at(s.Index + 1)}
}

// divide returns where the parts of a range start, all within it, and then its end.
func (s costRange) divide(costs []float64) []uint64 {
	var total, before float64
	for _, cost := range costs {
		total += cost
	}
	starts := make([]uint64, len(costs)+1)
	for i, cost := range costs {
		starts[i] = s.Lo
		if total > 0 {
			starts[i] += min(s.Hi-s.Lo-1, uint64(before/total*float64(s.Hi-s.Lo)))
		}
		before += cost
	}
	starts[len(costs)] = s.Hi
	return starts
}

// CachedStartsOf divides the axis by some costs, unless the cache has that division.
func CachedStartsOf(c *flat.StartsCache, key string, costs func() ([]float64, error)) ([]uint64, error) {
	if last := c.Load(); last != nil && last.Key == key {
		return last.Starts, nil
	}
	all, err := costs()
	if err != nil {
		return nil, err
	}
	fresh := &flat.CachedStarts{Key: key, Starts: wholeAxis.divide(all)}
	c.Store(fresh)
	return fresh.Starts, nil
}

// FirstFromPosition returns the first part that starts at or after a position.
func FirstFromPosition(starts []uint64, position uint64) int {
	return sort.Search(len(starts)-1, func(i int) bool { return starts[i] >= position })
}

// shardRoots returns the roots whose ranges meet the shard's, and notes where they start.
func (p *Plan) shardRoots(ctx context.Context) (lo, hi int, err error) {
	if p.Local() {
		p.starts = []uint64{wholeAxis.Lo, wholeAxis.Hi}
		return 0, 1, nil
	}
	p.starts, err = CachedStartsOf(p.shardStarts, fmt.Sprint(p.MaxLength, p.Avoid), func() ([]float64, error) { return p.rootCosts(ctx) })
	if err != nil {
		return 0, 0, err
	}
	own := p.Shard.CostRange()
	return max(0, FirstFromPosition(p.starts, own.Lo)-1), FirstFromPosition(p.starts, own.Hi), nil
}

// rootCosts estimates each root's work from its region.
func (p *Plan) rootCosts(ctx context.Context) ([]float64, error) {
	costs := make([]float64, p.Graph.Vertices())
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	parallel.Share(p.Threads, len(costs), func(jobs iter.Seq[int]) {
		finder := NewRegionFinder(p.Graph, &stop)
		defer finder.Release()
		var table costTable
		for at := range jobs {
			if stop.Load() {
				return
			}
			if root := uint32(at); p.MaxLength >= 3 && p.mayCloseLong(root) {
				if r := finder.Find(root, root, root, p.MaxLength); r != nil {
					costs[at] = table.fill(r).of(StartLocal, r.MaxEdges)
				}
			}
			costs[at] += float64(entryCost + 3*finder.work)
			finder.work = 0
		}
	})
	return costs, context.Cause(ctx)
}

// owns reports whether the shard holds the start of a root's range, and whether it holds only a part.
func (p *Plan) owns(root uint32) (start, part bool) {
	if p.starts == nil {
		return true, false
	}
	own := p.Shard.CostRange()
	return own.has(p.starts[root]), own.cuts(costRange{p.starts[root], p.starts[root+1]})
}
