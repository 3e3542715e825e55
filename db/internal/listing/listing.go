// Package listing hands over the cycles of a run, in the query's order and up to its limit: one by one, with their edges,
// in blocks, as text, or in pages.
package listing

import (
	"bytes"
	"context"

	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/order"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/index"
)

// Listing lists the cycles of a run, once.
type Listing struct {
	*engine.Run
	page   *page  // nil unless it has been resumed
	record []byte // of the cycle that was handed over last, if they are in order
}

// Of returns the listing of a run.
func Of(r *engine.Run) *Listing { return &Listing{Run: r} }

// Each hands over the cycles one by one.
func (l *Listing) Each(ctx context.Context, visit func(index.Cycle) bool) error {
	source, limit, skipped := l.Source, uint64(l.Query.Limit), uint64(0)
	var passed uint64
	if l.page != nil {
		source, skipped = l.page.source, l.page.skipped
	}
	counter := l.Report.NewCounter()
	limited := func(c index.Cycle) bool {
		if l.HasStopped() {
			return false
		}
		if passed++; passed <= skipped {
			return true
		}
		if l.page != nil {
			l.page.last = passed - 1
		}
		counter.Add(1)
		l.Report.IsLimited = counter.Count() == limit
		return visit(c) && !l.Report.IsLimited
	}
	if l.Order == plan.AsFound {
		return l.Outcome(source.Each(ctx, l.All(), limited))
	}
	return l.Outcome(order.Each(ctx, l.Run, limit+skipped, func(c index.Cycle, record []byte) bool {
		l.record = record
		return limited(c)
	}))
}

// SortKey returns the record of the cycle that is being handed over, if they are in order.
func (l *Listing) SortKey() []byte { return bytes.Clone(l.record) }
