package store

import (
	"encoding/binary"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/internal/codec"
	"github.com/lcdb-go/lcdb/internal/pairs"
)

// View is one graph at one moment. It must be closed.
//
// The methods that a search calls return no error. After a failed read they return nothing, and
// Err reports the failure, which the caller must check before it calls a result complete.
type View struct {
	*Record
	// Loads counts the times that the view has read all edges from the store.
	Loads int

	store   *Store
	reader  pebble.Reader
	cache   *cache
	txn     *Txn // nil for a snapshot
	release func()
	// uncounted makes scans go by what they find, whatever the record says there should be.
	uncounted bool
	rows      rowFinder
	values    valuePages
	failure   atomic.Pointer[error]
}

// View returns the graph as last committed.
func (s *Store) View(name string) (*View, error) {
	if err := s.enter(); err != nil {
		return nil, err
	}
	s.mu.RLock()
	defer s.mu.RUnlock()
	g, err := s.state(name)
	if err != nil {
		s.users.Done()
		return nil, err
	}
	snap := s.current
	snap.holders.Add(1)
	release := func() {
		snap.release()
		s.users.Done()
	}
	return &View{Record: g.record, store: s, reader: snap, cache: g.cache, release: release}, nil
}

// Sibling returns another graph of the same store, as last committed.
func (v *View) Sibling(name string) (*View, error) { return v.store.View(name) }

// Close ends the view.
func (v *View) Close() {
	v.Fail(v.rows.close())
	v.release()
}

// InTransaction reports whether the view is that of a transaction.
func (v *View) InTransaction() bool { return v.txn != nil }

// Changed reports whether the view shows changes that are not committed.
func (v *View) Changed() bool { return v.txn != nil && v.txn.dirty }

// Err returns the first failure of a method that could not report it.
func (v *View) Err() error {
	if err := v.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// Fail records a failure for Err.
func (v *View) Fail(err error) {
	if err != nil {
		v.failure.CompareAndSwap(nil, &err)
	}
}

// ID returns the id of a vertex.
func (v *View) ID(name string) (id uint32, found bool, err error) {
	value, err := get(v.reader, append(v.Area.key(idTable), name...))
	if value == nil || err != nil {
		return 0, false, err
	}
	id, err = v.decodeID(value)
	return id, err == nil, err
}

func (v *View) decodeID(value []byte) (uint32, error) {
	id, n := binary.Uvarint(value)
	if n <= 0 || n != len(value) || id >= uint64(v.IDs) {
		return 0, codec.Damaged("a name has an impossible id")
	}
	return uint32(id), nil
}

// ScanVertices visits the vertices whose names start with prefix, in byte order, until visit
// returns false.
func (v *View) ScanVertices(prefix string, visit func(name string, id uint32) bool) error {
	return scanPrefix(v.reader, append(v.Area.key(idTable), prefix...), func(key, value []byte) error {
		id, err := v.decodeID(value)
		if err == nil && !visit(string(key[tablePrefixLength:]), id) {
			return errStop
		}
		return err
	})
}

// Names returns the view's names.
func (v *View) Names() *Names {
	pages := (int(v.IDs) + namesPerPage - 1) / namesPerPage
	committed := v.IDs
	if v.txn != nil {
		committed = min(committed, v.txn.Base.IDs)
	}
	full := v.cache.namePages(int(committed) / namesPerPage)
	return &Names{view: v, full: full, rest: make([]atomic.Pointer[namePage], pages-len(full))}
}

// DiskSize estimates the bytes that the graph takes on disk, without its indexes.
func (v *View) DiskSize() int64 { return v.store.diskSize(v.Area) }

func (s *Store) diskSize(a Area) int64 {
	size, _ := s.engine.db.EstimateDiskUsage(a.prefix(), append(a.prefix(), 0xff)) // zero if unknown
	return int64(size)
}

// scanPages visits all of a table's pages in order.
func (v *View) scanPages(t table, visit func(page []pairs.Entry) error) error {
	if v.txn != nil {
		if err := v.txn.flush(); err != nil {
			return err
		}
	}
	var page []pairs.Entry
	var found int64
	previous := int64(-1)
	err := scanPrefix(v.reader, v.Area.key(t), func(key, value []byte) (err error) {
		page, err = pairs.Decode(page[:0], value, v.IDs)
		if err != nil || len(page) == 0 {
			return err
		}
		bound, err := pairs.Bound(key[areaPrefixLength:])
		if err != nil || int64(page[0].Pair) <= previous || page[len(page)-1].Pair > bound {
			return codec.Damaged("a page of edges is out of place")
		}
		found += int64(len(page))
		if found > v.Pairs && !v.uncounted {
			return errStop
		}
		previous = int64(bound)
		return visit(page)
	})
	if err == nil && found != v.Pairs && !v.uncounted {
		return codec.Damaged("the edge lists do not hold the %d pairs that they should", v.Pairs)
	}
	return err
}
