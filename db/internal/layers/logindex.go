package layers

import (
	"math/bits"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// lookup is a way to find changes.
type lookup int

const (
	byTail lookup = iota
	byHead
	byEnds
	byEndsAndTime
	byID
	byKey // of an added edge; the hash stands in the place of the pair
	lookups
)

func (by lookup) key(id columns.ID) columns.ID {
	switch by {
	case byTail:
		return columns.ID{Pair: pairs.Pair(id.Pair.Vertex())}
	case byHead:
		return columns.ID{Pair: pairs.Pair(id.Pair.Neighbor())}
	case byEnds:
		return columns.ID{Pair: id.Pair}
	case byEndsAndTime:
		return columns.ID{Pair: id.Pair, Time: id.Time}
	}
	return id
}

func (by lookup) keyOf(c *Change) columns.ID {
	if by == byKey {
		return columns.ID{Pair: pairs.Pair(xxhash.Sum64(columns.KeyOf(c.Properties)))}
	}
	return by.key(c.ID)
}

func hashOf(key columns.ID) uint32 {
	const odd = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(uint64(key.Pair)+(uint64(key.Time)+uint64(key.Serial)*odd)*odd, odd)
	return uint32((high ^ low) * odd >> 32)
}

// logIndex has a hash table for each way to find changes. One is extended only when it is searched, so a writer
// that never looks pays nothing.
type logIndex struct {
	mu     sync.Mutex
	tables [lookups]chains
}

// chains links the changes of each bucket, from the last to the first. A link is a position plus one, or zero for none.
type chains struct {
	last    []int32 // by bucket; a power of two long
	entries []chained
}

type chained struct {
	hash     uint32
	previous int32
}

func (c *chains) bucket(hash uint32) *int32 { return &c.last[hash&uint32(len(c.last)-1)] }

// extend enters the changes that are new.
func (c *chains) extend(by lookup, changes []Change) {
	linked := len(c.entries)
	for i := linked; i < len(changes); i++ {
		c.entries = append(c.entries, chained{hash: hashOf(by.keyOf(&changes[i]))})
	}
	if len(c.entries) > len(c.last) {
		c.last, linked = make([]int32, 2<<bits.Len(uint(len(c.entries)))), 0
	}
	for i := linked; i < len(c.entries); i++ {
		last := c.bucket(c.entries[i].hash)
		c.entries[i].previous, *last = *last, int32(i+1)
	}
}

// visitMatches visits the changes that have the same key as an id, from the last to the first, until told to stop.
func (l *Log) visitMatches(by lookup, id columns.ID, visit func(*Change) (more bool)) {
	if len(l.Changes) == 0 {
		return
	}
	l.index.mu.Lock()
	defer l.index.mu.Unlock()
	table, key := &l.index.tables[by], by.key(id)
	table.extend(by, l.Changes)
	hash := hashOf(key)
	for at := *table.bucket(hash); at > 0; at = table.entries[at-1].previous {
		if int(at) > len(l.Changes) || table.entries[at-1].hash != hash {
			continue
		}
		if c := &l.Changes[at-1]; by.keyOf(c) == key && !visit(c) {
			return
		}
	}
}

// latest returns the last of the changes with the same key as an id that is wanted.
func (l *Log) latest(by lookup, id columns.ID, wanted func(*Change) bool) (last Change, found bool) {
	l.visitMatches(by, id, func(c *Change) bool {
		if found = wanted(c); found {
			last = *c
		}
		return !found
	})
	return last, found
}

// find returns the change that added an edge, or that removed it.
func (l *Log) find(side Side, id columns.ID) (Change, bool) {
	return l.latest(byID, id, func(c *Change) bool { return c.Side == side })
}

// TakeBack shortens the log to its first n changes.
func (l *Log) TakeBack(n int) {
	l.index.mu.Lock()
	defer l.index.mu.Unlock()
	for by := range lookups {
		table := &l.index.tables[by]
		for i := len(table.entries) - 1; i >= n; i-- {
			*table.bucket(table.entries[i].hash) = table.entries[i].previous
			table.entries = table.entries[:i]
		}
	}
	l.Changes = l.Changes[:n]
}
