package cycles

import (
	"sync"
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

	// By rank. A column in which all values are zero is nil.
	amounts []float64
	serials []int64
	labels  []uint32

	// Other forms of the graph, each made when it is first needed.
	leaving, entering func() []Link
	byPair            func() *pairLists
	pairGraph         func() *Graph
	lastRatio         ratioCache
	shardStarts       startsCache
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

// arcsFrom returns the arcs of a list from a time on. The search has no branch that depends on the times.
func arcsFrom(list []arc, time int64) []arc {
	if len(list) == 0 || list[0].time >= time {
		return list
	}
	last := 0 // that is known to be too early
	for n := len(list); n > 1; n -= n / 2 {
		last += n / 2 * bit(list[last+n/2].time < time)
	}
	return list[last+1:]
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
	g.byPair = sync.OnceValue(g.groupByPair)
	g.pairGraph = sync.OnceValue(func() *Graph { return g.byPair().graph(g.undirected) })
}

// pairLists holds the links of each pair together, in order of time.
type pairLists struct {
	heads adjacency // self-loops included
	first []uint32  // for each of heads.items, where its links start; and last their end
	links []Link
}

func (p *pairLists) between(u, v uint32) []Link {
	lo, hi := p.heads.start[u], p.heads.start[u+1]
	for n := hi - lo; n > 1; n -= n / 2 {
		lo += n / 2 * uint32(bit(p.heads.items[lo+n/2] <= v))
	}
	if lo == hi || p.heads.items[lo] != v {
		return nil
	}
	return p.links[p.first[lo]:p.first[lo+1]]
}

// groupByPair deals the in-lists out to their tails, which leaves each tail's links in order of head
// and then of time.
func (g *Multigraph) groupByPair() *pairLists {
	n := uint32(g.Vertices())
	p := &pairLists{links: make([]Link, len(g.out.arcs)), heads: adjacency{start: make([]uint32, n+1)}}
	next := append([]uint32(nil), g.out.start...)
	for v := range n {
		for _, a := range g.in.of(v) {
			p.links[next[a.other]] = g.link(v, a).Reversed()
			next[a.other]++
		}
	}
	for v := range n {
		for i := g.out.start[v]; i < g.out.start[v+1]; i++ {
			if i == g.out.start[v] || p.links[i].To != p.links[i-1].To {
				p.heads.items = append(p.heads.items, p.links[i].To)
				p.first = append(p.first, i)
			}
		}
		p.heads.start[v+1] = uint32(len(p.first))
	}
	p.first = append(p.first, uint32(len(p.links)))
	return p
}

// graph returns the graph of the pairs.
func (p *pairLists) graph(undirected bool) *Graph {
	rows := buildAdjacency(p.heads.len(), len(p.heads.items), func(dst []uint32, v uint32) []uint32 {
		for i := p.heads.start[v]; i < p.heads.start[v+1]; i++ {
			switch w := p.heads.items[i]; {
			case !undirected:
				dst = append(dst, w)
			case v <= w && p.first[i+1]-p.first[i] > 1:
				dst = append(dst, w, w)
			case v <= w:
				dst = append(dst, w)
			}
		}
		return dst
	})
	return FromLists(rows.start, rows.items, undirected)
}
