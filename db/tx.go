package db

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/lcdb-go/lcdb/db/internal/currency"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// Tx changes a graph: all at once when it is committed, or not at all. Its queries see its changes;
// everyone else's do not. It is for one goroutine, and cannot be changed from inside a loop over one
// of its own queries. A database has one transaction at a time.
type Tx struct {
	Reader
	txn     *store.Txn
	ctx     context.Context
	release func()
	// renumber is for after the transaction, and so outlives ctx.
	renumber func(memory int64)
	rows     [store.Outcomes]int64
	memory   int64 // zero unless it was limited
	writes   int64 // changes tried so far
	waiting  *Feed // the one that has rows yet to be reported, if any

	mu      sync.Mutex
	active  int // calls in progress
	ended   error
	failure error // of a write that may have been left half done

	currencies currency.Watch
}

// Changes is what a transaction did, net of what it undid again.
type Changes struct {
	// An edge that replaces another by its key counts as added, and the other as removed.
	EdgesAdded, EdgesRemoved int64
	// Rows is what has become of each edge that was given, whether or not that was undone.
	Rows RowCounts
	// Vertices is by how many the vertices have grown, or if negative, shrunk.
	Vertices int64
	// VerticesChanged is how many vertices that were there before have other properties now.
	VerticesChanged int64
	// Revision is the graph's after a commit.
	Revision string
	Indexes  []IndexChange // one for each index that is in use, in order of name
}

// IndexChange is how many cycles came into an index and left it.
type IndexChange struct {
	Index       string
	Made, Broke int64
}

// Update calls change in a transaction, which it commits unless change returns an error.
func (g *Graph) Update(ctx context.Context, change func(*Tx) error) error {
	tx, err := g.Begin(ctx)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if err := change(tx); err != nil {
		return err
	}
	_, err = tx.Commit()
	return err
}

// Begin waits for other writes to end, and starts a transaction, which must be committed or rolled
// back. It is rolled back if ctx ends or the database is closed first.
func (g *Graph) Begin(ctx context.Context) (*Tx, error) {
	renumber := func(memory int64) { g.renumber(ctx, memory) }
	bound, unbind := g.store.Bind(ctx)
	txn, err := g.store.Begin(bound, g.name)
	if err != nil {
		unbind()
		return nil, err
	}
	tx := &Tx{txn: txn, ctx: bound, renumber: renumber}
	tx.Reader = Reader{g.thresholds, tx.read}
	tx.mu.Lock()
	defer tx.mu.Unlock()
	forget := context.AfterFunc(bound, func() { tx.end(context.Cause(bound)) })
	tx.release = func() {
		forget()
		unbind()
		txn.Close()
	}
	return tx, nil
}

// end makes later calls fail. The last call in progress, or else this one, frees the transaction.
func (tx *Tx) end(reason error) {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	if tx.ended == nil {
		tx.ended = reason
		if tx.active == 0 {
			tx.release()
		}
	}
}

// enter begins a call, which must end with leave.
func (tx *Tx) enter(writes bool) error {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	switch {
	case tx.ended != nil:
		return tx.ended
	case tx.ctx.Err() != nil: // end runs on another goroutine, and may not have yet
		return context.Cause(tx.ctx)
	case tx.failure != nil:
		return fmt.Errorf("the transaction must be rolled back after: %w", tx.failure)
	case writes && tx.active > 0:
		return errors.New("a transaction cannot be changed while one of its queries is running")
	}
	tx.active++
	return nil
}

func (tx *Tx) leave() {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	tx.active--
	if tx.active == 0 && tx.ended != nil {
		tx.release()
	}
}

func (tx *Tx) read(ctx context.Context, use viewUser) error {
	if err := tx.enter(false); err != nil {
		return err
	}
	defer tx.leave()
	if ctx == tx.ctx {
		return use(ctx, tx.txn.View)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(tx.ctx, func() { cancel(context.Cause(tx.ctx)) })()
	return use(ctx, tx.txn.View)
}

// write runs a change. Only invalid input leaves the transaction usable, since nothing has been done.
func (tx *Tx) write(change func() error) error { return tx.writeFor(nil, change) }

// writeFor is write for a change that the waiting rows of a feed are hidden from. Any others are reported first.
func (tx *Tx) writeFor(feed *Feed, change func() error) error {
	if tx.waiting != feed {
		if err := tx.reportWaiting(); err != nil {
			return err
		}
	}
	if err := tx.enter(true); err != nil {
		return err
	}
	defer tx.leave()
	tx.writes++
	err := change()
	if err != nil && !errors.Is(err, ErrInvalidInput) && !errors.Is(err, ErrNoVertex) && !errors.Is(err, ErrRepeat) && !errors.Is(err, query.ErrInvalid) {
		tx.failure = err
	}
	return err
}

// Changes returns what the transaction has done so far. Indexes change only at the commit.
func (tx *Tx) Changes() (changes Changes, err error) {
	err = tx.read(tx.ctx, func(_ context.Context, view *store.View) error {
		changes, err = tx.changes()
		return cmp.Or(err, view.Err())
	})
	return changes, err
}

func (tx *Tx) changes() (Changes, error) {
	t := tx.txn
	added, removed, err := t.CountEdges()
	stranded, errStranded := t.Stranded()
	return Changes{
		EdgesAdded: added, EdgesRemoved: removed, Rows: rowCounts(tx.rows),
		Vertices: t.Vertices - t.Base.Vertices - int64(len(stranded)), VerticesChanged: t.CountChanged(),
	}, cmp.Or(err, errStranded)
}

// LimitMemory bounds the bytes that the transaction takes for edges: those that it changes, and those that it
// holds to search quickly. Zero means 1 GiB. The names of the vertices are held besides, and so are the changed
// edges if there is an index to update or [Tx.Made] or [Tx.Broke] is called.
func (tx *Tx) LimitMemory(bytes int64) {
	tx.memory = max(0, bytes)
	tx.txn.LimitMemory(bytes)
}

// Commit updates the indexes and makes the changes durable. Whatever it returns, the transaction has ended.
// It builds an [IndexInfo.IsOutdated] index again, unless that needs more than [Tx.LimitMemory] has allowed.
// After an error nothing is stored, unless that wraps [ErrUnknownOutcome].
func (tx *Tx) Commit() (changes Changes, err error) {
	defer tx.Rollback()
	renumbers := false
	err = tx.write(func() (err error) {
		t := tx.txn
		settleTimeKind(t)
		dropped, err := t.DropStranded()
		if err != nil {
			return err
		}
		renumbers = dropped > 0 && t.DueForRenumbering()
		changes, err = tx.changes()
		if err != nil {
			return err
		}
		updated, err := tx.keeper(t).Update(tx.ctx, tx.memory)
		for _, change := range updated {
			changes.Indexes = append(changes.Indexes, IndexChange(change))
		}
		if err == nil {
			err = context.Cause(tx.ctx)
		}
		if err != nil {
			return err
		}
		err = t.Commit()
		changes.Revision = t.Identity()
		return err
	})
	if err != nil {
		return Changes{}, err
	}
	if renumbers {
		tx.Rollback() // which gives up the turn to write
		tx.renumber(tx.memory)
	}
	return changes, nil
}

// Rollback ends the transaction without changing the graph. After a commit it does nothing.
func (tx *Tx) Rollback() { tx.end(ErrTxDone) }
