package multi

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// This file has the two breadth-first searches that fill a [linkRegion], whose comment gives the method.

// frontier is the vertices whose lists the next level of a search will read.
type frontier struct {
	vertices, spare []uint32
	depth           uint32
}

// advance returns the vertices, and starts on the next level.
func (f *frontier) advance() []uint32 {
	f.vertices, f.spare = f.spare[:0], f.vertices
	f.depth++
	return f.spare
}

// find works out the region of a pivot among the edges from a rank on, and reports whether it holds a
// way home. The caller must then call clear.
func (r *linkRegion) find(pivot *Link, leastRank uint32) bool {
	r.leastRank, r.label = leastRank, pivot.Label
	since, until := r.rules.around(pivot.Time)
	r.phases = [2]timeRange{{since, until}, noTime}
	if r.rules.Chronological {
		r.phases = [2]timeRange{{shifted(pivot.Time, r.rules.gap()), until}, {since, shifted(pivot.Time, -r.rules.gap())}}
	}
	if r.rules.Ends != nil {
		r.phases[1] = noTime // the pivot is the earliest link
	}
	if r.worker.whole != nil && !r.mayClose(pivot) {
		return false
	}

	// The pivot is the first link that the forward search has noted, and that the backward one has admitted.
	r.inUse = true
	r.addVertex(pivot.From)
	r.addVertex(pivot.To)
	home, start := &r.vertices[simple.HomeLocal], &r.vertices[simple.StartLocal]
	home.toHome, start.fromStart = 0, 0
	r.links = append(r.links[:0], regionLink{})
	r.addLink(&start.entering, pivot.Time, pivot.Amount, false, simple.HomeLocal, 0)
	r.addLink(&home.leaving, pivot.Time, pivot.Amount, r.rules.Chronological, simple.StartLocal, 0)
	r.ahead.vertices, r.ahead.depth = append(r.ahead.vertices[:0], simple.StartLocal), 0
	r.behind.vertices, r.behind.depth = append(r.behind.vertices[:0], simple.HomeLocal), 0
	r.admitted = 0

	most := uint32(r.worker.MaxLength - 1)
	if r.rules.Ends != nil {
		r.admitClosingLinks(most)
	}
	aheadCost, behindCost := -1, -1 // not yet known
	for r.behind.depth < most && len(r.behind.vertices) > 0 && !r.worker.stop.Load() {
		slack := most - r.behind.depth - 1 // the most links from the start to a tail of the next level
		// A link from such a tail is at most slack+1 from the start, so the forward search may have noted all of them.
		if slack < r.ahead.depth || len(r.ahead.vertices) == 0 {
			r.stepBackward(slack, true)
			continue
		}
		if aheadCost < 0 {
			aheadCost = r.cost(r.ahead.vertices, true)
		}
		if behindCost < 0 {
			behindCost = r.cost(r.behind.vertices, false)
		}
		if aheadCost < behindCost {
			r.stepForward(slack == r.ahead.depth)
			aheadCost = -1
		} else {
			r.stepBackward(slack, false)
			behindCost = -1
		}
	}
	return r.vertices[simple.StartLocal].toHome != flat.None
}

// cost guesses the work of reading the lists of some vertices.
func (r *linkRegion) cost(vertices []uint32, forward bool) int {
	g, cost := r.worker.whole, 16*len(vertices)
	if g == nil {
		return cost
	}
	start := g.in.start
	if forward {
		start = g.out.start
	}
	for _, v := range vertices {
		global := r.vertices[v].global
		cost += int(start[global+1] - start[global])
	}
	return cost
}

// list returns a vertex's arcs from the start of a range of times, maybe beyond its end, and the column
// in which their ranks find their amounts. Both are valid until the next call.
func (r *linkRegion) list(v uint32, forward bool, times timeRange) ([]arc, []float64) {
	w := r.worker
	w.workLeft -= 64
	if g := w.whole; g != nil {
		lists := &g.in
		if forward {
			lists = &g.out
		}
		return arcsFrom(lists.of(v), times.since), g.amounts
	}
	if w.backward {
		return r.backwardList(v, forward, times)
	}
	return r.sourceList(v, forward, times)
}

