package disk

import (
	"io"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// files is the file system as Pebble sees it. Pebble never learns of a failed write, since it has
// paths on which that ends the process: the engine is killed and the goroutine is parked instead.
// A dead engine writes nothing more, because its lock may have been given up.
type files struct {
	vfs.FS
	engine *engine
}

// Lock turns off Pebble's own lock, which would keep readers out of each other's way.
func (files) Lock(string) (io.Closer, error) { return io.NopCloser(nil), nil }

// fence parks the goroutine for good if the engine is dead.
func (e *engine) fence() {
	if e.Err() != nil {
		select {}
	}
}

// must returns only if there is no error.
func (e *engine) must(err error) error {
	if err != nil {
		e.kill(err)
		select {}
	}
	return nil
}

func (f files) opened(file vfs.File, err error) (vfs.File, error) {
	return writtenFile{file, f.engine}, f.engine.must(err)
}

func (f files) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	// A marker points to a new manifest, whose name must reach the disk before the marker's does.
	f.engine.fence()
	if strings.HasPrefix(f.PathBase(name), "marker.") {
		_ = f.engine.must(Folder{Fs: f.FS}.syncDir(f.PathDir(name)))
	}
	return f.opened(f.FS.Create(name, category))
}

func (f files) ReuseForWrite(old, name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	f.engine.fence()
	return f.opened(f.FS.ReuseForWrite(old, name, category))
}

func (f files) OpenDir(name string) (vfs.File, error) {
	dir, err := f.FS.OpenDir(name)
	if err != nil {
		return nil, err
	}
	return writtenFile{dir, f.engine}, nil
}

func (f files) Rename(old, name string) error {
	f.engine.fence()
	return f.engine.must(f.FS.Rename(old, name))
}

// Link may fail: Pebble then copies the file.
func (f files) Link(old, name string) error {
	f.engine.fence()
	return f.FS.Link(old, name)
}

// Remove may fail: the file is then removed at a later open.
func (f files) Remove(name string) error {
	f.engine.fence()
	return f.FS.Remove(name)
}

type writtenFile struct {
	vfs.File
	engine *engine
}

func (f writtenFile) Write(p []byte) (int, error) {
	f.engine.writing.RLock()
	n, err := 0, f.engine.Err()
	if err == nil {
		n, err = f.File.Write(p)
	}
	f.engine.writing.RUnlock()
	return n, f.engine.must(err)
}

func (f writtenFile) SyncTo(length int64) (bool, error) {
	full, err := f.File.SyncTo(length)
	return full, f.engine.must(err)
}

// Preallocate would leave even an empty database holding many megabytes for its log.
func (writtenFile) Preallocate(int64, int64) error { return nil }

func (f writtenFile) Sync() error     { return f.engine.must(f.File.Sync()) }
func (f writtenFile) SyncData() error { return f.engine.must(f.File.SyncData()) }
func (f writtenFile) Close() error    { return f.engine.must(f.File.Close()) }
