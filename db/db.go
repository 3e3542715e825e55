// Package db is an embedded graph database for simple cycles of bounded length.
//
// A [DB] is a folder that holds named graphs. Load a [Graph] once, then ask it which cycles there
// are, or how many, with a [query.Query]. Everything here is safe for concurrent use unless it says
// otherwise: a query sees one snapshot while writes go on. That holds between processes too: any number
// may read while one writes, and writers take turns.
package db

import (
	"context"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// Options say how to open a database. The zero value opens it for writing, and creates it if needed.
type Options struct {
	// ReadOnly takes no lock, and needs no right to write. Each query sees all that any process has committed before it
	// began. The database must exist. On Windows it shares a lock with other readers, and keeps writers out.
	ReadOnly bool
	// Snapshot is ReadOnly for the database as it is when it is opened.
	Snapshot bool
	// TakeTurns is for a writer that stays open long. It takes the lock when it is to write, and hands it to a waiting process
	// between its commits. Any write may then fail with [ErrInUse]. Otherwise, and on Windows, a writer keeps the lock until Close.
	TakeTurns bool
	// MustExist keeps a missing database from being created.
	MustExist bool
	// Wait is how long to wait for another process to let go of the lock.
	Wait time.Duration
	// Cache is the bytes of the database's files that are kept in memory; zero means 32 MiB. It comes on top of a query's memory.
	Cache int64
}

// DB is an open database.
type DB struct {
	store      *store.Store
	thresholds *plan.Thresholds
}

// Open opens the database in a folder. It creates one only where there is nothing or an empty
// folder, and never touches a folder that holds anything else. options may be nil.
func Open(path string, options *Options) (*DB, error) {
	if options == nil {
		options = &Options{}
	}
	return open(path, store.Options{
		ReadOnly: options.ReadOnly, Snapshot: options.Snapshot, TakeTurns: options.TakeTurns,
		MustExist: options.MustExist, Wait: options.Wait, Cache: options.Cache,
	})
}

// OpenMemory returns an empty database that lives in memory until it is closed.
func OpenMemory() (*DB, error) { return open("", store.Options{InMemory: true}) }

func open(path string, options store.Options) (*DB, error) {
	s, err := store.Open(path, options)
	if err != nil {
		return nil, err
	}
	return &DB{s, plan.UsualThresholds()}, nil
}

// Close stops running queries and writes with [ErrClosed], waits for them, and releases the
// database. It must not be called from inside one of them. Later calls do nothing.
//
// Changes pile up in layers, which are merged in the background. Close first finishes the merges that are due, unless
// another writer is waiting.
// A writer's error wraps [ErrUntidy]: it takes back no commit.
func (d *DB) Close() error { return d.CloseContext(context.Background()) }

// CloseContext is [DB.Close], but gives up the merges once ctx ends. That loses nothing and is no error:
// the next write takes them up again.
func (d *DB) CloseContext(ctx context.Context) error { return d.store.Close(ctx) }

// Snapshot returns the database as it is now, read-only, so that several queries see one state. It costs about as much as
// starting a query, and must be closed.
func (d *DB) Snapshot() (*DB, error) {
	s, err := d.store.Snapshot()
	if err != nil {
		return nil, err
	}
	return &DB{s, d.thresholds}, nil
}

// Graphs returns the names of the graphs in order.
func (d *DB) Graphs() []string { return d.store.Graphs() }

// Graph returns the named graph, or an error that wraps [ErrNoGraph].
func (d *DB) Graph(name string) (*Graph, error) {
	view, err := d.store.View(name)
	if err != nil {
		return nil, err
	}
	view.Close()
	return d.graph(name), nil
}

// Drop deletes a graph. Queries that are running on it finish undisturbed.
func (d *DB) Drop(ctx context.Context, name string) error { return d.store.Drop(ctx, name) }

// OnUpgrade sets a function that is called if a write upgrades the database. One that an earlier
// version of lcdb wrote is read as it is, until the first write begins. That brings it to the
// current format, after which the earlier version refuses it. notify must not use the database.
func (d *DB) OnUpgrade(notify func(fromFormat, toFormat int)) { d.store.OnUpgrade(notify) }
