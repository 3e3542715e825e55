package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/lcdb-go/lcdb/db/internal/store/disk"
)

// Backup copies what one snapshot holds into a new database. Unlike a copy of the files, that
// works for a reader too, and verifies each block on the way. A failure leaves nothing behind.
func (s *Store) Backup(ctx context.Context, path string) error {
	entries, err := os.ReadDir(path)
	if len(entries) > 0 || (err != nil && !errors.Is(err, fs.ErrNotExist)) {
		return fmt.Errorf("cannot back up to %s: it must be a new or empty folder", path)
	}
	source, _ := filepath.Abs(s.folder.Path)
	if target, _ := filepath.Abs(path); s.onDisk && strings.HasPrefix(target, source+string(filepath.Separator)) {
		return fmt.Errorf("cannot back up to %s: it is inside the database", path)
	}
	if err := s.enter(); err != nil {
		return err
	}
	defer s.users.Done()
	s.mu.RLock()
	snap := s.current
	snap.holders.Add(1)
	var runs []Area
	for _, g := range s.catalog {
		runs = append(runs, runAreas(g.record.Layers)...)
	}
	s.mu.RUnlock()
	defer s.letGo(snap)

	made := missingFolders(path)
	err = s.copyTo(ctx, path, snap, runs)
	if err == nil || errors.Is(err, ErrInUse) { // a folder in use is another process's
		return err
	}
	return errors.Join(err, removeBackup(path, made))
}

func (s *Store) copyTo(ctx context.Context, path string, snap *snapshot, runs []Area) error {
	target, err := Open(path, Options{unfinished: true})
	if err != nil {
		return err
	}
	err = target.receive(ctx, snap, runs)
	if err == nil {
		target.format.Store(s.format.Load()) // the keys are as they were
		target.marked = -1                   // even an empty database gets its marker
	}
	return cmp.Or(err, target.close(ctx))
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
	for _, name := range []string{disk.MarkerFile, disk.PebbleFolder, disk.ScratchFolder, disk.CommitCountFile, disk.LockFile, disk.NewMarkerFile} {
		err = errors.Join(err, os.RemoveAll(filepath.Join(path, name)))
	}
	for _, dir := range made {
		_ = os.Remove(dir) // it was never made, or others have put files in it
	}
	return err
}

func (s *Store) receive(ctx context.Context, snap *snapshot, runs []Area) error {
	b, err := s.newBulk()
	if err != nil {
		return err
	}
	defer b.discard()
	err = b.write(ctx, func(w *tableWriter) error { return disk.Scan(snap, []byte{0}, []byte{runSpace}, w.set) })
	for i := 0; i < len(runs) && err == nil; i++ {
		err = b.write(ctx, func(w *tableWriter) error { return disk.ScanPrefix(snap, runs[i].prefix(), w.set) })
	}
	if err == nil {
		err = b.ingest()
	}
	if err != nil {
		return err
	}
	return s.readCatalog()
}
