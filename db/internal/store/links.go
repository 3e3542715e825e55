package store

import (
	"cmp"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// A link is an edge as searches see it. What it lacks is NoTime, an amount of NaN, or the label 0.

// bareLink returns edge i of a pair's edges without attributes. Its serial number differs from
// those of the reverse pair, since an undirected graph takes the two as one.
func bareLink(p pairs.Pair, i int64) cycles.Link {
	serial := -2 * i
	if p.Vertex() > p.Neighbor() {
		serial--
	}
	return cycles.Link{From: p.Vertex(), To: p.Neighbor(), Time: NoTime, Amount: math.NaN(), Serial: serial}
}

// IDOf returns the id of a link that lies as it was stored.
func IDOf(l cycles.Link) EdgeID { return EdgeID{l.From, l.To, l.Time, l.Serial} }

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
	if all := n.allLinks; all != nil && all.since <= n.since {
		return all.lists[side].of(v)
	}
	links, ok := n.links[side][v]
	if ok || n.view.Err() != nil {
		return links
	}
	if !n.view.Undirected {
		links = n.appendSelected(nil, layers.ListOf(directions[side], v))
	} else {
		links = n.Touching(v)
		for i, l := range links {
			if (l.From == v) != (side == outward) {
				links[i] = l.Reversed()
			}
		}
	}
	slices.SortFunc(links, compareByTime)
	n.reads++
	n.makeRoom(10 * cap(links))
	remember(&n.links[side], v, links)
	n.countLinkRead(len(links))
	return links
}

func compareByTime(a, b cycles.Link) int {
	if a.Time != b.Time {
		return cmp.Compare(a.Time, b.Time)
	}
	return compareByPair(a, b)
}

func compareByPair(a, b cycles.Link) int {
	return cmp.Or(cmp.Compare(pairs.Make(a.From, a.To), pairs.Make(b.From, b.To)), cmp.Compare(a.Serial, b.Serial))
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
	if n.allLinks != nil {
		n.patchResidentLinks(l, c.Side)
	}
	inLists(l, n.view.Undirected, func(side int, v uint32, l cycles.Link) {
		if list, ok := n.links[side][v]; ok {
			n.links[side][v] = patched(list, l, c.Side, compareByTime)
			n.words += 10
		}
	})
}

// inLists visits each list that holds a link, with the link as it lies there.
func inLists(l cycles.Link, undirected bool, visit func(side int, v uint32, l cycles.Link)) {
	visit(outward, l.From, l)
	visit(inward, l.To, l)
	if undirected && l.From != l.To {
		visit(outward, l.To, l.Reversed())
		visit(inward, l.From, l.Reversed())
	}
}
