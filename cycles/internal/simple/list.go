package simple

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// Visitor receives a block of cycles. It returns false to end the search.
type Visitor func(*Block) bool

// List calls visit with every cycle, on the calling goroutine, in the order of a search by one thread.
func List(ctx context.Context, source flat.Source, search Search, visit Visitor) error {
	search, err := search.Checked(source.Vertices())
	if err != nil {
		return err
	}
	if search.Threads == 1 {
		return Visit(ctx, source, search, func() Visitor { return visit })
	}
	return Encode(ctx, source, search, func() Encoder[uint32] { return pack }, unpacking(visit))
}

// unpacking returns a receiver of packed blocks.
func unpacking(visit Visitor) func(packed []uint32) bool {
	var b Block
	return func(packed []uint32) bool {
		for len(packed) > 0 {
			packed = b.unpack(packed)
			if !visit(&b) {
				return false
			}
		}
		return true
	}
}

// Visit is [List] without the order, and with a Visitor for each goroutine.
func Visit(ctx context.Context, source flat.Source, search Search, newVisitor func() Visitor) error {
	p, err := NewPlan(ctx, source, search)
	if err != nil {
		return err
	}
	return p.visit(ctx, newVisitor)
}

func (p *Plan) visit(ctx context.Context, newVisitor func() Visitor) error {
	return p.Run(ctx, func(*int) Output { return Output{Visit: newVisitor()} }, nil)
}
