package multi

import (
	"math"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// ratioLists holds a multigraph's lists in order of amount, each in the same place as the list that is
// in order of time. The links that a ratio allows after or before a link are then one range, which is
// worked out once. The search itself never looks at an amount.
type ratioLists struct {
	ratio Ratio
	out   []ratioLink
	in    []ratioInLink
	arcOf []uint32 // for each of out, its position among the graph's arcs
}

type ratioLink struct {
	head        uint32
	next        positions // in out
	hasParallel bool
}

type ratioInLink struct {
	tail     uint32
	position uint32    // of the same link in out
	previous positions // in in
}

// positions is a range of them, from lo up to but not including hi.
type positions struct{ lo, hi uint32 }

func (p positions) has(at uint32) bool { return at-p.lo < p.hi-p.lo }

// ratioCache keeps the lists of the last ratio, for a process that runs many shards.
type ratioCache = atomic.Pointer[ratioLists]

func (g *Multigraph) ratioLists(ratio Ratio) *ratioLists {
	if last := g.lastRatio.Load(); last != nil && last.ratio == ratio {
		return last
	}
	m := len(g.out.arcs)
	l := &ratioLists{ratio: ratio, out: make([]ratioLink, m), in: make([]ratioInLink, m), arcOf: make([]uint32, m)}
	positionOf := make([]uint32, m)  // in out, by rank
	previous := make([]positions, m) // in the order of out
	next := make([]positions, m)     // in the order of in
	inStripes(g.out.start, func(lo, hi uint32) {
		var leaving, entering, spare []arc
		for v := lo; v < hi; v++ {
			leaving = g.byAmount(leaving, &spare, &g.out, v)
			entering = g.byAmount(entering, &spare, &g.in, v)
			outStart, inStart := g.out.start[v], g.in.start[v]
			for i, x := range leaving {
				a, at := g.out.arcs[x.rank], outStart+uint32(i)
				l.out[at] = ratioLink{head: a.other, hasParallel: a.rank >= g.lone}
				l.arcOf[at], positionOf[a.rank] = x.rank, at
			}
			for i, x := range entering {
				l.in[inStart+uint32(i)] = ratioInLink{tail: x.other, position: g.in.arcs[x.rank].rank}
			}
			findRanges(next[inStart:], entering, leaving, outStart, ratio.tooLow, ratio.tooHigh)
			findRanges(previous[outStart:], leaving, entering, inStart,
				func(amount, before float64) bool { return ratio.tooHigh(before, amount) },
				func(amount, before float64) bool { return ratio.tooLow(before, amount) })
		}
	})
	inStripes(g.in.start, func(lo, hi uint32) {
		for at := g.in.start[lo]; at < g.in.start[hi]; at++ {
			in := &l.in[at]
			in.position = positionOf[in.position]
			in.previous = previous[in.position]
			l.out[in.position].next = next[at]
		}
	})
	g.lastRatio.Store(l)
	return l
}

// byAmount returns a vertex's list in order of amount. In the result, time holds the bits of the amount,
// which sort as positive numbers do, or zero for any other. rank holds the arc's position in the lists.
func (g *Multigraph) byAmount(dst []arc, spare *[]arc, lists *arcLists, v uint32) []arc {
	dst = dst[:0]
	for i, a := range lists.of(v) {
		var key int64
		if amount := valueAt(g.amounts, a.rank); amount > 0 {
			key = int64(math.Float64bits(amount))
		}
		dst = append(dst, arc{key, a.other, lists.start[v] + uint32(i)})
	}
	*spare = flat.Resized(*spare, len(dst))
	sortArcs(dst, *spare)
	return dst
}

// findRanges gives each of a list by amount the range of another list that is neither below nor above
// what goes with it. Both ends of the range only ever rise. offset is the other list's position.
func findRanges(ranges []positions, list, other []arc, offset uint32, below, above func(own, other float64) bool) {
	amount := func(a arc) float64 { return math.Float64frombits(uint64(a.time)) }
	lo, hi := 0, 0
	for i, a := range list {
		if a.time == 0 {
			continue
		}
		for lo < len(other) && (other[lo].time == 0 || below(amount(a), amount(other[lo]))) {
			lo++
		}
		hi = max(hi, lo)
		for hi < len(other) && !above(amount(a), amount(other[hi])) {
			hi++
		}
		ranges[i] = positions{offset + uint32(lo), offset + uint32(hi)}
	}
}

// prefetchAfter and prefetchBefore read the start of each link's range. These reads overlap, whereas
// the search would wait for each in turn.
//
//go:noinline
func (l *ratioLists) prefetchAfter(links []ratioLink) (ignored uint32) {
	for i := range links {
		ignored += l.out[min(int(links[i].next.lo), len(l.out)-1)].head
	}
	return ignored
}

//go:noinline
func (l *ratioLists) prefetchBefore(links []ratioInLink) (ignored uint32) {
	for i := range links {
		ignored += l.in[min(int(links[i].previous.lo), len(l.in)-1)].tail
	}
	return ignored
}
