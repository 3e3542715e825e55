package store

import (
	"cmp"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
)

// Storage is the keys of one area, without the area's prefix: those of an index, a run, or a graph's vertices. It is
// for one goroutine, but for Get and Scan. After a Seek it must be closed before its view.
type Storage struct {
	reader pebble.Reader
	txn    *Txn // if they can be written
	area   keyspace.Area
	buf    []byte // nil, or starts with the prefix
	tables []openTable
}

// openTable is an iterator over the keys that have one first byte.
type openTable struct {
	first    byte
	iterator *pebble.Iterator
}

func (v *View) storage(a keyspace.Area) *Storage {
	return &Storage{reader: v.reader, txn: v.txn, area: a}
}

// runDisk is where package layers reads runs.
type runDisk struct {
	reader pebble.Reader
	files  *disk.Database
}

func (d runDisk) Open(area uint32) layers.Storage {
	return &Storage{reader: d.reader, area: keyspace.Area(area)}
}

func (d runDisk) Size(area uint32, first, last []byte) int64 {
	return d.files.Size(keyspace.Area(area), first, last)
}

func (s *Storage) prefixed(key []byte) []byte {
	if s.buf == nil {
		s.buf = s.area.Key(nil)
	}
	s.buf = append(s.buf[:keyspace.PrefixLength], key...)
	return s.buf
}

// Get returns a key's value, or nil.
func (s *Storage) Get(key []byte) ([]byte, error) { return disk.Get(s.reader, s.area.Key(key)) }

// Scan visits in order the keys that have a prefix, from the first on.
func (s *Storage) Scan(prefix, first []byte, visit func(key, value []byte) error) error {
	return disk.Scan(s.reader, s.area.Key(first), disk.After(s.area.Key(prefix)), func(key, value []byte) error {
		return visit(key[keyspace.PrefixLength:], value)
	})
}

// Seek returns the first entry at or after a key that has the same first byte, or a nil key. The
// result is valid until the next call.
func (s *Storage) Seek(key []byte) (found, value []byte, err error) {
	it, err := s.iterator(key[0])
	if err != nil {
		return nil, nil, err
	}
	if !it.SeekGE(s.prefixed(key)) {
		return nil, nil, disk.Classify(it.Error())
	}
	value, err = it.ValueAndErr()
	return it.Key()[keyspace.PrefixLength:], value, disk.Classify(err)
}

func (s *Storage) iterator(first byte) (*pebble.Iterator, error) {
	for _, t := range s.tables {
		if t.first == first {
			return t.iterator, nil
		}
	}
	prefix := s.area.Key([]byte{first})
	it, err := s.reader.NewIter(&pebble.IterOptions{LowerBound: prefix, UpperBound: disk.After(prefix)})
	if err == nil {
		s.tables = append(s.tables, openTable{first, it})
	}
	return it, disk.Classify(err)
}

// Set writes a key in the view's transaction.
func (s *Storage) Set(key, value []byte) error {
	t := s.txn
	t.dirty = true
	return cmp.Or(t.batch.Set(s.prefixed(key), value, nil), t.checkSize(), s.Close())
}

// Delete deletes a key in the view's transaction.
func (s *Storage) Delete(key []byte) error {
	t := s.txn
	t.dirty = true
	return cmp.Or(t.batch.Delete(s.prefixed(key), nil), t.checkSize(), s.Close())
}

// Close frees the iterators, which would not see later writes. The keys may be used again.
func (s *Storage) Close() (err error) {
	for _, t := range s.tables {
		err = cmp.Or(err, disk.Classify(t.iterator.Close()))
	}
	s.tables = s.tables[:0]
	return err
}
