// Package disk is a database's folder and the Pebble engine in it. All that knows of files and locks is here: the
// marker of the format, commits and snapshots, the table files of new areas, backups, and what happens when a write fails.
package disk

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// Access says what an opened database may be used for.
type Access int

// The kinds of access. Many processes may read while one writes.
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
	// pebbleDir is held open, so that no other folder can have its identity. It is nil unless the folder can be shared.
	pebbleDir *os.File
	still     *still // of a reader of such a folder, or of a writer that has left it
	counted   int64  // commits according to the count, before the files were read

	format atomic.Int64 // the version in the marker
	// The highest areas that have been given out. They are stored with each commit, so that none is given out twice.
	lastArea, lastRun atomic.Uint32

	commits int64
	marked  int64 // commits according to the marker
	count   commitCount

	hasLeft atomic.Bool
	users   atomic.Int64 // the opener until Close, and the snapshots
}

// Locked is a folder that may be opened, once.
type Locked struct{ database *Database }

// Lock makes the folder ready for some access. A reader takes no lock if the folder can be shared.
func (f Folder) Lock(ctx context.Context, access Access, patience Patience) (*Locked, error) {
	existing, err := f.inspect()
	if existing == nil && err == nil {
		if access < Create {
			return nil, fmt.Errorf("%w at %s", ErrNoDatabase, f.Path)
		}
		err = f.claim()
	}
	d := &Database{folder: f, access: access, lock: io.NopCloser(nil), count: commitCount{Folder: f}}
	if err == nil && f.isReal() && (access != Read || !f.CanShare()) {
		d.lock, err = f.lock(ctx, access == Read, patience)
	}
	return &Locked{d}, err
}

// Open opens the database, and keeps so many bytes of blocks, if not the usual. load reads what the caller needs of the
// keys, before anything is written, and returns the areas that have an owner. It may be called again, and then starts
// afresh. A writer frees all other areas.
func (l *Locked) Open(cacheSize int64, load func(pebble.Reader) ([]keyspace.Area, error)) (*Database, error) {
	d := l.database
	d.users.Store(1)
	if err := d.start(cacheSize, load); err != nil {
		_ = d.shutDown(false) // the first error says more
		return nil, err
	}
	return d, nil
}

func (d *Database) start(cacheSize int64, load func(pebble.Reader) ([]keyspace.Area, error)) error {
	existing, err := d.folder.inspect() // again, since another process may have been first
	if err != nil {
		return err
	}
	if existing == nil && d.access < Create {
		return fmt.Errorf("%w at %s", ErrNoDatabase, d.folder.Path)
	}
	m, path := cmp.Or(existing, &marker{Format: FormatVersion}), d.folder.join(pebbleFolder)
	d.format.Store(m.Format)
	d.marked = m.Commits
	var owned []keyspace.Area
	open := func(files vfs.FS, readOnly bool) (err error) {
		if d.engine, err = openEngine(files, path, cacheSize, readOnly, existing != nil); err != nil {
			return err
		}
		owned, err = load(d.Db)
		return cmp.Or(err, d.readCommits())
	}
	if existing == nil { // what an interrupted creation or backup has left is of no use
		err = d.folder.Fs.RemoveAll(path)
	} else {
		// Even a writer starts by reading, since Pebble, opened for writing, deletes the files that a damaged manifest has lost.
		d.counted = d.count.read()
		if d.access == Read && d.folder.CanShare() {
			return d.startFromStill(open)
		}
		if err := cmp.Or(open(d.folder.Fs, true), d.verifyCommits()); err != nil || d.access == Read {
			return err
		}
		err, d.engine = d.close(), nil
	}
	if err == nil {
		err = open(d.folder.Fs, false)
	}
	if err == nil && existing == nil && d.access != receive {
		err = d.writeMarker()
	}
	if err == nil && d.folder.CanShare() {
		d.pebbleDir, err = d.noteHome()
	}
	if err == nil {
		err = d.folder.Fs.RemoveAll(d.folder.join(scratchFolder))
	}
	if err != nil {
		return err
	}
	return d.unlessDead(func() error { return d.reclaim(owned) })
}

// startFromStill opens a reader, beside which a writer may be at work.
func (d *Database) startFromStill(open func(files vfs.FS, readOnly bool) error) (err error) {
	path := d.folder.join(pebbleFolder)
	if d.pebbleDir, err = os.Open(path); errors.Is(err, fs.ErrNotExist) {
		return codec.Damaged("%v", err)
	} else if err != nil {
		return err
	}
	files, err := takeStill(path)
	if err != nil {
		return err
	}
	d.still = files
	m, err := d.folder.readMarker() // the format may have risen meanwhile
	if err != nil {
		return err
	}
	d.format.Store(m.Format)
	if err := cmp.Or(open(files, true), d.verifyCommits()); err != nil {
		return err
	}
	if d.commits > max(m.Commits, d.counted) && d.commits > d.count.read() { // the log shows a commit before the disk has it
		return files.syncLogs()
	}
	return nil
}

