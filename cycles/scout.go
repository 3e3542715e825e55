package cycles

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// none stands for no vertex and for an endless distance.
const none uint32 = math.MaxUint32

// scout finds regions by a two-sided breadth-first search.
//
// The backward side runs the whole way from home, a level at a time, and records the edges. The
// forward side only marks distances from the start, which let the backward side turn away vertices
// that no short path reaches. It grows whenever its next level is cheaper than the next backward
// one. Once it holds every possible tail of a level's edges, that level can also be pulled from the
// tails' out-lists, if that is cheaper than pushing along the heads' in-lists.
type scout struct {
	source Source
	graph  *Graph // the source, if it is in memory
	stop   *atomic.Bool

	// canonical makes the region's order independent of the choices above, at the cost of sorting.
	canonical bool

	marks
	dirty     bool     // marks are set: a search is under way, or a source panicked during one
	floor     uint32   // lower vertices are out of bounds
	ahead     []uint32 // the forward side in order of distance
	aheadEnd  []int    // where each forward level ends in ahead
	aheadCost []int    // cost of reading the out-lists of all levels up to each
	found     []Edge   // heads by local number, in order of their distance
	work      int      // cost of the lists read so far
	region    region
}

// marks are the scout's arrays over all vertices. All are zero between searches.
type marks struct {
	// lead is deepest minus the distance from the start, so that unseen is furthest.
	lead []uint8
	// trail is the low byte of the distance home, which rules out most vertices from a smaller array than local.
	trail []uint8
	// local is the number in the region, or zero.
	local []uint32
}

// deepest bounds the depth of the forward side.
const deepest = math.MaxUint8

// scouts keeps scouts with their arrays between searches, most of which are too small to pay for new ones.
var scouts = sync.Pool{New: func() any { return new(scout) }}

func newScout(source Source, stop *atomic.Bool) *scout {
	s := scouts.Get().(*scout)
	s.source, s.stop, s.canonical, s.work = source, stop, false, 0
	s.graph, _ = source.(*Graph)
	if n := source.Vertices(); len(s.lead) < n {
		s.marks = marks{make([]uint8, n+n/16), make([]uint8, n+n/16), make([]uint32, n+n/16)}
	}
	return s
}

// release gives the scout, and with it its last region, to a later search.
func (s *scout) release() {
	s.source, s.graph = nil, nil
	if !s.dirty {
		scouts.Put(s)
	}
}

// explore returns the region of the paths from start to home that have 2 to budget edges and
// otherwise only vertices of floor or above, or nil if it sees that there are none. The region
// is valid until the next call.
func (s *scout) explore(start, home, floor uint32, budget int) *region {
	r := &s.region
	*r = region{
		budget: budget, global: append(r.global[:0], home, start), within: append(r.within[:0], 2),
		spans: r.spans, succ: r.succ, heads: r.heads, nearTails: lists{r.nearTails.start[:0], r.nearTails.items[:0]},
	}
	s.floor, s.found, s.dirty = floor, s.found[:0], true
	s.ahead, s.aheadEnd = append(s.ahead[:0], start), append(s.aheadEnd[:0], 1)
	s.aheadCost = append(s.aheadCost[:0], s.cost(s.ahead, true))
	s.lead[start] = deepest
	s.local[start] = startLocal

	for _, u := range from(s.in(home), floor) {
		if u != start {
			s.local[u] = uint32(len(r.global))
			r.global = append(r.global, u)
		}
	}
	s.work += len(r.global)
	for d := 1; d < budget && !s.stop.Load(); d++ {
		begin, end := r.within[d-1], uint32(len(r.global))
		if begin == end {
			break
		}
		r.within = append(r.within, end)
		s.step(begin, end, budget-1-d)
		if s.canonical {
			s.renumber(end)
		}
	}
	viable := !s.stop.Load() && len(s.found) > 0 && s.arrange()

	for _, v := range s.ahead {
		s.lead[v] = 0
	}
	for _, v := range r.global {
		s.local[v], s.trail[v] = 0, 0
	}
	s.dirty = false
	if !viable {
		return nil
	}
	return r
}

// step finds the edges into the local vertices begin to end whose tails are at most slack edges
// from the start.
func (s *scout) step(begin, end uint32, slack int) {
	pushCost := s.cost(s.region.global[begin:end], false)
	for s.depth() < min(slack, deepest-1) && !s.exhausted() && s.frontierCost() < pushCost {
		s.advance()
	}
	least := uint8(0) // of lead: with the forward side too shallow, any tail may do
	if s.depth() >= slack || s.exhausted() {
		slack = min(slack, s.depth())
		least = deepest - uint8(slack)
		if s.pullCost(slack) < pushCost {
			s.work += s.pullCost(slack)
			s.pull(s.ahead[:s.aheadEnd[slack]], begin, end)
			return
		}
	}
	s.work += pushCost
	s.push(begin, end, least)
}

func (s *scout) depth() int { return len(s.aheadEnd) - 1 }

func (s *scout) frontier() []uint32 {
	if d := s.depth(); d > 0 {
		return s.ahead[s.aheadEnd[d-1]:]
	}
	return s.ahead
}

func (s *scout) exhausted() bool { return len(s.frontier()) == 0 }

