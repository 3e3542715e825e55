package db

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/currency"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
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
// there before the delivery, or that others have added between its transactions. Repeats go by number: with two such edges stored, a third such row is new. Equal rows
// within one delivery are separate edges. A row with a key is added as by [Tx.Add].
//
// A row with a Booking is the other side of a transfer if it has the ends, time and amount of an edge that was not booked
// on its own side, by this delivery or an earlier one. It is skipped whatever Repeats says. That goes by number too.
//
// Set the fields before the first row. A delivery whose transaction is rolled back cannot go on.
type Delivery struct {
	// Repeats, unless it is empty, is remembered by the graph.
	Repeats Repeats
	// Streamed lets the delivery go on over several transactions. Each row that is no later than all the edges from
	// before then takes about 50 bytes of memory; otherwise only the rows that are skipped do.
	Streamed bool

	latest     *Tx
	repeats    *store.Matcher // nil if they are kept
	otherSides *store.Matcher
	stops      bool

	currencies currency.Watch
	pace       pace
}

// Add adds a row in a transaction. After [ErrRepeat], the transaction is as it was.
func (d *Delivery) Add(tx *Tx, e Edge) error { return tx.add(&e, d) }

// AddAndFind is [Tx.AddAndFind] for a row. One that changes nothing closes no cycle.
func (d *Delivery) AddAndFind(ctx context.Context, tx *Tx, e Edge, q query.Query) (iter.Seq2[Cycle, error], error) {
	return tx.addAndFind(ctx, &e, &q, d)
}

// Check returns the error with which [Delivery.Add] would refuse one of some rows, and that row's position. It changes
// nothing, so a caller that must add all of them or none, and keep its transaction, asks it first.
func (d *Delivery) Check(tx *Tx, rows []Edge) (at int, err error) {
	err = tx.write(func() error {
		t := tx.txn
		trial := Delivery{Repeats: d.Repeats}
		trial.prepare(tx)
		for at = range rows {
			var a admission
			err := cmp.Or(a.check(t.Record, &rows[at]), context.Cause(tx.ctx))
			if err == nil && trial.stops && a.Key == "" {
				err = trial.refuseRepeat(t, &a.Row)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	return at, err
}

// refuseRepeat is judge for a row that is not added. A booking whose other side is among those rows may thus
// be refused where Add would skip it, but only if it equals a stored edge.
func (d *Delivery) refuseRepeat(t *store.Txn, row *store.Row) (err error) {
	if row.From, err = lens.LookUp(t.View, row.FromName, false); err == nil {
		row.To, err = lens.LookUp(t.View, row.ToName, false)
	}
	if errors.Is(err, ErrNoVertex) {
		return nil
	}
	if err == nil {
		_, err = d.match(t, row)
	}
	return err
}

// begin notes the state of the graph, before the first row changes it. d may be nil.
func (d *Delivery) begin(tx *Tx) error {
	switch {
	case d == nil || d.latest == tx:
		return nil
	case d.latest != nil && d.Streamed:
		d.resume(tx)
		return nil
	case d.latest != nil:
		return fmt.Errorf("%w: a delivery goes on in another transaction only if it is Streamed", ErrInvalidInput)
	}
	if err := d.Repeats.check(); err != nil {
		return err
	}
	t := tx.txn
	d.prepare(tx)
	if schema := t.Schema; d.Repeats != "" && string(d.Repeats) != schema.Repeats {
		schema.Repeats = string(d.Repeats)
		t.Describe(schema)
	}
	return nil
}

// resume goes on in another transaction, before which others may have changed the graph.
func (d *Delivery) resume(tx *Tx) {
	if tx.txn.Base.Identity() != d.latest.txn.Identity() {
		d.repeats.Interrupt(tx.txn)
		d.otherSides.Interrupt(tx.txn)
		d.currencies = currency.Watch{}
	}
	d.latest = tx
}

func (d *Delivery) prepare(tx *Tx) {
	repeats := cmp.Or(d.Repeats, Repeats(tx.txn.Repeats), RepeatsStop)
	d.latest, d.stops, d.otherSides = tx, repeats == RepeatsStop, store.MatchOtherSides()
	if repeats != RepeatsKeep {
		d.repeats = tx.txn.MatchRepeats(d.Streamed)
	}
}

// judge decides what becomes of a row, given what its key has shown.
func (d *Delivery) judge(t *store.Txn, row *store.Row, outcome store.Outcome) (_ store.Outcome, err error) {
	switch outcome {
	case store.New:
		outcome, err = d.match(t, row)
	case store.Skipped: // its edge is the other side of no further row
		_, err = d.otherSides.Takes(t, row)
	}
	if err == nil && (outcome == store.New || outcome == store.Replaced) {
		d.repeats.NoteAdded(t, row, false)
		d.otherSides.NoteAdded(t, row, outcome == store.Replaced)
	}
	return outcome, err
}

// match looks for an edge of which a row is the other side, or else a repeat.
func (d *Delivery) match(t *store.Txn, row *store.Row) (store.Outcome, error) {
	if isOtherSide, err := d.otherSides.Takes(t, row); isOtherSide || err != nil {
		return store.Skipped, err
	}
	isRepeat, err := d.repeats.Takes(t, row)
	switch {
	case !isRepeat || err != nil:
		return store.New, err
	case d.stops:
		return store.Skipped, fmt.Errorf("the edge from %.40q to %.40q is %w", row.FromName, row.ToName, ErrRepeat)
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
