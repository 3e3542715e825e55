// Package store keeps graphs in Pebble. A [Store] is an open database, a [View] one graph at one moment, and a
// [Txn] a change to one graph. docs/format.md sets out every key and value.
//
// It joins the packages below it: disk (files, locks and commits), keyspace (the layout of Pebble's keys), catalog
// (a graph's record), vertices (names, ids and properties), layers (edges), build (a whole graph at once) and
// resident (a writer's lists in memory).
package store

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/store/build"
	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/db/internal/store/vertices"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// Errors that callers tell apart. Package db exports and documents them.
var (
	ErrNoDatabase     = disk.ErrNoDatabase
	ErrNotDatabase    = disk.ErrNotDatabase
	ErrNewerFormat    = codec.ErrNewerFormat
	ErrInUse          = disk.ErrInUse
	ErrDamaged        = codec.ErrDamaged
	ErrUnknownOutcome = disk.ErrUnknownOutcome
	ErrUntidy         = errors.New("every change is stored, but the database could not be tidied")
	ErrReadOnly       = errors.New("database is open read-only")
	ErrClosed         = errors.New("database is closed")
	ErrNoGraph        = errors.New("no such graph")
	ErrGraphExists    = errors.New("graph exists already")
)

// What callers meet of the packages below.
//
//nolint:revive // each is documented where it is declared
type (
	Record      = catalog.Record
	Schema      = catalog.Schema
	IndexRecord = catalog.IndexRecord
	Attributes  = columns.Attributes
	Names       = vertices.Names
	Loader      = build.Loader
	Outcome     = build.Outcome
)

// NoTime is the time of an edge that has none.
const NoTime = columns.NoTime

// The kinds of times.
const (
	TimesOpen     = catalog.TimesOpen
	TimesAreDates = catalog.TimesAreDates
)

// The outcomes of a row, and their number.
const (
	New       = build.New
	Unchanged = build.Unchanged
	Replaced  = build.Replaced
	Skipped   = build.Skipped
	Outcomes  = build.Outcomes
)

// Options say how to open a store.
type Options struct {
	ReadOnly  bool
	MustExist bool
	// TakeTurns has a writer hold the lock only while it writes. Snapshot has a reader stay as it was opened.
	TakeTurns, Snapshot bool
	Wait                time.Duration // for another process to let go
	InMemory            bool
	Cache               int64 // bytes of blocks that the engine keeps, if not the usual

	// Files, for tests, stands in for the disk. It has no lock.
	Files vfs.FS
	// Thresholds, for tests, take the place of the usual ones.
	Thresholds *Thresholds
}

// Store is an open database. It is safe for concurrent use.
type Store struct {
	state
	options    Options
	folder     disk.Folder
	transient  bool // nothing outlives Close
	takesTurns bool
	thresholds Thresholds
	upkeep     upkeep
	onUpgrade  atomic.Pointer[func(from, to int)]

	// life ends when Close is called. users counts those whom Close must wait for.
	life  context.Context
	end   context.CancelCauseFunc
	users sync.WaitGroup

	// parent is the store that this one is a snapshot of, if any. forget unties their lives.
	parent *Store
	forget func() bool

	opening  sync.Mutex // held while the folder is opened again
	writer   token      // held by the one write in progress
	turn     turn
	upgraded bool // nothing is left that upgrade could do; for the holder of that token
}

// Open opens or creates the database in a folder.
func Open(path string, o Options) (*Store, error) {
	o.ReadOnly = o.ReadOnly || o.Snapshot
	s := &Store{options: o, transient: o.InMemory, thresholds: *cmp.Or(o.Thresholds, &defaultThresholds), writer: make(token, 1)}
	s.life, s.end = context.WithCancelCause(context.Background())
	s.upkeep.turn = make(token, 1)
	s.folder = disk.Folder{Fs: cmp.Or(o.Files, vfs.Default), Path: path}
	if o.InMemory && o.Files == nil {
		s.folder = disk.Folder{Fs: vfs.NewMem(), Path: "/memory"}
	}
	s.takesTurns = o.TakeTurns && !o.ReadOnly && s.folder.CanShare()
	access, patience := disk.Write, disk.Patience{Wait: o.Wait}
	if o.ReadOnly || s.takesTurns {
		access = disk.Read
	}
	folder, err := s.folder.Lock(s.life, access, patience)
	if errors.Is(err, ErrNoDatabase) && !o.ReadOnly && !o.MustExist {
		access = disk.Create
		folder, err = s.folder.Lock(s.life, access, patience)
	}
	if err == nil {
		err = s.open(folder)
	}
	if err != nil {
		return nil, err
	}
	if access != disk.Read {
		s.beginTurn()
	}
	if s.takesTurns || (o.ReadOnly && !o.Snapshot) {
		go s.refreshWhenIdle()
	}
	return s, nil
}

// FreeSpace returns the bytes that the store's disk has left, or the greatest number if that is not known.
func (s *Store) FreeSpace() int64 { return s.folder.FreeSpace() }

// Backup copies what is committed into a new database. A failure leaves nothing behind.
func (s *Store) Backup(ctx context.Context, path string) error {
	if err := s.enterFresh(); err != nil {
		return err
	}
	defer s.users.Done()
	s.mu.RLock()
	snap, owned := s.current.Hold(), s.graphs.owned()
	s.mu.RUnlock()
	defer s.letGo(snap)
	return snap.Database.Backup(ctx, path, snap, owned)
}

// Graphs returns the names of the graphs in order: if the folder cannot be read, those that it had last.
func (s *Store) Graphs() []string {
	if s.enterFresh() == nil {
		s.users.Done()
	}
	return s.names()
}

func (s *Store) names() []string {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return slices.Sorted(maps.Keys(s.graphs))
}

// Drop deletes a graph.
func (s *Store) Drop(ctx context.Context, name string) error {
	if err := s.beginWrite(ctx); err != nil {
		return err
	}
	defer s.endWrite()
	g, err := s.graph(name)
	if err != nil {
		return err
	}
	defer s.askForUpkeep(nil)
	return s.commit(s.disk.Db.NewBatch(), graphStates{name: nil}, g.record.Areas()...)
}

// Close stops the work in progress, waits for it, and closes the store. Before that it finishes the merges
// that are due, unless ctx ends. Later calls do nothing.
func (s *Store) Close(ctx context.Context) error {
	err := s.close(ctx)
	if s.options.ReadOnly {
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
	if s.parent != nil {
		s.forget()
		s.parent.letGo(s.current)
		s.parent.users.Done()
		return nil
	}
	s.turn.keeper.Wait()
	if s.turn.isHeld {
		s.writer <- struct{}{}
		s.shortenLogs()
		<-s.writer
		s.finishMerges(ctx)
		s.upkeep.end()
	}
	s.current.Release()
	return s.disk.Close(s.graphs.owned())
}
