package store

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// Options say how to open a store.
type Options struct {
	ReadOnly  bool
	MustExist bool
	Wait      time.Duration // for another process to let go
	InMemory  bool

	files vfs.FS // tests: in place of the disk, and without the lock
}

// Store is an open database. It is safe for concurrent use.
type Store struct {
	folder   folder
	onDisk   bool
	readOnly bool
	lock     io.Closer
	engine   *engine

	// life ends when Close is called. users counts those whom Close must wait for.
	life  context.Context
	end   context.CancelCauseFunc
	users sync.WaitGroup

	// writer is a token, held by the one write in progress. It guards the fields below it.
	writer   chan struct{}
	lastArea Area
	commits  int64
	marked   int64 // commits according to the marker
	deleted  []Area

	// mu guards the catalog and the snapshot that matches it.
	mu      sync.RWMutex
	current *snapshot
	catalog map[string]*graphState
}

// graphState is a graph as last committed.
type graphState struct {
	record *Record
	cache  *cache
}

// Open opens or creates the database in a folder.
func Open(path string, o Options) (s *Store, err error) {
	s = &Store{readOnly: o.ReadOnly, lock: io.NopCloser(nil), writer: make(chan struct{}, 1)}
	s.life, s.end = context.WithCancelCause(context.Background())
	switch {
	case o.files != nil:
		s.folder = folder{o.files, path}
	case o.InMemory:
		s.folder = folder{vfs.NewMem(), "/memory"}
	default:
		s.folder, s.onDisk = folder{vfs.Default, path}, true
	}
	exists, _, err := s.folder.inspect()
	if err != nil {
		return nil, err
	}
	if !exists && (o.ReadOnly || o.MustExist) {
		return nil, fmt.Errorf("%w at %s", ErrNoDatabase, path)
	}
	if !exists {
		if err := s.folder.claim(); err != nil {
			return nil, err
		}
	}
	if s.onDisk {
		if s.lock, err = s.folder.lock(o.ReadOnly, o.Wait); err != nil {
			return nil, err
		}
	}
	if err := s.start(); err != nil {
		_ = s.shutDown() // the first error says more
		return nil, err
	}
	return s, nil
}

// start opens Pebble under the lock.
func (s *Store) start() error {
	exists, marked, err := s.folder.inspect() // again, since another process may have been first
	if err != nil {
		return err
	}
	if s.engine, err = openEngine(s.folder.fs, s.folder.join(pebbleFolder), s.readOnly, exists); err != nil {
		return err
	}
	if err := s.readCatalog(); err != nil {
		return err
	}
	if s.marked = marked; s.commits < marked {
		return damaged("%s holds %d commits but held %d when it was closed; restore it from a backup",
			s.folder.path, s.commits, marked)
	}
	s.current = newSnapshot(s.engine)
	if s.readOnly {
		return nil
	}
	if !exists {
		if err := s.folder.writeMarker(0); err != nil {
			return err
		}
	}
	if err := s.folder.fs.RemoveAll(s.folder.join(scratchFolder)); err != nil {
		return err
	}
	return s.removeOrphans()
}

func (s *Store) readCatalog() error {
	value, err := get(s.engine.db, []byte{commitsKey})
	if err != nil {
		return err
	}
	commits, _ := binary.Uvarint(value)
	s.commits, s.catalog = int64(commits), map[string]*graphState{}
	return scanPrefix(s.engine.db, []byte{catalogSpace}, func(key, value []byte) error {
		record, err := decodeRecord(string(key[1:]), value)
		s.catalog[record.Name] = &graphState{record, &cache{}}
		return err
	})
}

// removeOrphans deletes the areas that an interrupted build left behind.
func (s *Store) removeOrphans() error {
	var owned []Area
	for _, g := range s.catalog {
		owned = append(owned, g.record.areas()...)
	}
	var orphans []Area
	for lower := []byte{dataSpace}; lower != nil; {
		from := lower
		lower = nil
		err := scan(s.engine.db, from, []byte{dataSpace + 1}, func(key, _ []byte) error {
			if len(key) < tablePrefixLength {
				return damaged("a key is too short")
			}
			s.lastArea = Area(binary.BigEndian.Uint32(key[1:]))
			if lower = after(s.lastArea.prefix()); !slices.Contains(owned, s.lastArea) {
				orphans = append(orphans, s.lastArea)
			}
			return errStop
		})
		if err != nil {
			return err
		}
	}
	s.lastArea = slices.Max(append(owned, s.lastArea))
	if len(orphans) == 0 {
		return nil
	}
	return s.commit(s.engine.db.NewBatch(), "", nil, orphans...)
}

// enter registers a user of the store, who must call s.users.Done.
func (s *Store) enter() error {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if err := firstError(context.Cause(s.life), s.engine.err()); err != nil {
		return err
	}
	s.users.Add(1)
	return nil
}

