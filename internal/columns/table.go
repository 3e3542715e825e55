package columns

import (
	"slices"
	"sort"

	"github.com/lcdb-go/lcdb/internal/pairs"
)

// Table finds rows and changes them. It keeps the chunks that it has read, and holds changes back
// until Flush. It is for one goroutine at a time.
type Table struct {
	store pairs.Store
	out   OutLists

	held    []*heldChunk // in order
	recent  *heldChunk
	weight  int // of held
	changed []*heldChunk
	// pending holds the rows that Add has taken, and with the serial 0 the pairs that Part has.
	pending []Row
	spare   [][]Row // memory for the rows of chunks
	encoder *encoder
}

// heldChunk is a chunk in memory: as it was stored, or while a change waits to be written, as rows.
type heldChunk struct {
	// The ids from low to high are known to belong in the chunk, and high is its key.
	low, high ID
	stored    *Chunk
	rows      []Row
	changed   bool
}

// A chunk weighs 1 as it is stored and more as rows. mostWeight bounds a table at some 30 MiB.
const rowsWeight, mostWeight = 2, 8192

// Attach gives the table, whose zero value is empty, the store to work on. The out-lists must be
// those from before any change that is made through it. A table that has been flushed may be attached
// again to a store with the same contents, and then still holds its chunks.
func (t *Table) Attach(store pairs.Store, out OutLists) { t.store, t.out = store, out }

func (h *heldChunk) covers(id ID) bool {
	return h != nil && h.low.Compare(id) <= 0 && id.Compare(h.high) <= 0
}

func (h *heldChunk) len() int {
	if h.stored != nil {
		return len(h.stored.Pairs)
	}
	return len(h.rows)
}

func (h *heldChunk) row(i int) Row {
	if h.stored != nil {
		return h.stored.Row(i)
	}
	return h.rows[i]
}

// search returns the first row whose id is the given one or above.
func (h *heldChunk) search(id ID) int {
	c := h.stored
	if c == nil {
		return sort.Search(len(h.rows), func(i int) bool { return h.rows[i].Compare(id) >= 0 })
	}
	return sort.Search(len(c.Pairs), func(i int) bool {
		if c.Pairs[i] != id.Pair {
			return c.Pairs[i] > id.Pair
		}
		return c.id(i).Compare(id) >= 0
	})
}

// position returns the first held chunk whose key is the id or above.
func (t *Table) position(id ID) int {
	return sort.Search(len(t.held), func(i int) bool { return t.held[i].high.Compare(id) >= 0 })
}

// chunk returns the chunk in which an id belongs, valid until the next call.
func (t *Table) chunk(id ID) (h *heldChunk, err error) {
	if t.recent.covers(id) {
		return t.recent, nil
	}
	if t.weight >= mostWeight {
		if err := t.writeChanged(); err != nil {
			return nil, err
		}
		t.held, t.weight = nil, 0
	}
	t.recent, err = t.fetch(id)
	return t.recent, err
}

func (t *Table) fetch(id ID) (*heldChunk, error) {
	at := t.position(id)
	if at < len(t.held) && t.held[at].covers(id) {
		return t.held[at], nil
	}
	bound, data, err := seek(t.store, id)
	if err != nil {
		return nil, err
	}
	// The held chunk reaches lower than was known. If a split made it, its key is not stored yet.
	if at < len(t.held) && t.held[at].high.Compare(bound) <= 0 {
		t.held[at].low = id
		return t.held[at], nil
	}
	h := &heldChunk{low: id, high: bound, stored: &Chunk{}}
	if err := h.stored.decode(data, t.out); err != nil {
		return nil, err
	}
	if h.len() > 0 && h.stored.id(0).Compare(id) < 0 {
		h.low = h.stored.id(0)
	}
	t.held = slices.Insert(t.held, at, h)
	t.weight++
	return h, nil
}

// locate returns the chunk of an id, and the first of its rows that is not below the id.
func (t *Table) locate(id ID) (h *heldChunk, at int, err error) {
	if err := t.settle(); err != nil {
		return nil, 0, err
	}
	h, err = t.chunk(id)
	if err != nil {
		return nil, 0, err
	}
	return h, h.search(id), nil
}

// Find returns the row that has an id.
func (t *Table) Find(id ID) (r Row, found bool, err error) {
	h, at, err := t.locate(id)
	if err != nil || at == h.len() {
		return Row{}, false, err
	}
	r = h.row(at)
	return r, r.ID == id, nil
}

// Visit hands over the rows of a pair in order. visit must not use the table.
func (t *Table) Visit(p pairs.Pair, visit func(Row)) error {
	for from := firstOf(p); ; {
		h, at, err := t.locate(from)
		if err != nil {
			return err
		}
		for ; at < h.len(); at++ {
			r := h.row(at)
			if r.Pair != p {
				return nil
			}
			visit(r)
		}
		if h.high.Pair != p {
			return nil
		}
		from = h.high.next()
	}
}
