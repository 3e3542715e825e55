package store

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/columns"
	"github.com/lcdb-go/lcdb/internal/layers"
	"github.com/lcdb-go/lcdb/internal/pairs"
)

// A writer that searches around many edges would read list after list from the store, each at the price of
// a seek. So it counts those reads. Once they have cost a part of what it would cost to read everything that
// they could be asked for, it does that, holds the lists in memory, and keeps them true as it writes. Under
// a window, everything is just the window's links.

const (
	// How many pairs, or links, can be read in order for the cost of one seek, times four: a writer that has
	// come so far is likely to go on.
	pairsPerRead, linksPerRead = 512, 128
	// The memory of resident lists.
	bytesPerPair, bytesPerLink, bytesPerVertex = 16, 128, 48
)

// readCount counts seeks, and says when to weigh them again.
type readCount struct{ seeks, weighed int64 }

// add reports whether the count has doubled since it last did so.
func (c *readCount) add(seeks, least int64) bool {
	c.seeks += seeks
	if c.seeks < max(least, 2*c.weighed) {
		return false
	}
	c.weighed = c.seeks
	return true
}

// lists has a list for each vertex, or for the first so many.
type lists[T any] [][]T

func (l lists[T]) of(v uint32) []T {
	if int(v) < len(l) {
		return l[v]
	}
	return nil
}

func (l *lists[T]) patch(v uint32, item T, side layers.Side, compare func(a, b T) int) {
	if missing := int(v) + 1 - len(*l); missing > 0 {
		*l = append(*l, make([][]T, missing)...)
	}
	(*l)[v] = patched((*l)[v], item, side, compare)
}

// residentPairs is all lists of neighbors.
type residentPairs struct {
	ends [2]lists[uint32]
	// unlisted counts the edges that the lists do not show: self-loops, and all but one of each pair.
	unlisted map[pairs.Pair]int64
}

func (n *Nearby) countPairRead(entries int) {
	t := n.view.txn
	if t == nil || n.allPairs != nil || !n.pairReads.add(1+int64(entries)/256, t.store.thresholds.Reads) {
		return
	}
	vertices := int64(t.IDs)
	if n.pairReads.seeks*pairsPerRead < t.Pairs+vertices || bytesPerPair*t.Pairs+bytesPerVertex*vertices > t.memory {
		return
	}
	all := &residentPairs{unlisted: map[pairs.Pair]int64{}}
	err := together(func() error { return all.read(t, outward) }, func() error { return all.read(t, inward) })
	t.Fail(err)
	if err == nil {
		n.allPairs, n.ends = all, [2]map[uint32][]uint32{}
	}
}

func (r *residentPairs) read(t *Txn, side int) error {
	all, items := make(lists[uint32], t.IDs), make([]uint32, 0, t.Pairs)
	var vertex uint32
	start := 0
	closeList := func() {
		if len(items) > start {
			all[vertex], start = slices.Clip(items[start:]), len(items)
		}
	}
	err := t.edges.ScanPairs(t.ctx, directions[side], func(page []pairs.Entry) error {
		for _, e := range page {
			if e.Pair.Vertex() != vertex {
				closeList()
				vertex = e.Pair.Vertex()
			}
			if e.Pair.Neighbor() != vertex {
				items = append(items, e.Pair.Neighbor())
				e.Count--
			}
			if e.Count > 0 && side == outward {
				r.unlisted[e.Pair] = e.Count
			}
		}
		return nil
	})
	closeList()
	r.ends[side] = all
	return err
}

func (r *residentPairs) listed(p pairs.Pair) bool {
	_, found := slices.BinarySearch(r.ends[outward].of(p.Vertex()), p.Neighbor())
	return found
}

func (r *residentPairs) count(p pairs.Pair) int64 {
	if r.listed(p) {
		return 1 + r.unlisted[p]
	}
	return r.unlisted[p]
}

func (r *residentPairs) patch(p pairs.Pair, side layers.Side) {
	switch {
	case side == layers.Added && (p.Vertex() == p.Neighbor() || r.listed(p)):
		r.unlisted[p]++
	case side == layers.Removed && r.unlisted[p] > 1:
		r.unlisted[p]--
	case side == layers.Removed && r.unlisted[p] == 1:
		delete(r.unlisted, p)
	default:
		r.ends[outward].patch(p.Vertex(), p.Neighbor(), side, cmp.Compare)
		r.ends[inward].patch(p.Neighbor(), p.Vertex(), side, cmp.Compare)
	}
}

