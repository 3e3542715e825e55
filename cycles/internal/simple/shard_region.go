package simple

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// costTable estimates the work below each vertex of a region, for each number of edges left, as if
// paths could repeat vertices. The unit is one middle vertex of scanLastTwo.
type costTable [longestWeighed + 1][]float64

const (
	longestWeighed = 16
	entryCost      = 40       // of stacking a vertex
	cycleCost      = 1.0 / 64 // between that of listing a cycle and the nothing of counting it
)

func (t *costTable) of(v uint32, left int) float64 { return t[min(left, longestWeighed)][v] }

func (t *costTable) fill(r *Region) *costTable {
	// A count pays for each predecessor of a near vertex that it stacks.
	tails := flat.Resized(t[0], len(r.Global))
	clear(tails)
	for _, s := range r.spans {
		for _, w := range r.succ[s.begin:s.near] {
			tails[w]++
		}
	}
	t[0] = tails
	for left := 2; left <= min(r.MaxEdges, longestWeighed); left++ {
		t[left] = flat.Resized(t[left], len(r.Global))
		clear(t[left])
		below, limit := t[left-1], r.endWithin(left-1)
		for v := StartLocal; v < r.endWithin(left); v++ {
			s := r.spans[v]
			cost := 1 + float64(cycleCost*float64(s.near-s.begin))
			if left > 2 {
				cost += float64(entryCost+s.near-s.begin) + tails[v]
				for _, w := range r.Successors(v) {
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

// regionCut finds the tasks of a region that belong to a shard.
type regionCut struct {
	shared *sharedRegion
	own    costRange
	costs  *costTable
	tasks  []schedule.Task
}

// deepestCut bounds how far below the start a region is divided.
const deepestCut = 24

// cutRegion returns the tasks of a region that start within own, if the region as a whole has the
// range whole.
func cutRegion(r *Region, whole, own costRange) []schedule.Task {
	c := &regionCut{shared: r.Share(), own: own, costs: new(costTable).fill(r)}
	c.descend(startFrame, whole)
	c.shared.release(0, c.tasks)
	return c.tasks
}

// descend divides whole among the successors of the top frame, and adds tasks for those that the shard
// owns. A successor within which the shard begins or ends is divided in turn. The cycles in which it
// is last but one come first in its range, and get a shallow task of their own.
func (c *regionCut) descend(frames []frame, whole costRange) {
	r := &c.shared.Region
	left := c.shared.MaxEdges - len(frames)
	top := frames[len(frames)-1].vertex
	successors := r.Successors(top)
	costs := make([]float64, len(successors))
	for i, v := range successors {
		if v < r.endWithin(left) && !slices.ContainsFunc(frames, func(f frame) bool { return f.vertex == v }) {
			costs[i] = 1 + c.costs.of(v, left)
		}
	}
	starts := whole.divide(costs)
	here := &checkpoint{region: r, frames: frames, base: len(frames), shared: c.shared}
	for i, v := range successors {
		at := int(r.spans[top].begin) + i
		part := costRange{starts[i], starts[i+1]}
		divided := costs[i] > 0 && left > 2 && len(frames) < deepestCut && c.own.cuts(part)
		n := len(c.tasks)
		switch {
		case !c.own.has(part.Lo):
		case divided:
			shallow := *here
			shallow.shallow = true
			c.tasks = append(c.tasks, schedule.Task{Checkpoint: &shallow, Lo: at, Hi: at + 1})
		case n > 0 && c.tasks[n-1].Checkpoint == here && c.tasks[n-1].Hi == at:
			c.tasks[n-1].Hi++
		default:
			c.tasks = append(c.tasks, schedule.Task{Checkpoint: here, Lo: at, Hi: at + 1})
		}
		if divided {
			c.descend(append(slices.Clip(frames), frame{vertex: v}), part)
		}
	}
}
