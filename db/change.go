package db

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/currency"
	"github.com/lcdb-go/lcdb/db/internal/delta"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// Add adds an edge, and its ends if they are new. A transaction may add any number: once they are many, they
// go to the disk, where nobody else sees them before the commit.
//
// An edge without a key is added beside any like it; a [Delivery] notices repeats. An edge whose key is stored takes the
// place of the stored one, or if they are the same in all else, changes nothing.
func (tx *Tx) Add(e Edge) error { return tx.add(&e, nil) }

func (tx *Tx) add(e *Edge, d *Delivery) error {
	return tx.write(func() error {
		var a admission
		if err := tx.admit(&a, e, d); err != nil || !a.adds {
			return err
		}
		return tx.txn.AddEdge(a.From, a.To, &a.Attributes)
	})
}

// admission is an edge as the store takes it.
type admission struct {
	store.Row
	adds bool // it is new, or replaces another
}

// check makes sure that a graph can hold an edge.
func (a *admission) check(r *store.Record, e *Edge) (err error) {
	a.FromName, a.ToName = e.From, e.To
	a.Attributes, err = e.attributes()
	return cmp.Or(err, checkName("vertex", e.From), checkName("vertex", e.To), checkKey(r, e, &a.Attributes))
}

// admit checks an edge, adds those of its ends that are new, and removes the edge that it replaces. d may be nil.
func (tx *Tx) admit(a *admission, e *Edge, d *Delivery) (err error) {
	t, outcome := tx.txn, store.New
	if err := a.check(t.Record, e); err != nil {
		return err
	}
	if err = d.begin(tx); err == nil {
		a.From, err = t.AddVertex(e.From)
	}
	if err == nil {
		a.To, err = t.AddVertex(e.To)
	}
	if err == nil && a.Key != "" {
		outcome, err = t.MakeRoomForKey(a.From, a.To, &a.Attributes, tx.reportWaiting)
	}
	if err == nil && d != nil {
		outcome, err = d.judge(t, &a.Row, outcome)
	}
	if err == nil {
		tx.rows[outcome]++
		a.adds = outcome == store.New || outcome == store.Replaced
	}
	if a.adds && e.Amount != "" && len(e.Properties) > 0 {
		if schema := t.Schema; schema.Vocabulary.AddCurrencyOf(e.Properties) {
			t.Describe(schema)
		}
	}
	return err
}

// AddAndFind adds an edge at once, and returns the query's cycles that the edge closes: those that were not there
// before it. If the query is invalid, the edge is not added. The refusal to mix currencies comes after it is added,
// so roll the transaction back then.
//
// The search runs as the sequence is read, which must be before the transaction's next change: after that, it fails
// rather than search another graph. ctx is for the search alone. If it ends, the sequence ends with its error, the edge
// stays added, and the transaction can go on.
//
// With Distinct and a Window, a ring was there only if it had a choice whose latest edge is within the window of
// the new edge's time. So a ring that has rested for longer is yielded again, which [Tx.Made] does not do.
func (tx *Tx) AddAndFind(ctx context.Context, e Edge, q query.Query) (iter.Seq2[Cycle, error], error) {
	return tx.addAndFind(ctx, &e, &q, nil)
}

func (tx *Tx) addAndFind(ctx context.Context, e *Edge, q *query.Query, d *Delivery) (iter.Seq2[Cycle, error], error) {
	added, err := tx.addFor(e, q, d, nil)
	switch {
	case err != nil:
		return nil, err
	case added.MayClose:
		return tx.closedBy(ctx, added.Link, *q), nil
	case ctx.Err() != nil:
		return func(yield func(Cycle, error) bool) { yield(Cycle{}, context.Cause(ctx)) }, nil //nolint:nilerr // the edge is added; only its search has ended
	}
	return func(func(Cycle, error) bool) {}, nil
}

