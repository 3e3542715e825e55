package cycles

import (
	"math"
	"slices"
)

// linkRegion is the links that lie on a short walk from the start back home which obeys the rules. If
// no walk obeys them, no cycle does, and unlike cycles walks can be found in polynomial time.
//
// A chronological cycle need not begin at the pivot. Its times rise from the pivot to the latest link,
// fall once to the earliest, and rise again to the pivot. Links after that fall are called wrapped. The
// window is then a rule on one step like any other: the fall may be no deeper than it. With the pivot
// at 10 and a window of 6, the times 12, 14 can go on with the wrapped 8 or 9, but not with 7.
//
// Two breadth-first searches find the region, and the one with the cheaper next level grows. The
// backward one admits each link that may precede a link admitted before, which makes its depth the
// fewest links home. The forward one only notes the links that it passes, by their times alone. Once
// the two meet, the backward one goes on along the noted links in place of the graph's lists.
type linkRegion struct {
	worker *linkWorker
	rules  *Rules
	// local holds one more than each vertex's number in the region, or zero, or avoided.
	local    []uint32
	vertices []linkVertex
	links    []regionLink // the first is unused, so that zero ends a list
	inUse    bool         // local is not clean

	homesAvoided int // the first so many of the search's homes are marked as avoided

	leastRank    uint32
	label        uint32 // of the pivot
	amounts      Range  // that a link may have
	readsAmounts bool
	// phases holds the range of times of the links before and after the fall. Without the
	// chronological rule all links count as before it.
	phases        [2]timeRange
	ahead, behind frontier
	admitted      uint32 // vertices that the backward search has reached

	sifted    []uint32
	listsLeft int // for a probe

	// A source that is not in memory has its lists converted here.
	arcs       []arc
	arcAmounts []float64
}

const avoided = math.MaxUint32

// timeRange is the times from since to until, both included.
type timeRange struct{ since, until int64 }

var (
	noTime  = timeRange{math.MaxInt64, math.MinInt64}
	anyTime = timeRange{math.MinInt64, math.MaxInt64}
)

func (t timeRange) empty() bool         { return t.since > t.until }
func (t timeRange) has(time int64) bool { return t.since <= time && time <= t.until }
func (t timeRange) and(other timeRange) timeRange {
	return timeRange{max(t.since, other.since), min(t.until, other.until)}
}

// span returns the least range that holds both. Either may be noTime.
func (t timeRange) span(other timeRange) timeRange {
	return timeRange{min(t.since, other.since), max(t.until, other.until)}
}

type linkVertex struct {
	global uint32
	// entering and leaving start the lists of the noted links into the vertex, and of the admitted links
	// out of it. Each has its deepest links first.
	entering, leaving uint32
	fromStart, toHome uint32 // fewest links, or none
	order             uint32 // in which the backward search reached it
	// The times in each phase whose links out of and into the vertex each search has looked at.
	seenOut, seenIn [2]timeRange
}

// regionLink is a link in the list of one of its ends.
type regionLink struct {
	time    int64
	amount  float64
	other   uint32 // the other end
	next    uint32
	depth   uint32 // links from the start, or links home; this one included
	wrapped bool
}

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

func (r *linkRegion) attach(w *linkWorker) {
	r.worker, r.rules = w, &w.Rules
	if n := w.source.Vertices(); len(r.local) < n {
		r.local = make([]uint32, n+n/16)
	}
	for _, v := range w.Avoid {
		r.local[v] = avoided
	}
}

// detach reports whether the region can serve another search. It cannot after a visitor's panic.
func (r *linkRegion) detach() bool {
	for _, v := range r.worker.Avoid {
		r.local[v] = 0
	}
	r.avoidHomesBefore(0)
	r.worker, r.rules = nil, nil
	return !r.inUse
}

func (r *linkRegion) avoids(v uint32) bool {
	return len(r.worker.Avoid)+r.homesAvoided > 0 && r.local[v] == avoided
}

// avoidHomesBefore leaves out just the homes that are lower than one.
func (r *linkRegion) avoidHomesBefore(home uint32) {
	homes := r.worker.homes
	for ; r.homesAvoided < len(homes) && homes[r.homesAvoided] < home; r.homesAvoided++ {
		r.local[homes[r.homesAvoided]] = avoided
	}
	for ; r.homesAvoided > 0 && homes[r.homesAvoided-1] >= home; r.homesAvoided-- {
		r.local[homes[r.homesAvoided-1]] = 0
	}
}

