package store

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/db/internal/layers"
)

// Txn changes one graph. Its View sees its own writes. It is for one goroutine, holds the writer's
// token, and must end with Close. After an error from a method that writes, it must not be committed.
type Txn struct {
	*View
	// Base is the graph as it was.
	Base *View

	ctx    context.Context
	ended  func()
	batch  *pebble.Batch
	work   *workingSet
	memory int64

	// The layers and the changes of the log from these positions on are the transaction's own.
	ownLayers, ownChanges int
	changed               [2]int64 // edges, by side, with those that were undone again
	heldProperties        int64    // bytes, in those changes
	delta                 *Delta   // until the next change

	lastNames *namePage // the page that new names go to
	unwritten bool      // it has changed since it was put in the batch
	// The vertices whose ids are not in the batch yet.
	heldNames []string
	heldIDs   []uint32
	retired   map[string]uint32 // removed vertices, which get their ids back if they return
	altered   map[uint32]bool
	// expiredEnds is the vertices that RemoveBefore has taken an edge of.
	expiredEnds idSet

	dirty     bool
	committed bool
	obsolete  []Area
}

// workingSet is what transactions have read. It is kept true as they write, and passes from each
// to the next, so that a stream of small ones seldom reads the store.
type workingSet struct {
	neighborhood
	ids     dictionary
	memos   map[string]any
	serials *freshSerials // nil until needed
	due     *dueEdges     // nil until needed
	degrees degrees
	probe   probe
	filters layers.Filters
}

// Begin waits for the turn to write, and starts a transaction. ctx must last as long as that.
func (s *Store) Begin(ctx context.Context, name string) (*Txn, error) {
	if err := s.beginWrite(ctx); err != nil {
		return nil, err
	}
	s.forgetUnusedLabels(name)
	base, err := s.View(name)
	if err != nil {
		s.endWrite()
		return nil, err
	}
	return s.newTxn(ctx, base, s.endWrite), nil
}

// newTxn starts a transaction for the holder of the writer's token. ended is called with Close.
func (s *Store) newTxn(ctx context.Context, base *View, ended func()) *Txn {
	c := base.cache
	t := &Txn{
		Base: base, ctx: ctx, ended: ended, batch: s.engine.Db.NewIndexedBatch(), work: c.work, memory: defaultMemory,
		ownLayers: len(base.Layers), ownChanges: len(base.edges.Log.Changes),
	}
	c.work = nil
	if t.work == nil {
		t.work = &workingSet{}
	}
	if t.work.words > 16*mostKept {
		t.work.forgetLists()
	}
	t.View = &View{Record: base.clone(), store: s, reader: t.batch, cache: c, txn: t}
	t.stack(s.engine.Db, base.edges.Log) // no snapshot, which would lack the layers that the transaction writes
	return t
}

// LimitMemory bounds the bytes that the transaction takes for edges and lists. Zero is the default.
func (t *Txn) LimitMemory(bytes int64) { t.memory = cmp.Or(max(0, bytes), defaultMemory) }

// Close ends the transaction, and undoes it unless it was committed.
func (t *Txn) Close() {
	t.Fail(t.lookups.close())
	if (t.committed || !t.dirty) && t.Err() == nil {
		t.handOnWork()
	}
	if !t.committed {
		t.edges.Log.TakeBack(t.ownChanges)
		t.store.retire(runAreas(t.edges.Layers[t.ownLayers:]), nil)
		t.store.retire(slices.DeleteFunc(t.areas(), func(a Area) bool { return slices.Contains(t.Base.areas(), a) }), nil)
	}
	if !t.committed && t.store.engine.Err() == nil {
		_ = t.batch.Close() // it only frees memory
	}
	t.Base.Close()
	if t.committed {
		t.store.askForUpkeep(t.Layers)
	} else {
		t.store.askForUpkeep(t.Base.Layers)
	}
	t.ended()
}

// small reports whether the transaction has changed so few edges that a pause to read all names or lists would
// be felt, and might never pay.
func (t *Txn) small() bool {
	return t.changed[layers.Added]+t.changed[layers.Removed] < t.store.thresholds.Reads/8
}

// handOnWork leaves the working set to the next transaction.
func (t *Txn) handOnWork() {
	if t.small() {
		t.work.ids.reads, t.work.degrees.seeks = 0, 0
	}
	t.cache.work = t.work
}

// Commit makes the changes durable.
func (t *Txn) Commit() error {
	if err := cmp.Or(t.flushIDs(), t.flushNames(), t.flushValues(), t.Err(), t.Base.Err(), t.checkSize()); err != nil || !t.dirty {
		return err
	}
	changed, known := t.changedPairs()
	t.Revision++
	t.cache.note(t.Revision, changed, known)
	err := t.commit(t.store.thresholds.InLog)
	if err != nil {
		t.cache.note(t.Revision, nil, false)
	}
	return err
}

func (t *Txn) commit(longestLog int) error {
	if err := t.logChanges(longestLog); err != nil {
		return err
	}
	if t.legacy == nil {
		t.setLayers(t.edges.Layers, t.edges.Log)
	}
	err := t.store.commit(t.batch, catalog{t.Name: {t.Record, t.cache, heldLog(t.edges.Log)}}, t.obsolete...)
	t.committed = err == nil
	return err
}

// checkSize keeps well clear of 4 GiB, at which Pebble panics.
func (t *Txn) checkSize() error {
	if t.batch.Len() > 2<<30 {
		return errors.New("the new vertices, their properties and the changes to indexes take more than 2 GiB; commit them in parts, or load the graph anew")
	}
	return nil
}

// Describe changes what the graph's record says of its source.
func (t *Txn) Describe(schema Schema) { t.Schema, t.dirty = schema, true }
