package disk

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// A still is Pebble's folder as it was at one moment. It lets a process read while another writes, with no lock and
// no right to write.
//
// It rests on three facts. Tables never change. Manifests and logs only grow, so a prefix of one is what it was earlier.
// And a file that is open outlives its name. So a still opens every file, and notes its size: first the manifests, then
// the logs, and then the tables that those may name. If the manifests have not changed meanwhile, it holds just what a
// crash at that moment would have left, from which Pebble recovers.
type still struct {
	// FS takes whatever an engine writes after [engine.detach].
	vfs.FS
	path  string
	files map[string]heldFile // by name
}

type heldFile struct {
	vfs.File
	info vfs.FileInfo // as of the still
}

// kind is a kind of Pebble's files.
type kind int

const (
	manifests kind = iota // with the markers that name one, and the options
	logs
	tables
	others
)

func kindOf(name string) kind {
	switch {
	case strings.HasSuffix(name, ".sst") || strings.HasSuffix(name, ".blob"):
		return tables
	case strings.HasSuffix(name, ".log"):
		return logs
	case strings.HasPrefix(name, "MANIFEST-") || strings.HasPrefix(name, "marker.") || strings.HasPrefix(name, "OPTIONS-"):
		return manifests
	}
	return others
}

// takeStill tries until a writer leaves the manifests alone for the fraction of a millisecond that it needs.
func takeStill(path string) (*still, error) {
	const patience = 10 * time.Second
	for began := time.Now(); time.Since(began) < patience; time.Sleep(200 * time.Microsecond) {
		s, err := holdFiles(path, manifests, logs, tables)
		if err != nil || s.matches(manifests) {
			return s, err
		}
		s.close()
	}
	return nil, fmt.Errorf("%s: %w by a process that changes its files without a pause", path, ErrInUse)
}

// holdFiles opens the files of some kinds, one kind after the other.
func holdFiles(path string, kinds ...kind) (*still, error) {
	s := &still{FS: vfs.NewMem(), path: path, files: map[string]heldFile{}}
	err := s.MkdirAll(path, 0o755)
	for i := 0; i < len(kinds) && err == nil; i++ {
		err = s.hold(kinds[i])
	}
	if err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *still) hold(k kind) error {
	names, err := vfs.Default.List(s.path)
	for i := 0; i < len(names) && err == nil; i++ {
		if kindOf(names[i]) != k {
			continue
		}
		var f heldFile
		if f.File, err = vfs.Default.Open(filepath.Join(s.path, names[i])); err == nil {
			f.info, err = f.Stat()
			s.files[names[i]] = f
		} else if errors.Is(err, fs.ErrNotExist) { // it was obsolete, or the manifests have changed
			err = nil
		}
	}
	return err
}

// matches reports whether the folder has just the still's files of the kinds up to one, each of the same size.
// Every commit makes a log longer, or begins one.
func (s *still) matches(last kind) bool {
	names, err := vfs.Default.List(s.path)
	if err != nil {
		return false
	}
	unseen := 0
	for name := range s.files {
		if kindOf(name) <= last {
			unseen++
		}
	}
	for _, name := range names {
		if kindOf(name) > last {
			continue
		}
		f, isHeld := s.files[name]
		now, err := vfs.Default.Stat(filepath.Join(s.path, name))
		if !isHeld || err != nil || now.Size() != f.info.Size() || now.DeviceID() != f.info.DeviceID() || !now.ModTime().Equal(f.info.ModTime()) {
			return false
		}
		unseen--
	}
	return unseen == 0
}

// syncLogs makes durable what the still has of them. Media that cannot be written have nothing to sync.
func (s *still) syncLogs() error {
	for name, f := range s.files {
		if kindOf(name) != logs {
			continue
		}
		if err := f.Sync(); err != nil && !errors.Is(err, syscall.EROFS) && !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
			return err
		}
	}
	return nil
}

func (s *still) close() {
	for _, f := range s.files {
		_ = f.Close() // nothing was written
	}
}

func (s *still) List(dir string) ([]string, error) {
	written, err := s.FS.List(dir)
	return slices.AppendSeq(written, maps.Keys(s.files)), err
}

func (s *still) Stat(name string) (vfs.FileInfo, error) {
	if f, isHeld := s.files[filepath.Base(name)]; isHeld {
		return f.Stat()
	}
	return s.FS.Stat(name)
}

func (s *still) Open(name string, options ...vfs.OpenOption) (vfs.File, error) {
	f, isHeld := s.files[filepath.Base(name)]
	switch {
	case !isHeld:
		return s.FS.Open(name, options...)
	case kindOf(name) == tables: // a detached engine may still be writing it
		return openedFile{f.File, io.NewSectionReader(f, 0, math.MaxInt64)}, nil
	}
	return openedFile{f.File, io.NewSectionReader(f, 0, f.info.Size())}, nil
}

// openedFile is one reader's way through a file that the still holds.
type openedFile struct {
	vfs.File
	section *io.SectionReader
}

func (f openedFile) Read(p []byte) (int, error)                 { return f.section.Read(p) }
func (f openedFile) ReadAt(p []byte, offset int64) (int, error) { return f.section.ReadAt(p, offset) }
func (f openedFile) Close() error                               { return nil }
