package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// FormatVersion is the version of the layout that this package writes. It reads all earlier ones.
const FormatVersion = 3

// The entries of a database's folder.
const (
	markerFile      = "LCDB"     // the format version and the commits at the last clean close
	newMarkerFile   = "LCDB.new" // the marker being written; alone, it claims a folder being set up
	lockFile        = "LCDB.lock"
	commitCountFile = "LCDB.commits" // the commits so far of a writer that has not closed
	pebbleFolder    = "pebble"
	scratchFolder   = "scratch"
)

// folder is a database's directory.
type folder struct {
	fs   vfs.FS
	path string
}

func (f folder) join(name string) string { return f.fs.PathJoin(f.path, name) }

// inspect returns, without changing anything, the marker of the database at the path, or nil if
// one may be made there. Pebble deletes files that are named like its
// own, so it must never see any other folder.
func (f folder) inspect() (*marker, error) {
	info, err := f.fs.Stat(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return nil, fmt.Errorf("%s: %w: it is a file, and a database is a folder", f.path, ErrNotDatabase)
	}
	names, err := f.fs.List(f.path)
	switch {
	case err != nil:
		return nil, err
	case slices.Contains(names, markerFile):
		return f.readMarker()
	case len(names) == 0 || slices.Contains(names, newMarkerFile):
		return nil, nil
	case slices.Contains(names, lockFile) && slices.Contains(names, pebbleFolder):
		return nil, codec.Damaged("%s is missing; restore the folder from a backup", f.join(markerFile))
	}
	return nil, fmt.Errorf("%s: %w: the folder holds other files; name a new or empty folder", f.path, ErrNotDatabase)
}

// marker is what the marker file says.
type marker struct{ format, commits int64 }

func (m marker) text() []byte { return fmt.Appendf(nil, markerLayout, m.format, m.commits) }

const markerLayout = "lcdb format %d\ncommits %d\n"

func (f folder) readMarker() (*marker, error) {
	file, err := f.fs.Open(f.join(markerFile))
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(file, 256))
	err = errors.Join(err, file.Close())
	if err != nil {
		return nil, err
	}
	var m marker
	_, err = fmt.Fscanf(strings.NewReader(string(text)), markerLayout, &m.format, &m.commits)
	if m.format > FormatVersion {
		return nil, fmt.Errorf("%s: %w: it has format %d and this lcdb reads up to %d; upgrade lcdb",
			f.path, ErrNewerFormat, m.format, FormatVersion)
	}
	if err != nil || m.format < 1 || string(text) != string(m.text()) {
		return nil, codec.Damaged("%s is not a valid marker; restore the folder from a backup", f.join(markerFile))
	}
	return &m, nil
}

// claim makes the folder and marks it as one that is being set up.
func (f folder) claim() error {
	if err := f.fs.MkdirAll(f.path, 0o755); err != nil {
		return err
	}
	file, err := f.fs.OpenReadWrite(f.join(newMarkerFile), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), f.syncDir(f.path), f.syncDir(f.fs.PathDir(f.path)))
}

// writeMarker replaces the marker in one step.
func (f folder) writeMarker(m marker) error {
	file, err := f.fs.OpenReadWrite(f.join(newMarkerFile), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	// Commits only rise, so the text covers whatever an earlier attempt left in the file.
	_, err = file.WriteAt(m.text(), 0)
	err = errors.Join(err, file.Sync(), file.Close())
	if err != nil {
		return err
	}
	if err := f.fs.Rename(f.join(newMarkerFile), f.join(markerFile)); err != nil {
		return err
	}
	return f.syncDir(f.path)
}

func (f folder) syncDir(path string) error {
	dir, err := f.fs.OpenDir(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
