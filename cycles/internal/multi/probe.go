package multi

import (
	"math"
	"math/bits"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// Most pivots of a sparse graph close nothing, and all walks back from their homes die out within a few
// links. A probe finds that out by times and ranks alone. It marks no vertex, which spares it most of
// the cache misses of a region, and it gives up after a few lists. It errs only towards true: it lets times tie,
// and takes a link that could be in either phase as wrapped, which lets more links precede it.

// mayClose reports false only if no walk leads from a pivot's head back to its tail in a whole graph.
func (r *linkRegion) mayClose(pivot *Link) bool {
	const mostLists = 12
	if !r.worker.sparse { // only whether any link leads home
		all := r.phases[0].span(r.phases[1])
		for _, a := range r.worker.arcsHome.from(r.worker.whole, pivot.From, all.since) {
			if a.rank >= r.leastRank || a.time > all.until {
				return a.time <= all.until
			}
		}
		return false
	}
	r.listsLeft = mostLists
	return r.probe(pivot.From, pivot.To, r.phases[0].until, r.phases[1].until, r.worker.MaxLength-1)
}

// arcCursor is a place in an in-list. Pivots come in runs with one home and rising times, so it seldom has to search.
type arcCursor struct {
	vertex uint32
	since  int64
	rest   []arc // nil at first
}

// from returns the arcs into a vertex from a time on.
func (c *arcCursor) from(g *Multigraph, v uint32, since int64) []arc {
	const near = 8
	switch {
	case c.rest == nil || v != c.vertex || since < c.since:
		c.rest = arcsFrom(g.in.of(v), since)
	case len(c.rest) > near && c.rest[near].time >= since:
		c.rest = c.rest[near-len(arcsFrom(c.rest[:near], since)):]
	default:
		c.rest = arcsFrom(c.rest, since)
	}
	c.vertex, c.since = v, since
	return c.rest
}

// probe follows the links into v backward, for at most so many links, and reports whether they may come
// from the start. until and wrappedUntil bound their times in the two phases.
func (r *linkRegion) probe(v, start uint32, until, wrappedUntil int64, left int) bool {
	const longestList = 64
	list := r.worker.whole.in.of(v)
	r.listsLeft--
	if r.listsLeft < 0 || len(list) > longestList {
		return true
	}
	r.worker.workLeft -= 64
	var usable uint64 // a bit for each arc, found without a branch
	since, wrappedSince, leastRank := r.phases[0].since, r.phases[1].since, r.leastRank
	for i := range list {
		a := &list[i]
		inTime := flat.Bit(a.time >= since)&flat.Bit(a.time <= until) | flat.Bit(a.time >= wrappedSince)&flat.Bit(a.time <= wrappedUntil)
		usable |= uint64(inTime&flat.Bit(a.rank >= leastRank)) << (i & 63)
	}
	for ; usable != 0; usable &= usable - 1 {
		a := &list[bits.TrailingZeros64(usable)]
		if r.choosy() && !r.rankSuits(a.rank) {
			continue
		}
		if a.other == start {
			return true
		}
		earlier, wrappedEarlier := until, wrappedUntil
		switch {
		case !r.rules.Chronological:
		case a.time >= wrappedSince && a.time <= wrappedUntil: // any link before the fall may precede it, within the window
			_, earlier = r.rules.around(a.time)
			wrappedEarlier = a.time
		default:
			earlier, wrappedEarlier = a.time, math.MinInt64
		}
		if left > 1 && r.probe(a.other, start, earlier, wrappedEarlier, left-1) {
			return true
		}
	}
	return false
}
