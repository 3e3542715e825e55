package multi

import (
	"fmt"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// A path is found as a ring from pivots. The pivot is its first link, and home its first vertex. No link of the graph
// may lead home. In their place each vertex at which a path may end gets a *closing link* in the region. That is a copy of
// the pivot, so no window or label turns it away, and the ratio and the totals pass over it.
//
// Where only the last vertex is given, or that has fewer links than the first, the search goes backward from it. It
// then sees every link reversed and every time negated, so that times still rise. Only the ring that it offers is
// the right way round.

// Ends is the first and the last vertex of paths. They differ, and one of them may be [Anywhere].
type Ends struct{ From, To uint32 }

// Anywhere stands for every vertex.
const Anywhere = math.MaxUint32

// isGap reports whether two links are the last and the first of a path.
func (r *Rules) isGap(link, next *Link) bool { return r.Ends != nil && link.To != next.From }

// choosePivotsOfPaths lists the links at the end from which the search goes.
func (p *linkPlan) choosePivotsOfPaths() error {
	from, to := p.Ends.From, p.Ends.To
	isVertex := func(v uint32) bool { return v == Anywhere || int(v) < p.source.Vertices() }
	if from == to || !isVertex(from) || !isVertex(to) || p.Chordless || p.ThroughLink != nil {
		return fmt.Errorf("%w: paths need two different Ends in the graph, and take neither Chordless nor ThroughLink", simple.ErrInvalid)
	}
	p.undirected = false // a path is one way round only
	p.backward = from == Anywhere || (to != Anywhere && len(p.source.Entering(to)) < len(p.source.Leaving(from)))
	var links []Link
	if p.backward {
		p.farEnd, links = from, p.source.Entering(to)
	} else {
		p.farEnd, links = to, p.source.Leaving(from)
	}
	p.pivots = slices.DeleteFunc(slices.Clone(links), func(l Link) bool { return l.From == l.To || !p.admits(&l) })
	p.reversedFrom = len(p.pivots)
	return nil
}

// searchPaths finds the paths that have a pivot.
func (s *pivotSearcher) searchPaths(unit int) {
	pivot := &s.pivot[0]
	*pivot = s.pivots[unit]
	s.endLink[0], s.firstLinks = *pivot, s.endLink[:]
	if s.backward {
		*pivot = pivot.Reversed()
		pivot.Time = ^pivot.Time
	}
	switch {
	case s.MaxLength < 2, s.avoids(pivot.From) || s.avoids(pivot.To) || (s.farEnd != Anywhere && s.avoids(s.farEnd)):
	case s.bundles != nil && s.searchBundle(unit, false):
	case pivot.To == s.farEnd || (s.farEnd == Anywhere && s.MaxLength == 2):
		s.findEarlier(unit, false)
		s.path = append(s.path[:0], pivot.From, pivot.To)
		s.offer(s.path, 0)
	case s.MaxLength > 2 && s.aimAt(pivot):
		if s.find(pivot, 0) && s.narrow() {
			s.findEarlier(unit, false)
			s.searchRegion()
		}
		s.clear()
	}
}

// admitClosingLinks is the first level of the backward search. Where paths may end anywhere, the forward search must
// first have found all those places.
func (r *linkRegion) admitClosingLinks(most uint32) {
	closing := r.links[r.vertices[simple.HomeLocal].leaving]
	r.behind.advance()
	if end := r.worker.farEnd; end != Anywhere {
		r.admit(r.addVertex(end), simple.HomeLocal, &closing)
		return
	}
	for r.ahead.depth < most-1 && len(r.ahead.vertices) > 0 && !r.worker.stop.Load() {
		r.stepForward(false)
	}
	for v := simple.StartLocal; int(v) < len(r.vertices); v++ {
		r.admit(v, simple.HomeLocal, &closing)
	}
}

// isClosing reports whether a link with the given head is a closing link.
func (r *linkRegion) isClosing(head uint32) bool {
	return r.rules.Ends != nil && head == simple.HomeLocal
}

// isFarEnd reports whether all paths end at a vertex of the region, so that none goes on from it.
func (r *linkRegion) isFarEnd(v uint32) bool {
	return r.rules.Ends != nil && r.vertices[v].global == r.worker.farEnd
}

// backwardList is list for a search that goes backward.
func (r *linkRegion) backwardList(v uint32, forward bool, times timeRange) ([]arc, []float64) {
	list, amounts := r.sourceList(v, !forward, timeRange{^times.until, ^times.since})
	slices.Reverse(list)
	for i := range list {
		list[i].time = ^list[i].time
	}
	return list, amounts
}

// asFound returns the vertices of a ring in the direction of their links.
func (s *pivotSearcher) asFound(vertices []uint32) []uint32 {
	if !s.backward {
		return vertices
	}
	s.turned = append(s.turned[:0], vertices...)
	slices.Reverse(s.turned)
	return s.turned
}

// solvePath is [Ring.solve] without the closing step.
func (r *Ring) solvePath(vertices []uint32) *solver {
	lists, pivotStep := r.lists[:len(vertices)-1], 0
	if r.pivotIsLast {
		pivotStep = len(lists) - 1
	}
	for i := range lists {
		if i == pivotStep && r.firstLinks != nil {
			lists[i] = r.firstLinks
		} else {
			lists[i] = r.linksOfStep(i, vertices[i], vertices[i+1])
		}
	}
	r.solver.lists = lists
	return &r.solver
}

// eachFromTheFirst is [Ring.Choices] for a path. The solver starts a choice wherever that suits it.
func (r *Ring) eachFromTheFirst(visit LinkVisitor) bool {
	return r.solve(r.Vertices).each(func(choice []Link) bool {
		first := slices.IndexFunc(choice, func(l Link) bool { return l.From == r.Vertices[0] })
		r.turned = append(append(r.turned[:0], choice[first:]...), choice[:first]...)
		return visit(r.turned)
	})
}
