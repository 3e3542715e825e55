package store

import (
	"cmp"
	"container/heap"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/codec"
	"github.com/lcdb-go/lcdb/internal/columns"
	"github.com/lcdb-go/lcdb/internal/pairs"
)

// Txn changes one graph. Its View sees its own writes. It is for one goroutine, holds the writer's
// token, and must end with Close. After an error from a method that writes, it must not be committed.
type Txn struct {
	*View
	// Base is the graph as it was.
	Base *View
	// Added and Removed are the net changes: an edge that came and went is in neither.
	Added, Removed map[EdgeID]cycles.Link

	batch     *pebble.Batch
	ownKeys   *Keys // of the graph's area
	out, in   *pairs.Editor
	work      *workingSet
	lastNames *namePage         // the page that new names go to
	unwritten bool              // it has changed since it was put in the batch
	retired   map[string]uint32 // removed vertices, which get their ids back if they return
	altered   map[uint32]bool
	dirty     bool
	committed bool
	obsolete  []Area
}

// workingSet is what transactions have read. It is kept true as they write, and passes from each
// to the next, so that a stream of small ones seldom reads the store.
type workingSet struct {
	neighborhood
	rows   columns.Table
	ids    map[string]uint32
	memos  map[string]any
	byTime *timeHeap // every edge with a time, and some that are gone; nil until needed
}

// Begin waits for the turn to write, and starts a transaction.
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
	record, c := base.clone(), base.cache
	t := &Txn{
		Base: base, Added: map[EdgeID]cycles.Link{}, Removed: map[EdgeID]cycles.Link{},
		batch: s.engine.db.NewIndexedBatch(), work: c.work,
	}
	c.work = nil
	if t.work == nil {
		t.work = &workingSet{}
	} else if t.work.words+16*len(t.work.ids) > 16*mostKept {
		t.work = &workingSet{byTime: t.work.byTime, memos: t.work.memos}
	}
	t.View = &View{Record: record, store: s, reader: t.batch, cache: c, txn: t}
	t.openLists(base)
	return t, nil
}

// openLists prepares the tables. unchanged has the out-lists as they are before the transaction.
func (t *Txn) openLists(unchanged *View) {
	t.ownKeys = t.keys(t.Area)
	t.out = pairs.NewEditor(outTable.pairs(MaxVertices), t.ownKeys)
	t.in = pairs.NewEditor(inTable.pairs(MaxVertices), t.ownKeys)
	t.rows.keys = unchanged.keys(t.Area)
	t.rows.table, t.rows.sheets = &t.work.rows, nil
	t.rows.table.Attach(t.ownKeys, t.rows.keys.outLists(MaxVertices))
}

func (t *Txn) closeKeys() error { return cmp.Or(t.ownKeys.Close(), t.rows.close()) }

// Close ends the transaction, and undoes it unless it was committed.
func (t *Txn) Close() {
	t.Fail(t.closeKeys())
	if (t.committed || !t.dirty) && t.Err() == nil {
		t.cache.work = t.work
	}
	if !t.committed && t.store.engine.err() == nil {
		_ = t.batch.Close() // it only frees memory
	}
	t.Base.Close()
	t.store.endWrite()
}

// Commit makes the changes durable.
func (t *Txn) Commit() error {
	if err := cmp.Or(t.flush(), t.closeKeys(), t.Err(), t.Base.Err(), t.checkSize()); err != nil || !t.dirty {
		return err
	}
	t.Revision++
	t.cache.note(t.Revision, t.changedPairs())
	err := t.store.commit(t.batch, catalog{t.Name: {t.Record, t.cache}}, t.obsolete...)
	t.committed = err == nil
	return err
}

// flush puts in the batch what has been held back.
func (t *Txn) flush() error {
	return cmp.Or(t.work.rows.Flush(), t.out.Flush(), t.in.Flush(), t.flushNames(), t.flushValues())
}

func (t *Txn) flushNames() error {
	if !t.unwritten {
		return nil
	}
	t.unwritten = false
	return t.batch.Set(t.Area.namePageKey((t.IDs-1)/namesPerPage), t.lastNames.encode(), nil)
}

// checkSize keeps well clear of 4 GiB, at which Pebble panics.
func (t *Txn) checkSize() error {
	if t.batch.Len() > 2<<30 {
		return errors.New("the transaction is larger than 2 GiB; commit it in parts, or load the graph anew")
	}
	return nil
}

func (t *Txn) changedPairs() (changed []pairs.Pair) {
	for _, changes := range []map[EdgeID]cycles.Link{t.Added, t.Removed} {
		for id := range changes {
			changed = append(changed, pairs.Make(id.From, id.To))
		}
	}
	return changed
}

// AddVertex returns the id of a name, and adds the vertex if there is none.
func (t *Txn) AddVertex(name string) (uint32, error) {
	id, known := t.work.ids[name]
	if known {
		return id, nil
	}
	name = strings.Clone(name)
	id, found, err := t.ID(name)
	if !found && err == nil {
		id, found = t.retired[name]
		if found {
			t.noteAltered(id)
		} else {
			id, err = t.appendName(name)
		}
		t.Vertices, t.dirty = t.Vertices+1, true
		err = cmp.Or(err, t.batch.Set(append(t.Area.key(idTable), name...), binary.AppendUvarint(nil, uint64(id)), nil))
	}
	if err == nil {
		remember(&t.work.ids, name, id)
	}
	return id, cmp.Or(err, t.checkSize())
}

