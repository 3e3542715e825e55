package db

import (
	"context"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// Rows is the Rows of [Tx.Changes], and cheap enough to ask after every row.
func (tx *Tx) Rows() RowCounts { return rowCounts(tx.rows) }

// CountBefore returns how many edges [Tx.RemoveBefore] would remove, in no more time than that takes.
func (tx *Tx) CountBefore(t time.Time) (n int64, err error) {
	err = tx.read(tx.ctx, func(context.Context, *store.View) (err error) {
		n, err = tx.txn.CountBefore(lens.Nanoseconds(t))
		return err
	})
	return n, err
}

// NthTime returns the time of the edge that has n others before it in order of time, or zero if there is none.
// It reads those n edges.
func (tx *Tx) NthTime(n int64) (t time.Time, err error) {
	err = tx.read(tx.ctx, func(context.Context, *store.View) error {
		nanoseconds, err := tx.txn.NthTime(n)
		if nanoseconds != store.NoTime {
			t = time.Unix(0, nanoseconds).UTC()
		}
		return err
	})
	return t, err
}

// Context returns the context that ends the transaction. A search under it costs less to start than under any other.
func (tx *Tx) Context() context.Context { return tx.ctx }
