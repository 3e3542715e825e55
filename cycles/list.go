package cycles

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// Block is cycles that have one Length, in edges, and differ only in their last two vertices. Cycle i is Prefix,
// then Next[i], then Last[i]. A self-loop has an empty Prefix and its vertex in both Next and Last. Its methods are
//
//	Len() int                                  the number of cycles
//	AppendCycle(dst []uint32, i int) []uint32  appends the vertices of cycle i
//
// A block is valid only during the call that receives it, and must not be changed.
type Block = simple.Block

// Visitor is a func(*Block) bool that receives a block of cycles. It returns false to end the search.
type Visitor = simple.Visitor

// List calls visit with every cycle, on the calling goroutine, in an order that does not depend on
// the number of threads. Memory does not grow with the number of cycles. If ctx ends first, List
// returns its cause.
func List(ctx context.Context, source Source, search Search, visit Visitor) error {
	return simple.List(ctx, source, search, visit)
}

// Visit is [List] without the order: each goroutine gets a Visitor of its own from newVisitor,
// which is called by one goroutine at a time. Use it when the work on each cycle should be parallel.
func Visit(ctx context.Context, source Source, search Search, newVisitor func() Visitor) error {
	return simple.Visit(ctx, source, search, newVisitor)
}
