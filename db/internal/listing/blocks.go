package listing

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/index"
)

// Blocks hands the cycles of vertices to visit in order, on the calling goroutine.
func (l *Listing) Blocks(ctx context.Context, visit cycles.Visitor) error {
	if !l.IsDirect || l.ByLinks {
		return l.singleBlocks(ctx, visit)
	}
	g, err := rings.Pairs(ctx, l.Reader, l.All())
	if err != nil {
		return err
	}
	return l.Outcome(cycles.List(ctx, g, l.Monitored(), l.onlyNew(l.limited(l.checked(visit)))))
}

// singleBlocks makes a block of each cycle. A choice comes as it is written.
func (l *Listing) singleBlocks(ctx context.Context, visit cycles.Visitor) error {
	var block cycles.Block
	var tails []uint32
	var links []cycles.Link
	census := l.Report.NewCensus()
	return l.Each(ctx, func(c index.Cycle) bool {
		if l.ByChoice {
			links = l.Speller.ArrangeLinks(append(links[:0], c.Links...))
			tails = naming.AppendVertices(tails[:0], links)
			c.Vertices = tails
			census.Add(tails, 1)
		}
		l.Naming.Names.Need(c.Vertices)
		block.Set(c.Vertices)
		return l.View.Err() == nil && visit(&block)
	})
}

// sharedPairs returns the graph to search if several goroutines may hand out its blocks, and otherwise nil.
func (l *Listing) sharedPairs(ctx context.Context) (cycles.Source, error) {
	if !l.IsDirect || l.ByLinks || l.Query.Limit > 0 {
		return nil, nil
	}
	g, err := rings.Pairs(ctx, l.Reader, l.All())
	if l.Naming.Ranks == nil && l.View.InTransaction() { // each would read names
		return nil, err
	}
	return g, err
}

// Visit hands the cycles of vertices to one visitor for each goroutine.
func (l *Listing) Visit(ctx context.Context, newVisitor func() cycles.Visitor) error {
	switch g, err := l.sharedPairs(ctx); {
	case err != nil:
		return err
	case g == nil:
		return l.Blocks(ctx, newVisitor())
	default:
		return l.Outcome(cycles.Visit(ctx, g, l.Monitored(), func() cycles.Visitor { return l.onlyNew(l.checked(newVisitor())) }))
	}
}

// onlyNew drops the cycles that the baseline has.
func (l *Listing) onlyNew(visit cycles.Visitor) cycles.Visitor {
	if l.Baseline == nil {
		return visit
	}
	var kept cycles.Block
	return func(b *cycles.Block) bool {
		b = l.Baseline.NewPartOf(b, &kept)
		return b.Len() == 0 || visit(b)
	}
}

// checked counts the cycles on their way to visit, and makes sure that their names have been read.
func (l *Listing) checked(visit cycles.Visitor) cycles.Visitor {
	named := l.Naming.Ranks != nil
	if named && !l.Report.IsWanted() {
		return visit
	}
	counter, names := l.Report.NewCounter(), l.Naming.Names
	return func(b *cycles.Block) bool {
		// Once there are more cycles than names, reading them all costs less than checking each.
		if !named && counter.Count() > uint64(l.Naming.Vertices) {
			named = names.ReadAll() == nil
		}
		if !named {
			names.Need(b.Prefix)
			names.Need(b.Next)
			names.Need(b.Last)
			if l.View.Err() != nil {
				return false
			}
		}
		counter.Add(uint64(b.Len()))
		return visit(b)
	}
}

// limited ends the search at the query's limit.
func (l *Listing) limited(visit cycles.Visitor) cycles.Visitor {
	left := l.Query.Limit
	if left == 0 {
		return visit
	}
	var part cycles.Block
	return func(b *cycles.Block) bool {
		n := min(int64(b.Len()), left)
		part = cycles.Block{Length: b.Length, Prefix: b.Prefix, Next: b.Next[:n], Last: b.Last[:n]}
		left -= n
		l.Report.IsLimited = left == 0
		return visit(&part) && left > 0
	}
}
