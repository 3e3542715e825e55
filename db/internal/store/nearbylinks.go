package store

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/resident"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// appendSelected appends some edges from the store, as they were stored.
func (n *Nearby) appendSelected(links []cycles.Link, s layers.Selection) []cycles.Link {
	v := n.view
	v.lookups.Lock()
	defer v.lookups.Unlock()
	rows, err := v.lookups.edges.Edges(v.lookups.rows, s)
	v.lookups.rows = rows
	v.Fail(err)
	k := v.newLinker(allAttributes)
	return k.appendLinks(links, rows)
}

// bareEdges returns how many edges of a pair have no attributes.
func (n *Nearby) bareEdges(p pairs.Pair) (bare int64) {
	if n.view.Attributed == 0 {
		return n.count(p)
	}
	for _, l := range n.appendSelected(nil, layers.PairOf(p.Vertex(), p.Neighbor())) {
		if l.Serial <= 0 {
			bare++
		}
	}
	return bare
}

// Between returns the edges from u to v, and in an undirected graph also those from v to u.
func (n *Nearby) Between(u, v uint32) []cycles.Link {
	links := n.appendSelected(nil, layers.PairOf(u, v))
	if n.view.Undirected && u != v {
		return n.appendSelected(links, layers.PairOf(v, u))
	}
	return links
}

// Touching returns the edges that start or end at v, as they were stored.
func (n *Nearby) Touching(v uint32) []cycles.Link {
	entering := n.appendSelected(nil, layers.ListOf(layers.In, v))
	entering = slices.DeleteFunc(entering, func(l cycles.Link) bool { return l.From == v })
	return append(n.appendSelected(nil, layers.ListOf(layers.Out, v)), entering...)
}

// Leaving returns the links from v in order of time.
func (n *Nearby) Leaving(v uint32) []cycles.Link { return n.linkList(outward, v) }

// Entering returns the links to v in order of time.
func (n *Nearby) Entering(v uint32) []cycles.Link { return n.linkList(inward, v) }

func (n *Nearby) linkList(side int, v uint32) []cycles.Link {
	if all := n.allLinks; all != nil && all.Since <= n.since {
		return all.Of(side, v)
	}
	links, ok := n.links[side][v]
	if ok || n.view.Err() != nil {
		return links
	}
	if !n.view.Undirected {
		links = n.appendSelected(nil, layers.ListOf(resident.Directions[side], v))
	} else {
		links = n.Touching(v)
		for i, l := range links {
			if (l.From == v) != (side == outward) {
				links[i] = l.Reversed()
			}
		}
	}
	slices.SortFunc(links, resident.CompareByTime)
	n.reads++
	n.makeRoom(10 * cap(links))
	remember(&n.links[side], v, links)
	n.countLinkRead(len(links))
	return links
}

// patchLinks brings the known lists of links up to date with a change.
func (n *Nearby) patchLinks(c *layers.Change) {
	if n.allLinks == nil && n.links[outward] == nil && n.links[inward] == nil {
		return
	}
	var l cycles.Link
	switch {
	case !layers.IsBare(&c.Row):
		l = n.view.linkOf(&c.Row)
	case c.Side == layers.Added:
		l = bareLink(c.Pair, n.bareEdges(c.Pair)-1)
	default:
		l = bareLink(c.Pair, n.bareEdges(c.Pair))
	}
	if n.allLinks != nil && n.allLinks.Patch(l, c.Side) {
		n.allLinks, n.linkReads = nil, overdue
	}
	resident.InLists(l, n.view.Undirected, func(side int, v uint32, l cycles.Link) {
		if list, ok := n.links[side][v]; ok {
			n.links[side][v] = patched(list, l, c.Side, resident.CompareByTime)
			n.words += 10
		}
	})
}