// sourceList is list for a local search.
func (r *linkRegion) sourceList(v uint32, forward bool, times timeRange) ([]arc, []float64) {
	const perVertex, perLink = 200, 72 // with what their arrays take while they grow
	w := r.worker
	if w.MayHold != nil && !w.MayHold(perVertex*int64(len(r.vertices))+perLink*int64(len(r.links))) {
		w.stop.Store(true)
	}
	if w.stop.Load() {
		return nil, nil
	}
	var links []Link
	if forward {
		links = w.source.Leaving(v)
	} else {
		links = w.source.Entering(v)
	}
	links = during(links, times.since, times.until)
	r.arcs, r.arcAmounts = r.arcs[:0], r.arcAmounts[:0]
	for i := range links {
		if l := &links[i]; r.suits(l.Label, l.Amount) && w.admits(l) {
			r.arcs = append(r.arcs, arc{l.Time, l.From ^ l.To ^ v, uint32(len(r.arcs))})
			r.arcAmounts = append(r.arcAmounts, l.Amount)
		}
	}
	return r.arcs, r.arcAmounts
}

// stepForward notes the links that may follow those of the last level. At the last level of all, only
// those matter whose heads the backward search has reached: a head that it reaches later is too far from home.
// A link that has been seen at an earlier level is nearer the start there, and needs no second note.
func (r *linkRegion) stepForward(last bool) {
	tails := r.ahead.advance()
	depth := r.ahead.depth
	for _, tail := range tails {
		if r.isFarEnd(tail) {
			continue
		}
		for phase, wanted := range r.after(r.timesAt(r.vertices[tail].entering, depth-1)) {
			fresh := unseen(wanted, &r.vertices[tail].seenOut[phase]).and(r.phases[phase])
			if !fresh.empty() {
				r.note(tail, fresh, phase == 1, last)
			}
		}
	}
}

func (r *linkRegion) note(tail uint32, times timeRange, wrapped, last bool) {
	list, amounts := r.list(r.vertices[tail].global, true, times)
	depth := r.ahead.depth
	for _, n := range r.sift(list, times.until, last) {
		a := &list[n]
		mark := r.local[a.other]
		if mark == avoided {
			continue
		}
		head := mark - 1
		if mark == 0 {
			head = r.addVertex(a.other)
		}
		v := &r.vertices[head]
		if head == simple.StartLocal || head == tail || r.isClosing(head) || (last && v.toHome == flat.None) {
			continue
		}
		if head != simple.HomeLocal && (v.entering == 0 || r.links[v.entering].depth != depth) {
			r.ahead.vertices = append(r.ahead.vertices, head)
		}
		r.addLink(&v.entering, a.time, r.amount(amounts, a.rank), wrapped, tail, depth)
		v.fromStart = min(v.fromStart, depth)
	}
}

// sift returns the positions of the arcs up to a time that have a high enough rank, and if asked for,
// lead to a vertex of the region. Those tests are as good as random, so it makes them without a branch.
func (r *linkRegion) sift(list []arc, until int64, onlyKnown bool) []uint32 {
	r.sifted = flat.Resized(r.sifted, len(list))
	sifted, local, leastRank := r.sifted, r.local, r.leastRank
	n, kept := 0, 0
	if onlyKnown {
		for ; n < len(list) && list[n].time <= until; n++ {
			sifted[kept] = uint32(n)
			kept += flat.Bit(list[n].rank >= leastRank) & flat.Bit(local[list[n].other] != 0)
		}
	} else {
		for ; n < len(list) && list[n].time <= until; n++ {
			sifted[kept] = uint32(n)
			kept += flat.Bit(list[n].rank >= leastRank)
		}
	}
	r.worker.workLeft -= 4*n + 32*kept
	if r.choosy() && r.worker.whole != nil {
		return slices.DeleteFunc(sifted[:kept], func(n uint32) bool { return !r.rankSuits(list[n].rank) })
	}
	return sifted[:kept]
}

