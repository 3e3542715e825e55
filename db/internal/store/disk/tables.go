package disk

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/objstorage/objstorageprovider"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// Tables writes a new area as sorted table files, which Pebble then takes over whole. It must be discarded.
type Tables struct {
	Area keyspace.Area

	database *Database
	mu       sync.Mutex
	paths    []string
}

// NewArea begins the area of a graph or an index.
func (d *Database) NewArea() (*Tables, error) { return d.newTables(d.lastArea.Add(1)) }

// NewRun begins the area of a run.
func (d *Database) NewRun() (*Tables, error) { return d.newTables(d.lastRun.Add(1)) }

func (d *Database) newTables(area uint32) (*Tables, error) {
	t := &Tables{database: d, Area: keyspace.Area(area)}
	if d.IsDisplaced() {
		return t, d.Err()
	}
	return t, d.folder.Fs.MkdirAll(d.folder.join(scratchFolder), 0o755)
}

// Write calls fill to set keys within the area, in rising order. Calls whose keys do not interleave may run at once.
func (t *Tables) Write(ctx context.Context, fill func(pairs.Setter) error) error {
	w := t.NewWriter(ctx)
	return cmp.Or(fill(w), w.Close())
}

// NewWriter is [Tables.Write] for a caller who closes the writer.
func (t *Tables) NewWriter(ctx context.Context) *TableWriter {
	return &TableWriter{ctx: ctx, tables: t, key: t.Area.Key(nil)}
}

// Ingest hands the tables to Pebble, in one step with those of other areas. They stay unreachable until a commit
// points at their area.
func (t *Tables) Ingest(others ...*Tables) error {
	for _, other := range others {
		t.paths, other.paths = append(t.paths, other.paths...), nil
	}
	if len(t.paths) == 0 {
		return nil
	}
	err := t.database.unlessDead(func() error { return t.database.Db.Ingest(context.Background(), t.paths) })
	if err == nil {
		t.paths = nil
	}
	return err
}

// Discard removes the tables that were not ingested.
func (t *Tables) Discard() {
	for _, path := range t.paths {
		_ = t.database.folder.Fs.Remove(path) // the next open for writing tries again
	}
}

// TableWriter writes rising keys to as many table files as they need.
type TableWriter struct {
	ctx     context.Context
	tables  *Tables
	file    *sstable.Writer
	written int
	key     []byte
}

const tableSize = 32 << 20

// Set writes a key within the area.
func (w *TableWriter) Set(key, value []byte) error {
	w.key = append(w.key[:keyspace.PrefixLength], key...)
	return w.setFull(w.key, value)
}

func (w *TableWriter) setFull(key, value []byte) error {
	if w.file == nil {
		t, d := w.tables, w.tables.database
		t.mu.Lock()
		path := d.folder.Fs.PathJoin(d.folder.join(scratchFolder), fmt.Sprintf("%d-%d.sst", t.Area, len(t.paths)))
		t.paths = append(t.paths, path)
		t.mu.Unlock()
		file, err := d.folder.Fs.Create(path, vfs.WriteCategoryUnspecified)
		if err != nil {
			return err
		}
		options := d.options.MakeWriterOptions(len(d.options.Levels)-1, d.Db.TableFormat())
		w.file, w.written = sstable.NewWriter(objstorageprovider.NewFileWritable(file), options), 0
	}
	if err := cmp.Or(w.file.Set(key, value), w.ctx.Err()); err != nil {
		return cmp.Or(context.Cause(w.ctx), err)
	}
	w.written += len(key) + len(value)
	if w.written >= tableSize {
		return w.Close()
	}
	return nil
}

// Close ends the present file.
func (w *TableWriter) Close() error {
	file := w.file
	if file == nil {
		return nil
	}
	w.file = nil
	return file.Close()
}

// reclaim frees the space of every area that has no owner: those that were replaced, and those of
// builds that never finished. It cuts them out at once, so no snapshot may be open.
func (d *Database) reclaim(owned []keyspace.Area) error {
	owned = append(slices.Clone(owned), 0, keyspace.FirstRun-1, keyspace.FirstRun, math.MaxUint32)
	slices.Sort(owned)
	d.lastArea.Store(max(d.lastArea.Load(), uint32(owned[slices.Index(owned, keyspace.FirstRun)-2])))
	d.lastRun.Store(max(d.lastRun.Load(), uint32(owned[len(owned)-2])))
	for i := 1; i < len(owned); i++ {
		gap := pebble.KeyRange{Start: (owned[i-1] + 1).Key(nil), End: owned[i].Key(nil)}
		if owned[i-1]+1 >= owned[i] {
			continue
		}
		// A small estimate may be only a block that the gap lies within.
		size, err := d.Db.EstimateDiskUsage(gap.Start, gap.End)
		used := size > 32<<10
		if err == nil && !used {
			err = Scan(d.Db, gap.Start, gap.End, func(_, _ []byte) error {
				used = true
				return ErrStop
			})
		}
		if err == nil && used {
			err = d.Db.Excise(context.Background(), gap)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Free cuts out an area. That frees its files at once, but ignores snapshots.
func (d *Database) Free(a keyspace.Area) error {
	return d.unlessDead(func() error {
		return d.Db.Excise(context.Background(), pebble.KeyRange{Start: a.Key(nil), End: (a + 1).Key(nil)})
	})
}

// Size estimates the bytes that the keys of an area take, from first to last. It is zero if that is not known.
func (d *Database) Size(a keyspace.Area, first, last []byte) int64 {
	size, _ := d.Db.EstimateDiskUsage(a.Key(first), a.Key(last))
	return int64(size)
}

// Scratch returns room for sorting, on the database's own disk.
func (d *Database) Scratch(memory int64) spill.Space {
	if !d.folder.isReal() {
		return spill.Space{Memory: memory}
	}
	return spill.Space{Memory: memory, Dir: d.folder.join(scratchFolder)}
}

// FreeSpace returns the bytes that the disk has left, or the greatest number if that is not known.
func (f Folder) FreeSpace() int64 {
	usage, err := f.Fs.GetDiskUsage(f.Path)
	if err != nil || !f.isReal() {
		return math.MaxInt64
	}
	return int64(usage.AvailBytes)
}