// closedBy yields the cycles through the edge that the last write has added.
func (tx *Tx) closedBy(ctx context.Context, added cycles.Link, q query.Query) iter.Seq2[Cycle, error] {
	writes := tx.writes
	return iterate(func(use listingUser) error {
		return tx.read(ctx, func(ctx context.Context, view *store.View) error {
			if tx.writes != writes {
				return errors.New("the cycles of AddAndFind must be read before the transaction's next change")
			}
			return listChange(ctx, tx.request(view, q), delta.Change{Gained: []cycles.Link{added}, Revives: true}, use)
		})
	})
}

// addFor adds an edge, unless the query would be invalid for the graph with that edge. The rows of feed may go on waiting.
func (tx *Tx) addFor(e *Edge, q *query.Query, d *Delivery, feed *Feed) (added delta.Added, err error) {
	err = tx.writeFor(feed, func() error {
		if feed == nil || !feed.checked {
			if err := delta.Check(q); err != nil {
				return err
			}
		}
		if err := tx.checkAttributesWith(e, q); err != nil {
			return err
		}
		var a admission
		if err := tx.admit(&a, e, d); err != nil || !a.adds {
			return err
		}
		added.Link, err = tx.txn.AddLink(a.From, a.To, &a.Attributes)
		if err == nil {
			check := &tx.currencies
			if d != nil { // it outlasts the transaction
				check = &d.currencies
			}
			err = check.Added(tx.ctx, tx.txn.View, q, added.Link, &a.Attributes)
		}
		added.IsStored, added.MayClose = true, err == nil && delta.MayClose(tx.txn.View, q, added.Link)
		return err
	})
	return added, err
}

// checkAttributesWith is [lens.CheckAttributes] for the graph as it would be with one more edge.
func (tx *Tx) checkAttributesWith(e *Edge, q *query.Query) error {
	if tx.txn.Edges > 0 && lens.CheckAttributes(tx.txn.View, q) == nil {
		return nil // one more edge takes no attribute away
	}
	record := *tx.txn.Record
	record.Edges++
	if !e.Time.IsZero() {
		record.Timed++
	}
	if e.Amount != "" {
		record.Valued++
	}
	if e.Label != "" {
		record.Labeled++
	}
	record.Kept = slices.AppendSeq(slices.Clip(record.Kept), maps.Keys(e.Properties))
	record.Vertices++
	return lens.CheckAttributes(&store.View{Record: &record}, q)
}

// Made yields the query's cycles that the graph has with the changes so far, and lacked before them.
// A change to the properties of a vertex can make and break cycles too.
func (tx *Tx) Made(ctx context.Context, q query.Query) iter.Seq2[Cycle, error] {
	return tx.difference(ctx, q, tx.txn.View, delta.Forward)
}

// Broke yields the query's cycles that the graph had, and lacks with the changes so far.
func (tx *Tx) Broke(ctx context.Context, q query.Query) iter.Seq2[Cycle, error] {
	return tx.difference(ctx, q, tx.txn.Base, delta.Backward)
}

func (tx *Tx) difference(ctx context.Context, q query.Query, view *store.View, changeOf func(*store.Txn) (delta.Change, error)) iter.Seq2[Cycle, error] {
	return iterate(func(use listingUser) error {
		return tx.read(ctx, func(ctx context.Context, _ *store.View) error {
			if err := delta.Check(&q); err != nil {
				return err
			}
			if err := lens.CheckAttributes(view, &q); err != nil && lens.CheckAttributes(tx.txn.View, &q) != nil {
				return err
			}
			if _, err := currency.Check(ctx, view, &q, currency.MixesNone); err != nil {
				return err
			}
			change, err := changeOf(tx.txn)
			if err != nil {
				return err
			}
			return listChange(ctx, tx.request(view, q), change, use)
		})
	})
}

func listChange(ctx context.Context, request plan.Request, change delta.Change, use listingUser) error {
	run, _, err := engine.StartChange(ctx, request, change)
	if err != nil {
		return err
	}
	defer run.Close()
	return use(ctx, listing.Of(run))
}

