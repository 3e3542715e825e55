package db

import (
	"cmp"
	"context"
	"io"
	"math"
	"math/bits"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/delta"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/lines"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Feed adds the rows of a [Delivery] to a transaction, and reports in their order the cycles that each closes. They are
// those of [Delivery.AddAndFind], and the query's Limit is for each row. It is many times faster: unless the query is
// per-edge, it lets rows wait, and searches for them together on every core.
//
// Rows that wait are reported by [Feed.Flush], by a later [Feed.Add], or before any other change to the transaction,
// its commit included. If that fails, the transaction must be rolled back. The receiver of the reports must not change it.
type Feed struct {
	tx       *Tx
	delivery *Delivery
	query    query.Query
	checked  bool // the query has been found valid
	grows    bool // the query suits a [delta.Growth]

	// A feed has the first two, or else the third.
	out    io.Writer
	layout Layout
	visit  func(*Feature) error

	rows     []delta.Added // that wait; the first may close a cycle
	features []Feature     // of those, if they are counted
	asked    int           // how many of them may close one
	totals   FeedTotals
}

// FeedTotals sums up what a [Feed] has reported.
type FeedTotals struct {
	Cycles uint64 // or the greatest uint64, if they are more
	// CutShort is the rows that closed more cycles than the query's Limit.
	CutShort int64
}

// pace is what the feeds of one delivery hand on to each other.
type pace struct {
	rows     int64 // so far
	together int   // how many rows that may close a cycle wait for each other, less one
}

const (
	// A search of waiting rows should take about usualSearch, so that no row waits long for those behind it.
	usualSearch  = 40 * time.Millisecond
	mostTogether = 2048
	mostGrowth   = 8 // from one search to the next
	// Rows that close nothing must be hidden from the searches before them, so few of them may wait for each that may.
	rowsPerAsked = 8
)

// WriteClosed returns a feed that writes the cycles as [Reader.WriteCycles] does.
func (d *Delivery) WriteClosed(tx *Tx, w io.Writer, q query.Query, layout Layout) *Feed {
	return &Feed{tx: tx, delivery: d, query: q, grows: delta.Grows(&q), out: w, layout: layout}
}

// CountClosed returns a feed that calls visit once for each row, and lists no cycles unless the query has a Limit. Rows are
// numbered through all feeds of the delivery. One that changes nothing closes nothing. A Feature is valid only during the call.
func (d *Delivery) CountClosed(tx *Tx, q query.Query, visit func(*Feature) error) *Feed {
	if q.Show = nil; q.Limit == 0 {
		q.Sort = false
	}
	return &Feed{tx: tx, delivery: d, query: q, grows: delta.Grows(&q), visit: visit}
}

// Totals returns those of the rows that have been reported.
func (f *Feed) Totals() FeedTotals { return f.totals }

// Add adds a row, and fails as [Delivery.AddAndFind] does. It never searches for the row itself, so a
// Flush that follows each Add bounds each row's search by its context.
func (f *Feed) Add(e Edge) error {
	if f.visit == nil && f.query.Show != nil {
		return message.New("%w: lines of names have no place for %v", query.ErrInvalid, message.Rule("Show"))
	}
	if err := f.makeRoom(); err != nil {
		return err
	}
	row, err := f.tx.addFor(&e, &f.query, f.delivery, f)
	if err != nil {
		return err
	}
	f.checked = true
	return f.take(&e, row)
}

// Skip reports a row that is not to be added, in its place among the others.
func (f *Feed) Skip(e Edge) error {
	if err := f.makeRoom(); err != nil {
		return err
	}
	return f.take(&e, delta.Added{})
}

// makeRoom reports the rows that cannot wait for another. Under a merge, a new vertex can change what earlier names stand for.
func (f *Feed) makeRoom() error {
	if f.tx.waiting == f && f.grows && f.query.MergeBy == "" && f.asked <= f.delivery.pace.together && len(f.rows) < rowsPerAsked*f.asked {
		return nil
	}
	return f.tx.reportWaiting()
}

func (f *Feed) take(e *Edge, row delta.Added) error {
	f.delivery.pace.rows++
	if f.visit != nil {
		f.features = append(f.features, Feature{Row: f.delivery.pace.rows, From: e.From, To: e.To, Key: e.Key, Time: e.Time})
	}
	if row.MayClose {
		f.asked++
	}
	if f.asked == 0 {
		return f.tx.failOn(f.visitFeatures())
	}
	f.rows, f.tx.waiting = append(f.rows, row), f
	return nil
}

// Flush reports the rows that wait. If ctx ends first, they are reported with some of their cycles or none, Flush
// returns its cause, and the transaction can go on.
func (f *Feed) Flush(ctx context.Context) error {
	if f.tx.waiting != f {
		return context.Cause(ctx)
	}
	began := time.Now()
	f.tx.waiting = nil
	err := f.tx.read(ctx, f.search)
	if err == nil || (ctx.Err() != nil && f.tx.ctx.Err() == nil) {
		err = cmp.Or(f.tx.failOn(f.visitFeatures()), err)
	} else {
		err = f.tx.failOn(err)
	}
	f.delivery.pace.adapt(f.asked, time.Since(began))
	f.rows, f.features, f.asked = f.rows[:0], f.features[:0], 0
	return err
}

func (p *pace) adapt(asked int, took time.Duration) {
	switch {
	case took > 2*usualSearch:
		p.together = int(time.Duration(asked) * usualSearch / took)
	case took < usualSearch && asked > p.together:
		p.together = min(asked*int(min(1+usualSearch/(took+1), mostGrowth)), mostTogether)
	}
}

func (f *Feed) visitFeatures() error {
	features := f.features
	f.features = f.features[:0]
	for i := range features {
		f.noteCycles(features[i].Cycles)
		if err := f.visit(&features[i]); err != nil {
			return err
		}
	}
	return nil
}

func (f *Feed) noteCycles(n uint64) { f.totals.Cycles += min(n, math.MaxUint64-f.totals.Cycles) }

// credit adds cycles of one length to a row that waits.
func (f *Feed) credit(row, length int, n uint64) error {
	feature := &f.features[row]
	sum, carry := bits.Add64(feature.Cycles, n, 0)
	if carry != 0 {
		return cycles.ErrTooLarge
	}
	feature.ByLength = append(feature.ByLength, make([]uint64, max(0, length+1-len(feature.ByLength)))...)
	feature.ByLength[length] += n
	feature.Cycles = sum
	return nil
}

// search finds the cycles of the rows that wait.
func (f *Feed) search(ctx context.Context, view *store.View) error {
	var failure error
	write := func(text []byte) bool {
		if len(text) > 0 && failure == nil {
			_, failure = f.out.Write(text)
		}
		return failure == nil
	}
	search := f.searchAlone
	if f.grows {
		search = f.searchTogether
	}
	err := search(ctx, f.tx.request(view, f.query), write)
	return cmp.Or(f.tx.failOn(failure), err)
}

func (f *Feed) newEncoder(names *naming.Naming) kernel.Encoder[byte] {
	return lines.NewWriter(f.layout.shape(), names).Append
}

func (f *Feed) searchTogether(ctx context.Context, request plan.Request, write func([]byte) bool) error {
	growth, err := delta.OpenGrowth(ctx, request, f.rows)
	if err != nil {
		return err
	}
	defer growth.Close()
	if f.visit == nil {
		written, err := growth.Encode(ctx, f.newEncoder, write)
		f.noteCycles(written)
		return err
	}
	var tooLarge error
	err = growth.Count(ctx, func(row int, byLength []uint64) bool {
		for length := len(byLength) - 1; length > 0; length-- {
			tooLarge = cmp.Or(tooLarge, f.credit(row, length, byLength[length]))
		}
		return tooLarge == nil
	})
	return cmp.Or(tooLarge, err)
}

// searchAlone is for a query under which only one row waits.
func (f *Feed) searchAlone(ctx context.Context, request plan.Request, write func([]byte) bool) error {
	limit, found := f.query.Limit, int64(0)
	if 0 < limit && limit < math.MaxInt64 {
		request.Query.Limit++ // one more shows whether the limit left any out
	}
	isWithinLimit := func() bool { // of the next cycle; the listing of a change has one in each block
		if found++; limit > 0 && found > limit {
			f.totals.CutShort++
			return false
		}
		return true
	}
	run, _, err := engine.StartChange(ctx, request, delta.Change{Gained: []cycles.Link{f.rows[0].Link}, Revives: true})
	if err != nil {
		return err
	}
	defer run.Close()
	var tooLarge error
	switch {
	case f.visit == nil:
		return listing.Of(run).Encode(ctx, func(names *naming.Naming) kernel.Encoder[byte] {
			encode := f.newEncoder(names)
			return func(dst []byte, b *cycles.Block) []byte {
				if !isWithinLimit() {
					return dst
				}
				f.noteCycles(1)
				return encode(dst, b)
			}
		}, write)
	case limit > 0:
		return listing.Of(run).Blocks(ctx, func(b *cycles.Block) bool { return isWithinLimit() && f.credit(0, b.Length, 1) == nil })
	}
	err = run.Outcome(run.Source.Weigh(ctx, run.All(), func() rings.Visitor {
		return func(ring []uint32, choices rings.Choices) bool {
			var n uint64
			if n, tooLarge = choices.Count(); tooLarge == nil && n > 0 {
				tooLarge = f.credit(0, len(ring), n)
			}
			return tooLarge == nil
		}
	}))
	return cmp.Or(err, tooLarge)
}

// reportWaiting flushes the feed whose rows wait, if there is one.
func (tx *Tx) reportWaiting() error {
	if tx.waiting == nil {
		return nil
	}
	return tx.waiting.Flush(tx.ctx)
}

// failOn returns an error, and unless that is nil keeps the transaction from being committed.
func (tx *Tx) failOn(err error) error {
	tx.failure = cmp.Or(tx.failure, err)
	return err
}
