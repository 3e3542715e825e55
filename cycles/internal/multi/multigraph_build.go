package multi

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// NewMultigraph returns the multigraph on n vertices with the given links.
func NewMultigraph(n int, links []Link, undirected bool) *Multigraph {
	if undirected {
		links = slices.Clone(links)
		for i, l := range links {
			if l.To < l.From {
				links[i] = l.Reversed()
			}
		}
	}
	byHead := groupLinks(n, links, func(l *Link) uint32 { return l.To })
	b := newMultigraphBuilder(n, len(links))
	b.add(groupLinks(n, byHead, func(l *Link) uint32 { return l.From }))
	return b.finish(undirected)
}

// BuildMultigraph is [NewMultigraph] for a graph too large to be held as links first. fill must hand
// about so many links to add, in rising order of From and then of To. add does not keep the slice.
func BuildMultigraph(ctx context.Context, n, links int, undirected bool, fill func(add func([]Link)) error) (*Multigraph, error) {
	if undirected { // the two directions of a pair lie apart, so all must be sorted again
		all := make([]Link, 0, links)
		if err := fill(func(part []Link) { all = append(all, part...) }); err != nil {
			return nil, err
		}
		return cancellable.Run(ctx, links, func() *Multigraph { return NewMultigraph(n, all, true) })
	}
	b := newMultigraphBuilder(n, links)
	if err := fill(b.add); err != nil {
		return nil, err
	}
	if b.unordered {
		return nil, fmt.Errorf("%w: the links are not in order of their ends", simple.ErrInvalid)
	}
	return cancellable.Run(ctx, links, func() *Multigraph { return b.finish(false) })
}

// groupLinks returns the links in a stable order of one end.
func groupLinks(n int, links []Link, end func(*Link) uint32) []Link {
	next := make([]uint32, n+1)
	for i := range links {
		next[end(&links[i])+1]++
	}
	flat.RunningSum(next)
	grouped := make([]Link, len(links))
	for i := range links {
		at := &next[end(&links[i])]
		grouped[*at] = links[i]
		*at++
	}
	return grouped
}

// multigraphBuilder takes links in order of their ends. Until finish, the columns are in that order too.
type multigraphBuilder struct {
	*Multigraph
	lastEnds  uint64
	unordered bool
}

func newMultigraphBuilder(n, links int) *multigraphBuilder {
	g := &Multigraph{out: arcLists{make([]uint32, n+1), make([]arc, 0, links)}}
	g.in.start = make([]uint32, n+1)
	return &multigraphBuilder{Multigraph: g}
}

func (b *multigraphBuilder) add(links []Link) {
	for i := range links {
		l := &links[i]
		ends := uint64(l.From)<<32 | uint64(l.To)
		b.unordered = b.unordered || ends < b.lastEnds
		b.lastEnds = ends
		b.out.start[l.From+1]++
		b.in.start[l.To+1]++
		appendValue(&b.amounts, l.Amount, b.out.arcs)
		appendValue(&b.serials, l.Serial, b.out.arcs)
		appendValue(&b.labels, l.Label, b.out.arcs)
		b.out.arcs = append(b.out.arcs, arc{time: l.Time, other: l.To})
	}
}

// appendValue adds the value of the next arc to a column, which it makes at the first that is not zero.
func appendValue[T float64 | int64 | uint32](column *[]T, value T, arcs []arc) {
	if *column == nil {
		if value == 0 {
			return
		}
		*column = make([]T, len(arcs), cap(arcs))
	}
	*column = append(*column, value)
}

func (b *multigraphBuilder) finish(undirected bool) *Multigraph {
	g := b.Multigraph
	g.undirected = undirected
	flat.RunningSum(g.out.start)
	flat.RunningSum(g.in.start)
	g.assignRanks()
	g.amounts = byRank(g.amounts, g.out.arcs)
	g.serials = byRank(g.serials, g.out.arcs)
	g.labels = byRank(g.labels, g.out.arcs)
	g.fillInLists()
	if undirected {
		g.joinLists()
	} else {
		g.in.sortByTime()
	}
	g.out.sortByTime()
	var squares int
	for v := range uint32(g.Vertices()) {
		longer := max(len(g.out.of(v)), len(g.in.of(v)))
		squares += longer * longer
	}
	g.meanDegree = float64(squares) / float64(max(1, len(g.out.arcs)))
	g.deferOtherForms()
	return g
}

// eachPair visits the arcs of each pair, while the out-lists are still in order of head.
func (g *Multigraph) eachPair(visit func(parallel []arc)) {
	for v := range uint32(g.Vertices()) {
		for list := g.out.of(v); len(list) > 0; {
			n := 1
			for n < len(list) && list[n].other == list[0].other {
				n++
			}
			visit(list[:n])
			list = list[n:]
		}
	}
}

