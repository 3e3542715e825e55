package planner

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
)

// producer hands over in order, on the calling goroutine, those of the run's cycles whose lengths
// lie in a range. A cycle of vertices starts where the query anchors it.
type producer func(shortest, longest int, visit func(index.Cycle) bool) error

// only returns a producer of the cycles that pass a test.
func (produce producer) only(passes func(index.Cycle) bool) producer {
	return func(shortest, longest int, visit func(index.Cycle) bool) error {
		return produce(shortest, longest, func(c index.Cycle) bool { return !passes(c) || visit(c) })
	}
}

// producer returns the best way to get the run's cycles one by one.
func (r *Run) producer(ctx context.Context, p purpose) (producer, error) {
	produce, err := r.unfilteredProducer(ctx, p)
	if err != nil || !r.filtersByBaseline() {
		return produce, err
	}
	return produce.only(func(c index.Cycle) bool { return r.baseline.lacksPairOf(c.Vertices) }), nil
}

func (r *Run) unfilteredProducer(ctx context.Context, p purpose) (producer, error) {
	method, err := r.listingMethod()
	switch {
	case err != nil:
		return nil, err
	case method == fromIndex:
		return r.indexProducer(ctx, r.coveringIndex()), nil
	case method == bySlices:
		return r.sliceProducer(ctx), nil
	case method == bySearchOfLinks:
		return r.linkProducer(ctx, p)
	}
	source, err := r.source(ctx, p)
	if err != nil {
		return nil, err
	}
	r.note("list by search on %d threads", r.search.Threads)
	return func(shortest, longest int, visit func(index.Cycle) bool) error {
		search := r.search
		search.MinLength, search.MaxLength = shortest, longest
		if r.delta != nil {
			return r.listDelta(ctx, source, search, visit)
		}
		return cycles.List(ctx, source, search, singly(func(cycle []uint32) bool { return visit(index.Cycle{Vertices: cycle}) }))
	}, nil
}

// singly takes blocks apart. visit may change the cycle that it gets.
func singly(visit func(cycle []uint32) bool) cycles.Visitor {
	var cycle []uint32
	return func(b *cycles.Block) bool {
		for i := range b.Len() {
			cycle = b.AppendCycle(cycle[:0], i)
			if !visit(cycle) {
				return false
			}
		}
		return true
	}
}

func (r *Run) linkProducer(ctx context.Context, p purpose) (producer, error) {
	source, search, err := r.linkSource(ctx, p)
	if err != nil {
		return nil, err
	}
	return func(shortest, longest int, visit func(index.Cycle) bool) error {
		search.MinLength, search.MaxLength = shortest, longest
		if search.Distinct && r.delta != nil {
			return r.listRingDelta(ctx, source, search, visit)
		}
		if search.Distinct {
			return r.listRings(ctx, source, search, func(ring []uint32) bool { return visit(index.Cycle{Vertices: ring}) })
		}
		var vertices []uint32
		visitLinks := func(links []cycles.Link) bool {
			vertices = appendVertices(vertices[:0], links)
			return visit(index.Cycle{Vertices: vertices, Links: links})
		}
		if r.delta != nil {
			return r.listLinkDelta(ctx, source, search, visitLinks)
		}
		return cycles.ListLinks(ctx, source, search, visitLinks)
	}, nil
}

// appendVertices appends those of a cycle or of a path.
func appendVertices(dst []uint32, links []cycles.Link) []uint32 {
	for _, l := range links {
		dst = append(dst, l.From)
	}
	if n := len(links); n > 0 && links[n-1].To != links[0].From {
		dst = append(dst, links[n-1].To)
	}
	return dst
}

// refit reports whether a cycle that was not found by the run's own search has the vertices that
// the query asks for. If so it turns the cycle, in place, to start where that search would.
func (r *Run) refit(cycle []uint32) bool {
	if r.isPath() { // only its own search finds one
		return true
	}
	s := &r.search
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
		rotate(cycle, slices.Index(cycle, e.From))
		if r.view.Undirected && cycle[len(cycle)-1] == e.To {
			slices.Reverse(cycle[1:])
		}
		return cycle[1%len(cycle)] == e.To
	case len(s.Through) > 0:
		rotate(cycle, slices.Index(cycle, s.Through[0]))
	}
	return s.ThroughEdge == nil
}

// Each hands over the run's cycles one by one, in the query's order and up to its limit.
func (r *Run) Each(ctx context.Context, visit func(index.Cycle) bool) error {
	return r.each(ctx, toList, visit)
}

func (r *Run) each(ctx context.Context, p purpose, visit func(index.Cycle) bool) error {
	produce, err := r.producer(ctx, p)
	if err != nil {
		return err
	}
	if r.alteration != nil {
		produce = produce.only(r.alteration.isNew)
	}
	counter := r.meter.counter()
	limited := func(c index.Cycle) bool {
		if r.stopped.Load() || (r.alteration != nil && r.alteration.other.stopped.Load()) {
			return false
		}
		if r.page != nil && r.page.skip > 0 {
			r.page.skip--
			return true
		}
		counter.add(1)
		r.report.Limited = counter.count == uint64(r.query.Limit)
		return visit(c) && !r.report.Limited
	}
	if r.sorted() && p == toList {
		return r.outcome(r.listSorted(ctx, produce, limited))
	}
	return r.outcome(produce(r.search.MinLength, r.search.MaxLength, limited))
}
