package db

import (
	"context"
	"iter"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/netting"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
	"github.com/lcdb-go/lcdb/query"
)

// Clearing is the result of [Reader.Net].
type Clearing struct {
	// Netted is the total. Its figures are empty if [query.Query.Same] keeps currencies apart, which have none.
	query.Netted
	// BySame holds the figures for each value of [query.Query.Same], if the query has that rule.
	BySame map[string]query.Netted
	// RoundedTo is empty if every digit has counted. Otherwise the sums were too vast for that, and amounts have been
	// cleared only in multiples of this, or of a smaller power of ten. Every balance is still kept exactly.
	RoundedTo string
	// Lacking is the number of edges that were left out for having no amount.
	Lacking int64

	ctx     context.Context
	netting *netting.Netting
}

// Debt is an edge, with how much of its amount is cleared and how much is left.
type Debt struct {
	Edge
	Cleared, Left string
}

// Net takes each edge that the query admits as a debt of its amount, and clears as much as is possible without changing
// what any vertex is owed on balance. Of parallel debts the oldest is cleared first. The graph is not changed.
//
// The query needs no MaxLength. It may have the filters on edges, Avoid, AvoidWhere, MergeBy, and Same, which nets each
// value apart. Other rules, negative amounts and undirected graphs are refused. The result's methods work only during use.
func (r *Reader) Net(ctx context.Context, q query.Query, use func(*Clearing) error) error {
	return r.read(ctx, func(ctx context.Context, view *store.View) error {
		return netting.Net(ctx, r.request(view, q), func(n *netting.Netting) error {
			ctx, end := context.WithCancel(ctx)
			defer end()
			return use(newClearing(ctx, n, q.Same != ""))
		})
	})
}

func newClearing(ctx context.Context, n *netting.Netting, bySame bool) *Clearing {
	netted := func(b netting.Book) query.Netted {
		return query.Netted{Owed: b.Owed.String(), Cleared: b.Cleared.String(), Left: b.Owed.Sub(b.Cleared).String()}
	}
	c := &Clearing{Lacking: n.Lacking, ctx: ctx, netting: n}
	if bySame {
		c.BySame = map[string]query.Netted{}
	}
	var all netting.Book
	for _, b := range n.Books {
		all.Owed, all.Cleared = all.Owed.Add(b.Owed), all.Cleared.Add(b.Cleared)
		if b.IsRounded && (c.RoundedTo == "" || b.Scale < all.Scale) {
			all.Scale, c.RoundedTo = b.Scale, decimal.FromUnits(1, b.Scale).String()
		}
		if bySame {
			c.BySame[b.Same] = netted(b)
		}
	}
	if !n.IsByCurrency {
		c.Netted = netted(all)
	}
	return c
}

// ClearsAny reports whether anything is cleared.
func (c *Clearing) ClearsAny() bool {
	return slices.ContainsFunc(c.netting.Books, func(b netting.Book) bool { return b.Cleared.String() != "0" })
}

// Debts yields each admitted edge, in no meaningful order. Between merged vertices it has its own ends.
func (c *Clearing) Debts() iter.Seq2[Debt, error] {
	return yielding(c.ctx, func(yield func(Debt) error) error {
		return c.netting.EachDebt(c.ctx, func(d netting.Debt) error { return yield(Debt{newEdge(d.From, d.To, d.Attributes), d.Cleared, d.Left}) })
	})
}

// Rings yields the same result as rings. They add up to what is cleared between each two vertices.
func (c *Clearing) Rings() iter.Seq2[query.Flow, error] {
	return yielding(c.ctx, func(yield func(query.Flow) error) error { return c.netting.EachRing(c.ctx, yield) })
}
