package db

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/lcdb-go/lcdb/internal/engine/planner"
	"github.com/lcdb-go/lcdb/internal/engine/store"
	"github.com/lcdb-go/lcdb/query"
)

// Repeats says what a [Delivery] does with a repeat.
type Repeats string

// The choices. The empty one stands for that which the graph remembers, or else RepeatsStop.
const (
	RepeatsStop Repeats = "stop" // fail with [ErrRepeat]
	RepeatsSkip Repeats = "skip"
	RepeatsKeep Repeats = "keep" // add it as a parallel edge
)

func (r Repeats) check() error {
	if !slices.Contains([]Repeats{"", RepeatsStop, RepeatsSkip, RepeatsKeep}, r) {
		return fmt.Errorf("%w: %q is no way to treat repeats; there are stop, skip and keep", ErrInvalidInput, string(r))
	}
	return nil
}

// Delivery adds the rows of one file or stream, and notices if they have been delivered before.
//
// A row without a key is a repeat if it has a time or an amount, and equals in all that is stored an edge that was
// there before the delivery. Repeats go by number: with two such edges stored, a third such row is new. Equal rows
// within one delivery are separate edges. A row with a key is added as by [Tx.Add].
//
// Set the fields before the first row. A delivery whose transaction is rolled back cannot go on.
type Delivery struct {
	// Repeats, unless it is empty, is remembered by the graph.
	Repeats Repeats
	// Statements says that the rows are bookings in bank statements. One that has the ends, time and amount of a stored
	// edge is its other side, and is skipped whatever Repeats says.
	Statements bool
	// Streamed lets the delivery go on over several transactions. Each row that is no later than all the edges from
	// before then takes about 50 bytes of memory; otherwise only the repeats do.
	Streamed bool

	first   *Tx
	repeats *store.Repeats // nil if they are kept
	stops   bool
}

// Add adds a row in a transaction. After [ErrRepeat], the transaction is as it was.
func (d *Delivery) Add(tx *Tx, e Edge) error { return tx.add(&e, d) }

// AddAndFind is [Tx.AddAndFindContext] for a row. One that changes nothing closes no cycle.
func (d *Delivery) AddAndFind(ctx context.Context, tx *Tx, e Edge, q query.Query) iter.Seq2[Cycle, error] {
	return tx.addAndFind(ctx, e, q, d)
}

// Check returns the error with which [Delivery.Add] would refuse one of some rows, and that row's position. It changes
// nothing, so a caller that must add all of them or none, and keep its transaction, asks it first.
func (d *Delivery) Check(tx *Tx, rows []Edge) (at int, err error) {
	err = tx.write(func() error {
		t := tx.txn
		var repeats *store.Repeats
		if cmp.Or(d.Repeats, Repeats(t.Repeats), RepeatsStop) == RepeatsStop && !d.Statements {
			repeats = t.NewRepeats(false, false)
		}
		for at = range rows {
			e := &rows[at]
			attributes, err := e.attributes()
			err = cmp.Or(err, checkName("vertex", e.From), checkName("vertex", e.To), checkKey(t.Record, e, &attributes), context.Cause(tx.ctx))
			if err == nil && repeats != nil && attributes.Key == "" {
				err = refuseRepeat(t, repeats, e, &attributes)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	return at, err
}

func refuseRepeat(t *store.Txn, repeats *store.Repeats, e *Edge, attributes *store.Attributes) error {
	from, errFrom := planner.LookUp(t.View, e.From, false)
	to, errTo := planner.LookUp(t.View, e.To, false)
	if err := cmp.Or(errFrom, errTo); errors.Is(err, ErrNoVertex) {
		return nil
	} else if err != nil {
		return err
	}
	isRepeat, err := repeats.Takes(t, from, to, e.From, e.To, attributes)
	if isRepeat && err == nil {
		return errRepeatOf(e)
	}
	return err
}

func errRepeatOf(e *Edge) error {
	return fmt.Errorf("the edge from %.40q to %.40q is %w", e.From, e.To, ErrRepeat)
}

// begin notes the state of the graph, before the first row changes it. d may be nil.
func (d *Delivery) begin(tx *Tx) error {
	switch {
	case d == nil || d.first == tx || (d.first != nil && d.Streamed):
		return nil
	case d.first != nil:
		return fmt.Errorf("%w: a delivery goes on in another transaction only if it is Streamed", ErrInvalidInput)
	}
	if err := d.Repeats.check(); err != nil {
		return err
	}
	t := tx.txn
	repeats := cmp.Or(d.Repeats, Repeats(t.Repeats), RepeatsStop)
	d.first, d.stops = tx, repeats == RepeatsStop && !d.Statements
	if repeats != RepeatsKeep || d.Statements {
		d.repeats = t.NewRepeats(d.Streamed, d.Statements)
	}
	if schema := t.Schema; d.Repeats != "" && string(d.Repeats) != schema.Repeats {
		schema.Repeats = string(d.Repeats)
		t.Describe(schema)
	}
	return nil
}

// judge tells a repeat from a new row, given what its key has shown. d may be nil. A booking whose key is stored
// still uses up its edge, which is then the other side of no further row.
func (d *Delivery) judge(t *store.Txn, e *Edge, a *admission, byKey store.Outcome) (store.Outcome, error) {
	if d == nil || d.repeats == nil || (a.attributes.Key != "" && !d.Statements) {
		return byKey, nil
	}
	isRepeat, err := d.repeats.Takes(t, a.from, a.to, e.From, e.To, &a.attributes)
	switch {
	case !isRepeat || byKey != store.New || err != nil:
		return byKey, err
	case d.stops:
		return store.Skipped, errRepeatOf(e)
	}
	return store.Skipped, nil
}

// RowCounts says what has become of the edges that were given to a load or a transaction.
type RowCounts struct {
	New       int64
	Unchanged int64 // the key was there, with the same edge
	Replaced  int64 // the key was there, with another edge
	Skipped   int64 // repeats, and other sides of stored transfers
}

func rowCounts(outcomes [store.Outcomes]int64) RowCounts {
	return RowCounts{outcomes[store.New], outcomes[store.Unchanged], outcomes[store.Replaced], outcomes[store.Skipped]}
}
