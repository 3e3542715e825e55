package cycles

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// Block is cycles of one length that differ only in their last two vertices. Cycle i is Prefix,
// then Next[i], then Last[i]. A self-loop has an empty Prefix and its vertex in both Next and Last.
//
// A block is valid only during the call that receives it, and must not be changed.
type Block struct {
	Length     int // edges in each cycle
	Prefix     []uint32
	Next, Last []uint32
}

// Len returns the number of cycles.
func (b *Block) Len() int { return len(b.Last) }

// AppendCycle appends the vertices of cycle i.
func (b *Block) AppendCycle(dst []uint32, i int) []uint32 {
	return (*simple.Block)(b).AppendCycle(dst, i)
}

// Set makes the block hold just the given cycle, whose memory it shares.
func (b *Block) Set(cycle []uint32) { (*simple.Block)(b).Set(cycle) }

// Visitor receives a block of cycles. It returns false to end the search.
type Visitor func(*Block) bool

func (visit Visitor) core() simple.Visitor {
	return func(b *simple.Block) bool { return visit((*Block)(b)) }
}

// List calls visit with every cycle, on the calling goroutine, in an order that does not depend on
// the number of threads. Memory does not grow with the number of cycles. If ctx ends first, List
// returns its cause.
func List(ctx context.Context, source Source, search Search, visit Visitor) error {
	return simple.List(ctx, coreOf(source), search.core(), visit.core())
}

// Visit is [List] without the order: each goroutine gets a Visitor of its own from newVisitor,
// which is called by one goroutine at a time. Use it when the work on each cycle should be parallel.
func Visit(ctx context.Context, source Source, search Search, newVisitor func() Visitor) error {
	return simple.Visit(ctx, coreOf(source), search.core(), func() simple.Visitor { return newVisitor().core() })
}

// Encoder appends a block of cycles to dst.
type Encoder[T any] func(dst []T, b *Block) []T

// Encode is [List] for output that takes work to make. Each goroutine encodes cycles with an Encoder
// of its own, and deliver gets the chunks in List's order on the calling goroutine. A chunk is valid
// only during the call. deliver returns false to end the search.
func Encode[T any](
	ctx context.Context, source Source, search Search, newEncoder func() Encoder[T], deliver func(chunk []T) bool,
) error {
	newCore := func() simple.Encoder[T] {
		encode := newEncoder()
		return func(dst []T, b *simple.Block) []T { return encode(dst, (*Block)(b)) }
	}
	return simple.Encode(ctx, coreOf(source), search.core(), newCore, deliver)
}
