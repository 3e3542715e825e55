package multi

import (
	"context"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// Meeting in the middle (ratio.go) can find rings in the order in which a sorted listing wants them, so that nothing is
// sorted or held back. The vertices are numbered in the wanted order, and each length gets a search of its own.
//
// A ring of some length is its root, which is its lowest vertex, a path of a fixed number of pairs, and a stored way home
// of the others. So it is found once. Roots rise, each step of the path takes its heads in rising order, and the ways that
// begin at one vertex are stored in order of their further vertices. So the rings come in order.
//
// That needs steps from pair to pair, where ratio.go takes links. A pair may follow another if one of its links may follow
// one of the other's. If both are single links, that is the ratio itself. Otherwise it lets too much pass, never too
// little, and the choices of a ring with parallel links are counted before it is handed on.

// orderedRules are those that a search in order can do.
const orderedRules = ruleRatio | ruleDistinct | ruleAdmit | simple.RuleAvoid

// OrderedSearch finds rings by rising length, and within a length in the order of their vertices, from the first of them on.
type OrderedSearch struct {
	plan  *linkPlan
	lists *orderedLists
}

// OrderedVisitor receives a ring, which is valid only during the call, and the number of its choices, which is not zero.
// It returns false to end the search.
type OrderedVisitor func(ring []uint32, choices uint64) bool

// NewOrderedSearch takes each vertex's place in the wanted order. It returns nil if the search is not one that can go in
// order within so many bytes, or if sorting its cycles is likely to be quicker.
func NewOrderedSearch(ctx context.Context, g *Multigraph, search LinkSearch, places []uint32, memory int64) (*OrderedSearch, error) {
	if !search.ruleSet().Within(orderedRules) || len(g.out.arcs) == 0 {
		return nil, nil
	}
	p, err := newLinkPlan(ctx, g, search)
	if err != nil || !p.canMeet() || !p.meetingPays() {
		return nil, err
	}
	g, isForced := p.whole, p.Force == schedule.MeetInTheMiddle
	if !p.fitsInOrder(memory) || (!isForced && !g.hasEvenDegrees()) {
		return nil, nil
	}
	ratio, longest, avoid := *p.Ratio, p.MaxLength, slices.Clone(p.Avoid)
	lists, err := cancellable.Run(ctx, len(g.out.arcs), func() *orderedLists {
		byAmount := g.ratioLists(ratio)
		if !isForced && !byAmount.areCyclesPlentiful(g.Vertices(), longest) {
			return nil
		}
		return newOrderedLists(g, byAmount.out, places, avoid)
	})
	if lists == nil || !lists.hasSmallPairs() {
		return nil, err
	}
	return &OrderedSearch{p, lists}, nil
}

// Encode is [EncodeRings] in order.
func (o *OrderedSearch) Encode(ctx context.Context, newEncoder func(*Output[byte]) OrderedVisitor, deliver func([]byte) bool) error {
	p, n := o.plan, len(o.lists.vertexAt)
	var mu sync.Mutex
	s := &schedule.Scheduler{Threads: p.Threads, Deliver: simple.Delivering(deliver), Progress: p.Progress}
	s.NewWorker = func(stop *atomic.Bool) schedule.Worker {
		mu.Lock()
		defer mu.Unlock()
		out, output := newOutput[byte]()
		w := &linkWorker{linkPlan: p, output: output, stop: stop}
		w.searcher = &orderedSearcher{
			linkWorker: w, orderedLists: o.lists, visit: newEncoder(out), onPath: make([]uint8, n), groups: make([]wayGroup, n),
		}
		return w
	}
	pairs := len(o.lists.pairs)
	s.Weigh = func(lo, hi int) (cost float64) { // each further link multiplies the work
		for length := lo / pairs; length*pairs < hi; length++ {
			cost += float64(min(hi, (length+1)*pairs)-max(lo, length*pairs)) * float64(int(1)<<(2*length))
		}
		return cost
	}
	return s.Run(ctx, max(1, p.MinLength)*pairs, (p.MaxLength+1)*pairs)
}

// orderedSearcher searches the rings of one length that start with one pair at a time.
type orderedSearcher struct {
	*linkWorker
	*orderedLists
	visit OrderedVisitor

	root           uint32
	length, walked int // pairs in a ring, and in its path
	ways, spare    []orderedWay
	begins         []uint32   // vertices at which ways begin
	groups         []wayGroup // by vertex
	onPath         []uint8    // by vertex: 1 if it is, the root aside

	ring   [longestMet + longestStored]uint32 // in the graph's numbers
	chosen [longestMet + longestStored]uint32 // the pairs that leave those vertices
	lasts  [longestOrderedList]uint8
	joints []joint
	_      flat.CacheLine
}

// orderedWay is a path to the root.
type orderedWay struct {
	closing      uint64                // the followers of its last pair
	vertices     [longestStored]uint32 // the root where there is none
	pairs        [longestStored]uint32
	firstBit     uint8 // of its first pair
	hasParallels bool
}

// wayGroup is the ways that begin at one vertex.
type wayGroup struct {
	positions               // in ways
	firsts, closings uint64 // the bits of all of them
}

// joint is the last pair of a path, and a way that completes it.
type joint struct{ pair, way uint32 }

// search takes a length and a first pair.
func (s *orderedSearcher) search(unit int) {
	length, first := unit/len(s.pairs), uint32(unit%len(s.pairs))
	root, head := s.tails[first], s.pairs[first].head
	if head < root || (head == root) != (length == 1) {
		return
	}
	s.ring[0] = s.vertexAt[root]
	if length == 1 {
		s.length, s.chosen[0] = 1, first
		s.offer(true)
		return
	}
	if root != s.root || length != s.length {
		s.root, s.length, s.walked = root, length, length-length/2
		s.storeWays()
	}
	switch {
	case len(s.ways) == 0:
	case s.walked == 1:
		s.chosen[0] = first
		s.join(first, 1, false)
	default:
		s.walk(0, first, false)
	}
}

// storeWays finds the root's ways home, by one pair more in each round. The shorter ways are taken in order, and
// grouping keeps that, so those which begin at one vertex are in order too.
func (s *orderedSearcher) storeWays() {
	root, stored := s.root, s.length-s.walked
	s.spare = s.spare[:0]
	for _, e := range s.entering[s.enteringStart[root]:s.enteringStart[root+1]] {
		if p := &s.pairs[e.pair]; e.tail > root {
			s.spare = append(s.spare, orderedWay{p.followers, [...]uint32{e.tail, root, root}, [longestStored]uint32{e.pair}, p.bit, p.hasParallels})
		}
	}
	s.groupWays(stored > 1)
	for length := 2; length <= stored; length++ {
		s.spare = s.spare[:0]
		for i := range s.ways {
			s.growWay(&s.ways[i])
		}
		s.groupWays(length < stored)
	}
	s.workLeft -= 64 * len(s.ways)
}

// growWay puts each pair that may precede a way before it, in spare. It takes the highest tails first.
func (s *orderedSearcher) growWay(way *orderedWay) {
	begin, n := way.vertices[0], len(s.spare)
	entering, spare := s.entering[s.enteringStart[begin]:], slices.Grow(s.spare, longestOrderedList)[:n+longestOrderedList]
	for rest := s.preceders[way.pairs[0]]; rest != 0; {
		highest := bits.Len64(rest) - 1
		rest &^= 1 << (highest & 63)
		e := entering[highest]
		if e.tail <= s.root {
			break
		}
		p, longer := &s.pairs[e.pair], &spare[n]
		longer.vertices[0], longer.vertices[1], longer.vertices[2] = e.tail, begin, way.vertices[1]
		longer.pairs[0], longer.pairs[1], longer.pairs[2] = e.pair, way.pairs[0], way.pairs[1]
		longer.closing, longer.firstBit, longer.hasParallels = way.closing, p.bit, way.hasParallels || p.hasParallels
		n += flat.Bit(e.tail != begin) & flat.Bit(e.tail != way.vertices[1])
	}
	s.spare = spare[:n]
}

// groupWays replaces the ways by those in spare, by a stable counting sort. The groups need be in order only if they will grow.
func (s *orderedSearcher) groupWays(willGrow bool) {
	groups, spare := s.groups, s.spare
	for _, v := range s.begins {
		groups[v] = wayGroup{}
	}
	begins, n := flat.Resized(s.begins, len(spare)), 0
	for i := range spare {
		way := &spare[i]
		g := &groups[way.vertices[0]]
		begins[n] = way.vertices[0]
		n += flat.Bit(g.hi == 0)
		g.hi++
		g.firsts |= 1 << (way.firstBit & 63)
		g.closings |= way.closing
	}
	s.begins = begins[:n]
	if willGrow {
		slices.Sort(s.begins)
	}
	var at uint32
	for _, v := range s.begins {
		g := &groups[v]
		g.lo, g.hi, at = at, at, at+g.hi
	}
	s.ways = flat.Resized(s.ways, len(spare))
	for i := range spare {
		g := &groups[spare[i].vertices[0]]
		s.ways[g.hi] = spare[i]
		g.hi++
	}
}

// walk takes a pair as the one that leaves ring[depth], and goes on from it. hasParallels tells of the path before.
func (s *orderedSearcher) walk(depth int, pair uint32, hasParallels bool) {
	p := &s.pairs[pair]
	if p.head <= s.root || s.onPath[p.head] != 0 || (s.workLeft <= 0 && !s.goOn()) {
		return
	}
	s.chosen[depth], s.ring[depth+1], s.onPath[p.head] = pair, s.vertexAt[p.head], 1
	s.workLeft -= 64
	leaving, hasParallels := s.start[p.head], hasParallels || p.hasParallels
	if depth+2 == s.walked {
		s.join(leaving, p.followers, hasParallels)
	} else {
		for rest := p.followers; rest != 0; rest &= rest - 1 {
			s.walk(depth+1, leaving+uint32(bits.TrailingZeros64(rest)), hasParallels)
		}
	}
	s.onPath[p.head] = 0
}

// join offers the rings made of the path, a last pair, and a stored way. The bits of lasts count pairs from base on. The tests
// are as good as random, so it makes them without a branch: first against all ways of a vertex together, and then against each.
func (s *orderedSearcher) join(base uint32, lasts uint64, hasParallels bool) {
	firstBit := s.pairs[s.chosen[0]].bit & 63
	kept := s.siftLasts(s.pairs[base:], lasts, 1<<firstBit)
	pairs, groups, onPath, n := s.pairs, s.groups, s.onPath, 0
	for _, bit := range s.lasts[:kept] {
		last := base + uint32(bit)
		p := &pairs[last]
		at := groups[p.head].positions
		ways := s.ways[at.lo:at.hi]
		if len(s.joints) < n+len(ways) {
			s.joints = append(s.joints, make([]joint, len(ways)+16)...)
		}
		joints, followers := s.joints, p.followers*uint64(1-onPath[p.head])
		for i := range ways {
			way := &ways[i]
			joints[n] = joint{last, at.lo + uint32(i)}
			n += int(followers>>(way.firstBit&63)&(way.closing>>firstBit)&1) &^ int(onPath[way.vertices[1]]|onPath[way.vertices[2]])
		}
		s.workLeft -= 4 * len(ways)
	}
	ring, chosen := (*[longestStored]uint32)(s.ring[s.walked:]), (*[1 + longestStored]uint32)(s.chosen[s.walked-1:])
	for _, j := range s.joints[:n] {
		way := &s.ways[j.way]
		ring[0], ring[1], ring[2] = s.vertexAt[way.vertices[0]], s.vertexAt[way.vertices[1]], s.vertexAt[way.vertices[2]]
		chosen[0], chosen[1], chosen[2], chosen[3] = j.pair, way.pairs[0], way.pairs[1], way.pairs[2]
		s.offer(hasParallels || way.hasParallels || pairs[j.pair].hasParallels)
	}
}

// siftLasts notes the bits of those last pairs that some way may follow, if some way from there may precede the first pair.
// It returns how many. Most of the time goes here, and a function of its own keeps all in registers.
//
//go:noinline
func (s *orderedSearcher) siftLasts(pairs []orderedPair, lasts, first uint64) (kept int) {
	for groups := s.groups; lasts != 0; lasts &= lasts - 1 {
		bit := bits.TrailingZeros64(lasts)
		p := &pairs[bit]
		g := &groups[p.head]
		s.lasts[kept&63] = uint8(bit)
		kept += flat.Bit(p.followers&g.firsts != 0) & flat.Bit(g.closings&first != 0)
	}
	return kept
}

// offer hands on the ring if it has a choice. Unless they must be counted, it has just one.
func (s *orderedSearcher) offer(mustCount bool) {
	if s.stop.Load() {
		return
	}
	choices := uint64(1)
	if mustCount {
		choices = s.choices(s.chosen[:s.length])
	}
	s.workLeft -= 4 * s.length
	if choices > 0 && !s.visit(s.ring[:s.length], choices) {
		s.stop.Store(true)
	}
}

func (s *orderedSearcher) release() {}
