package multi

import (
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// A search from pivots prunes by a sum, a product or a goal in two ways. Before it explores the region,
// the bound limits the amount that any one link may have. Then passes backward over the region give each
// vertex the range of the totals of its walks home, by the number of links left. A step is taken only if
// that range, joined to the range of the path so far, can meet the bound. Walks include all paths, so
// this loses no cycle.

const (
	// mostLevels bounds the passes whose ranges are kept apart. The last level then serves for all more links.
	mostLevels = 32
	// mostPassWork bounds the links that further passes look at. An end of a range that is still moving then is
	// bounded by each vertex's greatest or least link.
	mostPassWork = 1 << 20
)

// regionTotal is a bound as it is applied to one region.
type regionTotal struct {
	bound
	home    [][]Range // by links left and by vertex; the last level also serves for more
	path    []Range   // by depth of the stack
	largest float64   // amount, in size, if the measure is a sum
}

// aimAt limits the amounts and the times of the links that can share a wanted cycle with a pivot, and
// reports whether there may be any. A cycle's least amount is at most that of each link, and its span is a window.
// The bar only rises, so what was out of reach stays so.
func (s *pivotSearcher) aimAt(pivot *Link) bool {
	s.amounts = anyNumber
	for i := range s.totals {
		t := &s.totals[i]
		switch wanted := t.wanted(); {
		case t.measure == MinAmount && t.rulesOut(Range{math.Inf(-1), pivot.Amount}, 0, 0):
			return false
		case t.measure == MinAmount && !t.goal.Lowest && t.goal.onlyTies(point(wanted.Low)):
			s.amounts.Low = max(s.amounts.Low, math.Nextafter(wanted.Low, math.Inf(1)))
		case t.measure == MinAmount:
			s.amounts.Low = max(s.amounts.Low, wanted.Low)
		case t.measure == Sum && s.whole != nil:
			all, others := s.whole.amountRange(), float64(s.MaxLength-2)
			scale := (others + 2) * max(-all.Low, all.High)
			if scale > math.MaxFloat64/4 { // a part of a sum may overflow
				continue
			}
			// Besides the pivot and the link, a cycle has from none to so many others.
			slack := float64(s.MaxLength+2) * 0x1p-43 * scale
			s.amounts.Low = max(s.amounts.Low, wanted.Low-pivot.Amount-max(0, others*all.High)-slack)
			s.amounts.High = min(s.amounts.High, wanted.High-pivot.Amount-min(0, others*all.Low)+slack)
			if s.amounts.High < all.Low || s.amounts.Low > all.High {
				return false
			}
		}
	}
	if s.Goal == nil {
		return true
	}
	if longest, isBounded := s.Goal.longestSpan(); isBounded {
		s.narrowWindow = int64(min(uint64(longest), s.window()))
		s.Window = &s.narrowWindow // the worker has its own copy of the plan
	}
	return s.Goal.Measure != Span || !s.Goal.onlyTies(Range{0, math.Inf(1)})
}

// findTotals makes the passes, and reports whether the pivot can be part of a wanted cycle.
func (s *pivotSearcher) findTotals() bool {
	if g := s.Goal; g != nil && g.Measure == Span && !g.Lowest { // no cycle spans more than its region
		times := noTime
		for _, l := range s.links[1:] {
			times = times.span(timeRange{l.time, l.time})
		}
		if widest := float64(min(uint64(times.until-times.since), s.window())); widest < g.wanted().Low || g.onlyTies(point(widest)) {
			return false
		}
	}
	for i := range s.totals {
		t := &s.totals[i]
		s.passBackward(t)
		t.path = append(t.path[:0], point(s.pivot[0].Amount))
		if !s.mayFinish(t, t.path[0], simple.StartLocal, s.MaxLength-1) {
			return false
		}
	}
	return true
}

func (s *pivotSearcher) passBackward(t *regionTotal) {
	longest := min(s.MaxLength-1, int(s.admitted))
	t.home = slices.Grow(t.home[:0], mostLevels+2)[:1]
	t.home[0] = flat.Resized(t.home[0], len(s.vertices))
	for v := range t.home[0] {
		t.home[0][v] = noNumber
	}
	t.home[0][simple.HomeLocal] = point(t.measure.identity())
	t.largest = 0
	for i := 1; i < len(s.links) && t.measure == Sum; i++ {
		t.largest = max(t.largest, math.Abs(s.links[i].amount))
	}
	// Where times matter, a vertex can be farther from home than one beyond its neighbors. So a pass that moves
	// nothing is the last only once every vertex has taken part.
	farthest := 0
	for v := range s.vertices {
		if toHome := s.vertices[v].toHome; toHome != flat.None {
			farthest = max(farthest, int(toHome))
		}
	}
	lowMoves, highMoves := true, true
	for left := 1; left <= longest && (lowMoves || highMoves) && !s.stop.Load(); left++ {
		level := min(left, mostLevels+1)
		if left == level {
			t.home = t.home[:level+1]
			t.home[level] = append(t.home[level][:0], t.home[level-1]...)
		}
		if left > mostLevels && (left-mostLevels)*len(s.links) > mostPassWork {
			s.openEnds(t, lowMoves || t.measure == Product, highMoves || t.measure == Product)
			return
		}
		lowMoves, highMoves = s.pass(t.measure, t.home[level], t.home[min(left-1, level)], uint32(left))
		if left < farthest {
			lowMoves, highMoves = true, true
		}
	}
}

// pass widens the ranges by one more link, and reports which of their ends have moved. The two may be
// one, and then it may widen them by more.
func (s *pivotSearcher) pass(m Measure, wider, ranges []Range, left uint32) (lowMoves, highMoves bool) {
	for v := simple.StartLocal; int(v) < len(s.vertices); v++ {
		if s.vertices[v].toHome > left {
			continue
		}
		total := ranges[v]
		for i := s.vertices[v].leaving; i != 0; i = s.links[i].next {
			switch l := &s.links[i]; {
			case s.isClosing(l.other):
				total = total.hull(ranges[l.other])
			case !ranges[l.other].empty():
				total = total.hull(m.join(point(l.amount), ranges[l.other]))
			}
		}
		lowMoves = lowMoves || total.Low != ranges[v].Low
		highMoves = highMoves || total.High != ranges[v].High
		wider[v] = total
	}
	s.workLeft -= 8 * len(s.links)
	return lowMoves, highMoves
}

// openEnds moves ends of the last level to what any path can come to. That leaves each vertex at most once.
func (s *pivotSearcher) openEnds(t *regionTotal, low, high bool) {
	nothing := point(t.measure.identity())
	anyPath := nothing
	for v := simple.StartLocal; int(v) < len(s.vertices); v++ {
		step := nothing
		for i := s.vertices[v].leaving; i != 0; i = s.links[i].next {
			step = step.hull(point(s.links[i].amount))
		}
		anyPath = t.measure.join(anyPath, step)
	}
	ranges := t.home[len(t.home)-1]
	for v := simple.StartLocal; int(v) < len(ranges); v++ {
		isUnreached := ranges[v].empty()
		if low || isUnreached {
			ranges[v].Low = anyPath.Low
		}
		if high || isUnreached {
			ranges[v].High = anyPath.High
		}
	}
}

// mayFinish reports whether a path to a vertex can get home with a wanted total.
func (s *pivotSearcher) mayFinish(t *regionTotal, path Range, v uint32, left int) bool {
	rest, links := t.home[min(left, len(t.home)-1)][v], min(s.MaxLength, int(s.admitted)+1)
	return !rest.empty() && !t.rulesOut(t.measure.join(path, rest), links, float64(links)*t.largest)
}

// totalsOnCourse takes in the step whose live links have just been appended.
func (s *pivotSearcher) totalsOnCourse(f *linkFrame, head, left uint32) bool {
	amounts := noNumber
	for _, l := range s.live[f.ends:] {
		amounts = amounts.hull(point(s.sorted[l.link].amount))
	}
	depth := len(s.frames)
	for i := range s.totals {
		t := &s.totals[i]
		t.path = append(t.path[:depth], t.measure.join(t.path[depth-1], amounts))
		if !s.mayFinish(t, t.path[depth], head, int(left)-1) {
			return false
		}
	}
	return true
}
