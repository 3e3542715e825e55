package listing

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/order"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/report"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// The cycles of a distinct query are rings, and pass through sorting, paging and indexes just as those
// of a plain query do. Their choices are looked at again only when one is shown as an example.

// Edges hands over the cycles of a per-edge query, each as it is written. For a distinct
// query that is an example, with the number of the ring's choices, or zero if it is too large. A cycle
// is valid only during the call.
func (l *Listing) Edges(ctx context.Context, visit func(edges []naming.Edge, choices uint64) bool) error {
	var census *report.Census
	if l.ByChoice {
		census = l.Report.NewCensus()
	} else if l.Index == nil && l.Slices == nil && !l.StaysNearby() { // the rings come from the whole graph, and so do their links
		if _, err := l.Multigraph(ctx, l.ColumnsFor(plan.ToList)); err != nil {
			return err
		}
	}
	var vertices []uint32
	s := l.NewSpelling()
	return l.Each(ctx, func(c index.Cycle) bool {
		edges, choices := s.Spell(c)
		if l.ByChoice {
			vertices = naming.AppendVertices(vertices[:0], s.links)
			census.Add(vertices, 1)
		}
		return l.View.Err() == nil && !l.HasStopped() && visit(edges, choices)
	})
}

// Spelling gives the cycles of a per-edge query their edges.
type Spelling struct {
	listing *Listing
	ring    *kernel.Ring // of a distinct query
	links   []cycles.Link
	edges   []naming.Edge
}

// NewSpelling returns one for the listing's cycles, wherever they come from.
func (l *Listing) NewSpelling() *Spelling {
	if l.ByChoice {
		return &Spelling{listing: l}
	}
	return &Spelling{listing: l, ring: l.NewRing(withTiesBySerial(l.Between()))}
}

// withTiesBySerial makes a ring's example the same wherever its links are read, as each source orders links of one time in its own way.
func withTiesBySerial(between func(u, v uint32) []cycles.Link) func(u, v uint32) []cycles.Link {
	compare := func(a, b cycles.Link) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Serial, b.Serial))
	}
	return func(u, v uint32) []cycles.Link {
		links := between(u, v)
		if !slices.IsSortedFunc(links, compare) {
			links = slices.Clone(links)
			slices.SortStableFunc(links, compare)
		}
		return links
	}
}

// Spell returns what [Listing.Edges] would hand over, valid until the next call. It is of no use if the view has failed or the run has stopped.
func (s *Spelling) Spell(c index.Cycle) (edges []naming.Edge, choices uint64) {
	l := s.listing
	if l.ByChoice {
		s.links, choices = l.Speller.ArrangeLinks(append(s.links[:0], c.Links...)), 1
	} else {
		s.ring.Vertices = l.Naming.Arrange(append(s.ring.Vertices[:0], c.Vertices...))
		s.links, choices = l.exampleOf(s.links[:0], s.ring)
	}
	s.edges = l.AppendEdges(s.edges[:0], s.links)
	return s.edges, choices
}

// stepsToCountChoices bounds the work on the number of one ring's choices, to about a third of a second.
const stepsToCountChoices = 50 << 20

// exampleOf returns one choice along a ring as it is written, and the number of them, or zero if that is too large or too hard to tell.
func (l *Listing) exampleOf(room []cycles.Link, ring *kernel.Ring) (example []cycles.Link, choices uint64) {
	vertices := ring.Vertices
	example = order.AppendExample(room, l.Plan, ring)
	first := slices.IndexFunc(example, func(link cycles.Link) bool { return link.From == vertices[0] })
	if l.HasStopped() {
		return nil, 0
	}
	if first < 0 {
		l.View.Fail(codec.Damaged("an index holds a ring that the graph lacks"))
		return nil, 0
	}
	naming.Rotate(example, first)
	if example[0].To != vertices[1%len(vertices)] {
		kernel.Mirror(example)
	}
	choices, _ = ring.CountWithin(stepsToCountChoices)
	return example, choices
}
