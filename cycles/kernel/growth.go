package kernel

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// Growth is a Graph together with the Arrivals of its latest edges, or of all, in order. The graph has them all. An arrival
// closes the rings through it that have no later one. The arrivals are searched together, on all goroutines.
type Growth = simple.Growth

// Arrival is an Edge that has come. It Joins its ends if it is the first of its pair, and Doubles an undirected pair if it
// is the second and no loop. Otherwise it closes no ring.
type Arrival = simple.Arrival

// HeldSource is what the graph of a [Growth] may be besides, if it holds its lists in memory.
type HeldSource = simple.HeldSource

// CountClosed calls visit, in order and on the calling goroutine, for each arrival that closes any of a search's cycles.
// byLength has at index k those of k edges, and is valid during the call. visit returns false to end the search. If ctx
// ends first, the last call may give lower bounds. The search may have any rule but a shard.
func CountClosed(ctx context.Context, growth Growth, search cycles.Search, visit func(arrival int, byLength []uint64) bool) error {
	return simple.CountClosed(ctx, growth, search, visit)
}

// EncodeClosed is [Encode] for the cycles that [CountClosed] counts, in the order of the arrivals. Each starts at the tail of its own.
func EncodeClosed[T any](
	ctx context.Context, growth Growth, search cycles.Search, newEncoder func() Encoder[T], deliver func(chunk []T) bool,
) error {
	return simple.EncodeClosed(ctx, growth, search, newEncoder, deliver)
}
