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

// detach cuts the engine off from its folder, which is left as after a crash. It can still read all that it had, from the
// files that it returns, and what it goes on to write stays in memory. If those cannot be held, it is killed.
func (e *engine) detach() *still {
	e.writing.Lock()
	defer e.writing.Unlock()
	if e.IsDisplaced() {
		return nil
	}
	var err error
	if e.detached, err = holdFiles(e.path, tables); err != nil {
		e.kill(err)
	}
	e.home.Store(nil)
	return e.detached
}

// onDisk calls use with the engine's files, while those stay the same. If the engine is dead, it parks the goroutine for good.
func (f files) onDisk(use func(vfs.FS) error) (err error) {
	f.engine.writing.RLock()
	isDead := f.engine.errOrDisplaced() != nil
	if !isDead {
		err = use(f.current())
	}
	f.engine.writing.RUnlock()
	if isDead {
		select {}
	}
	return err
}

func (f files) current() vfs.FS {
	if f.engine.detached != nil {
		return f.engine.detached
	}
	return f.FS
}

func (f files) Open(name string, options ...vfs.OpenOption) (vfs.File, error) {
	f.engine.writing.RLock()
	defer f.engine.writing.RUnlock()
	if f.engine.IsDisplaced() {
		return nil, f.engine.Err()
	}
	return f.current().Open(name, options...)
}

func (f files) Stat(name string) (vfs.FileInfo, error) {
	f.engine.writing.RLock()
	defer f.engine.writing.RUnlock()
	return f.current().Stat(name)
}

// must returns only if there is no error.
func (e *engine) must(err error) error {
	if err != nil {
		e.kill(err)
		select {}
	}
	return nil
}

func (f files) Create(name string, category vfs.DiskWriteCategory) (file vfs.File, _ error) {
	err := f.onDisk(func(disk vfs.FS) (err error) {
		// A marker points to a new manifest, whose name must reach the disk before the marker's does.
		if strings.HasPrefix(f.PathBase(name), "marker.") {
			err = Folder{Fs: disk}.syncDir(f.PathDir(name))
		}
		if err == nil {
			file, err = disk.Create(name, category)
		}
		return err
	})
	return writtenFile{file, f.engine, kindOf(name) == tables}, f.engine.must(err)
}

// ReuseForWrite would change a log under those who read it. [deleter] keeps Pebble from asking.
func (f files) ReuseForWrite(old, name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	_ = f.Remove(old) // see there
	return f.Create(name, category)
}

func (f files) OpenDir(name string) (vfs.File, error) {
	dir, err := f.FS.OpenDir(name)
	if err != nil {
		return nil, err
	}
	return writtenFile{dir, f.engine, false}, nil
}

func (f files) Rename(old, name string) error {
	return f.engine.must(f.onDisk(func(disk vfs.FS) error { return disk.Rename(old, name) }))
}

// Link may fail: Pebble then copies the file.
func (f files) Link(old, name string) error {
	return f.onDisk(func(disk vfs.FS) error { return disk.Link(old, name) })
}

// Remove may fail: the file is then removed at a later open.
func (f files) Remove(name string) error {
	return f.onDisk(func(disk vfs.FS) error { return disk.Remove(name) })
}

type writtenFile struct {
	vfs.File
	engine *engine
	// A detached engine may finish a table, which it will read itself. No manifest on the disk names that.
	isTable bool
}

func (f writtenFile) Write(p []byte) (int, error) {
	f.engine.writing.RLock()
	n, err := len(p), f.engine.Err()
	if err == nil && (f.isTable || f.engine.detached == nil) {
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
