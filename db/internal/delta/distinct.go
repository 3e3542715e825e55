package delta

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
)

// onlyNewRings returns a visitor for the search through one link, which hands on the rings that have a choice in this state
// and none in the other. A ring is credited to the last of the delta's links that is the first of those on one of its
// choices: the search through that link finds it, and it has no choice without that link and those before.
func (d *delta) onlyNewRings(link int, search *rings.Search, visit func(index.Cycle) bool) func([]uint32) bool {
	var ring []uint32
	var later *kernel.Ring
	isOld := func() bool {
		if d.revives {
			return d.isActive(ring, d.links[link].Time)
		}
		if later == nil {
			later = d.NewRing(func(u, v uint32) []cycles.Link { return d.between(u, v, d.beyond(link+1), nil) })
		}
		return rings.HasChoice(d.ringInOtherState(), ring) || (link < len(d.links)-1 && rings.HasChoice(later, ring))
	}
	return func(found []uint32) bool {
		ring = append(ring[:0], found...)
		return !search.Refit(d.Plan, ring) || isOld() || visit(index.Cycle{Vertices: ring})
	}
}

// between returns the links from u to v in order of time: those that keep accepts, and some further ones
// that join the two.
func (d *delta) between(u, v uint32, keep func(*cycles.Link) bool, further []cycles.Link) []cycles.Link {
	kept := slices.DeleteFunc(d.linksBetween(u, v), func(l cycles.Link) bool { return !keep(&l) })
	return graphs.LeadingFrom(u, append(kept, further...))
}

// ringInOtherState returns a ring whose links are those of the state that the delta compares with.
func (d *delta) ringInOtherState() *kernel.Ring {
	if d.other != nil {
		return d.other
	}
	lost := map[store.EdgeID][]cycles.Link{}
	for _, l := range d.lost {
		key := d.pairKey(l.From, l.To)
		lost[key] = append(lost[key], l)
	}
	d.other = d.NewRing(func(u, v uint32) []cycles.Link { return d.between(u, v, d.beyond(len(d.links)), lost[d.pairKey(u, v)]) })
	return d.other
}

// isActive reports whether a ring has a choice without the delta's links whose latest edge is within a window of a time.
//
// That is a choice with no edge later than a window after the time, and with some recent edge: one no earlier than a
// window before it. So the ring is solved once for each step, which is held to its recent edges.
func (d *delta) isActive(vertices []uint32, time int64) bool {
	window := *d.Rules.Window
	since, until := plan.WindowBefore(time, window), plan.WindowAfter(time, window)
	earliest, isOld := plan.WindowBefore(since, window), d.beyond(len(d.links))
	isRecent := func(l cycles.Link) bool { return l.Time >= since }
	heldAt := func(isHeld func(u, v uint32) bool) *kernel.Ring {
		return d.NewRing(func(u, v uint32) []cycles.Link {
			from := earliest
			if isHeld(u, v) {
				from = since
			}
			return d.between(u, v, func(l *cycles.Link) bool { return from <= l.Time && l.Time <= until && isOld(l) }, nil)
		})
	}
	if rings.HasChoice(heldAt(func(_, _ uint32) bool { return true }), vertices) { // as a busy ring has
		return true
	}
	free := heldAt(func(_, _ uint32) bool { return false })
	if !rings.HasChoice(free, vertices) { // as a new ring has not
		return false
	}
	if d.View.Undirected && len(vertices) == 2 { // both steps have the same edges, so one cannot be held alone
		return !free.Choices(func(choice []cycles.Link) bool { return !slices.ContainsFunc(choice, isRecent) })
	}
	for i, from := range vertices {
		step := d.pairKey(from, vertices[(i+1)%len(vertices)])
		if rings.HasChoice(heldAt(func(u, v uint32) bool { return d.pairKey(u, v) == step }), vertices) {
			return true
		}
	}
	return false
}
