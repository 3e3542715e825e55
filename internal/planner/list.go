package planner

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
)

// List hands the cycles to visit in order, on the calling goroutine.
func (r *Run) List(ctx context.Context, visit cycles.Visitor) error {
	source, err := r.source(ctx, true)
	if err != nil {
		return err
	}
	r.note("list by search on %d threads", r.search.Threads)
	visit = r.limited(r.checked(visit))
	if r.query.Sort {
		return r.outcome(r.listSorted(ctx, source, visit))
	}
	return r.outcome(cycles.List(ctx, source, r.search, visit))
}

// sequential reports whether cycles must pass through one goroutine.
func (r *Run) sequential() bool { return r.query.Sort || r.query.Limit > 0 }

// Visit hands the cycles to one visitor for each goroutine.
func (r *Run) Visit(ctx context.Context, newVisitor func() cycles.Visitor) error {
	if r.sequential() {
		return r.List(ctx, newVisitor())
	}
	source, err := r.source(ctx, true)
	if err != nil {
		return err
	}
	r.note("list by search on %d threads", r.search.Threads)
	return r.outcome(cycles.Visit(ctx, source, r.search, func() cycles.Visitor { return r.checked(newVisitor()) }))
}

// Encode makes text of the cycles on all goroutines, and delivers it in order on the calling one.
func (r *Run) Encode(ctx context.Context, newEncoder func() cycles.Encoder[byte], deliver func([]byte) bool) error {
	if r.sequential() {
		return r.encodeInTurn(ctx, newEncoder, deliver)
	}
	source, err := r.source(ctx, true)
	if err != nil {
		return err
	}
	r.note("list by search on %d threads", r.search.Threads)
	metered := func() cycles.Encoder[byte] {
		encode, gauge := newEncoder(), r.meter.gauge()
		return func(dst []byte, b *cycles.Block) []byte {
			gauge.add(uint64(b.Len()))
			return encode(dst, b)
		}
	}
	sound := func(chunk []byte) bool { return r.view.Err() == nil && deliver(chunk) }
	return r.outcome(cycles.Encode(ctx, source, r.search, metered, sound))
}

func (r *Run) encodeInTurn(ctx context.Context, newEncoder func() cycles.Encoder[byte], deliver func([]byte) bool) error {
	var encode cycles.Encoder[byte]
	var chunk []byte
	err := r.List(ctx, func(b *cycles.Block) bool {
		if encode == nil { // the Naming is ready only now
			encode = newEncoder()
		}
		if chunk = encode(chunk, b); len(chunk) < 64<<10 {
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

// checked counts the cycles on their way to visit, and makes sure that their names have been read.
func (r *Run) checked(visit cycles.Visitor) cycles.Visitor {
	named := r.Naming.Ranks != nil
	if named && r.query.Explain == nil && r.query.Progress == nil {
		return visit
	}
	gauge, names := r.meter.gauge(), r.Naming.Names
	return func(b *cycles.Block) bool {
		// Once there are more cycles than names, reading them all costs less than checking each.
		if !named && gauge.count > uint64(r.Naming.Vertices) {
			named = names.ReadAll() == nil
		}
		if !named {
			names.Need(b.Prefix)
			names.Need(b.Next)
			if names.Need(b.Last); r.view.Err() != nil {
				return false
			}
		}
		gauge.add(uint64(b.Len()))
		return visit(b)
	}
}

// limited ends the search at the query's limit.
func (r *Run) limited(visit cycles.Visitor) cycles.Visitor {
	left := r.query.Limit
	if left == 0 {
		return visit
	}
	return func(b *cycles.Block) bool {
		n := min(int64(b.Len()), left)
		b = &cycles.Block{Length: b.Length, Prefix: b.Prefix, Next: b.Next[:n], Last: b.Last[:n]}
		left -= n
		r.report.Limited = left == 0
		return visit(b) && left > 0
	}
}
