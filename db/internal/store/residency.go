package store

import (
	"math"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/resident"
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
var overdue = readCount{seeks: layers.MaxEdges}

// add reports whether the count has doubled since it last did so.
func (c *readCount) add(seeks, least int64) bool {
	c.seeks += seeks
	if c.seeks < max(least, 2*c.weighed) {
		return false
	}
	c.weighed = c.seeks
	return true
}

func (n *Nearby) countPairRead(entries int) {
	t := n.view.txn
	if t == nil || n.allPairs != nil || t.small() || !n.pairReads.add(1+int64(entries)/256, t.store.thresholds.Reads) {
		return
	}
	vertices := int64(t.IDs)
	if n.pairReads.seeks*pairsPerRead < t.Pairs+vertices || t.Pairs > resident.MostListed || bytesPerPair*t.Pairs+bytesPerVertex*vertices > t.memory {
		return
	}
	all, err := resident.ReadPairs(t.ctx, &t.edges, t.Pairs, t.spareItems())
	t.Fail(err)
	if err == nil {
		n.allPairs, n.ends, n.pairReads = all, [2]map[uint32][]uint32{}, readCount{}
	}
}

// spareItems is the least room that resident lists have for more, which makes building them anew rare enough.
func (t *Txn) spareItems() int64 { return 4*int64(t.store.thresholds.InLog) + int64(t.IDs)/2 }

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
	if n.linkReads.seeks*linksPerRead < edges+vertices/8 || listed > resident.MostListed || bytesPerLink*listed+bytesPerVertex*vertices > t.memory {
		return
	}
	n.allLinks = nil
	all, err := t.readLinks(n.since, edges)
	t.Fail(err)
	if err == nil {
		n.allLinks, n.links, n.linkReads = all, [2]map[uint32][]cycles.Link{}, readCount{}
	}
}

func (t *Txn) readLinks(since, expected int64) (_ *resident.Links, err error) {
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
	return resident.GroupLinks(t.ctx, links, since, t.IDs, t.Undirected, t.spareItems())
}
