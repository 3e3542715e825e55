// Package rings defines the source of a query's cycles, from which all listings, sums and summaries take them. It has the three
// plain sources: the search of pairs, the search of links, and an index.
package rings

import (
	"context"
	"errors"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/index"
)

// Source finds the cycles of a plan. Each call searches anew.
type Source interface {
	// Each hands over the cycles in a fixed order, on the calling goroutine. A ring starts where the search anchors it.
	// visit must not keep a cycle, and returns false to end the search.
	Each(ctx context.Context, search Search, visit func(index.Cycle) bool) error
	// Weigh hands over the same cycles ring by ring, without spelling out their choices, in no order, and to one visitor
	// for each goroutine. A ring may start anywhere, and may come several times, each time with other choices.
	Weigh(ctx context.Context, search Search, newVisitor func() Visitor) error
}

// Search is a plan's search, or a narrower one.
type Search struct {
	cycles.Search
	// Without, if set, is left out. It is for a graph that is held in memory.
	Without graphs.Cut
	// Goal, if set, lets [Source.Weigh] pass over what cannot reach its bar. The rings of a distinct query then come
	// with their choices, like any others.
	Goal *kernel.Goal
}

// Visitor receives a ring, which it must not change, with the cycles that it stands for. It returns false to end the search.
type Visitor func(ring []uint32, choices Choices) bool

// Choices is some cycles along one ring, as [kernel.Ring] has them. A search with a goal gives the contenders, and any other the count.
type Choices interface {
	Count() (uint64, error)
	Contenders(goal *kernel.Goal, beat *float64, visit cycles.LinkVisitor) bool
}

// Counted is cycles of which only the number is known.
type Counted uint64

// Count returns the number.
func (c Counted) Count() (uint64, error) { return uint64(c), nil }

// Contenders visits none.
func (Counted) Contenders(*kernel.Goal, *float64, cycles.LinkVisitor) bool { return true }

// WeighSingly is [Source.Weigh] for a source that has no quicker way than Each.
func WeighSingly(ctx context.Context, source Source, search Search, newVisitor func() Visitor) error {
	visit := newVisitor()
	return source.Each(ctx, search, func(c index.Cycle) bool { return visit(c.Vertices, Counted(1)) })
}

// Open returns the plain source of a reader's plan.
func Open(r *graphs.Reader) Source {
	switch {
	case r.Index != nil:
		return &Stored{Reader: r}
	case r.ByLinks:
		return ofLinks{r}
	}
	return ofPairs{r}
}

// Refit reports whether a cycle that this search has not found itself has the vertices that it asks for.
// If so it turns the cycle, in place, to start where the search would.
func (s *Search) Refit(p *plan.Plan, cycle []uint32) bool {
	if p.IsPath() { // only its own search finds one
		return true
	}
	if slices.ContainsFunc(s.Through, func(v uint32) bool { return !slices.Contains(cycle, v) }) ||
		slices.ContainsFunc(s.Avoid, func(v uint32) bool { return slices.Contains(cycle, v) }) {
		return false
	}
	for _, set := range s.ThroughAny {
		if !slices.ContainsFunc(cycle, func(v uint32) bool { _, found := slices.BinarySearch(set, v); return found }) {
			return false
		}
	}
	switch e := s.ThroughEdge; {
	case e != nil && slices.Contains(cycle, e.From):
		naming.Rotate(cycle, slices.Index(cycle, e.From))
		if p.View.Undirected && cycle[len(cycle)-1] == e.To {
			slices.Reverse(cycle[1:])
		}
		return cycle[1%len(cycle)] == e.To
	case len(s.Through) > 0:
		naming.Rotate(cycle, slices.Index(cycle, s.Through[0]))
	}
	return s.ThroughEdge == nil
}

// HasChoice reports whether a ring of vertices has a choice among some links.
func HasChoice(links *kernel.Ring, vertices []uint32) bool {
	links.Vertices = vertices
	return !links.Choices(func([]cycles.Link) bool { return false })
}

// FirstChoice appends the first of a ring's choices, if it has one.
func FirstChoice(dst []cycles.Link, ring *kernel.Ring) []cycles.Link {
	ring.Choices(func(choice []cycles.Link) bool {
		dst = append(dst, choice...)
		return false
	})
	return dst
}

// ErrEnough ends a loop whose visitor wants no more cycles.
var ErrEnough = errors.New("no more cycles are wanted")

// WithoutEnough returns an error, unless that is [ErrEnough].
func WithoutEnough(err error) error {
	if errors.Is(err, ErrEnough) {
		return nil
	}
	return err
}
