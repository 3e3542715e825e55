package multi

import (
	"slices"
	"sync/atomic"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// A wrong barrier seldom costs a cycle, so results alone hide it. The audit looks at a search from pivots before each
// of its moves. The search has no hook for that: the audit leaves it no work, and so it reports each time.
//
//   - The region must hold each link of each wanted cycle, with a distance, a window and totals that let it pass.
//   - No step may be refused, and no link dropped, that a wanted cycle takes.
//   - Each barrier must be true, whether or not it is ever met.
type audit struct {
	*pivotSearcher
	t     *testing.T
	q     question
	ranks map[int64]uint32 // by serial, in a whole graph

	hasBegun bool
	ahead    []reading // of the pivot, which the search has not yet reached
	height   int       // of the stack at the last look
}

func runAudit(t *testing.T, q question) {
	t.Helper()
	p, err := newLinkPlan(t.Context(), q.source, q.search)
	if err != nil {
		t.Fatalf("%v\n%v", err, q)
	}
	if p.Hopeless(q.vertices) {
		return
	}
	a, units := &audit{t: t, q: q}, len(p.pivots)
	if g := p.whole; g != nil {
		p.sparse, units, a.ranks = g.meanDegree <= p.tuning.longListsFrom, len(g.out.arcs), map[int64]uint32{}
		for _, arc := range g.out.arcs {
			a.ranks[valueAt(g.serials, arc.rank)] = arc.rank
		}
	}
	w := &linkWorker{linkPlan: p, stop: new(atomic.Bool), handOn: a.look, output: RingOutput{Visit: func(*Ring) bool { return true }}}
	p.bundles = nil
	a.pivotSearcher = newPivotSearcher(w).(*pivotSearcher)
	for unit := range units {
		w.workLeft, a.hasBegun = 0, false
		a.search(unit)
		if !a.hasBegun {
			a.ahead = a.readingsOfPivot()
		}
		if len(a.ahead) > 0 {
			a.fail("a cycle was never reached", a.ahead[0])
		}
	}
	a.release()
}

func (a *audit) fail(what string, detail any) {
	a.t.Fatalf("%s: %+v\npivot %v, path %v\n%v", what, detail, a.pivot, a.path, a.q)
}

func (a *audit) look(any) bool {
	a.workLeft = 0
	if !a.hasBegun {
		a.hasBegun, a.ahead, a.height = true, a.readingsOfPivot(), 0
		for _, r := range a.ahead {
			a.checkRegion(r)
		}
	}
	a.ahead = slices.DeleteFunc(a.ahead, a.isReached)
	if len(a.frames) < a.height { // a longer stack only blocks more
		a.checkBarriers()
	}
	a.height = len(a.frames)
	return true
}

// readingsOfPivot returns the cycles that the depth-first search owes, as it sees them: from the pivot on.
func (a *audit) readingsOfPivot() (own []reading) {
	pivot := a.pivot[0]
	for _, r := range a.q.answer {
		at := slices.IndexFunc(r.links, func(l Link) bool { return l.Serial == pivot.Serial })
		if at < 0 {
			continue
		}
		if a.Ends == nil {
			r = reading{slices.Concat(r.links[at:], r.links[:at]), slices.Concat(r.vertices[at:], r.vertices[:at])}
		}
		if a.backward {
			r = reading{slices.Clone(r.links), slices.Clone(r.vertices)}
			Mirror(r.links)
			slices.Reverse(r.vertices)
			for i := range r.links {
				r.links[i].Time = ^r.links[i].Time
			}
		}
		isOfAnother := r.links[0] != pivot || slices.ContainsFunc(r.vertices, a.avoids) || (a.symmetric() && a.isSecondary(r.vertices)) ||
			slices.ContainsFunc(r.links, func(l Link) bool { return a.ranks[l.Serial] < a.ranks[pivot.Serial] })
		isOfferedApart := len(r.links) == 1 || (a.undirected && len(r.links) == 2)
		if !isOfAnother && !isOfferedApart {
			own = append(own, r)
		}
	}
	return own
}

func (a *audit) isSame(l *regionLink, link Link) bool {
	return a.vertices[l.other].global == link.To && l.time == link.Time && (!a.readsAmounts || l.amount == link.Amount)
}

func (a *audit) checkRegion(r reading) {
	for i := 1; i < len(r.links); i++ {
		link, left := r.links[i], len(r.vertices)-i
		if a.local[link.From] == 0 || a.states[a.local[link.From]-1].ruledOut {
			a.fail("a vertex was dropped", r)
		}
		v := a.local[link.From] - 1
		at := a.vertices[v].leaving
		for at != 0 && (!a.isSame(&a.links[at], link) || int(a.links[at].depth) > left) {
			at = a.links[at].next
		}
		if at == 0 || int(a.vertices[v].toHome) > left {
			a.fail("a link was dropped, or is taken to be too far from home", r)
		}
		if earliest := slices.MinFunc(r.links, byTime).Time; a.windows != nil && !a.windows[v].has(earliest) {
			a.fail("a window is too narrow", r)
		}
		for _, t := range a.totals {
			rest, total := t.home[min(left, len(t.home)-1)][v], plainMeasure(t.measure, r.links[i:])
			if point(total).rulesOut(rest, len(r.links), 0) {
				a.fail("a range of totals is too narrow", r)
			}
		}
	}
}

// isReached reports whether all of a cycle is on the stack. If not, the search must still have it before it.
func (a *audit) isReached(r reading) bool {
	for i := range a.frames {
		f := &a.frames[i]
		if i > 0 && !slices.ContainsFunc(a.live[f.firstLive:f.ends], func(l liveLink) bool { return a.isSame(&a.sorted[l.link], r.links[i]) }) {
			a.fail("a link was refused", r)
		}
		if i+2 == len(r.vertices) {
			return true
		}
		next := r.vertices[i+2]
		if i+2 < len(a.path) && a.path[i+2] == next {
			continue
		}
		if !slices.ContainsFunc(a.pairs[f.nextPair:f.endPair], func(p regionPair) bool { return a.vertices[p.head].global == next }) {
			a.fail("a step was refused", r)
		}
		break
	}
	return false
}

func (a *audit) checkBarriers() {
	blocked := make([]bool, len(a.vertices))
	for _, f := range a.frames {
		blocked[f.vertex] = true
	}
	for tail, state := range a.states {
		for _, p := range a.pairs[state.firstPair:state.endPair] {
			for i := p.first; i < p.end; i++ {
				was := blocked[tail]
				blocked[tail] = true
				if l := &a.sorted[i]; l.depth > p.toHome+1 && a.leadsHome(l, l.depth-1, blocked) {
					a.fail("a barrier is false", *l)
				}
				blocked[tail] = was
			}
		}
	}
}

// leadsHome is a plain search for a way home of at most so many links that starts with one.
func (a *audit) leadsHome(l *regionLink, links uint32, blocked []bool) bool {
	if links == 0 || l.other == simple.HomeLocal {
		return links > 0
	}
	if blocked[l.other] || a.states[l.other].ruledOut {
		return false
	}
	blocked[l.other] = true
	i := a.vertices[l.other].leaving
	for i != 0 && (!a.mayFollow(l, &a.links[i]) || !a.leadsHome(&a.links[i], links-1, blocked)) {
		i = a.links[i].next
	}
	blocked[l.other] = false
	return i != 0
}
