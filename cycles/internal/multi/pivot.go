package multi

import (
	"cmp"
	"slices"
	"sort"
	"sync"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// pivotSearcher finds the rings through one link, the pivot, at a time. The pivot's tail is home, and
// its head is the start.
//
// In a local search the pivots are the links by which a cycle can pass the given place. In a whole
// graph every edge is one, and its search uses only edges of higher rank. So a ring is found from its
// pair with the fewest edges, once for each of them, and the parallel edges of all its other pairs are
// carried along together. Most rings have a pair with just one edge, and are found once.
type pivotSearcher struct {
	*linkWorker
	*linkRegion
	linkDFS
	ring  *Ring
	pivot [1]Link
	// endLink is the pivot of a path as it is in the graph, and turned the path as it is there.
	endLink [1]Link
	turned  []uint32
	tail    uint32 // in a whole graph, that of the last pivot
	// isReversed says that the pivot is an undirected edge, against the direction of its pair.
	isReversed bool
	// firstLinks is the pivot as it is in the graph, or nil for all the links of its pair.
	firstLinks []Link

	// earlier holds the links of the pivot's pair that are pivots before it, if the search is distinct.
	earlier, parallel []Link
	// byHead caches, in a local search, the admitted links that leave a vertex, in order of their heads.
	byHead map[uint32][]Link

	totals       []regionTotal
	narrowWindow int64      // what a goal has narrowed the window to
	chords       *chordTest // nil unless the rings must be chordless
}

var linkRegionPool = sync.Pool{New: func() any { return new(linkRegion) }}

func newPivotSearcher(w *linkWorker) linkSearcher {
	s := &pivotSearcher{linkWorker: w, linkRegion: linkRegionPool.Get().(*linkRegion)}
	between := s.betweenInSource
	if w.whole != nil {
		between = w.whole.between
	}
	s.ring = newRing(w.Rules, w.undirected, w.stop, between)
	s.ring.anyOrder, s.ring.pivotIsLast = w.ThroughLink != nil, w.backward
	s.attach(w)
	for _, b := range w.bounds(w.Goal) {
		if b.measure != Span {
			s.totals = append(s.totals, regionTotal{bound: b})
		}
	}
	s.readsAmounts = w.Ratio != nil || s.totals != nil
	if w.Chordless {
		s.chords = &chordTest{w.source, map[uint32][]uint32{}}
	}
	return s
}

func (s *pivotSearcher) release() {
	if s.detach() {
		linkRegionPool.Put(s.linkRegion)
	}
}

func (s *pivotSearcher) betweenInSource(_ *[]Link, u, v uint32) []Link {
	links, known := s.byHead[u]
	if !known {
		links = slices.DeleteFunc(slices.Clone(s.source.Leaving(u)), func(l Link) bool { return !s.admits(&l) })
		slices.SortStableFunc(links, func(a, b Link) int { return cmp.Compare(a.To, b.To) })
		if s.byHead == nil {
			s.byHead = map[uint32][]Link{}
		}
		s.byHead[u] = links
	}
	links = links[sort.Search(len(links), func(i int) bool { return links[i].To >= v }):]
	return links[:sort.Search(len(links), func(i int) bool { return links[i].To > v })]
}

func (s *pivotSearcher) search(unit int) {
	if s.Ends != nil {
		s.searchPaths(unit)
		return
	}
	pivot, leastRank, alone := &s.pivot[0], uint32(0), s.ThroughLink != nil
	if g := s.whole; g != nil {
		unit = s.locate(unit)
		a := g.out.arcs[unit]
		*pivot = g.link(s.tail, a)
		leastRank, s.isReversed, alone = a.rank+1, s.undirected && a.other < s.tail, a.rank < g.lone
	} else {
		*pivot = s.pivots[unit]
		s.isReversed = unit >= s.reversedFrom
		s.avoidHomesBefore(pivot.From)
	}
	if s.avoids(pivot.From) || s.avoids(pivot.To) || (s.isReversed && s.symmetric()) {
		return
	}
	loop := pivot.From == pivot.To
	// A ring of two vertices needs a parallel link.
	mutual := s.undirected && !s.isReversed && s.MaxLength >= 2 && (!alone || s.ThroughLink != nil)
	if s.bundles != nil && s.searchBundle(unit, mutual) {
		return
	}
	s.firstLinks = s.pivot[:]
	found := !loop && s.MaxLength >= 2 && s.aimAt(pivot) && s.find(pivot, leastRank)
	if found || loop || mutual {
		s.findEarlier(unit, alone)
	}
	switch {
	case loop:
		s.offer([]uint32{pivot.From}, 0)
	case mutual:
		s.offer([]uint32{pivot.From, pivot.To}, 0)
	}
	if found && s.narrow() {
		s.searchRegion()
	}
	s.clear()
}

// locate sets the tail of a pivot of a whole graph, and returns its position in the out-lists.
func (s *pivotSearcher) locate(unit int) int {
	const fitsInCache = 1 << 17
	if s.order != nil {
		s.tail = s.order[unit].tail
		return int(s.order[unit].position)
	}
	g := s.whole
	if tail := g.out.ownerOf(uint32(unit), s.tail); tail != s.tail {
		s.tail = tail
		if len(g.out.arcs) > fitsInCache {
			g.in.prefetch(g.in.of(tail))
		}
	}
	return unit
}

// findEarlier notes which parallel links have been pivots before this one, in the order of their list.
func (s *pivotSearcher) findEarlier(unit int, alone bool) {
	s.earlier = nil
	if !s.Distinct || alone {
		return
	}
	pivot := &s.firstLinks[0]
	all := s.ring.between(&s.parallel, pivot.From, pivot.To)
	n := firstFrom(all, pivot.Time)
	for before := unit - 1; before >= 0; before-- { // those of the same time
		var ends flat.Edge
		var time int64
		if g := s.whole; g == nil {
			ends, time = flat.Edge{From: s.pivots[before].From, To: s.pivots[before].To}, s.pivots[before].Time
		} else if before >= int(g.out.start[s.tail]) {
			ends, time = flat.Edge{From: s.tail, To: g.out.arcs[before].other}, g.out.arcs[before].time
		} else {
			break
		}
		if time != pivot.Time {
			break
		}
		n += flat.Bit(ends == flat.Edge{From: pivot.From, To: pivot.To})
	}
	s.earlier = all[:n]
}

// offer hands on a ring from the pivot if the search asks for it. choices is their number, or zero if
// it is not known whether there is any.
func (s *pivotSearcher) offer(vertices []uint32, choices uint64) {
	vertices = s.asFound(vertices)
	if len(vertices) < s.MinLength || (len(s.required) > 0 && !s.passesRequired(vertices)) || !simple.MeetsAll(vertices, s.sets) {
		return
	}
	if s.chords != nil && HasChord(vertices, s.undirected, s.chords.leads) {
		return
	}
	r := s.ring
	r.Vertices, r.firstLinks, r.known, r.sides = vertices, s.firstLinks, choices, thisWay
	secondary := s.isSecondary(vertices)
	if secondary {
		if s.symmetric() { // only a bundle comes by such a ring
			return
		}
		r.sides = onlyThisWay
		r.known *= uint64(flat.Bit(s.oneWay()))
	}
	if s.Distinct {
		if !s.isFirstMeeting(r, choices > 0, secondary) {
			return
		}
	} else if r.known == 0 && !r.hasChoice() {
		return
	}
	s.emit(r)
}

// isFirstMeeting reports whether a ring has a choice with this pivot, and none by which it has been or
// will be handed on otherwise. If so it gives the ring all its choices.
func (s *pivotSearcher) isFirstMeeting(r *Ring, certain, secondary bool) bool {
	r.known, r.sides = 0, thisWay
	if !certain && !r.hasChoice() {
		return false
	}
	if len(s.earlier) > 0 {
		s.workLeft -= 64 * len(r.Vertices)
		r.firstLinks = s.earlier
		if r.hasChoice() {
			return false
		}
	}
	r.firstLinks, r.sides = nil, eitherWay
	if s.ThroughLink != nil { // the ring keeps just its choices with that link
		r.firstLinks = s.pivot[:]
	}
	// Of two directions that both have a choice, the primary one is handed on.
	return !secondary || !r.solve(r.mirrored()).exists()
}

func (s *pivotSearcher) passesRequired(vertices []uint32) bool {
	for _, v := range s.required {
		if !slices.Contains(vertices, v) {
			return false
		}
	}
	e := s.ThroughEdge
	if e == nil {
		return true
	}
	at, n := slices.Index(vertices, e.From), len(vertices)
	if s.Ends != nil {
		ahead := slices.Index(vertices, e.To) - at
		return ahead == 1 || (ahead == -1 && s.source.Undirected())
	}
	return vertices[(at+1)%n] == e.To || (s.undirected && vertices[(at+n-1)%n] == e.To)
}
