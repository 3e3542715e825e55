package simple

import (
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// This file finds a region by a two-sided breadth-first search. An edge u→v can lie on a path of at
// most k edges from the start to home only if
//
//	distance(start, u) + 1 + distance(v, home) <= k
//
// The backward side runs the whole way from home, a level at a time, and records the edges. The
// forward side only marks distances from the start, which let the backward side turn away the tails
// that fail the test. It grows whenever its next level is cheaper than the next backward one. While it
// is too shallow to decide, every tail is accepted, so a region may hold more than it needs but never
// less. Once it holds every possible tail of a level's edges, that level can also be pulled from the
// tails' out-lists, if that is cheaper than pushing along the heads' in-lists.
//
// For example, take k = 4, vertex 0 as both start and home, and the edges
//
//	0→1  1→2  2→0  1→3  3→2  4→2
//
// The first backward level is {2}. The edges into it come from 1, 3 and 4, and a tail may be at most
// two edges from the start. If the forward side has gone that deep, it has met 1 and 3 but not 4, so
// the second level is {1, 3}. The edges into that level are 0→1 and 1→3. The region holds the cycles 0
// 1 2 and 0 1 3 2, and the in-list of 4 was never read.

// RegionFinder finds one region after another, and reuses its memory for each.
type RegionFinder struct {
	source  flat.Source
	graph   *flat.Graph  // the source, if it is in memory
	view    *growingView // or if it is that
	stop    *atomic.Bool
	mayHold func(bytes int64) bool // of a local search, or nil

	// Canonical makes the region's order independent of which side grew when, at the cost of sorting.
	Canonical bool

	marks
	dirty       bool        // marks are set: a search is under way, or a source panicked during one
	floor       uint32      // lower vertices are out of bounds
	forward     []uint32    // the forward side in order of distance
	forwardEnd  []int       // where each forward level ends in forward
	forwardCost []int       // cost of reading the out-lists of all levels up to each
	found       []flat.Edge // heads by local number, in order of their distance
	work        int         // cost of the lists read so far
	region      Region
	sifted      []uint32
	level       []uint64 // a bit for each vertex, for renumber; zero between its calls
}

// marks are the region finder's arrays over all vertices. All are zero between searches.
type marks struct {
	// closeness is maxForwardDepth minus the distance from the start, so that zero, which stands
	// for a vertex not yet seen, compares as the furthest.
	closeness []uint8
	// homeDistance is the low byte of the distance home. It lets pull rule out most vertices by
	// reading a smaller array than local.
	homeDistance []uint8
	// local is the number in the region, or zero.
	local []uint32
}

// maxForwardDepth bounds the depth of the forward side.
const maxForwardDepth = math.MaxUint8

// finderPool keeps finders with their arrays between searches, most of which are too small to pay for
// new ones.
var finderPool = sync.Pool{New: func() any { return new(RegionFinder) }}

// NewRegionFinder returns a finder for one goroutine. It gives up once stop is set.
func NewRegionFinder(source flat.Source, stop *atomic.Bool) *RegionFinder {
	f := finderPool.Get().(*RegionFinder)
	f.source = source
	f.stop = stop
	f.Canonical = false
	f.work = 0
	f.graph, _ = source.(*flat.Graph)
	f.view, _ = source.(*growingView)
	if n := source.Vertices(); len(f.closeness) < n {
		f.marks = marks{make([]uint8, n+n/16), make([]uint8, n+n/16), make([]uint32, n+n/16)}
	}
	return f
}

// Release gives the region finder, and with it its last region, to a later search.
func (f *RegionFinder) Release() {
	f.source, f.graph, f.view, f.mayHold = nil, nil, nil, nil
	if !f.dirty {
		finderPool.Put(f)
	}
}

// Find returns the region of the paths from start to home that have 2 to maxEdges edges and otherwise
// only vertices of floor or above, or nil if it sees that there are none. The region is valid until
// the next call.
func (f *RegionFinder) Find(start, home, floor uint32, maxEdges int) *Region {
	r := &f.region
	*r = Region{
		MaxEdges:  maxEdges,
		Global:    append(r.Global[:0], home, start),
		within:    append(r.within[:0], 2),
		spans:     r.spans,
		succ:      r.succ,
		heads:     r.heads,
		nearTails: flat.Lists{Start: r.nearTails.Start[:0], Items: r.nearTails.Items[:0]},
	}
	f.floor = floor
	f.found = f.found[:0]
	f.dirty = true
	f.forward = append(f.forward[:0], start)
	f.forwardEnd = append(f.forwardEnd[:0], 1)
	f.forwardCost = append(f.forwardCost[:0], f.cost(f.forward, true))
	f.closeness[start] = maxForwardDepth
	f.local[start] = StartLocal

	for _, u := range flat.AtLeast(f.in(home), floor) {
		if u != start {
			f.local[u] = uint32(len(r.Global))
			r.Global = append(r.Global, u)
		}
	}
	f.work += len(r.Global)
	for d := 1; d < maxEdges && !f.stop.Load(); d++ {
		begin, end := r.within[d-1], uint32(len(r.Global))
		if begin == end {
			break
		}
		r.within = append(r.within, end)
		f.growBackward(begin, end, maxEdges-1-d)
		if f.Canonical {
			f.renumber(end)
		}
	}
	viable := !f.stop.Load() && len(f.found) > 0 && f.buildLists()

	for _, v := range f.forward {
		f.closeness[v] = 0
	}
	for _, v := range r.Global {
		f.local[v], f.homeDistance[v] = 0, 0
	}
	f.dirty = false
	if !viable {
		return nil
	}
	return r
}

// growBackward adds a backward level. It finds the edges into the local vertices begin to end whose
// tails may be at most slack edges from the start.
func (f *RegionFinder) growBackward(begin, end uint32, slack int) {
	pushCost := f.cost(f.region.Global[begin:end], false)
	for f.depth() < min(slack, maxForwardDepth-1) && !f.exhausted() && f.frontierCost() < pushCost {
		f.growForward()
	}
	least := uint8(0) // of closeness: with the forward side too shallow, any tail may do
	if f.depth() >= slack || f.exhausted() {
		slack = min(slack, f.depth())
		least = maxForwardDepth - uint8(slack)
		if f.pullCost(slack) < pushCost {
			f.work += f.pullCost(slack)
			f.pull(f.forward[:f.forwardEnd[slack]], begin, end)
			return
		}
	}
	f.work += pushCost
	f.push(begin, end, least)
}

// depth returns how many levels the forward side has grown.
func (f *RegionFinder) depth() int { return len(f.forwardEnd) - 1 }

// frontier returns the last level of the forward side.
func (f *RegionFinder) frontier() []uint32 {
	if d := f.depth(); d > 0 {
		return f.forward[f.forwardEnd[d-1]:]
	}
	return f.forward
}

func (f *RegionFinder) exhausted() bool { return len(f.frontier()) == 0 }

func (f *RegionFinder) frontierCost() int {
	if d := f.depth(); d > 0 {
		return f.pullCost(d) - f.forwardCost[d-1]
	}
	return f.forwardCost[0]
}

// pullCost returns the cost of reading the out-lists of the forward levels up to d.
func (f *RegionFinder) pullCost(d int) int {
	if d == len(f.forwardCost) {
		f.forwardCost = append(f.forwardCost, f.forwardCost[d-1]+f.cost(f.frontier(), true))
	}
	return f.forwardCost[d]
}

// cost estimates the work of reading the lists of the vertices.
func (f *RegionFinder) cost(vertices []uint32, forward bool) int {
	cost := flat.ListCost * len(vertices)
	if f.view != nil {
		return cost + f.view.entriesOf(vertices, forward)
	}
	if f.graph == nil {
		return cost
	}
	side := f.graph.Side(forward)
	stride := 1 + len(vertices)/32 // a sample is enough
	for i := stride / 2; i < len(vertices); i += stride {
		cost += stride * side.Degree(vertices[i])
	}
	return cost
}

func (f *RegionFinder) prefetch(vertices []uint32, forward bool) {
	if f.graph != nil {
		f.graph.Side(forward).Prefetch(vertices)
	} else if f.view != nil {
		f.view.prefetch(vertices, forward)
	}
}

func (f *RegionFinder) out(v uint32) []uint32 {
	if f.graph != nil {
		return f.graph.OutLists.Of(v)
	}
	return f.source.Out(v)
}

func (f *RegionFinder) in(v uint32) []uint32 {
	if f.graph != nil {
		return f.graph.InLists.Of(v)
	}
	return f.source.In(v)
}

// growForward grows the forward side by a level.
func (f *RegionFinder) growForward() {
	f.work += f.frontierCost()
	closeness, floor, home := f.closeness, f.floor, f.region.Global[HomeLocal]
	mark := maxForwardDepth - uint8(f.depth()+1)
	f.prefetch(f.frontier(), true)
	forward := f.forward
	for _, v := range f.frontier() {
		if f.graph == nil && f.stop.Load() { // reading a level from a disk is slow
			break
		}
		list := f.out(v)
		for i := len(list) - 1; i >= 0 && list[i] >= floor; i-- {
			if w := list[i]; closeness[w] == 0 && w != home {
				closeness[w] = mark
				forward = append(forward, w)
			}
		}
	}
	f.forward = forward
	f.forwardEnd = append(f.forwardEnd, len(forward))
}

// outgrows stops the search, and says so, if it may not hold the region so far with so many edges. The figures cover the
// lists that are built from those, their copy for other workers, and the arrays of the search.
func (f *RegionFinder) outgrows(edges int) bool {
	const perVertex, perEdge = 72, 32
	if f.mayHold(perVertex*int64(len(f.region.Global)) + perEdge*int64(edges)) {
		return false
	}
	f.stop.Store(true)
	return true
}

// admit gives v a local number if it has none.
func (f *RegionFinder) admit(v uint32) {
	if f.local[v] == 0 {
		f.local[v] = uint32(len(f.region.Global))
		f.region.Global = append(f.region.Global, v)
	}
}

// renumber puts the level that begins at a local number in the graph's order.
func (f *RegionFinder) renumber(begin uint32) {
	level := f.region.Global[begin:]
	f.sortVertices(level)
	for i, v := range level {
		f.local[v] = begin + uint32(i)
	}
}

// sortVertices sorts distinct vertices. Where they are a fair part of all, it is quicker to read them off a set of bits.
func (f *RegionFinder) sortVertices(vertices []uint32) {
	const wordsPerVertex = 16
	words := len(f.local)/64 + 1
	if len(vertices)*wordsPerVertex < words {
		slices.Sort(vertices)
		return
	}
	if len(f.level) < words {
		f.level = make([]uint64, words)
	}
	for _, v := range vertices {
		f.level[v/64] |= 1 << (v % 64)
	}
	sorted := vertices[:0]
	for i, word := range f.level {
		for ; word != 0; word &= word - 1 {
			sorted = append(sorted, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	clear(f.level)
}

// push records the edges into the local vertices begin to end by reading their in-lists, and accepts
// the tails whose closeness is at least least. It takes heads in falling order, as pull meets them, so
// that both give the same lists.
func (f *RegionFinder) push(begin, end uint32, least uint8) {
	closeness, floor, found := f.closeness, f.floor, f.found
	barred := f.region.Global[HomeLocal]
	if barred == f.region.Global[StartLocal] {
		barred = flat.None
	}
	f.prefetch(f.region.Global[begin:end], false)
	for head := end - 1; head >= begin; head-- {
		if f.mayHold != nil && f.outgrows(len(found)) {
			break
		}
		list := f.in(f.region.Global[head])
		if floor == 0 && least > 0 {
			list = f.sift(list, closeness, least, maxForwardDepth)
		}
		for i := len(list) - 1; i >= 0 && list[i] >= floor; i-- {
			if u := list[i]; closeness[u] >= least && u != barred {
				f.admit(u)
				found = append(found, flat.Edge{From: u, To: head})
			}
		}
	}
	f.found = found
}

// sift returns the vertices of a list whose marks lie in a range, valid until the next call. Around a place many do, and
// no branch could predict which.
func (f *RegionFinder) sift(list []uint32, marks []uint8, least, most uint8) []uint32 {
	if len(f.sifted) < len(list) {
		f.sifted = make([]uint32, 2*len(list))
	}
	kept, n := f.sifted, 0
	for _, v := range list {
		kept[n] = v
		n += flat.Bit(marks[v]-least <= most-least)
	}
	return kept[:n]
}

// pull records the edges from the given tails into the local vertices begin to end by reading the
// tails' out-lists.
func (f *RegionFinder) pull(tails []uint32, begin, end uint32) {
	local, homeDistance, floor, found := f.local, f.homeDistance, f.floor, f.found
	distance := uint8(len(f.region.within) - 1)
	for _, v := range f.region.Global[begin:end] {
		homeDistance[v] = distance
	}
	f.prefetch(tails, true)
	for _, u := range tails {
		if f.mayHold != nil && f.outgrows(len(found)) {
			break
		}
		list := f.out(u)
		if floor == 0 {
			list = f.sift(list, homeDistance, distance, distance)
		}
		for i := len(list) - 1; i >= 0 && list[i] >= floor; i-- {
			if w := list[i]; homeDistance[w] == distance && local[w]-begin < end-begin {
				f.admit(u)
				found = append(found, flat.Edge{From: u, To: local[w]})
			}
		}
	}
	f.found = found
}

// buildLists turns the edges found into successor lists, and reports whether the start has any.
func (f *RegionFinder) buildLists() bool {
	r := &f.region
	if !slices.ContainsFunc(f.out(r.Global[StartLocal]), func(w uint32) bool { return f.local[w] != 0 }) {
		return false
	}
	r.within = append(r.within, uint32(len(r.Global)))
	spans := flat.Resized(r.spans, len(r.Global))
	clear(spans)
	nearEnd, secondEnd := r.endWithin(1), r.endWithin(2)
	for i, e := range f.found {
		tail := f.local[e.From]
		f.found[i].From = tail
		size := &spans[tail]
		size.near += uint32(flat.Bit(e.To < nearEnd))
		size.second += uint32(flat.Bit(e.To < secondEnd))
		size.end++
	}
	var at uint32
	for v, size := range spans {
		spans[v] = span{at, at + size.near, at + size.second, at}
		at += size.end
	}
	succ := flat.Resized(r.succ, len(f.found))
	heads := flat.Resized(r.heads, len(f.found)+padding)
	for _, e := range f.found {
		end := &spans[e.From].end
		succ[*end], heads[*end] = e.To, r.Global[e.To]
		*end++
	}
	r.spans, r.succ, r.heads = spans, succ, heads
	return true
}
