// Package disk is a database's folder and the Pebble engine in it. All that knows of files and locks is here: the
// marker of the format, commits and snapshots, the table files of new areas, backups, and what happens when a write fails.
package disk

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// Access says what an opened database may be used for.
type Access int

// The kinds of access. Many processes may read, or one may write.
const (
	Read    Access = iota
	Write          // a database that exists
	Create         // write, and make the database if there is none
	receive        // create, but the folder becomes a database only when it is closed
)

// Database is an open folder: its lock, its marker, and the engine in it. Only one goroutine at a time may commit,
// erase or raise the format.
type Database struct {
	*engine
	folder Folder
	access Access
	lock   io.Closer

	format atomic.Int64 // the version in the marker
	// The highest areas that have been given out.
	lastArea, lastRun atomic.Uint32

	commits int64
	marked  int64 // commits according to the marker
	count   commitCount
}

// Open opens the database in a folder. It waits so long for another process to let go, and keeps so many bytes of
// blocks, if not the usual. load reads what the caller needs of the keys, before anything is written, and returns
// the areas that have an owner. It may be called again, and then starts afresh. A writer frees all other areas.
func Open(f Folder, access Access, wait time.Duration, cacheSize int64, load func(pebble.Reader) ([]keyspace.Area, error)) (*Database, error) {
	existing, err := f.inspect()
	if existing == nil && err == nil {
		if access < Create {
			return nil, fmt.Errorf("%w at %s", ErrNoDatabase, f.Path)
		}
		err = f.claim()
	}
	d := &Database{folder: f, access: access, lock: io.NopCloser(nil), count: commitCount{Folder: f}}
	if err == nil && f.isReal() {
		d.lock, err = f.lock(access == Read, wait)
	}
	if err != nil {
		return nil, err
	}
	if err := d.start(cacheSize, load); err != nil {
		_ = d.shutDown(false) // the first error says more
		return nil, err
	}
	return d, nil
}

// start opens Pebble under the lock.
func (d *Database) start(cacheSize int64, load func(pebble.Reader) ([]keyspace.Area, error)) error {
	existing, err := d.folder.inspect() // again, since another process may have been first
	if err != nil {
		return err
	}
	m := cmp.Or(existing, &marker{Format: FormatVersion})
	d.format.Store(m.Format)
	d.marked = m.Commits
	var owned []keyspace.Area
	open := func(readOnly bool) (err error) {
		if d.engine, err = openEngine(d.folder.Fs, d.folder.join(pebbleFolder), cacheSize, readOnly, existing != nil); err != nil {
			return err
		}
		owned, err = load(d.Db)
		return cmp.Or(err, d.readCommits())
	}
	if existing == nil { // what an interrupted creation or backup has left is of no use
		err = d.folder.Fs.RemoveAll(d.folder.join(pebbleFolder))
	} else {
		// Even a writer starts by reading, since Pebble, opened for writing, deletes the files that a damaged manifest has lost.
		counted := d.count.read()
		if err := cmp.Or(open(true), d.verifyCommits(counted)); err != nil || d.access == Read {
			return err
		}
		err, d.engine = d.engine.close(), nil
	}
	if err == nil {
		err = open(false)
	}
	if err == nil && existing == nil && d.access != receive {
		err = d.writeMarker()
	}
	if err == nil {
		err = d.folder.Fs.RemoveAll(d.folder.join(scratchFolder))
	}
	if err != nil {
		return err
	}
	return d.unlessDead(func() error { return d.reclaim(owned) })
}

func (d *Database) readCommits() error {
	value, err := Get(d.Db, []byte{keyspace.Commits})
	commits, _ := binary.Uvarint(value)
	d.commits = int64(commits)
	return err
}

// verifyCommits makes sure that none is missing, given how many the last writer has counted.
func (d *Database) verifyCommits(counted int64) error {
	switch {
	case d.commits < d.marked:
		return codec.Damaged("%s holds %d commits but held %d when it was closed; restore it from a backup", d.folder.Path, d.commits, d.marked)
	case d.commits < counted:
		return codec.Damaged("%s holds %d commits but its last writer made %d; restore it from a backup, or delete %s to go on without the rest",
			d.folder.Path, d.commits, counted, d.folder.join(commitCountFile))
	}
	return nil
}

func (d *Database) writeMarker() error { return d.folder.writeMarker(marker{d.Format(), d.commits}) }

// Commit makes a batch durable. A failure kills the engine. The batch is then not stored, unless the error wraps
// [ErrUnknownOutcome].
func (d *Database) Commit(batch *pebble.Batch) error {
	if err := d.commit(batch, []byte{keyspace.Commits}, binary.AppendUvarint(nil, uint64(d.commits+1))); err != nil {
		return err
	}
	d.commits++
	d.count.note(d.commits)
	return nil
}

// Format returns the version in the marker.
func (d *Database) Format() int64 { return d.format.Load() }

// RaiseFormat marks the database as one of [FormatVersion]. From then on older programs refuse it.
func (d *Database) RaiseFormat() error {
	if err := d.folder.writeMarker(marker{FormatVersion, d.commits}); err != nil {
		d.kill(err) // which marker is there is unknown, and closing must not write the old one over the new
		return err
	}
	d.format.Store(FormatVersion)
	return nil
}

// Close closes the database, of which no snapshot may be held. After a commit it first moves Pebble's log into
// tables, where damage cannot pass for an unfinished write and readers need not replay it. It then frees all areas
// but the owned ones, and notes the commits in the marker.
func (d *Database) Close(owned []keyspace.Area) error {
	if d.access == Read || d.commits <= d.marked {
		return d.shutDown(false)
	}
	err := d.unlessDead(d.Db.Flush)
	if err == nil {
		err = d.unlessDead(func() error { return d.reclaim(owned) })
	}
	if err == nil {
		err = d.writeMarker()
	}
	return cmp.Or(err, d.shutDown(err == nil))
}

func (d *Database) shutDown(settled bool) (err error) {
	if d.engine != nil {
		err = d.engine.close()
	}
	d.count.close(settled)
	return cmp.Or(err, d.lock.Close())
}

// Snapshot is the keys at one moment, which several readers may hold.
type Snapshot struct {
	*pebble.Snapshot
	engine  *engine
	holders atomic.Int64
}

// NewSnapshot returns one that the caller holds.
func (d *Database) NewSnapshot() *Snapshot {
	return (&Snapshot{Snapshot: d.Db.NewSnapshot(), engine: d.engine}).Hold()
}

// Hold adds a holder, who must call Release.
func (s *Snapshot) Hold() *Snapshot {
	s.holders.Add(1)
	return s
}

// Held reports whether anyone reads the snapshot. Once nobody does, nobody ever will.
func (s *Snapshot) Held() bool { return s.holders.Load() > 0 }

// Release ends one hold.
func (s *Snapshot) Release() {
	if s.holders.Add(-1) == 0 {
		// Closing may wait for the manifest, which a failed write holds for good. It fails only if it is done twice.
		_ = s.engine.unlessDead(s.Close)
	}
}
