package listing

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/order"
	"github.com/lcdb-go/lcdb/db/internal/plan"
)

// Encode makes text of the cycles of vertices, on all goroutines if it can, and delivers it in order on the calling one.
func (l *Listing) Encode(ctx context.Context, newEncoder order.NewEncoder, deliver func([]byte) bool) error {
	switch {
	case l.Order == plan.ByKeys:
		return l.encodeSorted(ctx, newEncoder, deliver)
	case l.IsDirect && l.ByLinks:
		return l.encodeRings(ctx, newEncoder, deliver)
	}
	g, err := l.sharedPairs(ctx)
	if err != nil {
		return err
	}
	if g == nil {
		return encodeInTurn(ctx, l.Blocks, func() kernel.Encoder[byte] { return newEncoder(l.lineNaming()) }, deliver)
	}
	counting := func() kernel.Encoder[byte] {
		encode, counter := newEncoder(l.Naming), l.Report.NewCounter()
		var kept cycles.Block
		return func(dst []byte, b *cycles.Block) []byte {
			if l.Baseline != nil {
				b = l.Baseline.NewPartOf(b, &kept)
			}
			if b.Len() == 0 {
				return dst
			}
			counter.Add(uint64(b.Len()))
			return encode(dst, b)
		}
	}
	sound := func(chunk []byte) bool { return l.View.Err() == nil && deliver(chunk) }
	return l.Outcome(kernel.Encode(ctx, g, l.Monitored(), counting, sound))
}

func (l *Listing) encodeSorted(ctx context.Context, newEncoder order.NewEncoder, deliver func([]byte) bool) error {
	search, err := l.orderedSearch(ctx)
	if err != nil {
		return err
	}
	if search != nil {
		return l.encodeInOrder(ctx, search, newEncoder, deliver)
	}
	keys := order.NewKeySorter(ctx, l.Run)
	defer keys.Close()
	err = keys.Collect(ctx, func(ctx context.Context, keep order.NewEncoder) error {
		return Of(l.On(l.With(l.Unordered()))).Encode(ctx, keep, func([]byte) bool { return true })
	})
	switch {
	case err != nil:
		return err
	case keys.HasSpilled():
		return encodeInTurn(ctx, keys.List, func() kernel.Encoder[byte] { return newEncoder(l.Naming.AsGiven()) }, deliver)
	}
	return l.Outcome(keys.Encode(ctx, newEncoder, deliver))
}

// encodeInTurn makes text of the blocks that list hands over, on the calling goroutine.
func encodeInTurn(ctx context.Context, list func(context.Context, cycles.Visitor) error, newEncoder func() kernel.Encoder[byte], deliver func([]byte) bool) error {
	var encode kernel.Encoder[byte]
	var chunk []byte
	err := list(ctx, func(b *cycles.Block) bool {
		if encode == nil { // the naming has its ranks only now
			encode = newEncoder()
		}
		chunk = encode(chunk, b)
		if len(chunk) < 64<<10 {
			return true
		}
		full := chunk
		chunk = chunk[:0]
		return deliver(full)
	})
	if len(chunk) > 0 {
		deliver(chunk)
	}
	return err
}

// lineNaming returns the naming for the blocks that Encode hands on. Choices come as they are written.
func (l *Listing) lineNaming() *naming.Naming {
	if l.ByChoice {
		return l.Naming.AsGiven()
	}
	return l.Naming
}
