package disk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
)

// Backup copies a snapshot, in which some areas have an owner, into a new database. Unlike a copy of the files, that
// works for a reader too, and verifies each block on the way. A failure leaves nothing behind.
func (d *Database) Backup(ctx context.Context, path string, from *Snapshot, owned []keyspace.Area) error {
	entries, err := os.ReadDir(path)
	if len(entries) > 0 || (err != nil && !errors.Is(err, fs.ErrNotExist)) {
		return fmt.Errorf("cannot back up to %s: it must be a new or empty folder", path)
	}
	source, _ := filepath.Abs(d.folder.Path)
	if target, _ := filepath.Abs(path); d.folder.isReal() && strings.HasPrefix(target, source+string(filepath.Separator)) {
		return fmt.Errorf("cannot back up to %s: it is inside the database", path)
	}
	made := missingFolders(path)
	err = d.copyTo(ctx, path, from, owned)
	if err == nil || errors.Is(err, ErrInUse) { // a folder in use is another process's
		return err
	}
	return errors.Join(err, removeBackup(path, made))
}

// missingFolders returns the path and those of its parents that do not exist, the deepest first.
func missingFolders(path string) (missing []string) {
	for dir := filepath.Clean(path); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		missing = append(missing, dir)
	}
	return missing
}

// removeBackup takes away what a failed backup wrote, and the folders that were made for it.
// The marker goes first, so that what is left at any moment is no database.
func removeBackup(path string, made []string) (err error) {
	for _, name := range []string{markerFile, pebbleFolder, scratchFolder, commitCountFile, queueFile, lockFile, newMarkerFile} {
		err = errors.Join(err, os.RemoveAll(filepath.Join(path, name)))
	}
	for _, dir := range made {
		_ = os.Remove(dir) // it was never made, or others have put files in it
	}
	return err
}

func (d *Database) copyTo(ctx context.Context, path string, from *Snapshot, owned []keyspace.Area) error {
	folder, err := Folder{vfs.Default, path}.Lock(ctx, receive, Patience{})
	if err != nil {
		return err
	}
	target, err := folder.Open(0, func(pebble.Reader) ([]keyspace.Area, error) { return nil, nil })
	if err != nil {
		return err
	}
	err = target.receive(ctx, from, owned)
	if err == nil {
		target.format.Store(d.Format()) // the keys are as they were
		target.marked = -1              // even an empty database gets its marker
	}
	return cmp.Or(err, target.Close(owned))
}

func (d *Database) receive(ctx context.Context, from *Snapshot, owned []keyspace.Area) error {
	t, err := d.NewArea()
	if err != nil {
		return err
	}
	defer t.Discard()
	copyRange := func(lower, upper []byte) error {
		w := t.NewWriter(ctx)
		return cmp.Or(Scan(from, lower, upper, w.setFull), w.Close())
	}
	err = copyRange([]byte{0}, []byte{keyspace.Runs})
	for _, area := range owned {
		if err == nil && area >= keyspace.FirstRun {
			err = copyRange(area.Key(nil), After(area.Key(nil)))
		}
	}
	if err == nil {
		err = t.Ingest()
	}
	if err != nil {
		return err
	}
	return d.readCommits()
}
