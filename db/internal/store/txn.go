package store

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/db/internal/store/vertices"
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

	vertices *vertices.Writer
	altered  map[uint32]bool
	// expiredEnds is the vertices that RemoveBefore has taken an edge of.
	expiredEnds idSet

	dirty     bool
	committed bool
	obsolete  []keyspace.Area
}

// workingSet is what transactions have read. It is kept true as they write, and passes from each
// to the next, so that a stream of small ones seldom reads the store.
type workingSet struct {
	neighborhood
	ids     vertices.Dictionary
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
		Base: base, ctx: ctx, ended: ended, batch: s.disk.Db.NewIndexedBatch(), work: c.work, memory: defaultMemory,
		ownLayers: len(base.Layers), ownChanges: len(base.edges.Log.Changes),
	}
	c.work = nil
	if t.work == nil {
		t.work = &workingSet{}
	}
	if t.work.words > 16*mostKept {
		t.work.forgetLists()
	}
	t.View = &View{Record: base.Clone(), store: s, disk: s.disk, reader: t.batch, cache: c, txn: t}
	t.open(base.edges.Log)
	return t
}

// open lets the transaction read and write what its record points at.
func (t *Txn) open(log layers.Log) {
	t.attach(t.store.disk.Db, log) // no snapshot, which would lack the layers that the transaction writes
	t.vertices = vertices.NewWriter(t.ctx, t.Reader, &t.work.ids, t.store.thresholds.Reads)
}

// LimitMemory bounds the bytes that the transaction takes for edges and lists. Zero is the default.
func (t *Txn) LimitMemory(bytes int64) { t.memory = orDefault(bytes) }

// Close ends the transaction, and undoes it unless it was committed.
func (t *Txn) Close() {
	t.Fail(t.lookups.close())
	if (t.committed || !t.dirty) && t.Err() == nil {
		t.handOnWork()
	}
	if !t.committed {
		t.edges.Log.TakeBack(t.ownChanges)
		t.store.retire(catalog.RunAreas(t.edges.Layers[t.ownLayers:]), nil)
		t.store.retire(slices.DeleteFunc(t.Areas(), func(a keyspace.Area) bool { return slices.Contains(t.Base.Areas(), a) }), nil)
	}
	if !t.committed && t.store.disk.Err() == nil {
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
		t.work.ids.Reads, t.work.degrees.seeks = 0, 0
	}
	t.cache.work = t.work
}

// Commit makes the changes durable.
func (t *Txn) Commit() error {
	if err := cmp.Or(t.vertices.Flush(), t.Err(), t.Base.Err(), t.checkSize()); err != nil || !t.dirty {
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
	if !t.IsLegacy() {
		t.SetLayers(t.edges.Layers, t.edges.Log)
	}
	err := t.store.commit(t.batch, graphStates{t.Name: {t.Record, t.cache, heldLog(t.edges.Log)}}, t.obsolete...)
	t.committed = err == nil
	if t.committed && t.Logged == 0 && t.Base.Logged > 1 && t.store.folder.CanShare() { // most of Pebble's log has just been deleted
		t.disk.ShortenLog()
	}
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

// logChanges makes the transaction's log part of the commit: as one more record, or if the log has grown
// beyond a length, as a layer.
func (t *Txn) logChanges(longest int) error {
	log := &t.edges.Log
	if own := log.Changes[t.ownChanges:]; len(log.Changes) <= longest {
		if len(own) == 0 {
			return nil
		}
		t.Logged++
		return t.batch.Set(logKey(t.Area, t.Logged-1), layers.EncodeChanges(own), nil)
	}
	if err := t.writeLayer(log.Changes); err != nil {
		return err
	}
	log.TakeBack(t.ownChanges) // older views go on with it
	*log, t.ownChanges = layers.NewLog(nil), 0
	logged := t.Logged
	t.Logged = 0
	if logged == 0 {
		return nil
	}
	return t.batch.DeleteRange(logKey(t.Area, 0), logKey(t.Area, logged), nil)
}
