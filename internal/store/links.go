package store

import (
	"cmp"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/pairs"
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

// links returns the edges of the pairs from first to last, of the out-lists or else of the in-lists,
// as they were stored.
func (n *Nearby) links(side pairs.Pager, first, last pairs.Pair) (links []cycles.Link) {
	n.visit(side, first, last, func(e pairs.Entry) {
		if side == n.in {
			e.Pair = e.Pair.Reversed()
		}
		var err error
		links, err = n.view.appendLinks(links, e)
		n.view.Fail(err)
	})
	return links
}

// Between returns the edges from u to v, and in an undirected graph also those from v to u.
func (n *Nearby) Between(u, v uint32) []cycles.Link {
	p := pairs.Make(u, v)
	if n.view.Undirected && u != v {
		return append(n.links(n.out, p, p), n.links(n.out, p.Reversed(), p.Reversed())...)
	}
	return n.links(n.out, p, p)
}

// Touching returns the edges that start or end at v, as they were stored.
func (n *Nearby) Touching(v uint32) []cycles.Link {
	first, last := pairs.Row(v)
	entering := slices.DeleteFunc(n.links(n.in, first, last), func(l cycles.Link) bool { return l.From == v })
	return append(n.links(n.out, first, last), entering...)
}

// Leaving returns the links from v in order of time.
func (n *Nearby) Leaving(v uint32) []cycles.Link { return n.linkList(n.out, &n.leaving, v) }

// Entering returns the links to v in order of time.
func (n *Nearby) Entering(v uint32) []cycles.Link { return n.linkList(n.in, &n.entering, v) }

func (n *Nearby) linkList(side pairs.Pager, known *map[uint32][]cycles.Link, v uint32) []cycles.Link {
	links, ok := (*known)[v]
	if ok || n.view.Err() != nil {
		return links
	}
	if first, last := pairs.Row(v); !n.view.Undirected {
		links = n.links(side, first, last)
	} else {
		links = n.Touching(v)
		for i, l := range links {
			if (l.From == v) != (side == n.out) {
				links[i] = l.Reversed()
			}
		}
	}
	slices.SortFunc(links, compareByTime)
	n.Reads++
	n.words += 16 + 10*len(links)
	remember(known, v, links)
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

// patchLink brings the known lists up to date with an edge that has come or gone.
func (n *neighborhood) patchLink(l cycles.Link, present, undirected bool) {
	find := func(list []cycles.Link, l cycles.Link) (int, bool) {
		return slices.BinarySearchFunc(list, l, compareByTime)
	}
	patchList(n.leaving, l.From, l, present, find)
	patchList(n.entering, l.To, l, present, find)
	if undirected {
		n.patchLink(l.Reversed(), present, false)
	}
}
