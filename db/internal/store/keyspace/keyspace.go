// Package store keeps graphs in Pebble. It is the only package that knows Pebble: it has the keys,
// commits, snapshots and loading, and gives package index its storage. docs/format.md sets out
// every key and value.
package store

import (
	"encoding/binary"
	"errors"

	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// Errors that callers tell apart. Package db exports and documents them.
var (
	ErrNoDatabase     = errors.New("no database")
	ErrNotDatabase    = disk.ErrNotDatabase
	ErrNewerFormat    = codec.ErrNewerFormat
	ErrInUse          = disk.ErrInUse
	ErrDamaged        = codec.ErrDamaged
	ErrUnknownOutcome = disk.ErrUnknownOutcome
	ErrUntidy         = errors.New("every change is stored, but the database could not be tidied")
	ErrReadOnly       = errors.New("database is open read-only")
	ErrClosed         = errors.New("database is closed")
	ErrNoGraph        = errors.New("no such graph")
	ErrGraphExists    = errors.New("graph exists already")
)

// The first byte of a key.
const (
	catalogSpace = 'c' // a graph's name: its Record
	dataSpace    = 'd' // an area, a table, and the table's own key
	commitsKey   = 's' // the number of commits so far
	unusedSpace  = 't' // never has a key
	// Runs lie beyond all keys that commits write, so that Pebble's compactions never rewrite them.
	runSpace = 'u' // an area, a table, and the table's own key
)

// Area names the key range of one graph's vertices and log, of one run, or of one index. A new one takes
// effect when a [Record] points at it.
type Area uint32

// The areas above firstRunArea are those of runs.
const firstRunArea Area = 1 << 31

// table is the byte that follows the area in a graph's key. Runs and indexes have tables of their own.
type table byte

const (
	logTable   table = 'l' // number: the changes of one commit
	nameTable  table = 'n' // page number: the names of consecutive ids
	idTable    table = 'v' // name: id
	valueTable table = 'w' // property, page number: that property of consecutive ids
)

// The lengths of the parts of a key that Area.prefix and Area.key make.
const areaPrefixLength, tablePrefixLength = 5, 6

func (a Area) prefix() []byte {
	space := byte(dataSpace)
	if a >= firstRunArea {
		space = runSpace
	}
	return binary.BigEndian.AppendUint32(append(make([]byte, 0, 48), space), uint32(a))
}

func (a Area) key(t table) []byte { return append(a.prefix(), byte(t)) }

func (a Area) namePageKey(page uint32) []byte {
	return binary.BigEndian.AppendUint32(a.key(nameTable), page)
}

func (a Area) logKey(number uint32) []byte {
	return binary.BigEndian.AppendUint32(a.key(logTable), number)
}

func catalogKey(name string) []byte { return append([]byte{catalogSpace}, name...) }