// residentLinks is all lists of the links from a time on. If that is NoTime, they hold every edge.
type residentLinks struct {
	since int64
	lists [2]lists[cycles.Link]
	// room is how many more links may come before the lists are read anew, which sheds those that the
	// window has left behind.
	room int64
}

func (n *Nearby) countLinkRead(links int) {
	t := n.view.txn
	if t == nil || !n.linkReads.add(1+int64(links), t.store.thresholds.Reads) {
		return
	}
	vertices, edges := int64(t.IDs), t.Edges
	if n.since != NoTime {
		edges = min(edges, t.edges.EdgesIn(layers.Period{Since: n.since, Until: math.MaxInt64}))
	}
	need := bytesPerLink*edges + bytesPerVertex*vertices
	if t.Undirected {
		need += bytesPerLink * edges
	}
	if n.linkReads.seeks*linksPerRead < edges+vertices/8 || need > t.memory {
		return
	}
	n.allLinks = nil
	all, err := t.readLinks(n.since, edges)
	t.Fail(err)
	if err == nil {
		n.allLinks, n.links, n.linkReads = all, [2]map[uint32][]cycles.Link{}, readCount{}
	}
}

func (t *Txn) readLinks(since, expected int64) (_ *residentLinks, err error) {
	links, k := make([]cycles.Link, 0, expected), t.newLinker(allAttributes)
	gather := func(rows []columns.Row) error {
		links = k.appendLinks(links, rows)
		return nil
	}
	if since == NoTime {
		err = t.edges.Scan(t.ctx, layers.Added, gather)
	} else {
		err = t.edges.ScanPeriod(t.ctx, layers.Added, layers.Period{Since: since, Until: math.MaxInt64}, gather)
	}
	if err != nil {
		return nil, err
	}
	all := &residentLinks{since: since, room: max(int64(len(links)), int64(t.store.thresholds.InLog), int64(t.IDs)/2)}
	group := func(side int) error {
		inOrder := since != NoTime && !t.Undirected
		var err error
		all.lists[side], err = groupLinks(t.ctx, links, side, t.IDs, t.Undirected, inOrder)
		return err
	}
	return all, together(func() error { return group(outward) }, func() error { return group(inward) })
}

// groupLinks returns one side's lists of some links, which may be in order already.
func groupLinks(ctx context.Context, links []cycles.Link, side int, vertices uint32, undirected, inOrder bool) (lists[cycles.Link], error) {
	each := func(visit func(v uint32, l cycles.Link)) {
		for i := 0; i < len(links) && (i%4096 != 0 || ctx.Err() == nil); i++ {
			inLists(links[i], undirected, func(in int, v uint32, l cycles.Link) {
				if in == side {
					visit(v, l)
				}
			})
		}
	}
	next := make([]uint32, vertices+1)
	each(func(v uint32, _ cycles.Link) { next[v+1]++ })
	for v := range vertices {
		next[v+1] += next[v]
	}
	items := make([]cycles.Link, next[vertices])
	each(func(v uint32, l cycles.Link) {
		items[next[v]] = l
		next[v]++
	})
	all := make(lists[cycles.Link], vertices)
	for v, start := uint32(0), uint32(0); v < vertices && ctx.Err() == nil; v, start = v+1, next[v] {
		if next[v] > start {
			all[v] = slices.Clip(items[start:next[v]])
		}
		if !inOrder {
			slices.SortFunc(all[v], compareByTime)
		}
	}
	return all, context.Cause(ctx)
}

func (n *Nearby) patchResidentLinks(l cycles.Link, side layers.Side) {
	all := n.allLinks
	if l.Time < all.since {
		return
	}
	inLists(l, n.view.Undirected, func(in int, v uint32, l cycles.Link) { all.lists[in].patch(v, l, side, compareByTime) })
	all.room -= 1 - 2*int64(side)
	if all.room < 0 {
		n.allLinks, n.linkReads = nil, readCount{seeks: maxEdges}
	}
}
