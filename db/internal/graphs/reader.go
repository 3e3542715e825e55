// Package graphs reads a plan's graph from the store, through its lens, in the forms that searches take: list by list
// around a place, or whole in flat arrays.
package graphs

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/report"
	"github.com/lcdb-go/lcdb/query"
)

// Reader reads the graph of a plan, and keeps what it has read. It must be closed before its view.
type Reader struct {
	*plan.Plan
	Report *report.Recorder
	// Naming gets its ranks when the whole graph is read.
	Naming *naming.Naming

	// The whole graph, once all searches are to use it.
	pairs *cycles.Graph
	links *cycles.Multigraph
	// source is what Pairs has returned.
	source cycles.Source

	lists  *lists
	ending *ending
}

// ending is what can end the work of a reader, and of those that are derived from it or opened beside it.
type ending struct {
	ctx context.Context
	// stopped is set once ctx has ended, if a ring has been made. What those say from then on means nothing.
	stopped  atomic.Bool
	watch    sync.Once
	unwatch  func() bool
	outgrown atomic.Bool // a local search has ended for lack of memory
	readers  []*Reader   // those with lists and a lens of their own
}

// New returns a reader that owns the plan's lens. ctx must last as long as the reader.
func New(ctx context.Context, p *plan.Plan, recorder *report.Recorder) *Reader {
	return (&ending{ctx: ctx}).open(p, recorder)
}

func (e *ending) open(p *plan.Plan, recorder *report.Recorder) *Reader {
	r := &Reader{Plan: p, Report: recorder, Naming: naming.New(p), lists: &lists{}, ending: e}
	e.readers = append(e.readers, r)
	return r
}

// Beside returns a reader of another state of the graph, which fails and is closed together with this one.
func (r *Reader) Beside(p *plan.Plan) *Reader { return r.ending.open(p, report.New(&query.Query{})) }

// With returns a reader for a derived plan, which starts with all that this one has read.
func (r Reader) With(p *plan.Plan) *Reader {
	r.Plan, r.source = p, nil
	return &r
}

// Holding returns a reader whose searches take the given graphs for the whole. links may be nil.
func (r Reader) Holding(pairs *cycles.Graph, links *cycles.Multigraph) *Reader {
	r.pairs, r.links, r.source = pairs, cmp.Or(links, r.links), nil
	return &r
}

// Close ends the reads, and makes the report.
func (r *Reader) Close() {
	if r.ending.unwatch != nil {
		r.ending.unwatch()
	}
	for _, each := range r.ending.readers {
		each.Lens.Close()
		if nearby := each.lists.nearby; nearby != nil {
			each.Report.Note("read %d edge lists", nearby.Reads())
			nearby.Close()
		}
	}
	r.Report.Close()
}

// Context returns the one that the reader was made with.
func (r *Reader) Context() context.Context { return r.ending.ctx }

// HasStopped reports whether the rings from [Reader.NewRing] have given up.
func (r *Reader) HasStopped() bool { return r.ending.stopped.Load() }

// Outcome adds the failure of any read to the result of a search.
func (r *Reader) Outcome(err error) error {
	if r.HasStopped() {
		return context.Cause(r.ending.ctx)
	}
	if r.ending.outgrown.Load() {
		return r.ErrRoom()
	}
	for _, each := range r.ending.readers {
		if failure := each.Lens.Err(); failure != nil {
			return failure
		}
	}
	return err
}

// Monitored returns the plan's search, which tells its progress and asks for its memory.
func (r *Reader) Monitored() cycles.Search {
	search := r.Search
	search.Progress = r.Report.Progress()
	if r.Room != nil {
		search.MayHold = r.mayHold
	}
	return search
}

func (r *Reader) mayHold(bytes int64) bool {
	if r.Room != nil && bytes > *r.Room {
		r.ending.outgrown.Store(true)
	}
	return !r.ending.outgrown.Load()
}

// NewRing returns a ring under the plan's rules, which gives up when the reader's context ends.
func (r *Reader) NewRing(between func(u, v uint32) []cycles.Link) *kernel.Ring {
	ring, e := kernel.NewRing(r.Rules, r.View.Undirected, between), r.ending
	e.watch.Do(func() { e.unwatch = context.AfterFunc(e.ctx, func() { e.stopped.Store(true) }) })
	ring.StopOn(&e.stopped)
	return ring
}

// Pairs returns as much of the graph of vertices as the plan's search needs.
func (r *Reader) Pairs(ctx context.Context) (_ cycles.Source, err error) {
	if r.source != nil {
		return r.source, nil
	}
	var open cycles.Source
	switch held := r.View.Held(); {
	case r.pairs != nil || !r.StaysNearby():
		open, err = r.Whole(ctx)
	case !r.Lens.Clear():
		open = r.Seen()
	case held != nil:
		r.Report.Note("local search, on the graph already in memory")
		r.Report.Prepared()
		open = held
	default:
		open = r.Nearby()
	}
	if err == nil {
		open, err = r.Closed(ctx, open)
	}
	if err == nil {
		r.source = open
	}
	return r.source, err
}

// Links returns as much of the multigraph as the plan's search needs.
func (r *Reader) Links(ctx context.Context) (cycles.LinkSource, error) {
	switch {
	case r.HoldsLinks() || !r.StaysNearby():
		return r.Multigraph(ctx, r.ColumnsFor(r.HeldFor))
	case r.Lens.Clear():
		return r.Nearby(), nil
	}
	return r.Seen(), nil
}

// HoldsLinks reports whether the whole multigraph has been read.
func (r *Reader) HoldsLinks() bool { return r.links != nil }

// Between returns the way to the links that the search has read, for one goroutine.
func (r *Reader) Between() func(u, v uint32) []cycles.Link {
	switch {
	case r.links != nil:
		return r.links.Between
	case r.Slices != nil:
		return r.StoredBetween
	}
	return r.Seen().Between
}
