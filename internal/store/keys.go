// Package store keeps graphs in Pebble. It is the only package that knows keys and byte layouts,
// which docs/format.md sets out in full.
package store

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// Errors that callers tell apart. Package db exports and documents them.
var (
	ErrNoDatabase  = errors.New("no database")
	ErrNotDatabase = errors.New("not an lcdb database")
	ErrNewerFormat = errors.New("database format is too new")
	ErrInUse       = errors.New("database is in use")
	ErrDamaged     = errors.New("database is damaged")
	ErrReadOnly    = errors.New("database is open read-only")
	ErrClosed      = errors.New("database is closed")
	ErrNoGraph     = errors.New("no such graph")
	ErrGraphExists = errors.New("graph exists already")
)

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}

// The first byte of a key.
const (
	catalogSpace = 'c' // a graph's name: its Record
	dataSpace    = 'd' // an area, a table, and the table's own key
	commitsKey   = 's' // the number of commits so far
)

// Area names the key range of one graph or one index. A rebuilt one gets a new area, and takes
// effect when a [Record] points at it.
type Area uint32

// table is the byte that follows the area in a key.
type table byte

const (
	detailTable table = 'e' // tail, head, time, serial: an edge's other attributes
	inTable     table = 'i' // greatest head and tail: a page of pairs
	nameTable   table = 'n' // page number: the names of consecutive ids
	outTable    table = 'o' // greatest tail and head: a page of pairs
	idTable     table = 'v' // name: id

	blockTable   table = 'b' // block number: cycles of an index
	countTable   table = 'k' // vertex: how many of them contain it
	postingTable table = 'p' // greatest vertex and block number: a page of pairs
)

// tablePrefixLength is the length of the part of a key that Area.key makes.
const tablePrefixLength = 6

func (a Area) prefix() []byte {
	return binary.BigEndian.AppendUint32(append(make([]byte, 0, 32), dataSpace), uint32(a))
}

func (a Area) key(t table) []byte { return append(a.prefix(), byte(t)) }

func (a Area) key32(t table, x uint32) []byte { return binary.BigEndian.AppendUint32(a.key(t), x) }

func (a Area) key64(t table, x uint64) []byte { return binary.BigEndian.AppendUint64(a.key(t), x) }

func catalogKey(name string) []byte { return append([]byte{catalogSpace}, name...) }

// after returns the least key that is greater than every key with the given prefix.
func after(prefix []byte) []byte {
	end := append([]byte(nil), prefix...)
	for end[len(end)-1] == 0xff {
		end = end[:len(end)-1]
	}
	end[len(end)-1]++
	return end
}

// bytesReader decodes varints. After a fault it yields zeros and bad is set.
type bytesReader struct {
	data []byte
	bad  bool
}

func (r *bytesReader) uvarint() uint64 {
	if len(r.data) > 0 && r.data[0] < 0x80 {
		x := r.data[0]
		r.data = r.data[1:]
		return uint64(x)
	}
	x, n := binary.Uvarint(r.data)
	if n <= 0 {
		r.data, r.bad = nil, true
		return 0
	}
	r.data = r.data[n:]
	return x
}

// length reads a count of things that each take at least one of the remaining bytes.
func (r *bytesReader) length() int {
	n := r.uvarint()
	if n > uint64(len(r.data)) {
		r.data, r.bad = nil, true
		return 0
	}
	return int(n)
}
