package store

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/objstorage/objstorageprovider"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// bulk writes a new area as sorted table files, which Pebble then takes over whole.
type bulk struct {
	store *Store
	area  Area

	mu    sync.Mutex
	paths []string
}

// newBulk begins the area of a graph or an index.
func (s *Store) newBulk() (*bulk, error) { return s.bulkFor(Area(s.lastArea.Add(1))) }

// newRunBulk begins the area of a run.
func (s *Store) newRunBulk() (*bulk, error) { return s.bulkFor(firstRunArea + Area(s.lastRun.Add(1))) }

func (s *Store) bulkFor(area Area) (*bulk, error) {
	return &bulk{store: s, area: area}, s.folder.Fs.MkdirAll(s.folder.Join(disk.ScratchFolder), 0o755)
}

// defaultMemory bounds the sorting of a build that was given no bound.
const defaultMemory = 1 << 30

// space returns room for sorting, on the database's own disk.
func (s *Store) space(memory int64) spill.Space {
	if memory <= 0 {
		memory = defaultMemory
	}
	if !s.onDisk {
		return spill.Space{Memory: memory}
	}
	return spill.Space{Memory: memory, Dir: s.folder.Join(disk.ScratchFolder)}
}

// write calls fill to set keys in rising order. Calls whose keys do not interleave may run at once.
func (b *bulk) write(ctx context.Context, fill func(*tableWriter) error) error {
	w := b.newWriter(ctx)
	err := fill(w)
	return cmp.Or(err, w.close())
}

// Write implements [layers.Output].
func (b *bulk) Write(ctx context.Context, fill func(pairs.Setter) error) error {
	return b.write(ctx, func(w *tableWriter) error { return fill(w) })
}

func (b *bulk) newWriter(ctx context.Context) *tableWriter {
	return &tableWriter{ctx: ctx, bulk: b, key: b.area.prefix()}
}

// ingest hands the tables to Pebble. They stay unreachable until a commit points at the area.
func (b *bulk) ingest() error {
	if len(b.paths) == 0 {
		return nil
	}
	e := b.store.engine
	err := e.UnlessDead(func() error { return e.Db.Ingest(context.Background(), b.paths) })
	if err == nil {
		b.paths = nil
	}
	return err
}

// discard removes the tables that were not ingested.
func (b *bulk) discard() {
	for _, path := range b.paths {
		_ = b.store.folder.Fs.Remove(path) // the next open for writing tries again
	}
}

// tableWriter writes rising keys to as many table files as they need.
type tableWriter struct {
	ctx     context.Context
	bulk    *bulk
	file    *sstable.Writer
	written int
	key     []byte
}

const tableSize = 32 << 20

func (w *tableWriter) set(key, value []byte) error {
	if w.file == nil {
		b, s := w.bulk, w.bulk.store
		b.mu.Lock()
		path := s.folder.Fs.PathJoin(s.folder.Join(disk.ScratchFolder), fmt.Sprintf("%d-%d.sst", b.area, len(b.paths)))
		b.paths = append(b.paths, path)
		b.mu.Unlock()
		file, err := s.folder.Fs.Create(path, vfs.WriteCategoryUnspecified)
		if err != nil {
			return err
		}
		options := s.engine.Options.MakeWriterOptions(len(s.engine.Options.Levels)-1, s.engine.Db.TableFormat())
		w.file, w.written = sstable.NewWriter(objstorageprovider.NewFileWritable(file), options), 0
	}
	if err := cmp.Or(w.file.Set(key, value), w.ctx.Err()); err != nil {
		return cmp.Or(context.Cause(w.ctx), err)
	}
	w.written += len(key) + len(value)
	if w.written >= tableSize {
		return w.close()
	}
	return nil
}

// Set is set for a key within the area.
func (w *tableWriter) Set(key, value []byte) error {
	w.key = append(w.key[:areaPrefixLength], key...)
	return w.set(w.key, value)
}

func (w *tableWriter) close() error {
	file := w.file
	if file == nil {
		return nil
	}
	w.file = nil
	return file.Close()
}

// together runs the calls at once and returns the first error.
func together(calls ...func() error) error {
	errs := make([]error, len(calls))
	var wg sync.WaitGroup
	for i, call := range calls {
		wg.Go(func() { errs[i] = call() })
	}
	wg.Wait()
	return cmp.Or(errs...)
}

// inTurns has some workers make the calls from 0 up to n. After an error it starts no more.
func inTurns(workers, n int, call func(i int) error) error {
	var taken atomic.Int64
	work := func() error {
		for {
			i := int(taken.Add(1)) - 1
			if i >= n {
				return nil
			}
			if err := call(i); err != nil {
				taken.Store(int64(n))
				return err
			}
		}
	}
	return together(slices.Repeat([]func() error{work}, workers)...)
}

// FreeSpace returns the bytes that the store's disk has left, or the greatest number if that is not known.
func (s *Store) FreeSpace() int64 {
	usage, err := s.folder.Fs.GetDiskUsage(s.folder.Path)
	if err != nil || !s.onDisk {
		return math.MaxInt64
	}
	return int64(usage.AvailBytes)
}
