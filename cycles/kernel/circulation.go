package kernel

import (
	"context"
	"iter"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/internal/flow"
)

// Arc can carry up to Capacity units of flow From one vertex To another, each at a Cost that may be negative.
type Arc = flow.Arc

// Circulate returns a flow for each arc, such that as much leaves each vertex as enters it, at the least total cost.
// It fails with [cycles.ErrTooLarge] if the capacities at one vertex exceed 2^62, or if its prices would. Costs of up to 2^48
// divided by the number of vertices leave those room for paths of thousands of arcs. progress may be nil.
func Circulate(ctx context.Context, vertices int, arcs []Arc, progress func(cycles.Progress)) ([]int64, error) {
	return flow.LeastCost(ctx, vertices, arcs, func(done float64) {
		if progress != nil {
			progress(cycles.Progress{Done: done})
		}
	})
}

// RingsOf yields simple cycles of arcs, each with an amount, that add up to the flows of [Circulate]. They are at most
// as many as the arcs. A cycle holds positions in arcs, and is valid until the next.
func RingsOf(vertices int, arcs []Arc, flows []int64) iter.Seq2[[]int, int64] {
	return func(yield func([]int, int64) bool) { flow.Rings(vertices, arcs, flows, yield) }
}
