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
		if err := g.iterate(ctx, q, yield); err != nil {
			yield(Cycle{}, err)
		}
	}
}

// iterate returns no error once yield has asked it to stop.
func (g *Graph) iterate(ctx context.Context, q query.Query, yield func(Cycle, error) bool) error {
	return g.run(ctx, q, func(ctx context.Context, run *planner.Run) error {
		it := &iteration{yield: yield}
		defer context.AfterFunc(ctx, func() { it.cancelled.Store(true) })()
		switch err := run.List(ctx, batching(run.Naming, it.each)); {
		case it.ended:
			return nil
		case err == nil && it.cancelled.Load():
			return context.Cause(ctx)
		default:
			return err
		}
	})
}

type iteration struct {
	yield     func(Cycle, error) bool
	cancelled atomic.Bool // checked for every cycle, since the loop's body may be slow
	ended     bool
}

func (it *iteration) each(b *Batch) bool {
	for i := 0; i < len(b.last); i++ {
		if it.cancelled.Load() {
			return false
		}
		if !it.yield(b.At(i), nil) {
			it.ended = true
			return false
		}
	}
	return true
}

// Batch is some of a query's cycles. It is valid only during the call that receives it, but the
// cycles taken from it may be kept.
type Batch struct {
	stem       Cycle // lacks the last two vertices
	next, last []uint32
}

// Len returns the number of cycles.
func (b *Batch) Len() int { return len(b.last) }

// At returns cycle i.
func (b *Batch) At(i int) Cycle {
	return Cycle{b.stem.page, b.stem.at, b.stem.length, uint64(b.next[i])<<32 | uint64(b.last[i])}
}

// Visit is [Graph.Cycles] for work that should use every core. Each searching goroutine calls
// newVisitor once, one at a time, and hands its cycles to the result. The order is not fixed.
// A visitor returns false to end the query.
func (g *Graph) Visit(ctx context.Context, q query.Query, newVisitor func() func(*Batch) bool) error {
	return g.run(ctx, q, func(ctx context.Context, run *planner.Run) error {
		return run.Visit(ctx, func() cycles.Visitor { return batching(run.Naming, newVisitor()) })
	})
}

func batching(naming *planner.Naming, visit func(*Batch) bool) cycles.Visitor {
	a := &arena{batch: Batch{stem: Cycle{page: &page{naming: naming}}}}
	return func(b *cycles.Block) bool { return visit(a.keep(b)) }
}

// arena fills pages for one goroutine.
type arena struct {
	_     [64]byte // keeps the arenas of different goroutines off each other's cache lines
	batch Batch
	used  int
	_     [64]byte
}

// keep copies a block's prefix to where the cycles that refer to it can outlive the block.
func (a *arena) keep(b *cycles.Block) *Batch {
	stem := &a.batch.stem
	if size := len(stem.page.prefixes); a.used+len(b.Prefix) > size {
		stem.page, a.used = &page{stem.page.naming, make([]uint32, max(len(b.Prefix), min(2*size+64, 8192)))}, 0
	}
	kept := stem.page.prefixes[a.used:][:len(b.Prefix)]
	for i, v := range b.Prefix {
		kept[i] = v
	}
	stem.at, stem.length, a.batch.next, a.batch.last = uint32(a.used), uint32(b.Length), b.Next, b.Last
	a.used += len(kept)
	return &a.batch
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
