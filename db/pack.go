package db

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/packing"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// Packed is cycles that share no vertex, or no edge.
type Packed struct {
	// Cycles are in order of length, then of names. Those of a per-edge query come with one choice of their edges.
	Cycles []Cycle
	// Value is their number of edges, or the sum of their amounts. No packing is worth more than UpperBound. Both are
	// decimal numbers, and if they are equal the packing is proven to be the best.
	Value, UpperBound string
}

// Pack chooses cycles of a query that share no vertex, or no edge, for the greatest value. No further cycle of positive value
// fits, unless the search for one has taken the whole effort in vain. The same call on the same graph gives the same result.
// In a directed graph, with no bound on the length and no rule along the cycle, it is always the best. Otherwise the problem
// is NP-hard, and it is the best found within the effort.
//
// If ctx ends first, Pack returns the context's error, with the best so far if it has begun to choose. Then more cycles may fit.
func (r *Reader) Pack(ctx context.Context, q query.Query, options query.Packing) (packed Packed, err error) {
	collect := func(run *engine.Run, found *packing.Packed) error {
		keep := annotating(listing.Of(run), func(b *Batch) bool {
			packed.Cycles = append(packed.Cycles, b.At(0))
			return true
		})
		keepBlock := batching(run.Naming, keep)
		err := found.Each(func(vertices []uint32, edges []naming.Edge) {
			if edges != nil {
				keep(batchOfEdges(edges, 1, false))
				return
			}
			var block cycles.Block
			block.Set(vertices)
			keepBlock(&block)
		})
		packed.Value, packed.UpperBound = found.Value, found.Bound
		return err
	}
	err = r.read(ctx, func(ctx context.Context, view *store.View) error {
		return packing.Pack(ctx, r.request(view, q), options, collect)
	})
	return packed, err
}
