// Package index stores the cycles of a query, so that later queries can read them in place of a
// search. Package db uses it for every index; a program needs it only to keep indexes in storage
// of its own.
//
// It knows no graph. Cycles reach it from a [Search], on numbered vertices, and it keeps them in
// three tables of an ordered key-value [Storage]:
//
//	b, block number            up to 128 cycles
//	p, vertex, block number    a page of postings: which blocks have which vertex
//	k, vertex                  how many cycles of each length have the vertex
//
// The cycles through some vertices lie in the blocks that all their postings name. A removed cycle
// leaves its slot empty and a new one goes after all others, so a [Place] never moves.
//
// An index may have a [Log], which remembers the cycles that came and went.
package index

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

var (
	// ErrTooLarge means that an index would take more room than it was given.
	ErrTooLarge = errors.New("the index would be too large")
	// ErrDamaged means that the stored bytes are not what was written.
	ErrDamaged = codec.ErrDamaged
)

// Index describes stored cycles. Its owner keeps it beside the storage, and commits both together.
type Index struct {
	// Definition holds the lengths and the rules of the cycles, as [Define] returns them.
	Definition query.Query
	// Blocks is how many block numbers have been given out.
	Blocks uint32
	Counts Counts
}

// Defining is the kinds of rule that can be part of a definition.
const Defining = query.KindLength | query.KindEdge | query.KindPath | query.KindMerge | query.KindShape

// Define returns the part of a query that defines an index of its cycles. It refuses, by name, a
// rule that an index cannot keep.
func Define(q query.Query) (query.Query, error) {
	if err := q.Validate(); err != nil {
		return query.Query{}, err
	}
	others := q.Only(^(Defining | query.KindWork))
	for rule := range others.Given() {
		return query.Query{}, message.New("%w: an index is for lengths and rules on edges, and takes no %v", query.ErrInvalid, message.Rule(rule.Field))
	}
	return q.Only(Defining), nil
}

// Covers reports whether the index holds every cycle of a query under the same rules. The caller
// still has to pick those with the lengths and the vertices that the query asks for.
func (x *Index) Covers(q *query.Query) bool { return x.Definition.Covers(q) }

// Cycle is a cycle as an index holds it. Its memory belongs to whoever hands it over.
type Cycle struct {
	Vertices []uint32
	// Links is empty unless the index is per-edge and not distinct. Link i leaves vertex i. Of a link, an index
	// keeps only the ends, the time and the serial.
	Links []cycles.Link
}

func holdsLinks(definition *query.Query) bool { return definition.IsPerEdge() && !definition.Distinct }

// Search hands cycles to visit, on the calling goroutine, until that returns false.
type Search func(visit func(Cycle) bool) error

// each runs the search for a visitor that can fail.
func (search Search) each(visit func(Cycle) error) error {
	var failure error
	err := search(func(c Cycle) bool {
		failure = visit(c)
		return failure == nil
	})
	if failure != nil {
		return failure
	}
	return err
}

// Reader reads the keys of one index. What it returns is valid until its next call.
type Reader interface {
	// Get returns a key's value, or nil.
	Get(key []byte) ([]byte, error)
	// Seek returns the first entry at or after a key that has the same first byte, or a nil key.
	Seek(key []byte) (found, value []byte, err error)
}

// Writer stores a copy of a key and its value.
type Writer interface {
	Set(key, value []byte) error
}

// Storage holds the keys of one index. Its reads see its writes.
type Storage interface {
	Reader
	Writer
	Delete(key []byte) error
}

// The first byte of a key.
const (
	blockTable   = 'b'
	countTable   = 'k'
	postingTable = 'p'
	logTable     = 'j' // in the storage of a log
)

// numberLimit bounds the numbers of vertices and of blocks.
const numberLimit = math.MaxInt32 - 2

var postings = pairs.Table{Prefix: postingTable, Limit: numberLimit}

func numberedKey(table byte, number uint32) []byte {
	return binary.BigEndian.AppendUint32(append(make([]byte, 0, 5), table), number)
}

// seekNumber returns the first entry of a table from a number on. Its value is nil if there is none.
func seekNumber(in Reader, table byte, from uint32) (number uint32, value []byte, err error) {
	key, value, err := in.Seek(numberedKey(table, from))
	if key == nil || err != nil {
		return 0, nil, err
	}
	if len(key) != 5 || len(value) == 0 {
		return 0, nil, codec.Damaged("an index has a wrong key or an empty value")
	}
	return binary.BigEndian.Uint32(key[1:]), value, nil
}