func (r *linkRegion) amount(amounts []float64, rank uint32) float64 {
	if !r.readsAmounts {
		return 0
	}
	return valueAt(amounts, rank)
}

// stepBackward admits the links that may precede those of the last level, and whose tails may be within
// slack links of the start. With noted, the forward search has noted all such links.
func (r *linkRegion) stepBackward(slack uint32, noted bool) {
	heads := r.behind.advance()
	depth := r.behind.depth
	if !noted && slack > r.ahead.depth {
		slack = flat.None // the forward search cannot tell yet
	}
	for _, head := range heads {
		if noted && r.vertices[head].entering == 0 {
			continue
		}
		times := r.before(r.timesAt(r.vertices[head].leaving, depth-1))
		for phase := range times {
			if r.rules.Ratio == nil { // otherwise a link that has been seen may have failed for its amount
				times[phase] = unseen(times[phase], &r.vertices[head].seenIn[phase])
			}
			times[phase] = times[phase].and(r.phases[phase])
			if !noted && !times[phase].empty() {
				r.admitFromList(head, times[phase], phase == 1, slack)
			}
		}
		for i := r.vertices[head].entering; noted && i != 0; i = r.links[i].next {
			l := &r.links[i]
			r.worker.workLeft -= 8
			if l.depth-1 <= slack && times[flat.Bit(l.wrapped)].has(l.time) && r.precedesFirst(l, head) {
				r.admit(l.other, head, l)
			}
		}
	}
}

func (r *linkRegion) admitFromList(head uint32, times timeRange, wrapped bool, slack uint32) {
	list, amounts := r.list(r.vertices[head].global, false, times)
	for _, n := range r.sift(list, times.until, slack != flat.None) {
		a := &list[n]
		mark := r.local[a.other]
		if mark == avoided {
			continue
		}
		tail := mark - 1
		if mark != 0 && (tail == simple.HomeLocal || tail == head || r.isFarEnd(tail) || r.vertices[tail].fromStart > slack) {
			continue
		}
		l := regionLink{time: a.time, amount: r.amount(amounts, a.rank), wrapped: wrapped}
		if !r.precedesFirst(&l, head) {
			continue
		}
		if mark == 0 {
			tail = r.addVertex(a.other)
		}
		r.admit(tail, head, &l)
	}
}

// precedesFirst reports whether a link into a vertex may precede one of the last level, and none of an
// earlier level, at which it would have been admitted. Without a ratio its time has shown that.
func (r *linkRegion) precedesFirst(l *regionLink, head uint32) bool {
	return r.rules.Ratio == nil || r.leastDepthAfter(l, head) == r.behind.depth-1
}

func (r *linkRegion) leastDepthAfter(l *regionLink, head uint32) uint32 {
	least := flat.None
	for i := r.vertices[head].leaving; i != 0; i = r.links[i].next {
		if next := &r.links[i]; next.depth < least && r.mayFollow(l, next) {
			least = next.depth
		}
	}
	return least
}

func (r *linkRegion) admit(tail, head uint32, l *regionLink) {
	if head == simple.HomeLocal && r.worker.undirected && !r.mayLeadHome(tail) {
		return
	}
	v, depth := &r.vertices[tail], r.behind.depth
	if v.toHome == flat.None {
		r.admitted++
		v.toHome, v.order = depth, r.admitted
	}
	if tail != simple.StartLocal && (v.leaving == 0 || r.links[v.leaving].depth != depth) {
		r.behind.vertices = append(r.behind.vertices, tail)
	}
	r.addLink(&v.leaving, l.time, l.amount, l.wrapped, head, depth)
}
