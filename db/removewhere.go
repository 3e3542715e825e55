package db

import (
	"cmp"
	"context"
	"fmt"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// RemoveWhere removes the edges for which all the expressions hold, and returns how many. They are written as for
// Query.Where in package query, and there must be at least one. It reads every edge.
func (tx *Tx) RemoveWhere(expressions ...string) (removed int, err error) {
	return tx.remove(func() (int, error) {
		links, err := linksWhere(tx.ctx, tx.txn.View, expressions)
		if err != nil {
			return 0, err
		}
		return tx.txn.RemoveLinks(links)
	})
}

func linksWhere(ctx context.Context, view *store.View, expressions []string) (chosen []cycles.Link, err error) {
	l, err := lensWhere(ctx, view, expressions)
	if err != nil {
		return nil, err
	}
	defer l.Close()
	err = view.ScanLinks(ctx, l.Wanted()|query.Time, func(links []cycles.Link) error {
		chosen = l.AppendSeen(chosen, links)
		return nil
	})
	return chosen, cmp.Or(err, l.Err())
}

// lensWhere returns a lens, to be closed, that shows the edges for which the expressions hold.
func lensWhere(ctx context.Context, view *store.View, expressions []string) (*lens.Lens, error) {
	if len(expressions) == 0 {
		return nil, fmt.Errorf("%w: there is no expression to choose the edges", ErrInvalidInput)
	}
	q := &query.Query{Where: expressions}
	if err := lens.CheckAttributes(view, q); err != nil {
		return nil, err
	}
	l, err := lens.New(ctx, view, q)
	if err != nil {
		return nil, err
	}
	if err := l.PrepareForAll(); err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}
