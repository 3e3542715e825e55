package db

import (
	"context"
	"io"
	"iter"
	"math"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/lines"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Cycles yields the cycles that the query selects, as they are found, in memory that does not grow
// with their number. If the result is incomplete for any reason but the query's limit, the last
// pair holds the error.
//
// With [query.Query.From] or To it yields paths, as do [Reader.Visit], [Reader.Page] and [Reader.WriteCycles].
func (r *Reader) Cycles(ctx context.Context, q query.Query) iter.Seq2[Cycle, error] {
	return iterate(func(use listingUser) error { return r.list(ctx, q, plan.ToList, use) })
}

// iterate makes a sequence of the cycles of the listing that with provides.
func iterate(with func(listingUser) error) iter.Seq2[Cycle, error] {
	return func(yield func(Cycle, error) bool) {
		it := &iteration{yield: yield}
		err := with(func(ctx context.Context, l *listing.Listing) error {
			if ctx.Done() != nil {
				defer context.AfterFunc(ctx, it.cancel)()
			}
			if err := eachBatch(ctx, l, it.each); err != nil || !it.cancelled.Load() {
				return err
			}
			return context.Cause(ctx)
		})
		if err != nil && !it.ended {
			yield(Cycle{}, err)
		}
	}
}

func eachBatch(ctx context.Context, l *listing.Listing, visit func(*Batch) bool) error {
	q := &l.Query
	if annotated(q) {
		visit = annotating(l, visit)
	}
	if q.IsPerEdge() {
		return l.Edges(ctx, func(edges []naming.Edge, choices uint64) bool {
			return visit(batchOfEdges(edges, choices, q.HasEnds()))
		})
	}
	return l.Blocks(ctx, batching(l.Naming, visit))
}

type iteration struct {
	yield     func(Cycle, error) bool
	cancelled atomic.Bool // checked for every cycle, since the loop's body may be slow
	ended     bool
}

func (it *iteration) cancel() { it.cancelled.Store(true) }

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

// Visit is the fastest way to look at every cycle: it spares a call for each, and uses every core.
// Each searching goroutine calls newVisitor once, one at a time, and hands its cycles to the result.
// The order is not fixed. A visitor returns false to end the query.
func (r *Reader) Visit(ctx context.Context, q query.Query, newVisitor func() func(*Batch) bool) error {
	return r.list(ctx, q, plan.ToList, func(ctx context.Context, l *listing.Listing) error {
		if q.IsPerEdge() || annotated(&q) {
			return eachBatch(ctx, l, newVisitor())
		}
		return l.Visit(ctx, func() cycles.Visitor { return batching(l.Naming, newVisitor()) })
	})
}

// Page returns up to q.Limit cycles from a cursor on, and the cursor of the next page, which is
// empty after the last. The first page has an empty cursor.
//
// Where an index covers an unsorted query, a page costs the same wherever it starts, and changes to
// the graph between pages neither skip nor repeat a cycle. Otherwise each page searches from the start,
// and a change of the edges ends the cursors. A cursor of another query, or one that has ended, is
// refused with [query.ErrInvalid].
func (r *Reader) Page(ctx context.Context, q query.Query, cursor string) (found []Cycle, next string, err error) {
	size := q.Limit
	q.Limit++
	if size < 1 || size == math.MaxInt64 {
		return nil, "", message.New("%w: a page needs a %v", query.ErrInvalid, message.Rule("Limit"))
	}
	err = r.list(ctx, q, plan.ToPage, func(ctx context.Context, l *listing.Listing) error {
		if err := l.Resume(cursor); err != nil {
			return err
		}
		return eachBatch(ctx, l, func(b *Batch) bool {
			if int64(len(found)) == size {
				next = l.Cursor()
			} else {
				found = append(found, b.At(0)) // a run that pages hands over one cycle at a time
			}
			return true
		})
	})
	if err != nil {
		return nil, "", err
	}
	return found, next, nil
}

// Layout is the shape of a line of [Reader.WriteCycles]: Open, the names with Separator between
// them, and Close.
type Layout struct {
	Open, Separator, Close string
	// Closed repeats the first name at the end of a cycle, but not of a path.
	Closed bool
	// Quote appends a name as it should appear; nil leaves names as they are. It may be called
	// from several goroutines at once.
	Quote func(dst []byte, name string) []byte
	// MarkNew, if set, appends what comes before Close where the query has a baseline. It gets the vertices
	// and [Cycle.NewSteps], must not keep them, and may be called from several goroutines at once.
	MarkNew func(dst []byte, vertices []string, steps []int) []byte
}

// AppendCycle appends the line of one cycle.
func (l *Layout) AppendCycle(dst []byte, c Cycle) []byte {
	var room [16]string
	names := c.AppendVertices(room[:0])
	if l.MarkNew == nil || c.NewSteps() == nil {
		return append(l.appendNames(dst, names, l.Closed && !c.IsPath()), l.Close...)
	}
	return append(l.MarkNew(l.appendNames(dst, names, l.Closed), c.Vertices(), c.NewSteps()), l.Close...)
}

func (l *Layout) appendNames(dst []byte, names []string, closed bool) []byte {
	dst = append(dst, l.Open...)
	for i, name := range names {
		if i > 0 {
			dst = append(dst, l.Separator...)
		}
		dst = l.quote(dst, name)
	}
	if closed && len(names) > 0 {
		dst = l.quote(append(dst, l.Separator...), names[0])
	}
	return dst
}

// markingEncoder writes the lines of a query with a baseline, one by one.
func (l *Layout) markingEncoder(run *engine.Run, writing *naming.Naming) kernel.Encoder[byte] {
	var ids []uint32
	var names []string
	var steps []int
	return func(dst []byte, b *cycles.Block) []byte {
		for i := range b.Len() {
			ids, names, steps = writing.Arrange(b.AppendCycle(ids[:0], i)), names[:0], steps[:0]
			for step, v := range ids {
				names = append(names, writing.Names.Name(v))
				if run.IsNew(v, ids[(step+1)%len(ids)]) {
					steps = append(steps, step)
				}
			}
			dst = append(l.MarkNew(l.appendNames(dst, names, l.Closed), names, steps), l.Close...)
		}
		return dst
	}
}

func (l *Layout) shape() lines.Layout {
	return lines.Layout{Open: l.Open, Separator: l.Separator, Close: l.Close, Closed: l.Closed, Quote: l.quote}
}

func (l *Layout) quote(dst []byte, name string) []byte {
	if l.Quote == nil {
		return append(dst, name...)
	}
	return l.Quote(dst, name)
}

// WriteCycles writes the vertices of each cycle as text, in the order of [Reader.Cycles]. It formats
// on every core, and is many times faster than a loop that prints. It writes only whole cycles.
func (r *Reader) WriteCycles(ctx context.Context, w io.Writer, q query.Query, layout Layout) error {
	if q.Show != nil {
		return message.New("%w: lines of names have no place for %v", query.ErrInvalid, message.Rule("Show"))
	}
	var failure error
	write := func(text []byte) bool {
		if len(text) > 0 && failure == nil {
			_, failure = w.Write(text)
		}
		return failure == nil
	}
	err := r.list(ctx, q, plan.ToWrite, func(ctx context.Context, l *listing.Listing) error {
		return l.Encode(ctx, func(names *naming.Naming) kernel.Encoder[byte] {
			if q.Baseline != "" && layout.MarkNew != nil {
				return layout.markingEncoder(l.Run, names)
			}
			return lines.NewWriter(layout.shape(), names).Append
		}, write)
	})
	if failure != nil {
		return failure
	}
	return err
}