// readCommits reads their number, and the highest areas if those follow it.
func (d *Database) readCommits() error {
	value, err := Get(d.Db, []byte{keyspace.Commits})
	var numbers [3]uint64
	for i := range numbers {
		n := 0
		numbers[i], n = binary.Uvarint(value)
		value = value[max(0, n):]
	}
	d.commits = int64(numbers[0])
	d.lastArea.Store(uint32(numbers[1]))
	d.lastRun.Store(uint32(numbers[2]))
	return err
}

// verifyCommits makes sure that none is missing.
func (d *Database) verifyCommits() error {
	switch {
	case d.commits < d.marked:
		return codec.Damaged("%s holds %d commits but held %d when it was closed; restore it from a backup", d.folder.Path, d.commits, d.marked)
	case d.commits < d.counted:
		return codec.Damaged("%s holds %d commits but its last writer made %d; restore it from a backup, or delete %s to go on without the rest",
			d.folder.Path, d.commits, d.counted, d.folder.join(commitCountFile))
	}
	return nil
}

func (d *Database) writeMarker() error { return d.folder.writeMarker(marker{d.Format(), d.commits}) }

// Commit makes a batch durable. A failure kills the engine. The batch is then not stored, unless the error wraps
// [ErrUnknownOutcome].
func (d *Database) Commit(batch *pebble.Batch) error {
	var value []byte
	for _, number := range []uint64{uint64(d.commits + 1), uint64(d.lastArea.Load()), uint64(d.lastRun.Load())} {
		value = binary.AppendUvarint(value, number)
	}
	if err := d.commit(batch, []byte{keyspace.Commits}, value); err != nil {
		return err
	}
	d.commits++
	d.count.note(d.commits)
	return nil
}

// ShortenLog begins to move Pebble's log into tables, so that readers need not replay it.
func (d *Database) ShortenLog() {
	_ = d.unlessDead(func() error { // the next write meets any failure
		_, err := d.Db.AsyncFlush()
		return err
	})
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

// IsCurrent reports whether the database has every commit that any process has made.
func (d *Database) IsCurrent() bool {
	if d.access != Read {
		return !d.hasLeft.Load()
	}
	return d.still == nil || d.still.matches(logs)
}

// Continues reports whether the database is a later state of another, so that what has the same area in both is the same.
// Formats before the fourth gave out an area again once it was free.
func (d *Database) Continues(earlier *Database) bool {
	if d.pebbleDir == nil || earlier.pebbleDir == nil {
		return false
	}
	own, errOwn := d.pebbleDir.Stat()
	other, errOther := earlier.pebbleDir.Stat()
	return errOwn == nil && errOther == nil && os.SameFile(own, other) &&
		(d.commits == earlier.commits || (d.commits > earlier.commits && earlier.Format() >= 4))
}

// IsWanted reports whether another process is waiting to write.
func (d *Database) IsWanted() bool { return d.folder.hasQueue() }

// settle moves Pebble's log into tables, where damage cannot pass for an unfinished write and readers need not replay it.
// After tidy it notes the commits in the marker. It does nothing unless there has been a commit.
func (d *Database) settle(tidy func() error) (isSettled bool, err error) {
	if d.access == Read || d.hasLeft.Load() || d.commits <= d.marked || d.IsDisplaced() {
		return false, nil
	}
	if err = d.unlessDead(d.Db.Flush); err == nil {
		err = d.unlessDead(tidy)
	}
	if err == nil {
		err = d.writeMarker()
	}
	return err == nil, err
}

// Leave gives up the lock of a folder that can be shared, whatever it returns. Nothing may be written afterwards, but the
// snapshots can be read as before.
func (d *Database) Leave() error {
	isSettled, err := d.settle(func() error { return nil })
	d.still = d.detach()
	d.hasLeft.Store(true)
	d.count.close(isSettled)
	return cmp.Or(err, d.lock.Close())
}

// Close ends the opener's use. If that is writing, no snapshot may be held, and all areas but the owned ones are freed.
func (d *Database) Close(owned []keyspace.Area) error {
	isSettled, err := d.settle(func() error { return d.reclaim(owned) })
	return cmp.Or(err, d.shutDown(isSettled))
}

func (d *Database) shutDown(isSettled bool) error {
	err := d.release()
	if d.hasLeft.Load() {
		return err
	}
	d.count.close(isSettled)
	return cmp.Or(err, d.lock.Close())
}

// release closes the files when their last user is done.
func (d *Database) release() error {
	if d.users.Add(-1) > 0 {
		return nil
	}
	closeFiles := func() (err error) {
		if d.engine != nil {
			err = d.close()
		}
		if d.still != nil {
			d.still.close()
		}
		_ = d.pebbleDir.Close() // it may be nil
		return err
	}
	if d.hasLeft.Load() { // a compaction may be going on, which is of no use to anyone
		go closeFiles() //nolint:errcheck // it touches the folder no more
		return nil
	}
	return closeFiles()
}
