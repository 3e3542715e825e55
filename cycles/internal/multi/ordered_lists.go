package multi

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// longestOrderedList is the most links that may leave or enter a vertex, so that a set of its pairs is one word.
const longestOrderedList = 64

// orderedLists holds the pairs of a graph under a ratio. Its vertices are numbered by their place in the wanted
// order, and the pairs lie in order of their tails and then of their heads.
type orderedLists struct {
	vertexAt []uint32 // the graph's number
	start    []uint32 // of each vertex's pairs
	pairs    []orderedPair
	tails    []uint32 // by pair

	enteringStart []uint32
	entering      []enteringPair // by head
	preceders     []uint64       // by pair: a bit for each pair into its tail that it may follow

	links    flat.Lists // by pair, positions in byAmount
	byAmount []ratioLink
}

type orderedPair struct {
	followers    uint64 // a bit for each pair out of its head that has a link which may follow one of its own
	head         uint32
	bit          uint8 // its place among the pairs of its tail
	hasParallels bool
}

type enteringPair struct{ tail, pair uint32 }

// newOrderedLists leaves out the pairs into avoided vertices.
func newOrderedLists(g *Multigraph, byAmount []ratioLink, places, avoid []uint32) *orderedLists {
	n, m := g.Vertices(), len(byAmount)
	l := &orderedLists{
		vertexAt: make([]uint32, n), start: make([]uint32, n+1), pairs: make([]orderedPair, 0, m), tails: make([]uint32, 0, m),
		links: flat.Lists{Start: make([]uint32, 0, m+1), Items: make([]uint32, 0, m)}, byAmount: byAmount,
	}
	for v, place := range places {
		l.vertexAt[place] = uint32(v)
	}
	isAvoided := make([]bool, n)
	for _, v := range avoid {
		isAvoided[v] = true
	}
	bitOf := make([]uint64, m) // of each link's pair
	var leaving []uint64       // the head above the position
	for tail, v := range l.vertexAt {
		leaving = leaving[:0]
		for at := g.out.start[v]; at < g.out.start[v+1]; at++ {
			if head := byAmount[at].head; !isAvoided[head] {
				leaving = append(leaving, uint64(places[head])<<32|uint64(at))
			}
		}
		slices.Sort(leaving)
		for i, key := range leaving {
			if i == 0 || key>>32 != leaving[i-1]>>32 {
				pair := orderedPair{head: uint32(key >> 32), bit: uint8(len(l.pairs) - int(l.start[tail]))}
				l.pairs, l.tails = append(l.pairs, pair), append(l.tails, uint32(tail))
				l.links.Start = append(l.links.Start, uint32(len(l.links.Items)))
			} else {
				l.pairs[len(l.pairs)-1].hasParallels = true
			}
			bitOf[uint32(key)] = 1 << l.pairs[len(l.pairs)-1].bit
			l.links.Items = append(l.links.Items, uint32(key))
		}
		l.start[tail+1] = uint32(len(l.pairs))
	}
	l.links.Start = append(l.links.Start, uint32(len(l.links.Items)))
	for pair := range l.pairs {
		var followers uint64
		for _, link := range l.links.Of(uint32(pair)) {
			for _, bit := range bitOf[byAmount[link].next.lo:byAmount[link].next.hi] {
				followers |= bit
			}
		}
		l.pairs[pair].followers = followers
	}
	l.groupByHead()
	return l
}

func (l *orderedLists) groupByHead() {
	start := make([]uint32, len(l.start))
	for i := range l.pairs {
		start[l.pairs[i].head+1]++
	}
	flat.RunningSum(start)
	l.enteringStart, l.entering, l.preceders = start, make([]enteringPair, len(l.pairs)), make([]uint64, len(l.pairs))
	placed := make([]uint8, len(start))
	for i, p := range l.pairs {
		place := placed[p.head]
		placed[p.head]++
		l.entering[start[p.head]+uint32(place)] = enteringPair{l.tails[i], uint32(i)}
		preceders := l.preceders[l.start[p.head]:]
		for rest := p.followers; rest != 0; rest &= rest - 1 {
			preceders[bits.TrailingZeros64(rest)] |= 1 << place
		}
	}
}

// choices counts those of a ring of pairs.
func (l *orderedLists) choices(ring []uint32) (n uint64) {
	for _, first := range l.links.Of(ring[0]) {
		n += l.choicesAfter(first, ring[1:], first)
	}
	return n
}

func (l *orderedLists) choicesAfter(link uint32, rest []uint32, first uint32) (n uint64) {
	next := l.byAmount[link].next
	if len(rest) == 0 {
		return uint64(flat.Bit(next.has(first)))
	}
	for _, at := range l.links.Of(rest[0]) {
		if next.has(at) {
			n += l.choicesAfter(at, rest[1:], first)
		}
	}
	return n
}

// hasSmallPairs reports whether trying every choice of a ring is quick.
func (l *orderedLists) hasSmallPairs() bool {
	const mostLinks = 4
	for pair := range uint32(len(l.pairs)) {
		if l.links.Degree(pair) > mostLinks {
			return false
		}
	}
	return true
}

// fitsInOrder reports whether the lists are short enough, and a search in order takes at most so many bytes besides its graph.
func (p *linkPlan) fitsInOrder(memory int64) bool {
	const perLink, perVertex, perVertexAndThread = 52, 20, 32
	const perWay = 4 * float64(unsafe.Sizeof(orderedWay{})) // two arrays, with room to grow
	g, longest := p.whole, 0
	for v := range uint32(g.Vertices()) {
		longest = max(longest, len(g.out.of(v)), len(g.in.of(v)))
	}
	n, ways := float64(g.Vertices()), math.Pow(float64(longest), float64(p.MaxLength/2))
	bytes := perLink*float64(len(g.out.arcs)) + perVertex*n + float64(p.Threads)*(perVertexAndThread*n+perWay*ways)
	return longest <= longestOrderedList && bytes <= float64(memory)
}

// hasEvenDegrees reports whether numbering by degree gains little.
func (g *Multigraph) hasEvenDegrees() bool {
	return g.meanDegree*float64(g.Vertices()) <= 2*float64(len(g.out.arcs))
}

// areCyclesPlentiful guesses whether sorting the cycles would cost more than a search for each length. A path
// from a root closes about as many cycles as the root has ways home for each vertex of the graph.
func (l *ratioLists) areCyclesPlentiful(vertices, longest int) bool {
	const leastWaysPerVertex = 1.0 / 4
	var followers float64
	for i := range l.out {
		followers += float64(l.out[i].next.hi - l.out[i].next.lo)
	}
	return math.Pow(followers/float64(len(l.out)), float64(longest/2)) >= leastWaysPerVertex*float64(vertices)
}
