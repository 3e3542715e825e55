package listing

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/order"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// The cycles of a distinct query are rings, and pass through sorting, paging and indexes just as those
// of a plain query do. Their choices are looked at again only when one is shown as an example.

// Edges hands over the cycles of a per-edge query, each as it is written. For a distinct
// query that is an example, with the number of the ring's choices, or zero if it is too large. A cycle
// is valid only during the call.
func (l *Listing) Edges(ctx context.Context, visit func(edges []naming.Edge, choices uint64) bool) error {
	var vertices []uint32
	var links []cycles.Link
	var edges []naming.Edge
	show := func(choices uint64) bool {
		edges = l.AppendEdges(edges[:0], links)
		return l.View.Err() == nil && !l.HasStopped() && visit(edges, choices)
	}
	if l.ByChoice {
		census := l.Report.NewCensus()
		return l.Each(ctx, func(c index.Cycle) bool {
			links = l.Speller.ArrangeLinks(append(links[:0], c.Links...))
			vertices = naming.AppendVertices(vertices[:0], links)
			census.Add(vertices, 1)
			return show(1)
		})
	}
	if l.Index == nil && l.Slices == nil && !l.StaysNearby() { // the rings come from the whole graph, and so do their links
		if _, err := l.Multigraph(ctx, l.ColumnsFor(plan.ToList)); err != nil {
			return err
		}
	}
	ring := l.NewRing(l.Between())
	return l.Each(ctx, func(c index.Cycle) bool {
		ring.Vertices = l.Naming.Arrange(append(ring.Vertices[:0], c.Vertices...))
		var choices uint64
		links, choices = l.exampleOf(links[:0], ring)
		return show(choices)
	})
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
