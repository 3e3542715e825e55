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
)

// FormatVersion is the version of the layout that this package writes. It reads all earlier ones.
const FormatVersion = 4

// The entries of a database's folder.
const (
	MarkerFile      = "LCDB"     // the format version and the commits at the last clean close
	NewMarkerFile   = "LCDB.new" // the marker being written; alone, it claims a folder being set up
	LockFile        = "LCDB.lock"
	CommitCountFile = "LCDB.commits" // the commits so far of a writer that has not closed
	PebbleFolder    = "pebble"
	ScratchFolder   = "scratch"
)

// Folder is a database's directory.
type Folder struct {
	Fs   vfs.FS
	Path string
}

// Join returns the path of a file in the folder.
func (f Folder) Join(name string) string { return f.Fs.PathJoin(f.Path, name) }

// Inspect returns, without changing anything, the marker of the database at the path, or nil if
// one may be made there. Pebble deletes files that are named like its
// own, so it must never see any other folder.
func (f Folder) Inspect() (*Marker, error) {
	info, err := f.Fs.Stat(f.Path)
	if errors.Is(err, fs.ErrNotExist) {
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
	case slices.Contains(names, MarkerFile):
		return f.readMarker()
	case len(names) == 0 || slices.Contains(names, NewMarkerFile):
		return nil, nil
	case slices.Contains(names, LockFile) && slices.Contains(names, PebbleFolder):
		return nil, codec.Damaged("%s is missing; restore the folder from a backup", f.Join(MarkerFile))
	}
	return nil, fmt.Errorf("%s: %w: the folder holds other files; name a new or empty folder", f.Path, ErrNotDatabase)
}

// Marker is what the marker file says.
type Marker struct{ Format, Commits int64 }

func (m Marker) text() []byte { return fmt.Appendf(nil, markerLayout, m.Format, m.Commits) }

const markerLayout = "lcdb format %d\ncommits %d\n"

func (f Folder) readMarker() (*Marker, error) {
	file, err := f.Fs.Open(f.Join(MarkerFile))
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(file, 256))
	err = errors.Join(err, file.Close())
	if err != nil {
		return nil, err
	}
	var m Marker
	_, err = fmt.Fscanf(strings.NewReader(string(text)), markerLayout, &m.Format, &m.Commits)
	if m.Format > FormatVersion {
		return nil, fmt.Errorf("%s: %w: it has format %d and this lcdb reads up to %d; upgrade lcdb",
			f.Path, codec.ErrNewerFormat, m.Format, FormatVersion)
	}
	if err != nil || m.Format < 1 || string(text) != string(m.text()) {
		return nil, codec.Damaged("%s is not a valid marker; restore the folder from a backup", f.Join(MarkerFile))
	}
	return &m, nil
}

// Claim makes the folder and marks it as one that is being set up.
func (f Folder) Claim() error {
	if err := f.Fs.MkdirAll(f.Path, 0o755); err != nil {
		return err
	}
	file, err := f.Fs.OpenReadWrite(f.Join(NewMarkerFile), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), f.syncDir(f.Path), f.syncDir(f.Fs.PathDir(f.Path)))
}

// WriteMarker replaces the marker in one step.
func (f Folder) WriteMarker(m Marker) error {
	file, err := f.Fs.OpenReadWrite(f.Join(NewMarkerFile), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	// Commits only rise, so the text covers whatever an earlier attempt left in the file.
	_, err = file.WriteAt(m.text(), 0)
	err = errors.Join(err, file.Sync(), file.Close())
	if err != nil {
		return err
	}
	if err := f.Fs.Rename(f.Join(NewMarkerFile), f.Join(MarkerFile)); err != nil {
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
	ErrNotDatabase = errors.New("not an lcdb database")
	ErrInUse       = errors.New("database is in use")
)
