package multi

import (
	"cmp"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// linkDFS searches a region of links depth first. It steps from pair to pair, and carries the live
// links of the last pair: those in which a path from the pivot can end, each with the number of such
// paths. Say the live links have the times 3 and 6, with 2 and 5 paths. If times must rise, the next
// pair's links at 2, 4 and 7 get 0, 2 and 7 paths. So a step costs a pass over two short lists, however
// many choices it stands for.
//
// A link's depth is a barrier: no way home that starts with the link, and avoids the stack, has fewer links.
// That holds for any path, since what may follow a link depends only on the link. After a fruitless visit, the
// depth of each live link rises above the number of links that were left. Three things keep this true.
//
//   - A step that is refused for the sake of the whole path, by checkCourse, counts as fruitful.
//   - A stacked vertex x that stood in the way is an obstacle. If its own visit was fruitful, the barriers raised
//     during it are taken back. If not, they stay: x's live links were earlier than any that reached it again, so
//     they could have taken each way home through x, and with more links left. Amounts have no such order, so
//     under a ratio the barriers are always taken back.
//   - If no path of the region can be too long, a barrier says that there is no way at all. It must then rest on
//     obstacles alone, so no step is refused for its distance. Such a refusal would be right, but only because
//     the stack blocks every way on, and it would not tell which vertices do.
type linkDFS struct {
	states  []linkState // by the region's vertices
	windows []timeRange // likewise, for a window without the chronological rule
	needed  []uint32    // required vertices, but for home and the start

	pairs  []regionPair
	sorted []regionLink // the links of the pairs
	frames []linkFrame
	path   []uint32 // in the graph's numbers, from home
	live   []liveLink
	raised []raisedLink

	isUnbounded bool // no path of the region is too long
}

type linkState struct {
	firstPair, endPair uint32
	grouped            bool // the vertex's pairs have been made
	stacked, obstacle  bool
	ruledOut           bool
}

// regionPair is the links from a vertex to one head: those before the fall, then the wrapped ones, each
// in order of time.
type regionPair struct {
	head, toHome        uint32
	first, wrapped, end uint32   // in sorted
	latest              [2]int64 // in each phase
}

type liveLink struct {
	time  int64
	paths uint64
	link  uint32 // in sorted
}

// linkFrame is a vertex on the stack.
type linkFrame struct {
	vertex                       uint32
	nextPair, endPair            uint32
	firstLive, wrappedLive, ends uint32   // the links into it, in live
	earliest                     [2]int64 // in each phase, of a link that may follow
	openings                     timeRange
	raised                       int
	fruitful                     bool
}

type raisedLink struct{ link, was uint32 }

func (s *pivotSearcher) searchRegion() {
	pivot := &s.pivot[0]
	s.pairs, s.raised = s.pairs[:0], s.raised[:0]
	s.sorted = append(s.sorted[:0], regionLink{time: pivot.Time, amount: pivot.Amount})
	s.live = append(s.live[:0], liveLink{pivot.Time, 1, 0})
	s.path = append(s.path[:0], pivot.From)
	s.frames, s.isUnbounded = s.frames[:0], s.MaxLength > int(s.admitted)
	s.push(simple.StartLocal, 0, 1, anyTime)
	for len(s.frames) > 0 && (s.workLeft > 0 || s.goOn()) {
		if f := &s.frames[len(s.frames)-1]; !s.step(f) {
			s.pop(f)
		}
	}
}

// push stacks a vertex whose live links are the last in live, from first on.
func (s *pivotSearcher) push(v, first, wrapped uint32, openings timeRange) {
	state := &s.states[v]
	if !state.grouped {
		s.groupPairs(v)
	}
	state.stacked = true
	s.frames = slices.Grow(s.frames, 1)[:len(s.frames)+1]
	f := &s.frames[len(s.frames)-1]
	f.vertex, f.nextPair, f.endPair = v, state.firstPair, state.endPair
	f.firstLive, f.wrappedLive, f.ends = first, wrapped, uint32(len(s.live))
	f.openings, f.raised, f.fruitful = openings, len(s.raised), false
	f.earliest = [2]int64{math.MinInt64, math.MinInt64}
	if s.Chronological {
		f.earliest = [2]int64{math.MaxInt64, math.MaxInt64}
		if first < wrapped {
			f.earliest[0] = s.live[first].time
			f.earliest[1], _ = s.around(f.earliest[0])
		}
		if wrapped < f.ends {
			f.earliest[1] = min(f.earliest[1], s.live[wrapped].time)
		}
	}
	s.path = append(s.path, s.vertices[v].global)
}

// groupPairs sorts the admitted links of a vertex into pairs, with the heads nearest home first.
func (s *pivotSearcher) groupPairs(v uint32) {
	first := len(s.sorted)
	for i := s.vertices[v].leaving; i != 0; i = s.links[i].next {
		if l := s.links[i]; !s.states[l.other].ruledOut {
			l.next = 2*s.vertices[l.other].order + uint32(flat.Bit(l.wrapped)) // from here on, the key to sort by
			s.sorted = append(s.sorted, l)
		}
	}
	slices.Reverse(s.sorted[first:]) // which leaves them nearly sorted
	sortRegionLinks(s.sorted[first:])
	state := &s.states[v]
	state.grouped, state.firstPair = true, uint32(len(s.pairs))
	for i := uint32(first); int(i) < len(s.sorted); i++ {
		l := &s.sorted[i]
		if int(i) == first || l.other != s.sorted[i-1].other {
			s.pairs = append(s.pairs, regionPair{l.other, s.vertices[l.other].toHome, i, i, i, [2]int64{math.MinInt64, math.MinInt64}})
		}
		p := &s.pairs[len(s.pairs)-1]
		p.wrapped += uint32(flat.Bit(!l.wrapped))
		p.end++
		p.latest[flat.Bit(l.wrapped)] = l.time
	}
	state.endPair = uint32(len(s.pairs))
	s.workLeft -= 32 * (len(s.sorted) - first)
}

func sortRegionLinks(links []regionLink) {
	const short = 32
	if len(links) > short {
		slices.SortFunc(links, func(a, b regionLink) int {
			if a.next != b.next {
				return cmp.Compare(a.next, b.next)
			}
			return cmp.Compare(a.time, b.time)
		})
		return
	}
	for i := 1; i < len(links); i++ {
		for j := i; j > 0 && (links[j].next < links[j-1].next || (links[j].next == links[j-1].next && links[j].time < links[j-1].time)); j-- {
			links[j], links[j-1] = links[j-1], links[j]
		}
	}
}

// reach returns the greatest depth of a link that may leave the top of the stack.
func (s *pivotSearcher) reach() uint32 {
	if s.isUnbounded {
		return flat.None - 1
	}
	return uint32(s.MaxLength - len(s.frames))
}

// step closes the rings at the top of the stack, and stacks the next vertex that may lead home. It
// reports whether there was one.
func (s *pivotSearcher) step(f *linkFrame) bool {
	left := uint32(s.MaxLength - len(s.frames)) // links that may still come
	reach := s.reach()
	s.workLeft -= 32
	for f.nextPair < f.endPair {
		p := &s.pairs[f.nextPair]
		f.nextPair++
		if p.toHome >= reach { // and so are the later heads
			return false
		}
		if s.isClosing(p.head) {
			f.fruitful = true
			s.closeRing(s.live[f.firstLive:f.ends])
			continue
		}
		if p.latest[0] < f.earliest[0] && p.latest[1] < f.earliest[1] { // too early, whatever is on the stack
			continue
		}
		if state := &s.states[p.head]; state.stacked {
			state.obstacle = true
			continue
		}
		s.live = s.live[:f.ends]
		wrapped := s.extend(f, p, reach)
		if int(f.ends) == len(s.live) {
			continue
		}
		openings := anyTime
		if s.windows != nil || len(s.needed) > 0 || s.totals != nil || s.chords != nil {
			var onCourse bool
			openings, onCourse = s.checkCourse(f, p.head, left)
			if !onCourse {
				f.fruitful = true // turned away for this path alone, so no barrier may rest on it
				continue
			}
		}
		if p.head != simple.HomeLocal {
			s.push(p.head, f.ends, wrapped, openings)
			return true
		}
		f.fruitful = true
		s.closeRing(s.live[f.ends:])
	}
	return false
}

// extend appends the live links of a pair, and returns where the wrapped ones start.
func (s *pivotSearcher) extend(f *linkFrame, p *regionPair, reach uint32) (wrapped uint32) {
	if !s.Chronological || s.Ratio != nil {
		return s.extendPairwise(f, p, reach)
	}
	live, sorted := s.live, s.sorted
	before, after := live[f.firstLive:f.wrappedLive], live[f.wrappedLive:f.ends]
	ties, window := s.AllowTies, s.window()
	var paths uint64
	counted := 0
	for i := p.first; i < p.wrapped && len(before) > 0; i++ {
		l := &sorted[i]
		for ; counted < len(before) && (before[counted].time < l.time || (ties && before[counted].time == l.time)); counted++ {
			paths = plus(paths, before[counted].paths)
		}
		if paths > 0 && l.depth <= reach {
			live = append(live, liveLink{l.time, paths, i})
		}
	}
	wrapped, paths = uint32(len(live)), 0
	for i := p.wrapped; i < p.end; i++ {
		l := &sorted[i]
		for ; len(before) > 0 && uint64(before[0].time-l.time) <= window; before = before[1:] {
			paths = plus(paths, before[0].paths)
		}
		for ; len(after) > 0 && (after[0].time < l.time || (ties && after[0].time == l.time)); after = after[1:] {
			paths = plus(paths, after[0].paths)
		}
		if paths > 0 && l.depth <= reach {
			live = append(live, liveLink{l.time, paths, i})
		}
	}
	s.live = live
	return wrapped
}

// extendPairwise is extend for rules that running sums cannot serve.
func (s *pivotSearcher) extendPairwise(f *linkFrame, p *regionPair, reach uint32) (wrapped uint32) {
	wrapped = f.ends
	var paths uint64
	for i := p.first; i < p.end && !s.stop.Load(); i++ {
		next := &s.sorted[i]
		if next.depth > reach {
			continue
		}
		if s.Ratio != nil || paths == 0 { // without a ratio, every link follows every other
			paths = 0
			for _, l := range s.live[f.firstLive:f.ends] {
				if s.mayFollow(&s.sorted[l.link], next) {
					paths = plus(paths, l.paths)
				}
			}
			s.workLeft -= 4 * int(f.ends-f.firstLive)
		}
		if paths > 0 {
			s.live = append(s.live, liveLink{next.time, paths, i})
			wrapped += uint32(flat.Bit(!next.wrapped))
		}
	}
	return wrapped
}

// checkCourse applies what depends on the whole path to a step whose live links have just been
// appended: totals, chords, the required vertices, and a window without the chronological rule.
func (s *pivotSearcher) checkCourse(f *linkFrame, head, left uint32) (openings timeRange, onCourse bool) {
	if s.totals != nil && !s.totalsOnCourse(f, head, left) {
		return noTime, false
	}
	if s.chords != nil && head != simple.HomeLocal && s.chords.barsStep(s.path, s.vertices[head].global) {
		return noTime, false
	}
	missing := uint32(0)
	for _, v := range s.needed {
		if v != head && !s.states[v].stacked {
			missing++ // it takes this link, at least one to get there, and its way home
			if head == simple.HomeLocal || s.vertices[v].toHome+1 >= left {
				return noTime, false
			}
		}
	}
	if s.windows == nil {
		return anyTime, missing < left
	}
	openings = noTime // each choice's window opens within the ranges of its link, of the path before and of the way home
	for _, l := range s.live[f.ends:] {
		if common := s.openings(l.time).and(f.openings).and(s.windows[head]); !common.empty() {
			openings = openings.span(common)
		}
	}
	return openings, missing < left && !openings.empty()
}

// closeRing offers the ring on the stack, whose last links are given.
func (s *pivotSearcher) closeRing(last []liveLink) {
	// With ties, totals or a mere window, the paths only bound the choices from above. So they do where a time
	// lies at the very end of the scale.
	var choices uint64
	time := s.pivot[0].Time
	isCounted := s.ring.solver.given.Within(ruleChronological | ruleAllowTies | ruleWindow | ruleRatio | ruleSame | ruleEnds)
	if isCounted && s.windows == nil && s.Goal == nil && (!s.Chronological || (!s.AllowTies && time != math.MinInt64 && time != math.MaxInt64)) {
		for _, l := range last {
			choices = plus(choices, l.paths)
		}
	}
	s.offer(s.path, choices)
}

func (s *pivotSearcher) pop(f *linkFrame) {
	state := &s.states[f.vertex]
	if state.obstacle && (f.fruitful || s.Ratio != nil) {
		for _, r := range slices.Backward(s.raised[f.raised:]) {
			s.sorted[r.link].depth = r.was
		}
		s.raised = s.raised[:f.raised]
	}
	state.stacked, state.obstacle = false, false
	s.frames = s.frames[:len(s.frames)-1]
	s.path = s.path[:len(s.path)-1]
	if f.fruitful && len(s.frames) > 0 {
		s.frames[len(s.frames)-1].fruitful = true
		return
	}
	barrier := s.reach() + 1
	for _, l := range s.live[f.firstLive:f.ends] {
		s.raised = append(s.raised, raisedLink{l.link, s.sorted[l.link].depth})
		s.sorted[l.link].depth = barrier
	}
}
