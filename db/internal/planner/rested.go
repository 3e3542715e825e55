package planner

import (
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
)

// isActive reports whether a ring has a choice without the delta's links whose latest edge is within a window of a time.
//
// That is a choice with no edge later than a window after the time, and with some recent edge: one no earlier than a
// window before it. So the ring is solved once for each step, which is held to its recent edges.
func (r *Run) isActive(vertices []uint32, time int64) bool {
	d, window := r.delta, int64(*r.query.Window)
	since, until := windowBefore(time, window), min(time, math.MaxInt64-window)+window
	earliest, isOld := windowBefore(since, window), d.beyond(len(d.links))
	isRecent := func(l cycles.Link) bool { return l.Time >= since }
	heldAt := func(isHeld func(u, v uint32) bool) *cycles.Ring {
		return r.newRing(func(u, v uint32) []cycles.Link {
			from := earliest
			if isHeld(u, v) {
				from = since
			}
			return r.between(u, v, func(l *cycles.Link) bool { return from <= l.Time && l.Time <= until && isOld(l) }, nil)
		})
	}
	if hasChoice(heldAt(func(_, _ uint32) bool { return true }), vertices) { // as a busy ring has
		return true
	}
	free := heldAt(func(_, _ uint32) bool { return false })
	if !hasChoice(free, vertices) { // as a new ring has not
		return false
	}
	if d.undirected && len(vertices) == 2 { // both steps have the same edges, so one cannot be held alone
		return !free.Choices(func(choice []cycles.Link) bool { return !slices.ContainsFunc(choice, isRecent) })
	}
	for i, from := range vertices {
		step := d.pairKey(from, vertices[(i+1)%len(vertices)])
		if hasChoice(heldAt(func(u, v uint32) bool { return d.pairKey(u, v) == step }), vertices) {
			return true
		}
	}
	return false
}
