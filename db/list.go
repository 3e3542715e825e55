package db

import (
	"context"
	"io"
	"iter"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/lines"
	"github.com/lcdb-go/lcdb/internal/planner"
	"github.com/lcdb-go/lcdb/query"
)

// Cycles yields the cycles that the query selects, as they are found, in memory that does not grow
// with their number. If the result is incomplete for any reason but the query's limit, the last
// pair holds the error.
func (g *Graph) Cycles(ctx context.Context, q query.Query) iter.Seq2[Cycle, error] {
	return func(yield func(Cycle, error) bool) {
		out := &outlet{}
		err := g.run(ctx, q, func(ctx context.Context, run *planner.Run) error {
			return out.serve(ctx, func() error { return run.List(ctx, out.visitor(run.Naming, yield)) })
		})
		if err != nil && !out.refused.Load() {
			yield(Cycle{}, err)
		}
	}
}

// Visit is [Graph.Cycles] for work that should use every core. Each searching goroutine calls
// newVisitor once, one at a time, and hands its cycles to the result. The order is not fixed.
// A visitor returns false to end the query.
func (g *Graph) Visit(ctx context.Context, q query.Query, newVisitor func() func(Cycle) bool) error {
	out := &outlet{}
	return g.run(ctx, q, func(ctx context.Context, run *planner.Run) error {
		return out.serve(ctx, func() error {
			return run.Visit(ctx, func() cycles.Visitor { return out.plainVisitor(run.Naming, newVisitor()) })
		})
	})
}

// outlet hands out the cycles of blocks one by one.
type outlet struct {
	cancelled atomic.Bool // checked for every cycle, since the receiver may be slow
	refused   atomic.Bool
}

func (o *outlet) serve(ctx context.Context, list func() error) error {
	defer context.AfterFunc(ctx, func() { o.cancelled.Store(true) })()
	if err := list(); err != nil || o.refused.Load() || !o.cancelled.Load() {
		return err
	}
	return context.Cause(ctx)
}

func (o *outlet) visitor(naming *planner.Naming, yield func(Cycle, error) bool) cycles.Visitor {
	var prefixes arena
	return func(prefix, last []uint32) bool {
		prefix = prefixes.keep(prefix)
		for _, v := range last {
			if o.cancelled.Load() {
				return false
			}
			if !yield(Cycle{naming, prefix, v}, nil) {
				o.refused.Store(true)
				return false
			}
		}
		return true
	}
}

// plainVisitor repeats visitor because an adapter between them would double the cost of a cycle.
func (o *outlet) plainVisitor(naming *planner.Naming, visit func(Cycle) bool) cycles.Visitor {
	prefixes := new(arena)
	return func(prefix, last []uint32) bool {
		prefix = prefixes.keep(prefix)
		for _, v := range last {
			if o.cancelled.Load() {
				return false
			}
			if !visit(Cycle{naming, prefix, v}) {
				o.refused.Store(true)
				return false
			}
		}
		return true
	}
}

// arena gives prefixes a place that is never written again.
type arena struct {
	_    [64]byte // keeps the arenas of different goroutines off each other's cache lines
	room []uint32
	used int
	_    [64]byte
}

func (a *arena) keep(prefix []uint32) []uint32 {
	if a.used+len(prefix) > len(a.room) {
		a.room, a.used = make([]uint32, max(len(prefix), min(2*len(a.room)+64, 8192))), 0
	}
	kept := a.room[a.used:][:len(prefix)]
	for i, v := range prefix {
		kept[i] = v
	}
	a.used += len(prefix)
	return kept
}

// Layout is the shape of a line of [Graph.WriteCycles]: Open, the names with Separator between
// them, and Close.
type Layout struct {
	Open, Separator, Close string
	// Closed repeats the first name at the end.
	Closed bool
	// Quote appends a name as it should appear; nil leaves names as they are. It may be called
	// from several goroutines at once.
	Quote func(dst []byte, name string) []byte
}

// WriteCycles writes the vertices of each cycle as text, in the order of [Graph.Cycles]. It formats
// on every core, and is many times faster than a loop that prints. It writes only whole cycles.
func (g *Graph) WriteCycles(ctx context.Context, w io.Writer, q query.Query, layout Layout) error {
	if layout.Quote == nil {
		layout.Quote = func(dst []byte, name string) []byte { return append(dst, name...) }
	}
	return g.run(ctx, q, func(ctx context.Context, run *planner.Run) error {
		var failure error
		err := run.Encode(ctx,
			func() cycles.Encoder[byte] { return lines.NewWriter(lines.Layout(layout), run.Naming).Append },
			func(text []byte) bool {
				_, failure = w.Write(text)
				return failure == nil
			})
		if failure != nil {
			return failure
		}
		return err
	})
}