// Bind returns a context that also ends when the store is closed.
func (s *Store) Bind(ctx context.Context) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	unbind := context.AfterFunc(s.life, func() { cancel(ErrClosed) })
	return ctx, func() { unbind(); cancel(nil) }
}

// beginWrite waits for the turn to write. The caller must call endWrite.
func (s *Store) beginWrite(ctx context.Context) error {
	if s.readOnly {
		return ErrReadOnly
	}
	if err := context.Cause(ctx); err != nil {
		return err
	}
	if err := s.enter(); err != nil {
		return err
	}
	select {
	case s.writer <- struct{}{}:
		return nil
	case <-ctx.Done():
		s.users.Done()
		return context.Cause(ctx)
	}
}

func (s *Store) endWrite() {
	<-s.writer
	s.users.Done()
}

// commit makes a batch durable, and with it the new state of the named graph (nil to drop it) and
// the deletion of some areas. A failure kills the engine, since the outcome is then unknown.
func (s *Store) commit(batch *pebble.Batch, name string, state *graphState, obsolete ...Area) error {
	err := batch.Set([]byte{commitsKey}, binary.AppendUvarint(nil, uint64(s.commits+1)), nil)
	for _, area := range obsolete {
		err = firstError(err, batch.DeleteRange(area.prefix(), after(area.prefix()), nil))
	}
	if state != nil {
		err = firstError(err, batch.Set(catalogKey(name), state.record.encode(), nil))
	} else if name != "" {
		err = firstError(err, batch.Delete(catalogKey(name), nil))
	}
	if err != nil {
		return err
	}

	// Readers keep to the old snapshot until the batch is durable.
	if err := s.engine.guard(func() error { return batch.Commit(pebble.Sync) }); err != nil {
		s.engine.kill(err)
		return err
	}
	s.commits++
	s.deleted = append(s.deleted, obsolete...)
	s.publish(name, state)
	return batch.Close()
}

// publish lets new readers see what has been committed.
func (s *Store) publish(name string, state *graphState) {
	fresh := newSnapshot(s.engine)
	s.mu.Lock()
	defer s.mu.Unlock()
	if state != nil {
		s.catalog[name] = state
	} else {
		delete(s.catalog, name)
	}
	s.current.release()
	s.current = fresh
}

// snapshot is a Pebble snapshot shared by the views of one state of the catalog.
type snapshot struct {
	*pebble.Snapshot
	engine  *engine
	holders atomic.Int64
}

func newSnapshot(e *engine) *snapshot {
	s := &snapshot{Snapshot: e.db.NewSnapshot(), engine: e}
	s.holders.Store(1)
	return s
}

func (s *snapshot) release() {
	if s != nil && s.holders.Add(-1) == 0 && s.engine.err() == nil {
		_ = s.Close() // it fails only if closed twice
	}
}

// Graphs returns the names of the graphs in order.
func (s *Store) Graphs() []string {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return slices.Sorted(maps.Keys(s.catalog))
}

// state returns a graph's state. The caller holds mu or the writer's token.
func (s *Store) state(name string) (*graphState, error) {
	if g := s.catalog[name]; g != nil {
		return g, nil
	}
	if len(s.catalog) == 0 {
		return nil, fmt.Errorf("%w: %q; the database is empty", ErrNoGraph, name)
	}
	return nil, fmt.Errorf("%w: %q; the database holds %s", ErrNoGraph, name,
		strings.Join(slices.Sorted(maps.Keys(s.catalog)), ", "))
}

// Drop deletes a graph.
func (s *Store) Drop(ctx context.Context, name string) error {
	if err := s.beginWrite(ctx); err != nil {
		return err
	}
	defer s.endWrite()
	g, err := s.state(name)
	if err != nil {
		return err
	}
	return s.commit(s.engine.db.NewBatch(), name, nil, g.record.areas()...)
}

// Close stops the work in progress, waits for it, and closes the store. Later calls do nothing.
func (s *Store) Close() error {
	s.mu.Lock()
	closed := s.life.Err() != nil
	s.end(ErrClosed)
	s.mu.Unlock()
	if closed {
		return nil
	}
	s.users.Wait()
	s.current.release()
	s.current = nil
	var err error
	if !s.readOnly && s.commits > s.marked {
		err = s.settle()
	}
	return firstError(err, s.shutDown())
}

// settle moves the log into tables, where damage cannot pass for an unfinished write and readers
// need not replay it. It frees the space of deleted areas, and notes the commits in the marker.
func (s *Store) settle() error {
	err := s.engine.guard(func() error {
		err := s.engine.db.Flush()
		for _, area := range s.deleted {
			err = firstError(err, s.engine.db.Compact(context.Background(), area.prefix(), after(area.prefix()), false))
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.folder.writeMarker(s.commits)
}

func (s *Store) shutDown() error {
	var err error
	if s.engine != nil {
		s.current.release()
		err = s.engine.guard(s.engine.db.Close)
	}
	return firstError(err, s.lock.Close())
}
