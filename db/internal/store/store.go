package store

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// Options say how to open a store.
type Options struct {
	ReadOnly  bool
	MustExist bool
	Wait      time.Duration // for another process to let go
	InMemory  bool
	Cache     int64 // bytes of blocks that the engine keeps, if not the usual

	// Files, for tests, stands in for the disk. It has no lock.
	Files vfs.FS
	// Thresholds, for tests, take the place of the usual ones.
	Thresholds *Thresholds

	unfinished bool // the folder becomes a database only when it is closed
}

// Store is an open database. It is safe for concurrent use.
type Store struct {
	folder    disk.Folder
	onDisk    bool
	transient bool // nothing outlives Close
	readOnly  bool
	lock      io.Closer
	engine    *disk.Engine
	cacheSize int64

	thresholds Thresholds
	upkeep     upkeep
	// The highest areas that have been given out, that of the runs as counted from firstRunArea.
	lastArea, lastRun atomic.Uint32

	// format is the version in the marker. onUpgrade, if set, is told when it rises.
	format    atomic.Int64
	onUpgrade atomic.Pointer[func(from, to int)]

	// life ends when Close is called. users counts those whom Close must wait for.
	life  context.Context
	end   context.CancelCauseFunc
	users sync.WaitGroup

	// writer is a token, held by the one write in progress. It guards the fields below it.
	writer      chan struct{}
	upgraded    bool // nothing is left that upgrade could do
	commits     int64
	marked      int64 // commits according to the marker
	commitCount disk.CommitCount

	// mu guards the catalog and the snapshot that matches it.
	mu      sync.RWMutex
	current *snapshot
	older   []*snapshot // that were still held at the last commit
	catalog catalog
}

// catalog holds graphs by name.
type catalog map[string]*graphState

// graphState is a graph as last committed.
type graphState struct {
	record *Record
	cache  *cache
	log    *storedLog
}

func newGraphState(r *Record) *graphState { return &graphState{r, &cache{}, &storedLog{}} }

// Open opens or creates the database in a folder.
func Open(path string, o Options) (s *Store, err error) {
	s = &Store{readOnly: o.ReadOnly, cacheSize: o.Cache, lock: io.NopCloser(nil), writer: make(chan struct{}, 1)}
	s.life, s.end = context.WithCancelCause(context.Background())
	s.upkeep.ctx, s.upkeep.giveUp = context.WithCancel(context.Background())
	s.upkeep.turn = make(chan struct{}, 1)
	s.thresholds = *cmp.Or(o.Thresholds, &defaultThresholds)
	s.transient = o.InMemory
	switch {
	case o.Files != nil:
		s.folder = disk.Folder{Fs: o.Files, Path: path}
	case o.InMemory:
		s.folder = disk.Folder{Fs: vfs.NewMem(), Path: "/memory"}
	default:
		s.folder, s.onDisk = disk.Folder{Fs: vfs.Default, Path: path}, true
	}
	existing, err := s.folder.Inspect()
	exists := existing != nil
	if err != nil {
		return nil, err
	}
	if !exists && (o.ReadOnly || o.MustExist) {
		return nil, fmt.Errorf("%w at %s", ErrNoDatabase, path)
	}
	if !exists {
		if err := s.folder.Claim(); err != nil {
			return nil, err
		}
	}
	if s.onDisk {
		s.lock, err = s.folder.Lock(o.ReadOnly, o.Wait)
		if err != nil {
			return nil, err
		}
	}
	if err := s.start(o.unfinished); err != nil {
		_ = s.shutDown(false) // the first error says more
		return nil, err
	}
	return s, nil
}

// start opens Pebble under the lock.
func (s *Store) start(unfinished bool) error {
	existing, err := s.folder.Inspect() // again, since another process may have been first
	if err != nil {
		return err
	}
	m := cmp.Or(existing, &disk.Marker{Format: disk.FormatVersion})
	s.format.Store(m.Format)
	s.marked = m.Commits
	s.commitCount = disk.CommitCount{Folder: s.folder}
	if existing != nil {
		err = s.openExisting()
	} else {
		err = s.create()
	}
	if err == nil && !s.readOnly {
		err = s.tidy(existing != nil || unfinished)
	}
	if err == nil {
		s.current = newSnapshot(s.engine)
	}
	return err
}

func (s *Store) create() error {
	// What an interrupted creation or backup has left is of no use.
	if err := s.folder.Fs.RemoveAll(s.folder.Join(disk.PebbleFolder)); err != nil {
		return err
	}
	return s.openCatalog(false, false)
}

func (s *Store) openExisting() error {
	if err := s.openVerified(); err != nil || s.readOnly {
		return err
	}
	verified := s.engine
	s.engine = nil
	if err := verified.Close(); err != nil {
		return err
	}
	return s.openCatalog(false, true)
}

func (s *Store) writeMarker() error {
	return s.folder.WriteMarker(disk.Marker{Format: s.format.Load(), Commits: s.commits})
}

