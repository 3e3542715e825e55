package disk

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// FormatVersion is the version of the layout that this package writes. It reads all earlier ones.
const FormatVersion = 4

// The entries of a database's folder.
const (
	markerFile      = "LCDB"     // the format version and the commits at the last clean close
	newMarkerFile   = "LCDB.new" // the marker being written; alone, it claims a folder being set up
	lockFile        = "LCDB.lock"
	queueFile       = "LCDB.queue"   // locked by the writers that are waiting
	commitCountFile = "LCDB.commits" // the commits so far of a writer that has not closed
	pebbleFolder    = "pebble"
	scratchFolder   = "scratch"
)

// Folder is a database's directory. Unless it lies on the real disk, it has no lock.
type Folder struct {
	Fs   vfs.FS
	Path string
}

func (f Folder) isReal() bool { return f.Fs == vfs.Default }

// join returns the path of a file in the folder.
func (f Folder) join(name string) string { return f.Fs.PathJoin(f.Path, name) }

// inspect returns, without changing anything, the marker of the database at the path, or nil if
// one may be made there. Pebble deletes files that are named like its
// own, so it must never see any other folder.
func (f Folder) inspect() (*marker, error) {
	info, err := f.Fs.Stat(f.Path)
	if errors.Is(err, fs.ErrNotExist) {
		if err := textual.RefuseURL(f.Path); err != nil {
			return nil, fmt.Errorf("%w: %w", ErrNotDatabase, err)
		}
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return nil, fmt.Errorf("%s: %w: it is a file, and a database is a folder", f.Path, ErrNotDatabase)
	}
	names, err := f.Fs.List(f.Path)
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
	return nil, fmt.Errorf("%s: %w: the folder holds other files; name a new or empty folder", f.Path, ErrNotDatabase)
}

// marker is what the marker file says.
type marker struct{ Format, Commits int64 }

func (m marker) text() []byte { return fmt.Appendf(nil, markerLayout, m.Format, m.Commits) }

const markerLayout = "lcdb format %d\ncommits %d\n"

func (f Folder) readMarker() (*marker, error) {
	file, err := f.Fs.Open(f.join(markerFile))
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(file, 256))
	err = errors.Join(err, file.Close())
	if err != nil {
		return nil, err
	}
	var m marker
	_, err = fmt.Fscanf(strings.NewReader(string(text)), markerLayout, &m.Format, &m.Commits)
	if m.Format > FormatVersion {
		return nil, fmt.Errorf("%s: %w: it has format %d and this lcdb reads up to %d; upgrade lcdb",
			f.Path, codec.ErrNewerFormat, m.Format, FormatVersion)
	}
	if err != nil || m.Format < 1 || string(text) != string(m.text()) {
		return nil, codec.Damaged("%s is not a valid marker; restore the folder from a backup", f.join(markerFile))
	}
	return &m, nil
}

// claim makes the folder and marks it as one that is being set up.
func (f Folder) claim() error {
	if err := f.Fs.MkdirAll(f.Path, 0o755); err != nil {
		return err
	}
	file, err := f.Fs.OpenReadWrite(f.join(newMarkerFile), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), f.syncDir(f.Path), f.syncDir(f.Fs.PathDir(f.Path)))
}

// writeMarker replaces the marker in one step.
func (f Folder) writeMarker(m marker) error {
	file, err := f.Fs.OpenReadWrite(f.join(newMarkerFile), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	// Commits only rise, so the text covers whatever an earlier attempt left in the file.
	_, err = file.WriteAt(m.text(), 0)
	err = errors.Join(err, file.Sync(), file.Close())
	if err != nil {
		return err
	}
	if err := f.Fs.Rename(f.join(newMarkerFile), f.join(markerFile)); err != nil {
		return err
	}
	return f.syncDir(f.Path)
}

func (f Folder) syncDir(path string) error {
	dir, err := f.Fs.OpenDir(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// Faults of a folder. Package db exports and documents them.
var (
	ErrNoDatabase  = errors.New("no database")
	ErrNotDatabase = errors.New("not an lcdb database")
	ErrInUse       = errors.New("database is in use")
)
