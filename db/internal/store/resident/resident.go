package store

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// A writer that searches around many edges would read list after list from the store, each at the price of
// a seek. So it counts those reads. Once they have cost a part of what it would cost to read everything that
// they could be asked for, it does that, holds the lists in memory, and keeps them true as it writes. Under
// a window, everything is just the window's links.

const (
	// How many pairs, or links, can be read in order for the cost of one seek, times four: a writer that has
	// come so far is likely to go on.
	pairsPerRead, linksPerRead = 2048, 512
	// The memory of resident lists.
	bytesPerPair, bytesPerLink, bytesPerVertex = 16, 200, 24
)

// readCount counts seeks, and says when to weigh them again.
type readCount struct{ seeks, weighed int64 }

// overdue is a count at which the next read makes the lists resident.
var overdue = readCount{seeks: maxEdges}

// add reports whether the count has doubled since it last did so.
func (c *readCount) add(seeks, least int64) bool {
	c.seeks += seeks
	if c.seeks < max(least, 2*c.weighed) {
		return false
	}
	c.weighed = c.seeks
	return true
}

// residentPairs is all lists of neighbors.
type residentPairs struct {
	ends [2]lists[uint32]
	// unlisted counts the edges that the lists do not show: self-loops, and all but one of each pair.
	unlisted map[pairs.Pair]int64
}

func (n *Nearby) countPairRead(entries int) {
	t := n.view.txn
	if t == nil || n.allPairs != nil || t.small() || !n.pairReads.add(1+int64(entries)/256, t.store.thresholds.Reads) {
		return
	}
	vertices := int64(t.IDs)
	if n.pairReads.seeks*pairsPerRead < t.Pairs+vertices || t.Pairs > mostListed || bytesPerPair*t.Pairs+bytesPerVertex*vertices > t.memory {
		return
	}
	all := &residentPairs{unlisted: map[pairs.Pair]int64{}}
	err := together(func() error { return all.read(t, outward) }, func() error { return all.read(t, inward) })
	t.Fail(err)
	if err == nil {
		n.allPairs, n.ends, n.pairReads = all, [2]map[uint32][]uint32{}, readCount{}
	}
}

// spareItems is the least room that resident lists have for more, which makes building them anew rare enough.
func (t *Txn) spareItems() int64 { return 4*int64(t.store.thresholds.InLog) + int64(t.IDs)/2 }

func (r *residentPairs) read(t *Txn, side int) error {
	all := newLists[uint32](t.IDs, t.Pairs, t.spareItems())
	err := t.edges.ScanPairs(t.ctx, directions[side], func(page []pairs.Entry) error {
		for _, e := range page {
			if v := e.Pair.Vertex(); e.Pair.Neighbor() != v {
				s, end := &all.spans[v], uint32(len(all.items)+1)
				if s.end == 0 {
					s.start = end - 1
				}
				s.end, s.limit = end, end
				all.items = append(all.items, e.Pair.Neighbor())
				e.Count--
			}
			if e.Count > 0 && side == outward {
				r.unlisted[e.Pair] = e.Count
			}
		}
		return nil
	})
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

func (n *neighborhood) patchResidentPairs(p pairs.Pair, side layers.Side) {
	r := n.allPairs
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
	if r.ends[outward].full() || r.ends[inward].full() {
		n.allPairs, n.pairReads = nil, overdue
	}
}

// residentLinks is all lists of the links from a time on. If that is NoTime, they hold every edge. Building them
// anew sheds the links that a window has left behind.
type residentLinks struct {
	since int64
	lists [2]lists[cycles.Link]
}

func (n *Nearby) countLinkRead(links int) {
	t := n.view.txn
	if t == nil || t.small() || !n.linkReads.add(1+int64(links), t.store.thresholds.Reads) {
		return
	}
	vertices, edges := int64(t.IDs), t.Edges
	if n.since != NoTime {
		edges = min(edges, t.edges.EdgesIn(layers.Period{Since: n.since, Until: math.MaxInt64}))
	}
	listed := edges
	if t.Undirected {
		listed *= 2
	}
	if n.linkReads.seeks*linksPerRead < edges+vertices/8 || listed > mostListed || bytesPerLink*listed+bytesPerVertex*vertices > t.memory {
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
	all := &residentLinks{since: since}
	group := func(side int) error {
		all.lists[side] = t.groupLinks(links, side, since != NoTime && !t.Undirected)
		return context.Cause(t.ctx)
	}
	return all, together(func() error { return group(outward) }, func() error { return group(inward) })
}

// groupLinks returns one side's lists of some links, which may be in order already. If the transaction's
// context ends, the result is of no use.
func (t *Txn) groupLinks(links []cycles.Link, side int, inOrder bool) lists[cycles.Link] {
	goesOn := func(i int) bool { return i%4096 != 0 || t.ctx.Err() == nil }
	each := func(visit func(v uint32, l cycles.Link)) {
		for i := 0; i < len(links) && goesOn(i); i++ {
			inLists(links[i], t.Undirected, func(in int, v uint32, l cycles.Link) {
				if in == side {
					visit(v, l)
				}
			})
		}
	}
	listed := int64(len(links))
	if t.Undirected {
		listed *= 2
	}
	all := newLists[cycles.Link](t.IDs, listed, t.spareItems())
	each(func(v uint32, _ cycles.Link) { all.spans[v].limit++ })
	var used uint32
	for v, s := range all.spans {
		all.spans[v] = span{used, used, used + s.limit}
		used += s.limit
	}
	all.items = all.items[:used]
	if t.ctx.Err() != nil {
		return all
	}
	each(func(v uint32, l cycles.Link) {
		all.items[all.spans[v].end] = l
		all.spans[v].end++
	})
	for v := 0; v < len(all.spans) && !inOrder && goesOn(v); v++ {
		slices.SortFunc(all.of(uint32(v)), compareByTime)
	}
	return all
}

func (n *Nearby) patchResidentLinks(l cycles.Link, side layers.Side) {
	all := n.allLinks
	if l.Time < all.since {
		return
	}
	inLists(l, n.view.Undirected, func(in int, v uint32, l cycles.Link) { all.lists[in].patch(v, l, side, compareByTime) })
	if all.lists[outward].full() || all.lists[inward].full() {
		n.allLinks, n.linkReads = nil, overdue
	}
}
