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
)

// Backup copies every key of one snapshot into a new database. Unlike a copy of the files, that
// works for a reader too, and verifies each block on the way.
func (s *Store) Backup(ctx context.Context, path string) error {
	entries, err := os.ReadDir(path)
	existed := !errors.Is(err, fs.ErrNotExist)
	if len(entries) > 0 || (err != nil && existed) {
		return fmt.Errorf("cannot back up to %s: it must be a new or empty folder", path)
	}
	source, _ := filepath.Abs(s.folder.path)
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
	s.mu.RUnlock()
	defer snap.release()

	target, err := Open(path, Options{unfinished: true})
	if err != nil {
		return err
	}
	err = target.receive(ctx, snap)
	if err == nil {
		target.format.Store(s.format.Load()) // the keys are as they were
		target.marked = -1                   // even an empty database gets its marker
	}
	err = cmp.Or(err, target.Close())
	if err == nil {
		return nil
	}
	for _, name := range []string{markerFile, pebbleFolder, scratchFolder, lockFile, newMarkerFile} {
		err = errors.Join(err, os.RemoveAll(target.folder.join(name)))
	}
	if !existed {
		err = errors.Join(err, os.Remove(path))
	}
	return err
}

func (s *Store) receive(ctx context.Context, snap *snapshot) error {
	b, err := s.newBulk()
	if err != nil {
		return err
	}
	defer b.discard()
	err = b.write(ctx, func(w *tableWriter) error { return scan(snap, []byte{0}, nil, w.set) })
	if err == nil && len(b.paths) > 0 {
		err = b.ingest()
	}
	if err != nil {
		return err
	}
	return s.readCatalog()
}