// suits reports whether a link's label and amount let it share a cycle with the pivot.
func (r *linkRegion) suits(label uint32, amount float64) bool {
	return (!r.rules.Same || label == r.label) && !(amount < r.amounts.Low || amount > r.amounts.High)
}

// choosy reports whether suits can fail.
func (r *linkRegion) choosy() bool { return r.rules.Same || r.amounts != anyNumber }

// rankSuits is suits for an edge of a whole graph.
func (r *linkRegion) rankSuits(rank uint32) bool {
	g := r.worker.whole
	return r.suits(valueAt(g.labels, rank), valueAt(g.amounts, rank))
}

func (r *linkRegion) clear() {
	for i := range r.vertices {
		r.local[r.vertices[i].global] = 0
	}
	r.vertices, r.inUse = r.vertices[:0], false
}

// addVertex and addLink write fields in place. A literal would be put together and then copied, and
// the copy would wait for every write before it.
func (r *linkRegion) addVertex(global uint32) uint32 {
	r.vertices = append(r.vertices, unreached)
	r.vertices[len(r.vertices)-1].global = global
	r.local[global] = uint32(len(r.vertices))
	return uint32(len(r.vertices) - 1)
}

var unreached = linkVertex{fromStart: none, toHome: none, seenOut: [2]timeRange{noTime, noTime}, seenIn: [2]timeRange{noTime, noTime}}