func (t *Txn) appendName(name string) (id uint32, err error) {
	switch {
	case t.IDs >= MaxVertices:
		return 0, fmt.Errorf("the graph has given out all its %d ids; optimize it to free those of removed vertices", MaxVertices)
	case t.IDs%namesPerPage == 0:
		err, t.lastNames = t.flushNames(), &namePage{}
	case t.lastNames == nil:
		var data []byte
		data, err = get(t.reader, t.Area.namePageKey(t.IDs/namesPerPage))
		if err == nil {
			t.lastNames, err = decodeNamePage(data)
		}
	}
	if err != nil {
		return 0, err
	}
	t.lastNames.names, t.unwritten = append(t.lastNames.names, name), true
	t.work.noteNew(t.IDs)
	t.IDs++
	return t.IDs - 1, nil
}

// RemoveVertex removes a vertex that has no edges left, with its properties.
func (t *Txn) RemoveVertex(name string, id uint32) error {
	for _, property := range t.VertexProperties {
		if err := t.SetVertexValue(id, property, ""); err != nil {
			return err
		}
	}
	t.noteAltered(id)
	t.Vertices--
	delete(t.work.ids, name)
	remember(&t.retired, name, id)
	return t.batch.Delete(append(t.Area.key(idTable), name...), nil)
}

// AddEdge adds an edge between ids.
func (t *Txn) AddEdge(from, to uint32, d *Attributes) (l cycles.Link, err error) {
	if t.Edges >= maxEdges {
		return l, fmt.Errorf("a graph holds at most %d edges", maxEdges)
	}
	if err := t.checkChunked(); err != nil {
		return l, err
	}
	if d.Bare() {
		l, err = t.addBare(pairs.Make(from, to))
	} else {
		l, err = t.addRow(from, to, d)
	}
	return l, cmp.Or(err, t.count(l, 1))
}

// checkChunked refuses to change a graph that the upgrade had to leave as it was.
func (t *Txn) checkChunked() error {
	if !t.Chunked {
		return codec.Damaged("graph %q could not be upgraded from format 1; check and repair it", t.Name)
	}
	return nil
}

func (t *Txn) addBare(p pairs.Pair) (l cycles.Link, err error) {
	bare := t.Nearby().count(p)
	switch {
	case t.Attributed == 0:
	case bare == 0:
		err = t.work.rows.Part(p)
	default:
		err = t.work.rows.Visit(p, func(columns.Row) { bare-- })
	}
	return bareLink(p, bare), err
}

func (t *Txn) addRow(from, to uint32, d *Attributes) (l cycles.Link, err error) {
	t.Serials++
	t.tally(d, 1)
	row := d.row(EdgeID{from, to, d.Time, t.Serials})
	if row.HasProperties() {
		err = t.batch.Set(t.Area.propertyKey(row.ID), appendProperties(nil, d.Properties), nil)
	}
	if t.work.byTime != nil && d.Time != NoTime {
		heap.Push(t.work.byTime, row.ID)
	}
	return t.linkOfRow(&row), cmp.Or(err, t.work.rows.Add(row))
}

// RemoveEdges removes edges, given as they were stored. A pair's bare edges go all together or not at all.
func (t *Txn) RemoveEdges(ctx context.Context, links []cycles.Link) error {
	if err := t.checkChunked(); err != nil {
		return err
	}
	for _, l := range links {
		var err error
		if l.Serial > 0 {
			err = t.removeRow(IDOf(l).row())
		}
		err = cmp.Or(err, t.count(l, -1), context.Cause(ctx))
		if err != nil {
			return err
		}
	}
	return t.Err()
}

func (t *Txn) removeRow(id columns.ID) error {
	row, found, err := t.work.rows.Remove(id)
	if !found {
		return cmp.Or(err, errNoAttributes())
	}
	d := attributesOf(&row)
	t.tally(&d, -1)
	if !row.HasProperties() || id.Serial <= t.BuiltSerials { // a sheet stays as it is
		return nil
	}
	return t.batch.Delete(t.Area.propertyKey(id), nil)
}

// count enters an edge that has come (by 1) or gone (by -1) in the lists and the records.
func (t *Txn) count(l cycles.Link, by int64) error {
	t.Edges += by
	t.Stamp = newStamp()
	t.dirty = true
	p := pairs.Make(l.From, l.To)
	count, err := t.out.Add(p, by)
	if err == nil {
		_, err = t.in.Add(p.Reversed(), by)
	}
	if count == 0 || count == by {
		t.Pairs += by
		t.work.patchPair(l.From, l.To, by > 0)
	}
	t.work.patchLink(l, by > 0, t.Undirected)
	t.work.words += 20 * int(by)

	these, opposite := t.Added, t.Removed
	if by < 0 {
		these, opposite = opposite, these
	}
	if _, undone := opposite[IDOf(l)]; undone {
		delete(opposite, IDOf(l))
	} else {
		these[IDOf(l)] = l
	}
	return cmp.Or(err, t.Err(), t.checkSize())
}

// Describe changes what the graph's record says of its source.
func (t *Txn) Describe(schema Schema) { t.Schema, t.dirty = schema, true }
