package store

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// FreeSpace returns the bytes that are left on the database's disk.
func (t *Txn) FreeSpace() int64 { return t.store.FreeSpace() }

// IndexKeys returns the storage of an index. Only that of a transaction can be written.
func (v *View) IndexKeys(x *IndexRecord) *Storage { return v.storage(x.Area) }

// LogKeys returns the storage of an index's log.
func (v *View) LogKeys(x *IndexRecord) *Storage { return v.storage(x.Log.Area) }

// IndexSize estimates the bytes that an index and its log take on disk.
func (v *View) IndexSize(x *IndexRecord) (size int64) {
	for _, area := range x.Areas() {
		size += v.diskSize(area)
	}
	return size
}

// NewArea is the storage of an index or a log that is being built. It takes keys in rising order, and must
// be closed.
type NewArea struct {
	*disk.TableWriter
	tables *disk.Tables
	txn    *Txn
}

// NewArea returns storage in a fresh area.
func (t *Txn) NewArea(ctx context.Context) (*NewArea, error) {
	b, err := t.store.disk.NewArea()
	if err != nil {
		return nil, err
	}
	return &NewArea{b.NewWriter(ctx), b, t}, nil
}

// Space returns room for sorting, on the database's own disk.
func (n *NewArea) Space(memory int64) spill.Space {
	return n.txn.store.disk.Scratch(orDefault(memory))
}

func (n *NewArea) finish() error {
	if err := n.TableWriter.Close(); err != nil {
		return err
	}
	return n.tables.Ingest()
}

// KeepLog gives the finished log to an index that the transaction has built.
func (n *NewArea) KeepLog(x *IndexRecord, log catalog.LogRecord) error {
	log.Area = n.tables.Area
	x.Log = log
	return n.finish()
}

// KeepIndex enters the finished index in the graph's record, in place of any that has its name.
func (n *NewArea) KeepIndex(name string, x *index.Index) error {
	if err := n.finish(); err != nil {
		return err
	}
	t := n.txn
	if old := t.Index(name); old != nil {
		t.DropIndex(old)
	}
	t.dirty = true
	t.AddIndex(name, n.tables.Area, x)
	return nil
}

// Close removes what has been written, unless it was kept.
func (n *NewArea) Close() {
	_ = n.TableWriter.Close() // the files are of no more use
	n.tables.Discard()
}

// DropIndex takes an index, with its log, out of the graph's record.
func (t *Txn) DropIndex(x *IndexRecord) {
	area := x.Area
	t.dirty = true
	t.obsolete = append(t.obsolete, x.Areas()...)
	t.Indexes = slices.DeleteFunc(t.Indexes, func(other IndexRecord) bool { return other.Area == area })
}
