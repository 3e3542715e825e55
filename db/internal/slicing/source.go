package slicing

import (
	"context"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/index"
)

// Source returns the cycles of a plan that has slices.
func Source(r *graphs.Reader) rings.Source { return source{r} }

type source struct{ *graphs.Reader }

// Each takes a distinct ring from the first slice in which it has a choice. That is the slice which has a choice of it
// while the edges before its own time have none: such a choice has an own edge, and lies before the own time of every later slice.
func (r source) Each(ctx context.Context, search rings.Search, visit func(index.Cycle) bool) error {
	var c index.Cycle
	return eachSlice(ctx, r.Reader, search, func(s *slice) (more bool, err error) {
		b, more := s.beyond(), true
		if r.ByChoice {
			err = cycles.ListLinks(ctx, s.graph, s.links.Search, func(choice []cycles.Link) bool {
				c.Links = s.appendChoice(c.Links[:0], choice)
				c.Vertices = naming.AppendVertices(c.Vertices[:0], c.Links)
				more = len(c.Links) == 0 || b.hasChord(c.Vertices) || visit(c)
				return more
			})
		} else {
			err = s.links.EachRing(ctx, func(ring []uint32) bool {
				c.Vertices = s.appendRing(c.Vertices[:0], ring)
				more = rings.HasChoice(b.earlier, c.Vertices) || b.hasChord(c.Vertices) || !search.Refit(r.Plan, c.Vertices) || visit(c)
				return more
			})
		}
		return more, err
	})
}

func (r source) Weigh(ctx context.Context, search rings.Search, newVisitor func() rings.Visitor) error {
	if !r.ByChoice && search.Goal == nil {
		return rings.WeighSingly(ctx, r, search, newVisitor)
	}
	if r.Query.Chordless || search.Goal != nil { // chords and contenders are looked up in the store
		search.Threads = 1
	}
	var visitors []rings.Visitor // each slice's goroutines take them over in turn
	var isOver atomic.Bool
	return eachSlice(ctx, r.Reader, search, func(s *slice) (bool, error) {
		whole, b, taken := s.links.Search, s.beyond(), 0
		whole.Distinct = search.Goal == nil // to count, a ring must come with all its choices
		err := kernel.VisitRings(ctx, s.graph, whole, func() kernel.RingVisitor {
			if taken == len(visitors) {
				visitors = append(visitors, newVisitor())
			}
			visit, own := visitors[taken], s.newOwnChoices()
			taken++
			var vertices []uint32
			return func(ring *kernel.Ring) bool {
				own.all, vertices = ring, s.appendRing(vertices[:0], ring.Vertices)
				if (whole.Distinct && !own.count()) || b.hasChord(vertices) || visit(vertices, own) {
					return true
				}
				isOver.Store(true)
				return false
			}
		})
		return !isOver.Load(), err
	})
}

// ownChoices is those of a ring's choices in a slice that have an own link.
type ownChoices struct {
	_ [64]byte
	*slice
	all, earlier *kernel.Ring
	number       uint64
	failure      error
	choice       []cycles.Link
	_            [64]byte
}

func (s *slice) newOwnChoices() *ownChoices {
	return &ownChoices{slice: s, earlier: s.NewRing(func(u, v uint32) []cycles.Link { return s.before(s.graph.Between(u, v)) })}
}

// count reports whether there are any. They are all that the slice has, less those that the earlier links have by themselves.
func (o *ownChoices) count() bool {
	o.earlier.Vertices = o.all.Vertices
	all, err := o.all.Count()
	foreign, _ := o.earlier.Count() // too many only if all are
	o.number, o.failure = all-foreign, err
	return err != nil || foreign < all
}

func (o *ownChoices) Count() (uint64, error) { return o.number, o.failure }

func (o *ownChoices) Contenders(goal *kernel.Goal, beat *float64, visit cycles.LinkVisitor) bool {
	return o.all.Contenders(goal, beat, func(choice []cycles.Link) bool {
		o.choice = o.appendChoice(o.choice[:0], choice)
		return len(o.choice) == 0 || visit(o.choice)
	})
}

// EachRing hands over every ring that has a choice, once for each slice in which it has one. It reads nothing beyond the
// slices, so some of the rings may have chords.
func EachRing(ctx context.Context, r *graphs.Reader, search rings.Search, visit func(ring []uint32) bool) error {
	var vertices []uint32
	more := true
	return eachSlice(ctx, r, search, func(s *slice) (bool, error) {
		err := s.links.EachRing(ctx, func(ring []uint32) bool {
			vertices = s.appendRing(vertices[:0], ring)
			more = visit(vertices)
			return more
		})
		return more, err
	})
}
