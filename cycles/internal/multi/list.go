package multi

import (
	"context"
	"unsafe"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// ListLinks calls visit with every choice, on the calling goroutine, in an order that does not depend on the threads.
func ListLinks(ctx context.Context, source LinkSource, search LinkSearch, visit LinkVisitor) error {
	if _, inMemory := source.(*Multigraph); !inMemory || search.Threads == 1 {
		out := RingOutput{Visit: func(r *Ring) bool { return r.Choices(visit) }}
		return Run(ctx, source, search, func() RingOutput { return out }, nil)
	}
	// In a chunk, a link that holds only a length comes before each cycle.
	newEncoder := func(out *Output[Link]) RingVisitor {
		add := func(cycle []Link) bool {
			out.Items = append(append(out.Items, Link{Serial: int64(len(cycle))}), cycle...)
			return out.HandOn()
		}
		return func(r *Ring) bool { return r.Choices(add) }
	}
	return EncodeRings(ctx, source, search, newEncoder, func(chunk []Link) bool {
		for len(chunk) > 0 {
			end := 1 + chunk[0].Serial
			if !visit(chunk[1:end:end]) {
				return false
			}
			chunk = chunk[end:]
		}
		return true
	})
}

// VisitRings gives each goroutine a visitor of its own, in no order.
func VisitRings(ctx context.Context, source LinkSource, search LinkSearch, newVisitor func() RingVisitor) error {
	return Run(ctx, source, search, func() RingOutput { return RingOutput{Visit: newVisitor()} }, nil)
}

// EncodeRings is [simple.Encode] for rings.
func EncodeRings[T any](
	ctx context.Context, source LinkSource, search LinkSearch, newEncoder func(*Output[T]) RingVisitor, deliver func([]T) bool,
) error {
	return Run(ctx, source, search, func() RingOutput {
		out, output := newOutput[T]()
		output.Visit = newEncoder(out)
		return output
	}, simple.Delivering(deliver))
}

// newOutput also returns how a worker takes the items.
func newOutput[T any]() (*Output[T], RingOutput) {
	var item T
	out := &Output[T]{full: simple.ChunkBytes / 4 / max(1, int(unsafe.Sizeof(item)))}
	return out, RingOutput{TakeResult: out.take, StreamTo: func(handOn func(any) bool) { out.handOn = handOn }}
}

// Output gathers what one goroutine of [EncodeRings] makes.
type Output[T any] struct {
	_ flat.CacheLine
	// Items is to be appended to.
	Items  []T
	full   int
	handOn func(result any) bool
	_      flat.CacheLine
}

// HandOn passes the items on for delivery if there are many, and waits while too many are undelivered.
// An encoder calls it after each cycle, so that memory stays bounded, and returns if the result is false.
func (o *Output[T]) HandOn() (more bool) {
	return len(o.Items) < o.full || o.handOn(o.take())
}

func (o *Output[T]) take() any {
	chunk := o.Items
	if len(chunk) == 0 {
		return nil
	}
	o.Items = nil
	if len(chunk) > o.full/32 {
		o.Items = simple.NewChunk[T](o.full)
	}
	return &chunk
}