// AddVertex adds a vertex with no edges, unless it is there already.
func (tx *Tx) AddVertex(name string) error {
	return tx.write(func() error {
		if err := checkName("vertex", name); err != nil {
			return err
		}
		id, err := tx.txn.AddVertex(name)
		if err == nil {
			tx.txn.KeepVertex(id)
		}
		return err
	})
}

// Remove removes the edges that match everything that e gives and the graph stores, and returns how many: those from
// e.From to e.To, or in an undirected graph between them, with e's time, amount, label and properties. The vertices
// stay, and must exist. In a graph with keys, an e that has one removes just that edge, and needs nothing else.
func (tx *Tx) Remove(e Edge) (removed int, err error) {
	return tx.remove(func() (int, error) {
		t := tx.txn
		chosen, err := chooseForRemoval(t.View, t.Base.Record, e)
		switch {
		case err != nil:
			return 0, err
		case chosen.key != "":
			return t.RemoveKey(chosen.key)
		}
		return t.RemoveBetween(chosen.from, chosen.to, &chosen.pattern)
	})
}

// removalChoice is the edges that a row removes: the one with its key, or else those of a pair that fit a pattern.
type removalChoice struct {
	key      string
	from, to uint32
	pattern  store.Attributes
}

// chooseForRemoval is given the graph now, and as it was before the transaction.
func chooseForRemoval(view *store.View, base *store.Record, e Edge) (c removalChoice, err error) {
	if e.Key != "" && (isKeyed(view.Record) || view.Edges == 0) {
		if view.Columns["key"] == KeyOfEnds && e.From != "" && e.To != "" {
			e.Key = EndsKey(e.From, e.To, view.Undirected)
		}
		return removalChoice{key: e.Key}, nil
	}
	if e.Key != "" && e.From == "" && e.To == "" {
		return c, fmt.Errorf("%w: the graph's edges have no keys; give their ends", ErrInvalidInput)
	}
	if c.from, err = lens.LookUp(view, e.From, false); err == nil {
		c.to, err = lens.LookUp(view, e.To, false)
	}
	if err == nil {
		c.pattern, err = removalPattern(view.Record, base, e)
	}
	return c, err
}

// removalPattern returns those of an edge's attributes that the graph stores. A time is always kept.
func removalPattern(t, base *store.Record, e Edge) (store.Attributes, error) {
	if t.Valued+base.Valued == 0 && t.Columns["amount"] == "" {
		e.Amount = ""
	}
	if t.Labeled+base.Labeled == 0 && t.Columns["label"] == "" {
		e.Label = ""
	}
	e.Properties = maps.Clone(e.Properties)
	maps.DeleteFunc(e.Properties, func(name, _ string) bool {
		return !slices.Contains(t.Properties, name) && !slices.Contains(t.Kept, name)
	})
	at := e.Time
	e.Time = time.Time{} // one outside the years that can be stored matches nothing, and is no mistake
	pattern, err := e.attributes()
	if !at.IsZero() {
		pattern.Time = lens.Nanoseconds(at)
	}
	return pattern, err
}

// RemoveVertex removes a vertex with its edges, and returns how many edges that were.
func (tx *Tx) RemoveVertex(name string) (removed int, err error) {
	return tx.remove(func() (int, error) {
		id, err := lens.LookUp(tx.txn.View, name, true)
		if err != nil {
			return 0, err
		}
		return tx.txn.RemoveVertex(name, id)
	})
}

// RemoveBefore removes the edges whose times are before t, and returns how many. It takes time only for
// what it removes.
//
// Those of their ends that have no edge and no property at the commit go then too, unless [Tx.AddVertex] has named them
// since. Once such vertices far outnumber what is left, the commit numbers the graph anew, which ends the cursors of indexes.
func (tx *Tx) RemoveBefore(t time.Time) (removed int, err error) {
	return tx.remove(func() (int, error) { return tx.txn.RemoveBefore(lens.Nanoseconds(t)) })
}

func (tx *Tx) remove(remove func() (int, error)) (removed int, err error) {
	err = tx.write(func() (err error) {
		removed, err = remove()
		return err
	})
	return removed, err
}
