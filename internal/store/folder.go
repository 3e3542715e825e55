package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// FormatVersion is the version of the layout that this package writes.
const FormatVersion = 1

// The entries of a database's folder.
const (
	markerFile    = "LCDB"     // the format version and the commits at the last clean close
	newMarkerFile = "LCDB.new" // the marker being written; alone, it claims a folder being set up
	lockFile      = "LCDB.lock"
	witnessFile   = "LCDB.commits" // the commits so far of a writer that has not closed
	pebbleFolder  = "pebble"
	scratchFolder = "scratch"
)

// folder is a database's directory.
type folder struct {
	fs   vfs.FS
	path string
}

func (f folder) join(name string) string { return f.fs.PathJoin(f.path, name) }

// inspect reports, without changing anything, whether the path holds a database. It returns no
// error only if it does, or if one may be made there. Pebble deletes files that are named like its
// own, so it must never see any other folder.
func (f folder) inspect() (exists bool, commits int64, err error) {
	info, err := f.fs.Stat(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, 0, nil
	}
	if err != nil {
		return false, 0, err
	}
	if !info.IsDir() {
		return false, 0, fmt.Errorf("%s: %w: it is a file, and a database is a folder", f.path, ErrNotDatabase)
	}
	names, err := f.fs.List(f.path)
	switch {
	case err != nil:
		return false, 0, err
	case slices.Contains(names, markerFile):
		commits, err = f.readMarker()
		return true, commits, err
	case len(names) == 0 || slices.Contains(names, newMarkerFile):
		return false, 0, nil
	case slices.Contains(names, lockFile) && slices.Contains(names, pebbleFolder):
		return false, 0, damaged("%s is missing; restore the folder from a backup", f.join(markerFile))
	}
	return false, 0, fmt.Errorf("%s: %w: the folder holds other files; name a new or empty folder", f.path, ErrNotDatabase)
}

const markerLayout = "lcdb format %d\ncommits %d\n"

func (f folder) readMarker() (commits int64, err error) {
	file, err := f.fs.Open(f.join(markerFile))
	if err != nil {
		return 0, err
	}
	text, err := io.ReadAll(io.LimitReader(file, 256))
	err = errors.Join(err, file.Close())
	if err != nil {
		return 0, err
	}
	var version int
	_, err = fmt.Fscanf(strings.NewReader(string(text)), markerLayout, &version, &commits)
	if version > FormatVersion {
		return 0, fmt.Errorf("%s: %w: it has format %d and this lcdb reads up to %d; upgrade lcdb",
			f.path, ErrNewerFormat, version, FormatVersion)
	}
	if err != nil || string(text) != fmt.Sprintf(markerLayout, FormatVersion, commits) {
		return 0, damaged("%s is not a valid marker; restore the folder from a backup", f.join(markerFile))
	}
	return commits, nil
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
func (f folder) writeMarker(commits int64) error {
	file, err := f.fs.OpenReadWrite(f.join(newMarkerFile), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	// Commits only rise, so the text covers whatever an earlier attempt left in the file.
	_, err = file.WriteAt(fmt.Appendf(nil, markerLayout, FormatVersion, commits), 0)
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
