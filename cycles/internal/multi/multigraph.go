package multi

import (
	"slices"
	"sort"
	"sync"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// Multigraph is a [LinkSource] held in flat arrays. It never changes and is safe for concurrent use.
//
// Each edge has a rank. The edges of a pair have consecutive ranks, and pairs with fewer edges come
// first. A search of the whole graph finds each cycle from its edge of lowest rank.
type Multigraph struct {
	undirected bool
	out, in    arcLists
	// lone is the number of edges that have no parallel edge. They have the lowest ranks.
	lone uint32
	// crowding is the mean, over the edges, of the number of edges of their pair.
	crowding float64

	// meanDegree is about the length of the lists that a random edge is in.
	meanDegree float64

	// By rank. A column in which all values are zero is nil.
	amounts []float64
	serials []int64
	labels  []uint32

	// Other forms of the graph, each made when it is first needed.
	leaving, entering func() []Link
	byPair            func() *pairLists
	pairGraph         func() *flat.Graph
	byPeriod          func() []arcPlace
	amountRange       func() Range
	lastRatio         ratioCache
	shardStarts       flat.StartsCache
}

// arc is an edge in the list of one of its ends.
type arc struct {
	time  int64
	other uint32 // the other end
	rank  uint32
}

// arcLists holds a list for each vertex, in order of time.
type arcLists struct {
	start []uint32 // one longer than the number of vertices
	arcs  []arc
}

func (l *arcLists) of(v uint32) []arc { return l.arcs[l.start[v]:l.start[v+1]] }

// arcsFrom returns the arcs of a list from a time on. The search has no branch that depends on the
// times, and it reads a short list all at once, so that its cache misses overlap.
func arcsFrom(list []arc, time int64) []arc {
	const short = 16
	skipped, n := 0, len(list)
	if n > short {
		for ; n > 1; n -= n / 2 {
			skipped += n / 2 * flat.Bit(list[skipped+n/2].time < time)
		}
	}
	for _, a := range list[skipped : skipped+n] {
		skipped += flat.Bit(a.time < time)
	}
	return list[skipped:]
}

// prefetch reads the lists of the other ends of some arcs. These reads overlap, whereas a search would
// wait for each in turn.
//
//go:noinline
func (l *arcLists) prefetch(arcs []arc) (ignored int64) {
	const perLine = 4
	last := uint32(len(l.arcs) - 1)
	for _, a := range arcs {
		begin := l.start[a.other]
		ignored += l.arcs[min(begin, last)].time + l.arcs[min(begin+perLine, last)].time + l.arcs[min(begin+2*perLine, last)].time
	}
	return ignored
}

// Vertices returns the number of vertices.
func (g *Multigraph) Vertices() int { return len(g.out.start) - 1 }

// Undirected reports whether the edges have no direction.
func (g *Multigraph) Undirected() bool { return g.undirected }

// Leaving returns the links from v in order of time. The caller must not change the list.
func (g *Multigraph) Leaving(v uint32) []Link { return g.leaving()[g.out.start[v]:g.out.start[v+1]] }

// Entering returns the links to v in order of time. The caller must not change the list.
func (g *Multigraph) Entering(v uint32) []Link { return g.entering()[g.in.start[v]:g.in.start[v+1]] }

// Between returns the links from u to v in order of time. The caller must not change the list.
func (g *Multigraph) Between(u, v uint32) []Link { return g.between(new([]Link), u, v) }

// between is Between with room for the result. Where lists are short it spares the copy of the
// graph by pairs.
func (g *Multigraph) between(room *[]Link, u, v uint32) []Link {
	const shortList = 64
	list := g.out.of(u)
	if len(list) > shortList {
		return g.byPair().between(u, v)
	}
	*room = (*room)[:0]
	for _, a := range list {
		if a.other == v {
			*room = append(*room, g.link(u, a))
		}
	}
	return *room
}

// link returns an arc of the out-list of a vertex as a link.
func (g *Multigraph) link(from uint32, a arc) Link {
	return Link{
		From: from, To: a.other, Time: a.time,
		Amount: valueAt(g.amounts, a.rank), Serial: valueAt(g.serials, a.rank), Label: valueAt(g.labels, a.rank),
	}
}

// labelsVary reports whether two edges seldom have one label, by a sample.
func (g *Multigraph) labelsVary() bool {
	const samples, seldom = 256, 16
	n, equal := len(g.labels), 0
	for i := 0; i < samples && n > 0; i++ {
		equal += flat.Bit(g.labels[i*n/samples] == g.labels[(i*n/samples+n/2)%n])
	}
	return n > 0 && equal*seldom < samples
}

func valueAt[T any](column []T, rank uint32) (value T) {
	if column != nil {
		return column[rank]
	}
	return value
}

func (g *Multigraph) deferOtherForms() {
	asLinks := func(l *arcLists, reversed bool) func() []Link {
		return sync.OnceValue(func() []Link {
			links := make([]Link, 0, len(l.arcs))
			for v := range uint32(g.Vertices()) {
				for _, a := range l.of(v) {
					link := g.link(v, a)
					if reversed {
						link = link.Reversed()
					}
					links = append(links, link)
				}
			}
			return links
		})
	}
	g.leaving = asLinks(&g.out, false)
	g.entering = asLinks(&g.in, true)
	g.amountRange = sync.OnceValue(func() Range {
		if len(g.amounts) == 0 {
			return point(0)
		}
		return Range{slices.Min(g.amounts), slices.Max(g.amounts)}
	})
	g.byPeriod = sync.OnceValue(g.groupByPeriod)
	g.byPair = sync.OnceValue(g.groupByPair)
	g.pairGraph = sync.OnceValue(func() *flat.Graph { return g.byPair().graph(g.undirected) })
}

// arcPlace is an arc of the out-lists.
type arcPlace struct{ tail, position uint32 }

// groupByPeriod returns the arcs by periods of time that have about as many each, and within a period
// by tail. Searches within a window that are run in this order find most of what they read in the cache.
func (g *Multigraph) groupByPeriod() []arcPlace {
	const periods = 256
	arcs := g.out.arcs
	bounds := make([]arc, periods-1)
	for i := range bounds {
		bounds[i] = arcs[(i+1)*len(arcs)/periods]
	}
	sortArcs(bounds, make([]arc, len(bounds)))
	period, next := make([]uint8, len(arcs)), make([]uint32, periods+1)
	for i, a := range arcs {
		if p := int(period[max(0, i-1)]); p > 0 && p < len(bounds) && bounds[p-1].time < a.time && a.time <= bounds[p].time {
			period[i] = uint8(p)
		} else {
			period[i] = uint8(len(bounds) - len(arcsFrom(bounds, a.time)))
		}
		next[int(period[i])+1]++
	}
	flat.RunningSum(next)
	places := make([]arcPlace, len(arcs))
	for v := range uint32(g.Vertices()) {
		for i := g.out.start[v]; i < g.out.start[v+1]; i++ {
			places[next[period[i]]] = arcPlace{v, i}
			next[period[i]]++
		}
	}
	return places
}

// ownerOf returns the vertex whose list has a position. It is quick if that is the guess or the next.
func (l *arcLists) ownerOf(position, guess uint32) uint32 {
	switch start := l.start; {
	case start[guess] <= position && position < start[guess+1]:
		return guess
	case start[guess+1] == position && position < start[guess+2]:
		return guess + 1
	}
	return uint32(sort.Search(len(l.start)-1, func(v int) bool { return l.start[v+1] > position }))
}
