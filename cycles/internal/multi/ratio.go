package multi

import (
	"cmp"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// Under a ratio alone, short cycles are found by meeting in the middle. Each is found from its lowest
// vertex, the root. The last three links of every way home are stored by the vertex where they begin.
// A search then walks up to four links forward, and joins each path to the stored ways at its end: if
// the ratio holds at both seams, and the halves share no vertex. With ten links to choose from at each
// step, a root of 7-cycles costs 10³ + 10⁴ steps in place of 10⁶.
//
// A cycle no longer than a stored way is closed by the walk itself. Any other is joined at just one place, so many
// links before the root, and so is found once.
//
// The search tells parallel links apart from the start, so it suits graphs that have few.

const (
	// longestMet is the greatest length for which this search is used.
	longestMet = 7
	// longestStored is the most links in a stored way home.
	longestStored = 3
	// mostStored bounds the stored ways of a root. Where there are more, shorter ones are stored.
	mostStored = 1 << 20
)

// ratioSearcher searches the cycles that start with one link at a time.
type ratioSearcher struct {
	*linkWorker
	*ratioLists
	ring *Ring

	root      uint32
	hasRoot   bool
	stored    int // links in each way home
	ways      []wayHome
	spare     []wayHome
	ends      []uint32    // vertices at which ways begin
	waysAt    []positions // by vertex, in ways
	beginsWay []uint8     // by vertex: 1 if ways begin there; a smaller array to look in than waysAt
	blocked   []uint8     // by vertex: 1 if it is on the path or avoided

	path   [longestMet]uint32 // vertices from the root
	chosen [longestMet]uint32 // positions in out of the links that leave them
	choice []Link
}

// wayHome is a path to the root.
type wayHome struct {
	begin   uint32
	inner   [longestStored - 1]uint32 // the vertices after the first; the root where there is none
	links   [longestStored]uint32     // positions in out
	closing positions                 // of the links out of the root that may follow the last
}

func (l *ratioLists) newSearcher(w *linkWorker) linkSearcher {
	n := w.whole.Vertices()
	s := &ratioSearcher{linkWorker: w, ratioLists: l, waysAt: make([]positions, n), beginsWay: make([]uint8, n), blocked: make([]uint8, n)}
	s.ring = newRing(w.Rules, false, w.stop, w.whole.between)
	if !w.Distinct {
		s.ring.only, s.ring.known = s.chosenLinks, 1
	}
	for _, v := range w.Avoid {
		s.blocked[v] = 1
	}
	return s
}

func (s *ratioSearcher) release() {}

func (s *ratioSearcher) search(unit int) {
	first := uint32(unit)
	root := s.whole.out.ownerOf(first, s.root)
	if root != s.root {
		s.root, s.hasRoot = root, false
	}
	if s.blocked[root] != 0 || s.out[first].head < root {
		return
	}
	if !s.hasRoot {
		s.storeWays()
	}
	s.path[0] = root
	s.walk(0, positions{first, first + 1})
}

// storeWays finds the root's ways home.
func (s *ratioSearcher) storeWays() {
	for _, v := range s.ends {
		s.beginsWay[v], s.waysAt[v] = 0, positions{}
	}
	s.ends, s.hasRoot = s.ends[:0], true
	start := s.whole.in.start
	for s.stored = min(longestStored, s.MaxLength/2); s.stored > 0; s.stored-- {
		s.spare = s.spare[:0]
		way := wayHome{begin: s.root, inner: [...]uint32{s.root, s.root}}
		if s.growWay(way, 1, positions{start[s.root], start[s.root+1]}) {
			break
		}
	}
	s.workLeft -= 64 * len(s.spare)

	// A counting sort puts the ways that begin at one vertex together.
	for i := range s.spare {
		v := s.spare[i].begin
		if s.beginsWay[v] == 0 {
			s.beginsWay[v] = 1
			s.ends = append(s.ends, v)
		}
		s.waysAt[v].hi++
	}
	var at uint32
	for _, v := range s.ends {
		n := s.waysAt[v].hi
		s.waysAt[v] = positions{at, at}
		at += n
	}
	s.ways = flat.Resized(s.ways, len(s.spare))
	for _, way := range s.spare {
		place := &s.waysAt[way.begin].hi
		s.ways[*place] = way
		*place++
	}
}

// growWay puts each of some entering links before a way, as its nth from the end. It reports false if
// there are too many ways.
func (s *ratioSearcher) growWay(way wayHome, nth int, entering positions) bool {
	links := s.in[entering.lo:entering.hi]
	if nth < s.stored {
		s.prefetchBefore(links)
	}
	for _, l := range links {
		if l.tail <= s.root || l.tail == way.begin || l.tail == way.inner[0] || s.blocked[l.tail] != 0 {
			continue
		}
		longer := wayHome{l.tail, [...]uint32{way.begin, way.inner[0]}, [...]uint32{l.position, way.links[0], way.links[1]}, way.closing}
		if nth == 1 {
			longer.closing = s.out[l.position].next
		}
		switch {
		case longer.closing.lo == longer.closing.hi:
		case nth == s.stored:
			s.spare = append(s.spare, longer)
		case !s.growWay(longer, nth+1, l.previous):
			return false
		}
	}
	return len(s.spare) <= cmp.Or(s.tuning.mostStored, mostStored) || s.stored == 1
}

// walk tries some links as the one that leaves path[depth].
func (s *ratioSearcher) walk(depth int, leaving positions) {
	length, root := depth+1, s.root
	mayGoOn := length < s.stored || (length+s.stored < s.MaxLength && len(s.ways) > 0)
	s.workLeft -= 16 + 4*int(leaving.hi-leaving.lo)
	if mayGoOn {
		s.prefetchAfter(s.out[leaving.lo:leaving.hi])
	}
	for at := leaving.lo; at < leaving.hi; at++ {
		l := &s.out[at]
		s.chosen[depth] = at
		if l.head == root && length <= max(1, s.stored) && l.next.has(s.chosen[0]) {
			s.offer(length)
		}
		if l.head <= root || s.blocked[l.head] != 0 || l.next.lo == l.next.hi {
			continue
		}
		if s.beginsWay[l.head] != 0 {
			s.join(length, l)
		}
		if !mayGoOn {
			continue
		}
		s.path[length] = l.head
		s.blocked[l.head] = 1
		if length >= s.stored && length+1+s.stored == s.MaxLength {
			s.walkLast(length, l.next)
		} else {
			s.walk(length, l.next)
		}
		s.blocked[l.head] = 0
		if s.workLeft <= 0 && !s.goOn() {
			return
		}
	}
}

// walkLast is walk for the last link before the stored ways, where most of the time goes.
func (s *ratioSearcher) walkLast(depth int, leaving positions) {
	links, beginsWay := s.out[leaving.lo:leaving.hi], s.beginsWay
	s.workLeft -= 16 + 2*len(links)
	for i := range links {
		if l := &links[i]; beginsWay[l.head] != 0 && s.blocked[l.head] == 0 {
			s.chosen[depth] = leaving.lo + uint32(i)
			s.join(depth+1, l)
		}
	}
}

// join offers the cycles made of the path, which has so many links and ends with last, and a stored way.
func (s *ratioSearcher) join(length int, last *ratioLink) {
	at, first, blocked := s.waysAt[last.head], s.chosen[0], s.blocked
	s.workLeft -= 4 * int(at.hi-at.lo)
	for i := at.lo; i < at.hi; i++ {
		way := &s.ways[i]
		fits := flat.Bit(last.next.has(way.links[0])) & flat.Bit(way.closing.has(first)) & flat.Bit(blocked[way.inner[0]]|blocked[way.inner[1]] == 0)
		if fits == 0 {
			continue
		}
		s.path[length] = way.begin
		for j := range s.stored {
			s.chosen[length+j] = way.links[j]
			if j > 0 {
				s.path[length+j] = way.inner[j-1]
			}
		}
		s.offer(length + s.stored)
	}
}

func (s *ratioSearcher) offer(length int) {
	s.ring.Vertices = s.path[:length]
	if length >= s.MinLength && (!s.Distinct || s.isFirstChoice()) {
		s.emit(s.ring)
	}
}

// isFirstChoice picks one among the choices of a ring, which are met one by one: that whose positions
// are the lowest, step by step.
func (s *ratioSearcher) isFirstChoice() bool {
	for _, at := range s.chosen[:len(s.ring.Vertices)] {
		if s.out[at].hasParallel {
			start := s.whole.out.start
			return !s.hasLowerChoice(0, positions{start[s.root], start[s.root+1]}, 0, false)
		}
	}
	return true
}

// hasLowerChoice reports whether the ring can be finished from a step on, with a link of the allowed ones,
// so that the choice is lower than the chosen one. lower says that the steps before have made it so.
func (s *ratioSearcher) hasLowerChoice(step int, allowed positions, first uint32, lower bool) bool {
	if step == len(s.ring.Vertices) {
		return lower && allowed.has(first)
	}
	own := s.chosen[step]
	if !s.out[own].hasParallel {
		allowed = positions{max(allowed.lo, own), min(allowed.hi, own+1)}
	}
	for at := allowed.lo; at < allowed.hi && (lower || at <= own); at++ {
		if step == 0 {
			first = at
		}
		if s.out[at].head == s.out[own].head && s.hasLowerChoice(step+1, s.out[at].next, first, lower || at < own) {
			return true
		}
	}
	return false
}

func (s *ratioSearcher) chosenLinks() []Link {
	s.choice = s.choice[:0]
	for i, v := range s.ring.Vertices {
		s.choice = append(s.choice, s.whole.link(v, s.whole.out.arcs[s.arcOf[s.chosen[i]]]))
	}
	return s.choice
}
