package db

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"sort"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/closing"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// Feature says how many cycles one edge closes, using only the edges before it.
type Feature struct {
	// Row is the edge's place among all, or the row of the input that gave it, from 1 on.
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
	given    int64     // edges
	jumps    []rowJump // where an edge's row is not the one after that of the edge before it
}

type rowJump struct{ edge, row int64 }

// RowNumberer is a [Source] in which a row may give several edges, or none. An [InputOrder] then has the numbers of its rows.
type RowNumberer interface {
	Source
	// Row returns the number, from 1 on, of the row of the edge that was yielded last.
	Row() int64
}

// note takes the row of the next edge.
func (o *InputOrder) note(row int64) {
	if o.rowOf(o.given) != row {
		o.jumps = append(o.jumps, rowJump{o.given, row})
	}
	o.given++
}

// rowOf returns the row of the edge that had so many before it.
func (o *InputOrder) rowOf(edge int64) int64 {
	at := sort.Search(len(o.jumps), func(i int) bool { return o.jumps[i].edge > edge })
	if at == 0 {
		return edge + 1
	}
	return o.jumps[at-1].row + edge - o.jumps[at-1].edge
}

// revision is empty if the graph has gone.
func (g *Graph) revision() string {
	view, err := g.store.View(g.name)
	if err != nil {
		return ""
	}
	defer view.Close()
	return view.Identity()
}

// Features yields a row for each edge, with the cycles that it closes: those that [Tx.AddAndFind] would yield for it, if the edges
// were added to an empty graph in order of time. Edges without a time come first. An edge that a filter refuses closes none.
//
// The rows come in the order of [Reader.Edges], or in that of the input if order is not nil. So do edges of one time. An edge
// of the input that another with its key has taken out has no row, and leaves a gap in the numbers.
//
// The query may have no Limit, Sort, Highest, Lowest, Show, Baseline, Shard, From or To. The first row comes when all are counted.
// With a Window and without Chordless, that goes by slices of time, within [query.Query.Memory]. If one edge
// closes 2^64 cycles, the error is [ErrTooLarge].
func (r *Reader) Features(ctx context.Context, q query.Query, order *InputOrder) iter.Seq2[Feature, error] {
	return scanning(ctx, r, func(ctx context.Context, view *store.View, yield func(Feature) error) error {
		if order != nil && (order.revision != view.Identity() || view.Changed() || int64(len(order.numbers)) != view.Edges) {
			return fmt.Errorf("%w: the order is not that of this graph as it is now", ErrInvalidInput)
		}
		order := cmp.Or(order, &InputOrder{})
		return closing.Each(ctx, r.request(view, q), order.numbers, func(row *closing.Row) error {
			f := Feature{Row: order.rowOf(int64(row.Number)), From: row.From, To: row.To, Key: row.Key, ByLength: row.ByLength}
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
