package store

import (
	"cmp"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
)

// Keys is the keys of one area, without the area's prefix. It is the storage of an index or of a
// run. It is for one goroutine, and must be closed before its view.
type Keys struct {
	reader pebble.Reader
	txn    *Txn   // if they can be written
	buf    []byte // starts with the prefix
	tables []openTable
}

// openTable is an iterator over the keys that have one first byte.
type openTable struct {
	first    byte
	iterator *pebble.Iterator
}

func (v *View) keys(a Area) *Keys { return &Keys{reader: v.reader, txn: v.txn, buf: a.prefix()} }

// runDisk is where package layers reads runs.
type runDisk struct {
	reader pebble.Reader
	store  *Store
}

func (d runDisk) Open(area uint32) layers.Keys {
	return &Keys{reader: d.reader, buf: Area(area).prefix()}
}

func (d runDisk) Size(area uint32, first, last []byte) int64 {
	size, _ := d.store.engine.Db.EstimateDiskUsage(append(Area(area).prefix(), first...), append(Area(area).prefix(), last...)) // zero if unknown
	return int64(size)
}

func (k *Keys) prefixed(key []byte) []byte {
	k.buf = append(k.buf[:areaPrefixLength], key...)
	return k.buf
}

// Get returns a key's value, or nil.
func (k *Keys) Get(key []byte) ([]byte, error) { return disk.Get(k.reader, k.prefixed(key)) }

// Seek returns the first entry at or after a key that has the same first byte, or a nil key. The
// result is valid until the next call.
func (k *Keys) Seek(key []byte) (found, value []byte, err error) {
	it, err := k.iterator(key[0])
	if err != nil {
		return nil, nil, err
	}
	if !it.SeekGE(k.prefixed(key)) {
		return nil, nil, disk.Classify(it.Error())
	}
	value, err = it.ValueAndErr()
	return it.Key()[areaPrefixLength:], value, disk.Classify(err)
}

func (k *Keys) iterator(first byte) (*pebble.Iterator, error) {
	for _, t := range k.tables {
		if t.first == first {
			return t.iterator, nil
		}
	}
	it, err := newIterator(k.reader, k.prefixed([]byte{first}))
	if err == nil {
		k.tables = append(k.tables, openTable{first, it})
	}
	return it, err
}

// Set writes a key in the view's transaction.
func (k *Keys) Set(key, value []byte) error {
	t := k.txn
	t.dirty = true
	return cmp.Or(t.batch.Set(k.prefixed(key), value, nil), t.checkSize(), k.Close())
}

// Delete deletes a key in the view's transaction.
func (k *Keys) Delete(key []byte) error {
	t := k.txn
	t.dirty = true
	return cmp.Or(t.batch.Delete(k.prefixed(key), nil), k.Close())
}

// Close frees the iterators, which would not see later writes. The keys may be used again.
func (k *Keys) Close() (err error) {
	for _, t := range k.tables {
		err = cmp.Or(err, disk.Classify(t.iterator.Close()))
	}
	k.tables = k.tables[:0]
	return err
}

func newIterator(r pebble.Reader, prefix []byte) (*pebble.Iterator, error) {
	it, err := r.NewIter(&pebble.IterOptions{LowerBound: prefix, UpperBound: disk.After(prefix)})
	return it, disk.Classify(err)
}
