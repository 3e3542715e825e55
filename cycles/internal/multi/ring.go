package multi

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// Ring is a cycle of vertices with some of its choices. A choice is a ring with one link picked for
// each step, so that the rules hold. Choices are worked out only when they are asked for.
//
// A ring is for one goroutine, and is valid only during the call that receives it.
type Ring struct {
	_        flat.CacheLine
	Vertices []uint32

	undirected bool
	between    func(room *[]Link, u, v uint32) []Link
	solver     solver
	steps      []ringStep
	lists      [][]Link
	mirror     []uint32
	turned     []Link

	// known is the number of choices if the search has worked it out, and otherwise zero.
	known uint64
	// only, if set, returns the ring's one choice.
	only func() []Link
	// firstLinks, if set, stands in for the links of the first step.
	firstLinks, firstReversed []Link
	// pivotIsLast makes that the last step, of a path.
	pivotIsLast bool
	// sides says which choices of an undirected ring of 3 or more vertices are meant.
	sides ringSides
	// anyOrder is for an undirected ring of two vertices. Two links make one choice in either order,
	// and unless this is set, the one in which the earlier link comes first is meant.
	anyOrder bool
	// pinned, if set, leaves only the choices whose latest link has this serial, which is one of the candidates.
	pinned     *int64
	candidates []int64
	_          flat.CacheLine
}

// ringStep remembers the links of a step, which the next ring often shares.
type ringStep struct {
	key   uint64
	links []Link
	room  []Link
}

type ringSides int

const (
	thisWay     ringSides = iota // those that obey the rules in the direction of Vertices
	onlyThisWay                  // those of them that do not in the other direction
	eitherWay                    // those that do in either direction
)

// NewRing returns a ring with all of its choices, for looking at cycles that have not come from a
// search. The caller sets Vertices, again and again if it likes. between returns the links from u to v
// in order of time, and must give the same links each time.
func NewRing(rules Rules, undirected bool, between func(u, v uint32) []Link) *Ring {
	r := newRing(rules, undirected, new(atomic.Bool), func(_ *[]Link, u, v uint32) []Link { return between(u, v) })
	r.sides = eitherWay
	return r
}

func newRing(rules Rules, undirected bool, stop *atomic.Bool, between func(*[]Link, uint32, uint32) []Link) *Ring {
	r := &Ring{undirected: undirected && rules.Ends == nil, between: between, solver: solver{Rules: rules, given: rules.ruleSet(), stop: stop, workLeft: math.MaxInt}}
	for _, b := range rules.bounds(nil) {
		r.solver.totals = append(r.solver.totals, ringTotal{bound: b})
	}
	return r
}

// Count returns the number of choices, or [flat.ErrTooLarge].
func (r *Ring) Count() (uint64, error) {
	n := r.known
	if n == 0 {
		n = r.count()
	}
	if n == tooMany {
		return 0, flat.ErrTooLarge
	}
	return n, nil
}

// CountWithin is [Ring.Count] that gives up after about so many steps, each of a few nanoseconds. Under a
// bound on the sum or the product, counting can take exponential time. It returns zero unless the number is known.
func (r *Ring) CountWithin(steps int) (n uint64, isKnown bool) {
	s := &r.solver
	s.workLeft = steps
	n, err := r.Count()
	isKnown = err == nil && !s.halted()
	s.workLeft = math.MaxInt
	return n * uint64(flat.Bit(isKnown)), isKnown
}

// StopOn has a ring from [NewRing] give up soon after another goroutine sets a flag. What its methods return
// from then on means nothing. A search's own rings stop with its context.
func (r *Ring) StopOn(stop *atomic.Bool) { r.solver.stop = stop }

func (r *Ring) count() (n uint64) {
	switch s := &r.solver; {
	case !r.undirected || len(r.Vertices) == 1:
		return r.solve(r.Vertices).count()
	case len(r.Vertices) == 2 && s.given.Within(ruleAllowTies) && r.firstLinks == nil:
		n = uint64(len(r.solve(r.Vertices).lists[0]))
		return n * (n - 1) / 2
	case len(r.Vertices) == 2:
	case r.sides == onlyThisWay && s.symmetric():
		return 0
	case r.sides == thisWay || s.symmetric() || (r.sides == onlyThisWay && s.oneWay()):
		return r.solve(r.Vertices).count()
	case s.oneWay():
		n = r.solve(r.Vertices).count()
		return plus(n, r.solve(r.mirrored()).count())
	case !s.Chronological && r.sides == onlyThisWay:
		return r.countOneWayOnly(r.Vertices)
	case !s.Chronological:
		n = r.solve(r.Vertices).count()
		return plus(n, r.countOneWayOnly(r.mirrored()))
	}
	// Which choices are also found another way round can be told only by looking at each.
	r.Choices(func([]Link) bool {
		n++
		r.solver.workLeft -= len(r.Vertices)
		return true
	})
	return n
}

