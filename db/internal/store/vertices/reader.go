// Package vertices keeps a graph's vertices: the name of each id, the id of each name, their ranks in name order,
// and their properties. A [Reader] reads them, a [Writer] changes them, and [Create] writes them all at once.
package vertices

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
)

// Storage is the keys of a graph's area. Get and Scan are safe for concurrent use.
type Storage interface {
	// Get returns a key's value, or nil.
	Get(key []byte) ([]byte, error)
	// Scan visits in order the keys that have a prefix, from the first on, until there is an error.
	Scan(prefix, first []byte, visit func(key, value []byte) error) error
	Set(key, value []byte) error
	Delete(key []byte) error
}

// Cache is what the readers of one area keep for each other. The name of an id never changes, so it never goes stale.
type Cache struct {
	ranks atomic.Pointer[[]uint32]
	mu    sync.Mutex
	names []atomic.Pointer[namePage]
}

// namePages returns the shared slots for n pages, which are full and committed.
func (c *Cache) namePages(n int) []atomic.Pointer[namePage] {
	c.mu.Lock()
	defer c.mu.Unlock()
	if n > len(c.names) {
		grown := make([]atomic.Pointer[namePage], n+n/8)
		for i := range c.names {
			grown[i].Store(c.names[i].Load())
		}
		c.names = grown
	}
	return c.names[:n]
}

// Reader reads the vertices of a graph at one moment. Unless it is a writer's, it is safe for concurrent use.
type Reader struct {
	record    *catalog.Record
	committed uint32 // ids
	storage   Storage
	cache     *Cache
	fail      func(error)
	values    valuePages
	writer    *Writer // nil for a snapshot
}

// NewReader returns a reader of what a record describes. fail is told of the errors of methods that return none.
func NewReader(r *catalog.Record, s Storage, c *Cache, fail func(error)) *Reader {
	return &Reader{record: r, committed: r.IDs, storage: s, cache: c, fail: fail}
}

// ForgetCache makes the reader go by the storage alone.
func (r *Reader) ForgetCache() { r.cache = &Cache{} }

// errEnough ends a scan early.
var errEnough = errors.New("enough")

func (r *Reader) scan(prefix, first []byte, visit func(key, value []byte) error) error {
	if err := r.storage.Scan(prefix, first, visit); !errors.Is(err, errEnough) {
		return err
	}
	return nil
}

func idKey(dst []byte, name string) []byte { return append(append(dst[:0], keyspace.IDs), name...) }

// ID returns the id of a vertex.
func (r *Reader) ID(name string) (id uint32, found bool, err error) {
	if err := r.writer.flushIDs(); err != nil {
		return 0, false, err
	}
	value, err := r.storage.Get(idKey(nil, name))
	if value == nil || err != nil {
		return 0, false, err
	}
	id, err = r.decodeID(value)
	return id, err == nil, err
}

func (r *Reader) decodeID(value []byte) (uint32, error) {
	id, n := binary.Uvarint(value)
	if n <= 0 || n != len(value) || id >= uint64(r.record.IDs) {
		return 0, codec.Damaged("a name has an impossible id")
	}
	return uint32(id), nil
}

// ScanVertices visits the vertices whose names start with prefix, in byte order, until visit
// returns false.
func (r *Reader) ScanVertices(prefix string, visit func(name string, id uint32) bool) error {
	if err := r.writer.flushIDs(); err != nil {
		return err
	}
	start := idKey(nil, prefix)
	return r.scan(start, start, func(key, value []byte) error {
		id, err := r.decodeID(value)
		if err == nil && !visit(string(key[1:]), id) {
			return errEnough
		}
		return err
	})
}

// Names returns the way from ids to names.
func (r *Reader) Names() *Names {
	pages := (int(r.record.IDs) + namesPerPage - 1) / namesPerPage
	full := r.cache.namePages(int(r.committed) / namesPerPage)
	return &Names{reader: r, full: full, rest: make([]atomic.Pointer[namePage], pages-len(full))}
}

// ScanNames visits the name of each id, without keeping the pages.
func (r *Reader) ScanNames(ctx context.Context, visit func(name string, id uint32)) error {
	if err := r.writer.flushNames(); err != nil {
		return err
	}
	var id uint32
	err := r.scan(namePrefix, namePrefix, func(_, value []byte) error {
		page, err := decodeNamePage(value)
		if err != nil {
			return err
		}
		for _, name := range page.names {
			visit(name, id)
			id++
		}
		return context.Cause(ctx)
	})
	if err == nil && id != r.record.IDs {
		return codec.Damaged("the pages hold %d names, and should hold %d", id, r.record.IDs)
	}
	return err
}

// CheckNames holds the names, their ids and their ranks against each other. It returns which ids belong to a vertex, or nil if that cannot be told.
func (r *Reader) CheckNames(ctx context.Context) (live []bool, err error) {
	names := r.Names()
	ranks, err := names.Ranks()
	if err != nil {
		return nil, err
	}
	inOrder := slices.Repeat([]uint32{catalog.MaxVertices}, len(ranks))
	for id, rank := range ranks {
		inOrder[rank] = uint32(id)
	}
	for i, id := range inOrder {
		if id == catalog.MaxVertices || (i > 0 && nameorder.Compare(names.Name(inOrder[i-1]), names.Name(id)) > 0) {
			return nil, codec.Damaged("the stored order of the names is wrong")
		}
	}
	live = make([]bool, r.record.IDs)
	var vertices int64
	var fault error
	err = r.ScanVertices("", func(name string, id uint32) bool {
		live[id], vertices = true, vertices+1
		if names.Name(id) != name {
			fault = codec.Damaged("the name %.40q has the id of %.40q", name, names.Name(id))
		}
		return fault == nil && ctx.Err() == nil
	})
	err = cmp.Or(err, fault)
	if err != nil {
		return nil, err
	}
	if vertices != r.record.Vertices {
		return nil, codec.Damaged("%d names have ids, and there should be %d", vertices, r.record.Vertices)
	}
	return live, nil
}
