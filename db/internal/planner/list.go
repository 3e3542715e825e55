package planner

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
)

// direct returns the graph to search if the search's own blocks are the answer, and otherwise nil.
func (r *Run) direct(ctx context.Context) (cycles.Source, error) {
	if r.sorted() || r.byLinks || r.delta != nil || r.alteration != nil || r.page != nil {
		return nil, nil
	}
	if x, err := r.indexToList(); x != nil || err != nil {
		return nil, err
	}
	source, err := r.source(ctx, toList)
	r.note("list by search on %d threads", r.search.Threads)
	return source, err
}

// List hands the cycles of vertices to visit in order, on the calling goroutine.
func (r *Run) List(ctx context.Context, visit cycles.Visitor) error {
	source, err := r.direct(ctx)
	if err != nil {
		return err
	}
	return r.list(ctx, source, visit)
}

func (r *Run) list(ctx context.Context, direct cycles.Source, visit cycles.Visitor) error {
	if direct != nil {
		return r.outcome(cycles.List(ctx, direct, r.search, r.onlyNew(r.limited(r.checked(visit)))))
	}
	var block cycles.Block
	var tails []uint32
	var links []cycles.Link
	census := r.newCensus()
	return r.Each(ctx, func(c index.Cycle) bool {
		if r.byChoice {
			links = r.arrangeLinks(append(links[:0], c.Links...))
			c.Vertices = appendVertices(tails[:0], links)
			tails = c.Vertices
			census.add(tails, 1)
		}
		r.Naming.Names.Need(c.Vertices)
		block.Set(c.Vertices)
		return r.view.Err() == nil && visit(&block)
	})
}

// parallel reports whether several goroutines may hand out the blocks of a direct search.
func (r *Run) parallel(direct cycles.Source) bool {
	return direct != nil && r.query.Limit == 0 && (r.Naming.Ranks != nil || !r.view.InTransaction())
}

// Visit hands the cycles of vertices to one visitor for each goroutine.
func (r *Run) Visit(ctx context.Context, newVisitor func() cycles.Visitor) error {
	source, err := r.direct(ctx)
	if err != nil {
		return err
	}
	if !r.parallel(source) {
		return r.list(ctx, source, newVisitor())
	}
	return r.outcome(cycles.Visit(ctx, source, r.search, func() cycles.Visitor { return r.onlyNew(r.checked(newVisitor())) }))
}

// Encode makes text of the cycles of vertices on all goroutines, and delivers it in order on the
// calling one.
func (r *Run) Encode(ctx context.Context, newEncoder func(*Naming) cycles.Encoder[byte], deliver func([]byte) bool) error {
	switch {
	case r.sortsByKeys():
		return r.encodeSorted(ctx, newEncoder, deliver)
	case r.byLinks:
		return r.encodeByLinks(ctx, newEncoder, deliver)
	}
	source, err := r.direct(ctx)
	if err != nil {
		return err
	}
	if !r.parallel(source) {
		return r.encodeInTurn(ctx, source, newEncoder, deliver)
	}
	metered := func() cycles.Encoder[byte] {
		encode, counter := newEncoder(r.Naming), r.meter.counter()
		var kept cycles.Block
		return func(dst []byte, b *cycles.Block) []byte {
			b = r.baseline.newPartOf(b, &kept)
			if b.Len() == 0 {
				return dst
			}
			counter.add(uint64(b.Len()))
			return encode(dst, b)
		}
	}
	sound := func(chunk []byte) bool { return r.view.Err() == nil && deliver(chunk) }
	return r.outcome(cycles.Encode(ctx, source, r.search, metered, sound))
}

func (r *Run) encodeInTurn(ctx context.Context, direct cycles.Source, newEncoder func(*Naming) cycles.Encoder[byte], deliver func([]byte) bool) error {
	return r.encodeListed(func(visit cycles.Visitor) error { return r.list(ctx, direct, visit) }, newEncoder, deliver)
}

// encodeListed makes text of the blocks that list hands over, on the calling goroutine.
func (r *Run) encodeListed(list func(cycles.Visitor) error, newEncoder func(*Naming) cycles.Encoder[byte], deliver func([]byte) bool) error {
	var encode cycles.Encoder[byte]
	var chunk []byte
	err := list(func(b *cycles.Block) bool {
		if encode == nil { // the Naming is ready only now
			encode = newEncoder(r.lineNaming())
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

// onlyNew drops the cycles that the baseline has.
func (r *Run) onlyNew(visit cycles.Visitor) cycles.Visitor {
	if r.baseline == nil {
		return visit
	}
	var kept cycles.Block
	return func(b *cycles.Block) bool {
		b = r.baseline.newPartOf(b, &kept)
		return b.Len() == 0 || visit(b)
	}
}

// checked counts the cycles on their way to visit, and makes sure that their names have been read.
func (r *Run) checked(visit cycles.Visitor) cycles.Visitor {
	named := r.Naming.Ranks != nil
	if named && r.query.Explain == nil && r.query.Progress == nil {
		return visit
	}
	counter, names := r.meter.counter(), r.Naming.Names
	return func(b *cycles.Block) bool {
		// Once there are more cycles than names, reading them all costs less than checking each.
		if !named && counter.count > uint64(r.Naming.Vertices) {
			named = names.ReadAll() == nil
		}
		if !named {
			names.Need(b.Prefix)
			names.Need(b.Next)
			names.Need(b.Last)
			if r.view.Err() != nil {
				return false
			}
		}
		counter.add(uint64(b.Len()))
		return visit(b)
	}
}

// limited ends the search at the query's limit.
func (r *Run) limited(visit cycles.Visitor) cycles.Visitor {
	left := r.query.Limit
	if left == 0 {
		return visit
	}
	var part cycles.Block
	return func(b *cycles.Block) bool {
		n := min(int64(b.Len()), left)
		part = cycles.Block{Length: b.Length, Prefix: b.Prefix, Next: b.Next[:n], Last: b.Last[:n]}
		left -= n
		r.report.Limited = left == 0
		return visit(&part) && left > 0
	}
}

// lineNaming returns the naming for the blocks that Encode hands on. Choices come as they are written.
func (r *Run) lineNaming() *Naming {
	if !r.byChoice {
		return r.Naming
	}
	return r.Naming.asGiven()
}

// asGiven returns a naming for cycles that are arranged already.
func (n *Naming) asGiven() *Naming {
	given := *n
	given.anchored, given.mirrored = true, false
	return &given
}
