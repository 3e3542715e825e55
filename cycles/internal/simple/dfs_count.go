package simple

import (
	"context"
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// counter lets a depth-first search count the ends of cycles in place of listing them. It counts an undirected
// cycle in both directions.
type counter struct {
	_         flat.CacheLine
	ctx       context.Context
	force     schedule.Method
	byLength  []flat.Uint128
	failure   error
	total     uint64
	published atomic.Uint64

	// After the formula has been tried in vain, it is passed over so many times, and each time for
	// twice as long. Walks that repeat a vertex then cannot make a count much slower than a listing.
	formulaPause, formulaWait int

	// stackedNear counts, for each vertex, its near successors that are stacked.
	stackedNear []uint32
	_           flat.CacheLine
}

func (c *counter) add(length int, n uint64) {
	if length >= len(c.byLength) {
		c.byLength = append(c.byLength, make([]flat.Uint128, length+8-len(c.byLength))...)
	}
	c.byLength[length].Add(flat.Uint128{Low: n})
	if sum, carry := bits.Add64(c.total, n, 0); carry == 0 {
		c.total = sum
	} else {
		c.total = math.MaxUint64
		if c.byLength[length].High > 1 {
			c.failure = flat.ErrTooLarge
		}
	}
}

func (c *counter) visit(b *Block) bool {
	c.add(b.Length, uint64(b.Len()))
	return true
}

// publish makes the total readable by the goroutine that reports progress. It serves as an output's
// takeResult, and has nothing to deliver.
func (c *counter) publish() any {
	c.published.Store(c.total)
	return nil
}

// prepareToCount gives a region what a search that counts needs.
func (r *Region) prepareToCount(mayUseFormula bool, force schedule.Method, stop *atomic.Bool) {
	r.mirrored = false
	start := flat.Resized(r.nearTails.Start, int(r.endWithin(1))+2)
	items := flat.Resized(r.nearTails.Items, len(r.succ))
	clear(start)
	for _, s := range r.spans {
		for _, u := range r.succ[s.begin:s.near] {
			start[u+2]++
		}
	}
	flat.RunningSum(start)
	for v, s := range r.spans {
		for _, u := range r.succ[s.begin:s.near] {
			items[start[u+1]] = uint32(v)
			start[u+1]++
		}
	}
	r.nearTails = flat.Lists{Start: start, Items: items[:start[len(start)-1]]}
	dense := len(r.succ) >= 8*len(r.Global) || force == schedule.ByFormula
	if mayUseFormula && r.MaxEdges > formula.LongestChecked && r.Required == nil && dense {
		r.longSteps = min(r.MaxEdges-1, formula.LongestCounted)
		walks := r.WalksHome(r.longSteps, stop)
		r.longSteps = longestPaths(walks, r.longSteps)
		r.longWalks = walks[r.longSteps]
	}
}

// updateStackedNear notes that a vertex has been pushed (by 1) or popped (by -1).
func (d *dfs) updateStackedNear(v uint32, by int32) {
	if v < d.endWithin(1) {
		stackedNear := d.counter.stackedNear
		for _, u := range d.nearTails.Of(v) {
			stackedNear[u] += uint32(by)
		}
	}
}

// countLastTwo is scanLastTwo for a search that counts. A middle vertex ends as many cycles as it has
// near successors that are not stacked, or none if it is stacked itself, so each takes one step.
func (d *dfs) countLastTwo(f *frame) {
	spans, stacked, stackedNear := d.spans, d.stacked, d.counter.stackedNear
	middles := d.succ[f.next:max(f.next, min(f.end, spans[f.vertex].second))]
	f.fruitful = true
	f.next = f.end
	d.workLeft -= 2*len(middles) + 8*blockCost
	if len(d.path)+2 < d.minLength {
		return
	}
	var sum uint64
	for _, v := range middles {
		s := &spans[v]
		sum += uint64((s.near - s.begin - stackedNear[v]) & (uint32(stacked[v]) - 1))
	}
	d.counter.add(len(d.path)+2, sum)
}

// countRestByFormula counts by formula the cycles that go on from the top of the stack, which has
// longSteps edges left, if that seems to pay.
func (d *dfs) countRestByFormula() {
	f := &d.frames[len(d.frames)-1]
	c := d.counter
	if !c.force.WantsFormula(func() bool { return d.pathFormulaPays(d.longWalks[f.vertex], d.longSteps) }) {
		return
	}
	if c.formulaWait > 0 {
		c.formulaWait--
		return
	}
	if !c.force.WantsFormula(func() bool {
		return d.pathFormulaPays(d.walksAvoiding(d.longSteps, d.stacked, d.stop)[d.longSteps][f.vertex], d.longSteps)
	}) {
		c.notePayoff(false)
		return
	}
	f.fruitful = true
	f.next = f.end
	d.workLeft = 0
	behind := len(d.path) - 1
	paths, err := d.countPaths(c.ctx, &schedule.Work{Threads: 1, Tuning: schedule.Tuning{Force: c.force}}, f.vertex, d.stacked, max(3, d.minLength-behind), d.longSteps)
	for steps := 3; err == nil && steps <= d.longSteps; steps++ {
		c.add(behind+steps, paths[steps].Uint64())
		if !paths[steps].IsUint64() {
			err = flat.ErrTooLarge
		}
	}
	if err != nil {
		c.failure = err
	} else {
		const slack = 16 // the costs are rough
		c.notePayoff(c.force.WantsFormula(func() bool { return d.pathFormulaPays(slack*float64(paths[d.longSteps].Uint64()), d.longSteps) }))
	}
	if c.failure != nil {
		d.stop.Store(true)
	}
}

func (c *counter) notePayoff(paid bool) {
	if paid {
		c.formulaPause = 0
		return
	}
	c.formulaWait = c.formulaPause
	c.formulaPause = 2*c.formulaPause + 1
}