func (s *scout) frontierCost() int {
	if d := s.depth(); d > 0 {
		return s.pullCost(d) - s.aheadCost[d-1]
	}
	return s.aheadCost[0]
}

// pullCost returns the cost of reading the out-lists of the forward levels up to d.
func (s *scout) pullCost(d int) int {
	if d == len(s.aheadCost) {
		s.aheadCost = append(s.aheadCost, s.aheadCost[d-1]+s.cost(s.frontier(), true))
	}
	return s.aheadCost[d]
}

// listCost is the price of starting on a list, counted in entries read.
const listCost = 4

// cost estimates the work of reading the lists of the vertices.
func (s *scout) cost(vertices []uint32, forward bool) int {
	cost := listCost * len(vertices)
	if s.graph == nil {
		return cost
	}
	side := s.graph.side(forward)
	stride := 1 + len(vertices)/32 // a sample is enough
	for i := stride / 2; i < len(vertices); i += stride {
		cost += stride * side.degree(vertices[i])
	}
	return cost
}

func (s *scout) warm(vertices []uint32, forward bool) {
	if s.graph != nil {
		s.graph.side(forward).warm(vertices)
	}
}

func (s *scout) out(v uint32) []uint32 {
	if s.graph != nil {
		return s.graph.out.of(v)
	}
	return s.source.Out(v)
}

func (s *scout) in(v uint32) []uint32 {
	if s.graph != nil {
		return s.graph.in.of(v)
	}
	return s.source.In(v)
}

// advance grows the forward side by a level.
func (s *scout) advance() {
	s.work += s.frontierCost()
	lead, floor, home := s.lead, s.floor, s.region.global[homeLocal]
	mark := deepest - uint8(s.depth()+1)
	s.warm(s.frontier(), true)
	ahead := s.ahead
	for _, v := range s.frontier() {
		list := s.out(v)
		for i := len(list) - 1; i >= 0 && list[i] >= floor; i-- {
			if w := list[i]; lead[w] == 0 && w != home {
				lead[w] = mark
				ahead = append(ahead, w)
			}
		}
	}
	s.ahead, s.aheadEnd = ahead, append(s.aheadEnd, len(ahead))
}

// admit gives v a local number if it has none.
func (s *scout) admit(v uint32) {
	if s.local[v] == 0 {
		s.local[v] = uint32(len(s.region.global))
		s.region.global = append(s.region.global, v)
	}
}

// renumber puts the level that begins at a local number in the graph's order.
func (s *scout) renumber(begin uint32) {
	level := s.region.global[begin:]
	slices.Sort(level)
	for i, v := range level {
		s.local[v] = begin + uint32(i)
	}
}

// push takes heads in falling order, as pull meets them, so that both give the same lists.
func (s *scout) push(begin, end uint32, least uint8) {
	lead, floor, found := s.lead, s.floor, s.found
	barred := s.region.global[homeLocal]
	if barred == s.region.global[startLocal] {
		barred = none
	}
	s.warm(s.region.global[begin:end], false)
	for head := end - 1; head >= begin; head-- {
		list := s.in(s.region.global[head])
		for i := len(list) - 1; i >= 0 && list[i] >= floor; i-- {
			if u := list[i]; lead[u] >= least && u != barred {
				s.admit(u)
				found = append(found, Edge{u, head})
			}
		}
	}
	s.found = found
}

func (s *scout) pull(tails []uint32, begin, end uint32) {
	local, trail, floor, found := s.local, s.trail, s.floor, s.found
	distance := uint8(len(s.region.within) - 1)
	for _, v := range s.region.global[begin:end] {
		trail[v] = distance
	}
	s.warm(tails, true)
	for _, u := range tails {
		list := s.out(u)
		for i := len(list) - 1; i >= 0 && list[i] >= floor; i-- {
			if w := list[i]; trail[w] == distance && local[w]-begin < end-begin {
				s.admit(u)
				found = append(found, Edge{u, local[w]})
			}
		}
	}
	s.found = found
}

// arrange turns the edges found into successor lists, and reports whether the start has any.
func (s *scout) arrange() bool {
	r := &s.region
	if !slices.ContainsFunc(s.out(r.global[startLocal]), func(w uint32) bool { return s.local[w] != 0 }) {
		return false
	}
	r.within = append(r.within, uint32(len(r.global)))
	spans := resized(r.spans, len(r.global))
	clear(spans)
	nearEnd, secondEnd := r.reach(1), r.reach(2)
	for i, e := range s.found {
		tail := s.local[e.From]
		s.found[i].From = tail
		size := &spans[tail]
		size.near += uint32(bit(e.To < nearEnd))
		size.second += uint32(bit(e.To < secondEnd))
		size.end++
	}
	var at uint32
	for v, size := range spans {
		spans[v] = span{at, at + size.near, at + size.second, at}
		at += size.end
	}
	succ, heads := resized(r.succ, len(s.found)), resized(r.heads, len(s.found)+padding)
	for _, e := range s.found {
		end := &spans[e.From].end
		succ[*end], heads[*end] = e.To, r.global[e.To]
		*end++
	}
	r.spans, r.succ, r.heads = spans, succ, heads
	return true
}
