package planner

import (
	"context"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// The cycles of a distinct query are rings, and pass through sorting, paging and indexes just as those
// of a plain query do. Their choices are looked at again only when one is shown as an example.

// listRings hands over the rings of a distinct search in order, each from where the query anchors it.
func (r *Run) listRings(ctx context.Context, source cycles.LinkSource, search cycles.LinkSearch, visit func(ring []uint32) bool) error {
	var own []uint32
	return r.listRingsAsFound(ctx, source, search, func(ring []uint32) bool {
		own = append(own[:0], ring...)
		return !r.refit(own) || visit(own)
	})
}

// listRingsAsFound is listRings without the anchoring. visit must not change a ring.
func (r *Run) listRingsAsFound(ctx context.Context, source cycles.LinkSource, search cycles.LinkSearch, visit func(ring []uint32) bool) error {
	if r.staysNearby() || search.Threads == 1 { // one goroutine, whose rings need not wait for others
		return cycles.VisitRings(ctx, source, search, func() cycles.RingVisitor {
			return func(ring *cycles.Ring) bool { return visit(ring.Vertices) }
		})
	}
	return cycles.EncodeRings(ctx, source, search, func(out *cycles.Output[uint32]) cycles.RingVisitor {
		return func(ring *cycles.Ring) bool {
			out.Items = append(append(out.Items, uint32(len(ring.Vertices))), ring.Vertices...)
			return out.HandOn()
		}
	}, func(chunk []uint32) bool {
		for ; len(chunk) > 0; chunk = chunk[1+chunk[0]:] {
			if !visit(chunk[1 : 1+chunk[0]]) {
				return false
			}
		}
		return true
	})
}

// between returns the links from u to v in order of time: those that keep accepts, and some further ones
// that join the two.
func (r *Run) between(u, v uint32, keep func(*cycles.Link) bool, further []cycles.Link) []cycles.Link {
	kept := slices.DeleteFunc(r.readSeen().Between(u, v), func(l cycles.Link) bool { return !keep(&l) })
	return leadingFrom(u, append(kept, further...))
}

func (r *Run) newRing(between func(u, v uint32) []cycles.Link) *cycles.Ring {
	ring := cycles.NewRing(r.rules, r.view.Undirected, between)
	r.watchContext.Do(func() { r.unwatch = context.AfterFunc(r.ctx, func() { r.stopped.Store(true) }) })
	ring.StopOn(&r.stopped)
	return ring
}

// betweenOfSearch returns the way to the links that the search has read, for one goroutine.
func (r *Run) betweenOfSearch() func(u, v uint32) []cycles.Link {
	if r.links != nil {
		return r.links.Between
	}
	if r.sliced() {
		return r.storedBetween
	}
	return r.readSeen().Between
}

func (r *Run) newRingOfSearch() *cycles.Ring { return r.newRing(r.betweenOfSearch()) }

func hasChoice(ring *cycles.Ring, vertices []uint32) bool {
	ring.Vertices = vertices
	return !ring.Choices(func([]cycles.Link) bool { return false })
}

// stepsToCountChoices bounds the work on the number of one ring's choices, to about a third of a second.
const stepsToCountChoices = 50 << 20

// examples gives rings their examples.
type examples struct {
	run   *Run
	ring  *cycles.Ring
	links []cycles.Link
}

// newExamples reads the links from the whole graph if the rings come from there too.
func (r *Run) newExamples(ctx context.Context) (*examples, error) {
	x, err := r.indexToList()
	if err != nil || x != nil || r.staysNearby() || r.sliced() {
		return &examples{run: r, ring: r.newRingOfSearch()}, err
	}
	g, err := r.multigraph(ctx, toList)
	if err != nil {
		return nil, err
	}
	return &examples{run: r, ring: r.newRing(g.Between)}, nil
}

// of returns one choice along a ring as it is written, and the number of them, or zero if that is too large or too hard to tell.
func (e *examples) of(vertices []uint32) (example []cycles.Link, choices uint64) {
	e.ring.Vertices, e.links = vertices, e.links[:0]
	if goal := e.run.newGoal(); goal != nil {
		e.links, _ = e.run.bestChoice(e.links, e.ring, goal, math.NaN())
	} else {
		e.ring.Choices(func(choice []cycles.Link) bool {
			e.links = append(e.links, choice...)
			return false
		})
	}
	first := slices.IndexFunc(e.links, func(l cycles.Link) bool { return l.From == vertices[0] })
	if e.run.stopped.Load() {
		return nil, 0
	}
	if first < 0 {
		e.run.view.Fail(codec.Damaged("an index holds a ring that the graph lacks"))
		return nil, 0
	}
	rotate(e.links, first)
	if e.links[0].To != vertices[1%len(vertices)] {
		cycles.Mirror(e.links)
	}
	choices, _ = e.ring.CountWithin(stepsToCountChoices)
	return e.links, choices
}

// ringInOtherState returns a ring whose links are those of the state that a delta compares with.
func (r *Run) ringInOtherState() *cycles.Ring {
	d := r.delta
	lost := map[store.EdgeID][]cycles.Link{}
	for _, l := range d.lost {
		key := d.pairKey(l.From, l.To)
		lost[key] = append(lost[key], l)
	}
	return r.newRing(func(u, v uint32) []cycles.Link { return r.between(u, v, d.beyond(len(d.links)), lost[d.pairKey(u, v)]) })
}

// listRingDelta finds the rings that have a choice in this state and none in the other. A ring is
// credited to the last of the delta's links that is the first of those on one of its choices: the search through that
// link finds it, and it has no choice without that link and those before.
func (r *Run) listRingDelta(ctx context.Context, source cycles.LinkSource, search cycles.LinkSearch, visit func(index.Cycle) bool) error {
	d, more := r.delta, true
	var other *cycles.Ring
	for i := range d.own(len(d.links)) {
		var later *cycles.Ring
		err := r.listRings(ctx, source, d.searchThrough(i, search), func(vertices []uint32) bool {
			if d.revives {
				more = r.isActive(vertices, d.links[i].Time) || visit(index.Cycle{Vertices: vertices})
				return more
			}
			if other == nil {
				other = r.ringInOtherState()
			}
			if later == nil {
				later = r.newRing(func(u, v uint32) []cycles.Link { return r.between(u, v, d.beyond(i+1), nil) })
			}
			if !hasChoice(other, vertices) && (i == len(d.links)-1 || !hasChoice(later, vertices)) {
				more = visit(index.Cycle{Vertices: vertices})
			}
			return more
		})
		if err := r.outcome(err); err != nil || !more {
			return err
		}
	}
	return nil
}
