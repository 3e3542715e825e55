package db

import (
	"context"
	"fmt"
	"iter"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/closing"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// Feature says how many cycles one edge closes, using only the edges before it.
type Feature struct {
	// Row is the edge's place among all, from 1 on.
	Row      int64
	From, To string
	// Key is empty and Time is zero if the edge has none.
	Key  string
	Time time.Time
	// Cycles is the sum of ByLength.
	Cycles uint64
	// ByLength has at index k the cycles of k edges. It may end before the query's MaxLength, if there are no longer ones.
	ByLength []uint64
}

// OfLength returns the number of cycles of k edges.
func (f *Feature) OfLength(k int) uint64 {
	if k < 0 || k >= len(f.ByLength) {
		return 0
	}
	return f.ByLength[k]
}

// InputOrder is the order in which a load was given its edges, which the graph does not store. [LoadOptions] asks for it.
// It holds until the graph changes.
type InputOrder struct {
	numbers  []uint32 // for each edge in the order of a scan
	revision string
}

// Features yields a row for each edge, with the cycles that it closes: those that [Tx.AddAndFind] would yield for it, if the edges
// were added to an empty graph in order of time. Edges without a time come first. An edge that a filter refuses closes none.
//
// The rows come in the order of [Reader.Edges], or in that of the input if order is not nil. So do edges of one time. An edge
// of the input that another with its key has taken out has no row, and leaves a gap in the numbers.
//
// The query may have no Limit, Sort, Highest, Lowest, Show, Baseline, Shard, From or To. The first row comes when all are counted.
// With a Window and without Chordless, that goes by slices of time, within [query.Query.Memory]. If one edge
// closes 2^64 cycles, the error is [cycles.ErrTooLarge].
func (r *Reader) Features(ctx context.Context, q query.Query, order *InputOrder) iter.Seq2[Feature, error] {
	return scanning(ctx, r, func(ctx context.Context, view *store.View, yield func(Feature) error) error {
		var numbers []uint32
		if order != nil {
			if numbers = order.numbers; order.revision != view.Identity() || view.Changed() {
				return fmt.Errorf("%w: the order is not that of this graph as it is now", ErrInvalidInput)
			}
		}
		return closing.Each(ctx, r.request(view, q), numbers, func(row *closing.Row) error {
			f := Feature{Row: int64(row.Number) + 1, From: row.From, To: row.To, Key: row.Key, ByLength: row.ByLength}
			if row.Time != store.NoTime {
				f.Time = time.Unix(0, row.Time).UTC()
			}
			for _, n := range f.ByLength {
				f.Cycles += n
			}
			return yield(f)
		})
	})
}
