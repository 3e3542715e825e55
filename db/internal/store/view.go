package store

import (
	"cmp"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/db/internal/store/vertices"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// View is one graph at one moment. It must be closed.
//
// The methods that a search calls return no error. After a failed read they return nothing, and
// Err reports the failure, which the caller must check before it calls a result complete.
type View struct {
	*Record
	*vertices.Reader
	// Loads counts the times that the view has read all edges from the store.
	Loads int

	store   *Store
	disk    *disk.Database
	reader  pebble.Reader
	cache   *cache
	txn     *Txn // nil for a snapshot
	release func()

	edges   layers.Stack
	lookups lookups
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

// attach gives the view its vertices and its edges: the record's layers, read from a reader, and a log.
func (v *View) attach(runs pebble.Reader, log layers.Log) {
	v.Reader = vertices.NewReader(v.Record, v.storage(v.Area), &v.cache.vertices, v.Fail)
	v.edges = layers.Stack{Disk: runDisk{runs, v.disk}, Layers: v.Layers, Log: log, Limit: v.IDs, Scratch: spill.Space{Memory: mergeMemory}}
	v.lookups.edges = layers.NewReader(&v.edges)
	v.lookups.properties = layers.NewPropertyReader(&v.edges, nil)
}

// View returns the graph as last committed.
func (s *Store) View(name string) (*View, error) {
	if err := s.enterFresh(); err != nil {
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
	g, err := s.graph(name)
	snap := s.current.Hold()
	s.mu.RUnlock()
	var log layers.Log
	if err == nil {
		log, err = g.log.get(snap, g.record)
	}
	if err != nil {
		snap.Release()
		return nil, err
	}
	v := &View{Record: g.record, store: s, disk: snap.Database, reader: snap, cache: g.cache, release: func() {
		s.letGo(snap)
		closed()
	}}
	v.attach(snap, log)
	return v, nil
}

// forgetCache makes the view read the store itself, not what other views have kept in memory.
func (v *View) forgetCache() {
	v.cache = &cache{}
	v.ForgetCache()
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

// CommittedIdentity is the [Record.Identity] of the last commit that the view shows.
func (v *View) CommittedIdentity() string {
	if v.txn != nil {
		return v.txn.Base.Identity()
	}
	return v.Identity()
}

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

// DiskSize estimates the bytes that the graph takes on disk, without its indexes.
func (v *View) DiskSize() int64 {
	size := v.diskSize(v.Area)
	for _, area := range catalog.RunAreas(v.Layers) {
		size += v.diskSize(area)
	}
	return size
}

// Attributes returns the attributes of a link, which in an undirected graph may lie either way.
func (v *View) Attributes(l cycles.Link) (Attributes, error) {
	if l.Serial <= 0 {
		return Attributes{Time: NoTime}, nil
	}
	v.lookups.Lock()
	defer v.lookups.Unlock()
	row, found, err := v.lookups.edges.Find(IDOf(l).row())
	if !found && err == nil && v.Undirected {
		row, found, err = v.lookups.edges.Find(IDOf(l.Reversed()).row())
	}
	if !found {
		return Attributes{}, cmp.Or(err, codec.Damaged("the attributes of an edge are missing"))
	}
	return v.lookups.properties.Attributes(&row)
}

func (v *View) diskSize(a keyspace.Area) int64 { return v.disk.Size(a, nil, []byte{0xff}) }