func (g *Multigraph) assignRanks() {
	const mostToldApart = 255
	var next [mostToldApart + 2]uint32 // by the number of a pair's edges
	var squares int
	g.eachPair(func(parallel []arc) {
		next[min(len(parallel), mostToldApart)+1] += uint32(len(parallel))
		squares += len(parallel) * len(parallel)
	})
	g.lone = next[2]
	g.crowding = float64(squares) / float64(max(1, len(g.out.arcs)))
	flat.RunningSum(next[:])
	g.eachPair(func(parallel []arc) {
		rank := &next[min(len(parallel), mostToldApart)]
		for i := range parallel {
			parallel[i].rank = *rank
			*rank++
		}
	})
}

func byRank[T any](column []T, arcs []arc) []T {
	if column == nil {
		return nil
	}
	ranked := make([]T, len(column))
	for i, a := range arcs {
		ranked[a.rank] = column[i]
	}
	return ranked
}

// fillInLists lets each goroutine read all out-lists, and write the in-lists of its own vertices.
func (g *Multigraph) fillInLists() {
	g.in.arcs = make([]arc, len(g.out.arcs))
	next := slices.Clone(g.in.start)
	inStripes(g.in.start, func(lo, hi uint32) {
		for v := range uint32(g.Vertices()) {
			for _, a := range g.out.of(v) {
				if a.other-lo < hi-lo {
					g.in.arcs[next[a.other]] = arc{a.time, v, a.rank}
					next[a.other]++
				}
			}
		}
	})
}

// joinLists gives each vertex of an undirected graph one list of all its edges.
func (g *Multigraph) joinLists() {
	both := arcLists{make([]uint32, len(g.out.start)), make([]arc, 0, 2*len(g.out.arcs))}
	for v := range uint32(g.Vertices()) {
		for _, a := range g.in.of(v) {
			if a.other != v {
				both.arcs = append(both.arcs, a)
			}
		}
		both.arcs = append(both.arcs, g.out.of(v)...)
		both.start[v+1] = uint32(len(both.arcs))
	}
	g.out, g.in = both, both
}

// inStripes divides the vertices of some lists among goroutines, so that each gets as many entries.
func inStripes(start []uint32, work func(lo, hi uint32)) {
	const worthAGoroutine = 1 << 14
	n, entries := len(start)-1, int(start[len(start)-1])
	stripes := min(runtime.GOMAXPROCS(0), 8, 1+entries/worthAGoroutine)
	var wg sync.WaitGroup
	lo := 0
	for stripe := 1; stripe < stripes; stripe++ {
		begin := lo
		end, _ := slices.BinarySearch(start[:n], uint32(entries/stripes*stripe))
		wg.Go(func() { work(uint32(begin), uint32(end)) })
		lo = end
	}
	work(uint32(lo), uint32(n))
	wg.Wait()
}

func (l *arcLists) sortByTime() {
	inStripes(l.start, func(lo, hi uint32) {
		var spare []arc
		for v := lo; v < hi; v++ {
			list := l.of(v)
			spare = flat.Resized(spare, len(list))
			sortArcs(list, spare)
		}
	})
}

// sortArcs is a stable merge sort by time. It is several times faster than one that calls a comparison.
func sortArcs(list, spare []arc) {
	const short = 20
	if len(list) <= short {
		// Each arc's place is the number of those that come before it. Counting them needs no branch.
		copy(spare, list)
		for i, a := range spare[:len(list)] {
			place := 0
			for _, b := range spare[:i] {
				place += flat.Bit(b.time <= a.time)
			}
			for _, b := range spare[i+1 : len(list)] {
				place += flat.Bit(b.time < a.time)
			}
			list[place] = a
		}
		return
	}
	half := len(list) / 2
	sortArcs(list[:half], spare)
	sortArcs(list[half:], spare)
	both := spare[:copy(spare, list)]
	// Merging from both ends gives two chains of reads, which overlap. Neither takes more arcs than a half has.
	i, j, iBack, jBack := 0, half, half-1, len(both)-1
	for n := range half {
		second := flat.Bit(both[j].time < both[i].time)
		list[n] = both[i+(j-i)*second]
		i, j = i+1-second, j+second
		first := flat.Bit(both[jBack].time < both[iBack].time)
		list[len(list)-1-n] = both[jBack+(iBack-jBack)*first]
		iBack, jBack = iBack-first, jBack-1+first
	}
	if len(list)%2 == 1 {
		list[half] = both[i+(j-i)*flat.Bit(i > iBack)]
	}
}