// openVerified opens Pebble for reading, and makes sure that no commit is missing. Even a writer
// starts so, since Pebble, opened for writing, deletes the files that a damaged manifest has lost.
func (s *Store) openVerified() error {
	counted := s.commitCount.Read()
	switch err := s.openCatalog(true, true); {
	case err != nil:
		return err
	case s.commits < s.marked:
		return codec.Damaged("%s holds %d commits but held %d when it was closed; restore it from a backup", s.folder.Path, s.commits, s.marked)
	case s.commits < counted:
		return codec.Damaged("%s holds %d commits but its last writer made %d; restore it from a backup, or delete %s to go on without the rest",
			s.folder.Path, s.commits, counted, s.folder.Join(disk.CommitCountFile))
	}
	return nil
}

func (s *Store) openCatalog(readOnly, mustExist bool) (err error) {
	s.engine, err = disk.OpenEngine(s.folder.Fs, s.folder.Join(disk.PebbleFolder), s.cacheSize, readOnly, mustExist)
	if err != nil {
		return err
	}
	return s.readCatalog()
}

// tidy completes a new database, and clears away what an interrupted write has left.
func (s *Store) tidy(marked bool) error {
	if !marked {
		if err := s.writeMarker(); err != nil {
			return err
		}
	}
	if err := s.folder.Fs.RemoveAll(s.folder.Join(disk.ScratchFolder)); err != nil {
		return err
	}
	return s.engine.UnlessDead(s.reclaim)
}

func (s *Store) readCatalog() error {
	value, err := disk.Get(s.engine.Db, []byte{commitsKey})
	if err != nil {
		return err
	}
	commits, _ := binary.Uvarint(value)
	s.commits, s.catalog = int64(commits), catalog{}
	return disk.ScanPrefix(s.engine.Db, []byte{catalogSpace}, func(key, value []byte) error {
		record, err := decodeRecord(string(key[1:]), value)
		if err == nil {
			s.catalog[record.Name] = newGraphState(record)
		}
		return err
	})
}

// reclaim frees the space of every area that no graph owns: those that were replaced, and those of
// builds that never finished. It cuts them out at once, so no snapshot may be open.
func (s *Store) reclaim() error {
	areas, runs := []Area{0, firstRunArea - 1}, []Area{firstRunArea, math.MaxUint32}
	for _, g := range s.catalog {
		areas = append(areas, g.record.areas()...)
		runs = append(runs, runAreas(g.record.Layers)...)
	}
	slices.Sort(areas)
	slices.Sort(runs)
	s.lastArea.Store(uint32(areas[len(areas)-2]))
	s.lastRun.Store(uint32(runs[len(runs)-2] - firstRunArea))
	return cmp.Or(s.reclaimBetween(areas), s.reclaimBetween(runs))
}

func (s *Store) reclaimBetween(owned []Area) error {
	for i := 1; i < len(owned); i++ {
		gap := pebble.KeyRange{Start: (owned[i-1] + 1).prefix(), End: owned[i].prefix()}
		if owned[i-1]+1 >= owned[i] {
			continue
		}
		// A small estimate may be only a block that the gap lies within.
		size, err := s.engine.Db.EstimateDiskUsage(gap.Start, gap.End)
		used := size > 32<<10
		if err == nil && !used {
			err = disk.Scan(s.engine.Db, gap.Start, gap.End, func(_, _ []byte) error {
				used = true
				return disk.ErrStop
			})
		}
		if err == nil && used {
			err = s.engine.Db.Excise(context.Background(), gap)
		}
		if err != nil {
			return err
		}
	}
	return nil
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
	defer s.askForUpkeep(nil)
	return s.commit(s.engine.Db.NewBatch(), catalog{name: nil}, g.record.areas()...)
}

// Close stops the work in progress, waits for it, and closes the store. Before that it finishes the merges
// that are due, unless ctx ends. Later calls do nothing.
func (s *Store) Close(ctx context.Context) error {
	err := s.close(ctx)
	if s.readOnly {
		return err
	}
	return cmp.Or(untidy("closing it", err), s.upkeep.takeFailure())
}

func (s *Store) close(ctx context.Context) error {
	s.mu.Lock()
	closed := errors.Is(context.Cause(s.life), ErrClosed)
	s.end(ErrClosed)
	s.mu.Unlock()
	if closed {
		return nil
	}
	s.users.Wait()
	s.finishUpkeep(ctx)
	s.current.release()
	s.current = nil
	if s.readOnly || s.commits <= s.marked {
		return s.shutDown(false)
	}
	err := s.settle()
	return cmp.Or(err, s.shutDown(err == nil))
}

func (s *Store) finishUpkeep(ctx context.Context) {
	defer s.upkeep.giveUp()
	defer context.AfterFunc(ctx, s.upkeep.giveUp)()
	if s.transient {
		s.upkeep.giveUp()
	} else if s.upgraded { // a write has begun
		s.shortenLogs()
	}
	s.upkeep.done.Wait()
}

// settle moves Pebble's log into tables, where damage cannot pass for an unfinished write and readers
// need not replay it. It frees the space of deleted areas, and notes the commits in the marker.
func (s *Store) settle() error {
	err := s.engine.UnlessDead(func() error {
		if err := s.engine.Db.Flush(); err != nil {
			return err
		}
		return s.reclaim()
	})
	if err != nil {
		return err
	}
	return s.writeMarker()
}

func (s *Store) shutDown(settled bool) error {
	var err error
	if s.engine != nil {
		s.current.release()
		err = s.engine.Close()
	}
	s.commitCount.Close(settled)
	return cmp.Or(err, s.lock.Close())
}