// addLink puts a link at the front of a list.
func (r *linkRegion) addLink(list *uint32, time int64, amount float64, wrapped bool, other, depth uint32) {
	r.links = append(r.links, regionLink{})
	l := &r.links[len(r.links)-1]
	l.time, l.amount, l.wrapped = time, amount, wrapped
	l.other, l.next, l.depth = other, *list, depth
	*list = uint32(len(r.links) - 1)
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
	if r.worker.whole != nil && !r.mayClose(pivot) {
		return false
	}

	// The pivot is the first link that the forward search has noted, and that the backward one has admitted.
	r.inUse = true
	r.addVertex(pivot.From)
	r.addVertex(pivot.To)
	home, start := &r.vertices[homeLocal], &r.vertices[startLocal]
	home.toHome, start.fromStart = 0, 0
	r.links = append(r.links[:0], regionLink{})
	r.addLink(&start.entering, pivot.Time, pivot.Amount, false, homeLocal, 0)
	r.addLink(&home.leaving, pivot.Time, pivot.Amount, r.rules.Chronological, startLocal, 0)
	r.ahead.vertices, r.ahead.depth = append(r.ahead.vertices[:0], startLocal), 0
	r.behind.vertices, r.behind.depth = append(r.behind.vertices[:0], homeLocal), 0
	r.admitted = 0

	most := uint32(r.worker.MaxLength - 1)
	aheadCost, behindCost := -1, -1 // not yet known
	for r.behind.depth < most && len(r.behind.vertices) > 0 && !r.worker.stop.Load() {
		slack := most - r.behind.depth - 1 // the most links from the start to a tail of the next level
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
	return r.vertices[startLocal].toHome != none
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

// timesAt returns, for each phase, the range of the times of a list's links of one depth.
func (r *linkRegion) timesAt(list, depth uint32) (times [2]timeRange) {
	times = [2]timeRange{noTime, noTime}
	for i := list; i != 0 && r.rules.Chronological && r.links[i].depth >= depth; i = r.links[i].next {
		if l := &r.links[i]; l.depth == depth {
			t := &times[bit(l.wrapped)]
			t.since, t.until = min(t.since, l.time), max(t.until, l.time)
		}
	}
	return times
}

// after returns the times in each phase of the links that may follow one of some links.
func (r *linkRegion) after(links [2]timeRange) [2]timeRange {
	if !r.rules.Chronological {
		return [2]timeRange{anyTime, noTime}
	}
	times := [2]timeRange{noTime, noTime}
	if !links[1].empty() {
		times[1] = timeRange{shifted(links[1].since, r.rules.gap()), math.MaxInt64}
	}
	if !links[0].empty() {
		since, _ := r.rules.around(links[0].since)
		times[0] = timeRange{shifted(links[0].since, r.rules.gap()), math.MaxInt64}
		times[1] = timeRange{min(times[1].since, since), math.MaxInt64}
	}
	return times
}

// before returns the times in each phase of the links that may precede one of some links.
func (r *linkRegion) before(links [2]timeRange) [2]timeRange {
	if !r.rules.Chronological {
		return [2]timeRange{anyTime, noTime}
	}
	times := [2]timeRange{noTime, noTime}
	if !links[0].empty() {
		times[0] = timeRange{math.MinInt64, shifted(links[0].until, -r.rules.gap())}
	}
	if !links[1].empty() {
		_, until := r.rules.around(links[1].until)
		times[0] = timeRange{math.MinInt64, max(times[0].until, until)}
		times[1] = timeRange{math.MinInt64, shifted(links[1].until, -r.rules.gap())}
	}
	return times
}

// mayFollow applies all rules between one link and the next.
func (r *linkRegion) mayFollow(link, next *regionLink) bool {
	switch {
	case link.wrapped != next.wrapped:
		return next.wrapped && uint64(link.time-next.time) <= r.rules.window()
	case r.rules.Chronological && !r.rules.inOrder(link.time, next.time):
		return false
	}
	return r.rules.Ratio == nil || r.rules.Ratio.allows(link.amount, next.amount)
}

// unseen returns the times of a range that have not been seen, and notes them as seen. Both reach to
// the same end of time.
func unseen(wanted timeRange, seen *timeRange) timeRange {
	old := *seen
	*seen = old.span(wanted)
	switch {
	case old.empty() || wanted.empty():
		return wanted
	case wanted.since < old.since:
		return timeRange{wanted.since, old.since - 1}
	case wanted.until > old.until:
		return timeRange{old.until + 1, wanted.until}
	}
	return noTime
}

// stepForward notes the links that may follow those of the last level. At the last level of all, only
// those matter whose heads the backward search has reached.
func (r *linkRegion) stepForward(last bool) {
	tails := r.ahead.advance()
	depth := r.ahead.depth
	for _, tail := range tails {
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
		if head == startLocal || head == tail || (last && v.toHome == none) {
			continue
		}
		if head != homeLocal && (v.entering == 0 || r.links[v.entering].depth != depth) {
			r.ahead.vertices = append(r.ahead.vertices, head)
		}
		r.addLink(&v.entering, a.time, r.amount(amounts, a.rank), wrapped, tail, depth)
		v.fromStart = min(v.fromStart, depth)
	}
}

// sift returns the positions of the arcs up to a time that have a high enough rank, and if asked for,
// lead to a vertex of the region. Those tests are as good as random, so it makes them without a branch.
func (r *linkRegion) sift(list []arc, until int64, onlyKnown bool) []uint32 {
	r.sifted = resized(r.sifted, len(list))
	sifted, local, leastRank := r.sifted, r.local, r.leastRank
	n, kept := 0, 0
	if onlyKnown {
		for ; n < len(list) && list[n].time <= until; n++ {
			sifted[kept] = uint32(n)
			kept += bit(list[n].rank >= leastRank) & bit(local[list[n].other] != 0)
		}
	} else {
		for ; n < len(list) && list[n].time <= until; n++ {
			sifted[kept] = uint32(n)
			kept += bit(list[n].rank >= leastRank)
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
		slack = none // the forward search cannot tell yet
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
			if l.depth-1 <= slack && times[bit(l.wrapped)].has(l.time) && r.precedesFirst(l, head) {
				r.admit(l.other, head, l)
			}
		}
	}
}

func (r *linkRegion) admitFromList(head uint32, times timeRange, wrapped bool, slack uint32) {
	list, amounts := r.list(r.vertices[head].global, false, times)
	for _, n := range r.sift(list, times.until, slack != none) {
		a := &list[n]
		mark := r.local[a.other]
		if mark == avoided {
			continue
		}
		tail := mark - 1
		if mark != 0 && (tail == homeLocal || tail == head || r.vertices[tail].fromStart > slack) {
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
	least := none
	for i := r.vertices[head].leaving; i != 0; i = r.links[i].next {
		if next := &r.links[i]; next.depth < least && r.mayFollow(l, next) {
			least = next.depth
		}
	}
	return least
}

func (r *linkRegion) admit(tail, head uint32, l *regionLink) {
	v, depth := &r.vertices[tail], r.behind.depth
	if v.toHome == none {
		r.admitted++
		v.toHome, v.order = depth, r.admitted
	}
	if tail != startLocal && (v.leaving == 0 || r.links[v.leaving].depth != depth) {
		r.behind.vertices = append(r.behind.vertices, tail)
	}
	r.addLink(&v.leaving, l.time, l.amount, l.wrapped, head, depth)
}