// countOneWayOnly counts the choices that obey the rules in the given direction and not in the other.
func (r *Ring) countOneWayOnly(vertices []uint32) uint64 {
	all := r.solve(vertices).count()
	if all == tooMany {
		return tooMany
	}
	r.solver.bothWays = true
	both := r.solve(vertices).count()
	r.solver.bothWays = false
	return all - min(all, both) // both is the greater only if the search was stopped meanwhile
}

// Choices visits each choice, in a direction in which it obeys the rules. It returns false if visit
// does, or if the search has ended. visit must not change the links, nor use the ring.
func (r *Ring) Choices(visit LinkVisitor) bool {
	switch {
	case r.only != nil:
		return visit(r.only())
	case r.solver.Ends != nil:
		return r.eachFromTheFirst(visit)
	case !r.undirected || len(r.Vertices) == 1:
		return r.solve(r.Vertices).each(visit)
	case len(r.Vertices) == 2:
		return r.solve(r.Vertices).each(func(choice []Link) bool { return !r.isMeantOfTwo(choice) || visit(choice) })
	case r.sides != onlyThisWay && !r.solve(r.Vertices).each(visit):
		return false
	case r.sides == thisWay || r.solver.symmetric():
		return true
	}
	vertices := r.Vertices
	if r.sides == eitherWay {
		vertices = r.mirrored()
	}
	return r.solve(vertices).each(func(choice []Link) bool {
		r.turned = append(r.turned[:0], choice...)
		Mirror(r.turned)
		return r.solver.Hold(r.turned) || visit(choice)
	})
}

func (r *Ring) isMeantOfTwo(choice []Link) bool {
	first, second := &choice[0], &choice[1]
	if first.From != r.Vertices[0] {
		first, second = second, first
	}
	order := cmp.Or(cmp.Compare(first.Time, second.Time), cmp.Compare(first.Serial, second.Serial))
	return order < 0 || (r.anyOrder && order != 0)
}

// hasChoice reports whether Choices would visit any.
func (r *Ring) hasChoice() bool {
	if !r.undirected {
		return r.solve(r.Vertices).exists()
	}
	if r.sides == onlyThisWay {
		return r.count() > 0
	}
	return !r.Choices(func([]Link) bool { return false }) && !r.solver.stop.Load()
}

// mirrored returns the vertices the other way round, with the first step still between the same two.
func (r *Ring) mirrored() []uint32 {
	r.mirror = append(append(r.mirror[:0], r.Vertices[2:]...), r.Vertices[:2]...)
	slices.Reverse(r.mirror)
	return r.mirror
}

// solve gives the solver the links of a ring.
func (r *Ring) solve(vertices []uint32) *solver {
	if len(r.steps) < len(vertices) {
		const apart = 8 // spare room, which keeps other goroutines' memory out of these cache lines
		r.steps = append(r.steps, make([]ringStep, len(vertices)+apart)...)
		r.lists = make([][]Link, len(r.steps))
	}
	if r.solver.Ends != nil {
		return r.solvePath(vertices)
	}
	lists, v := r.lists[:len(vertices)], vertices[0]
	for i := len(vertices) - 1; i >= 0; i-- {
		u := vertices[i]
		if i == 0 && r.firstLinks != nil {
			lists[0] = r.firstLinksFrom(u)
			break
		}
		lists[i], v = r.linksOfStep(i, u, v), u
	}
	if r.pinned != nil {
		pin(lists, *r.pinned)
	}
	r.solver.lists = lists
	return &r.solver
}

func (r *Ring) linksOfStep(i int, u, v uint32) []Link {
	step := &r.steps[i]
	if key := pairKey(u, v); step.key != key {
		step.key = key
		step.links = r.between(&step.room, u, v)
	}
	return step.links
}

// pairKey is different for each pair, and never zero.
func pairKey(u, v uint32) uint64 { return uint64(u)<<32 + uint64(v) + 1 }

// firstLinksFrom returns firstLinks in the direction that leaves a vertex.
func (r *Ring) firstLinksFrom(u uint32) []Link {
	if r.firstLinks[0].From == u {
		return r.firstLinks
	}
	r.firstReversed = r.firstReversed[:0]
	for _, l := range r.firstLinks {
		r.firstReversed = append(r.firstReversed, l.Reversed())
	}
	return r.firstReversed
}
