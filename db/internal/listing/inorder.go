package listing

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/order"
)

// orderedSearch returns a search that finds the cycles sorted, or nil.
func (l *Listing) orderedSearch(ctx context.Context) (*kernel.OrderedSearch, error) {
	if !l.MaySearchInOrder() {
		return nil, nil
	}
	g, err := l.Multigraph(ctx, l.ColumnsFor(l.HeldFor))
	if err != nil {
		return nil, err
	}
	ranks, err := l.Naming.Names.Ranks()
	if err != nil {
		return nil, err
	}
	all := l.All()
	return kernel.NewOrderedSearch(ctx, g, all.OnLinks(l.Plan, g).Search, ranks, l.MemoryOfSorting())
}

// encodeInOrder is Encode for such a search. All choices of a ring have the same line.
func (l *Listing) encodeInOrder(ctx context.Context, search *kernel.OrderedSearch, newEncoder order.NewEncoder, deliver func([]byte) bool) error {
	l.Report.Note("search in order of length and names, and write meanwhile")
	newVisitor := func(out *kernel.Output[byte]) kernel.OrderedVisitor {
		encode, counter, census := newEncoder(l.Naming.AsGiven()), l.Report.NewCounter(), l.Report.NewCensus()
		own := new(struct {
			_     [64]byte
			block cycles.Block
			_     [64]byte
		})
		return func(ring []uint32, choices uint64) bool {
			if l.ByChoice {
				census.Add(ring, choices)
			} else {
				choices = 1
			}
			counter.Add(choices)
			own.block.Set(ring)
			for range choices {
				out.Items = encode(out.Items, &own.block)
			}
			return out.HandOn()
		}
	}
	return l.Outcome(search.Encode(ctx, newVisitor, func(chunk []byte) bool { return l.View.Err() == nil && deliver(chunk) }))
}
