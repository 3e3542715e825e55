package store

import (
	"cmp"
	"encoding/binary"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/spill"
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

	edges   layers.Stack
	lookups lookups
	values  valuePages
	failure atomic.Pointer[error]
}

// lookups is a view's way to single lists and edges.
type lookups struct {
	sync.Mutex
	edges      *layers.Reader
	properties *layers.PropertyReader
	rows       []columns.Row // for reuse
}

func (l *lookups) close() error { return cmp.Or(l.edges.Close(), l.properties.Close()) }

// stack gives the view its edges: the record's layers, read from a reader, and a log.
func (v *View) stack(runs pebble.Reader, log layers.Log) {
	v.edges = layers.Stack{Disk: runDisk{runs, v.store}, Layers: v.Layers, Log: log, Limit: v.IDs, Scratch: spill.Space{Memory: mergeMemory}}
	v.lookups.edges = layers.NewReader(&v.edges)
	v.lookups.properties = layers.NewPropertyReader(&v.edges, nil)
}

// View returns the graph as last committed.
func (s *Store) View(name string) (*View, error) {
	if err := s.enter(); err != nil {
		return nil, err
	}
	v, err := s.view(name, s.users.Done)
	if err != nil {
		s.users.Done()
	}
	return v, err
}

// view is View for the store's own work, which goes on while the store closes. closed is called with Close.
func (s *Store) view(name string, closed func()) (*View, error) {
	s.mu.RLock()
	g, err := s.state(name)
	snap := s.current
	snap.holders.Add(1)
	s.mu.RUnlock()
	var log layers.Log
	if err == nil {
		log, err = g.log.get(snap, g.record)
	}
	if err != nil {
		snap.release()
		return nil, err
	}
	v := &View{Record: g.record, store: s, reader: snap, cache: g.cache, release: func() {
		s.letGo(snap)
		closed()
	}}
	v.stack(snap, log)
	return v, nil
}

// Sibling returns another graph of the same store, as last committed.
func (v *View) Sibling(name string) (*View, error) { return v.store.View(name) }

// Close ends the view.
func (v *View) Close() {
	v.Fail(v.lookups.close())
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
	if err := v.txn.flushIDs(); err != nil {
		return 0, false, err
	}
	value, err := disk.Get(v.reader, append(v.Area.key(idTable), name...))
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
	if err := v.txn.flushIDs(); err != nil {
		return err
	}
	return disk.ScanPrefix(v.reader, append(v.Area.key(idTable), prefix...), func(key, value []byte) error {
		id, err := v.decodeID(value)
		if err == nil && !visit(string(key[tablePrefixLength:]), id) {
			return disk.ErrStop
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
func (v *View) DiskSize() int64 {
	size := v.store.diskSize(v.Area)
	for _, area := range runAreas(v.Layers) {
		size += v.store.diskSize(area)
	}
	return size
}

func (s *Store) diskSize(a Area) int64 {
	size, _ := s.engine.Db.EstimateDiskUsage(a.prefix(), append(a.prefix(), 0xff)) // zero if unknown
	return int64(size)
}
