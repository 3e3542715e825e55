// Package keyspace lays out a database's keys, as docs/format.md sets them out.
package keyspace

import "encoding/binary"

// The first byte of a key.
const (
	Records = 'c' // a graph's name: its record
	Data    = 'd' // an area, a table, and the table's own key
	LogEnds = 'g' // a graph's and an index's name: the last number of a log that has gone
	Commits = 's' // the number of commits so far
	Unused  = 't' // never has a key
	// Runs lie beyond all keys that commits write, so that Pebble's compactions never rewrite them.
	Runs = 'u' // an area, a table, and the table's own key
)

// Record returns the key of a graph's record.
func Record(name string) []byte { return append([]byte{Records}, name...) }

// LogEnd returns the key that says where the dropped log of an index has ended.
func LogEnd(graph, index string) []byte {
	return append(binary.AppendUvarint([]byte{LogEnds}, uint64(len(graph))), graph+index...)
}

// Area names the key range of one graph's vertices and log, of one run, or of one index. A new one takes
// effect when a record points at it.
type Area uint32

// FirstRun is below the areas of runs, and above all others.
const FirstRun Area = 1 << 31

// PrefixLength is the length of [Area.Key] for an empty key.
const PrefixLength = 5

// Key returns the full form of a key within the area. With nil it is the prefix of them all.
func (a Area) Key(within []byte) []byte {
	space := byte(Data)
	if a >= FirstRun {
		space = Runs
	}
	return append(binary.BigEndian.AppendUint32(append(make([]byte, 0, 48), space), uint32(a)), within...)
}

// The first byte of a key within a graph's area, which is its table. Runs and indexes have tables of their own.
const (
	Log    = 'l' // number: the changes of one commit
	Names  = 'n' // page number: the names of consecutive ids
	IDs    = 'v' // name: id
	Values = 'w' // property, page number: that property of consecutive ids
)

// Numbered returns the key, within its area, of a page or a record of a table.
func Numbered(table byte, number uint32) []byte {
	return binary.BigEndian.AppendUint32(append(make([]byte, 0, 5), table), number)
}
