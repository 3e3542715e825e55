package cycles

import (
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/multi"
)

// Ring is a cycle of vertices with some of its choices. A choice is a ring with one link picked for
// each step, so that the rules hold. Choices are worked out only when they are asked for.
//
// A ring is for one goroutine, and is valid only during the call that receives it.
type Ring struct {
	_        flat.CacheLine
	Vertices []uint32

	core *multi.Ring
	// relay hands choices to visit. It is made once, since a ring is used again and again.
	relay multi.LinkVisitor
	visit LinkVisitor
	goal  multi.Goal
	_     flat.CacheLine
}

func newRing(core *multi.Ring) *Ring {
	r := &Ring{core: core}
	r.relay = func(choice []multi.Link) bool { return r.visit(twins[Link](choice)) }
	return r
}

// NewRing returns a ring with all of its choices, for looking at cycles that have not come from a
// search. The caller sets Vertices, again and again if it likes. between returns the links from u to v
// in order of time, and must give the same links each time.
func NewRing(rules Rules, undirected bool, between func(u, v uint32) []Link) *Ring {
	return newRing(multi.NewRing(rules.core(), undirected, func(u, v uint32) []multi.Link { return twins[multi.Link](between(u, v)) }))
}

// Count returns the number of choices, or [ErrTooLarge].
func (r *Ring) Count() (uint64, error) {
	r.core.Vertices = r.Vertices
	return r.core.Count()
}

// CountWithin is [Ring.Count] that gives up after about so many steps, each of a few nanoseconds. Under a
// bound on the sum or the product, counting can take exponential time. It returns zero unless the number is known.
func (r *Ring) CountWithin(steps int) (n uint64, isKnown bool) {
	r.core.Vertices = r.Vertices
	return r.core.CountWithin(steps)
}

// StopOn has a ring from [NewRing] give up soon after another goroutine sets a flag. What its methods return
// from then on means nothing. A search's own rings stop with its context.
func (r *Ring) StopOn(stop *atomic.Bool) { r.core.StopOn(stop) }

// Choices visits each choice, in a direction in which it obeys the rules. It returns false if visit
// does, or if the search has ended. visit must not change the links, nor use the ring.
func (r *Ring) Choices(visit LinkVisitor) bool {
	r.core.Vertices, r.visit = r.Vertices, visit
	return r.core.Choices(r.relay)
}

// Contenders is [Ring.Choices] for those that may reach a goal's bar. Unless beat is NaN, they must also be
// able to do better than that; visit may change it. Some that fall short may come too.
func (r *Ring) Contenders(goal *Goal, beat *float64, visit LinkVisitor) bool {
	r.core.Vertices, r.visit, r.goal = r.Vertices, visit, goal.core()
	return r.core.Contenders(&r.goal, beat, r.relay)
}

// RingVisitor receives a ring that has a choice. It returns false to end the search.
type RingVisitor func(*Ring) bool

func (visit RingVisitor) core() multi.RingVisitor {
	r := newRing(nil)
	return func(core *multi.Ring) bool {
		r.core, r.Vertices = core, core.Vertices
		return visit(r)
	}
}
