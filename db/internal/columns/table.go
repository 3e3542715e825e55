package columns

import (
	"slices"
	"sort"

	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// Table finds rows. It keeps the chunks that it has read, and is for one goroutine at a time.
type Table struct {
	in     pairs.Seeker
	out    OutLists
	held   []*heldChunk // in order
	recent *heldChunk
}

// heldChunk is a chunk in memory. The ids from low to high are known to belong in it, and high is its key.
type heldChunk struct {
	Chunk
	low, high ID
}

// mostHeld bounds a table at some 15 MiB.
const mostHeld = 4096

// NewTable returns a table that has read nothing yet.
func NewTable(in pairs.Seeker, out OutLists) *Table { return &Table{in: in, out: out} }

func (h *heldChunk) covers(id ID) bool {
	return h != nil && h.low.Compare(id) <= 0 && id.Compare(h.high) <= 0
}

// search returns the first row whose id is the given one or above.
func (c *Chunk) search(id ID) int {
	return sort.Search(len(c.Pairs), func(i int) bool {
		if c.Pairs[i] != id.Pair {
			return c.Pairs[i] > id.Pair
		}
		return c.id(i).Compare(id) >= 0
	})
}

// chunk returns the chunk in which an id belongs.
func (t *Table) chunk(id ID) (h *heldChunk, err error) {
	if !t.recent.covers(id) {
		t.recent, err = t.fetch(id)
	}
	return t.recent, err
}

func (t *Table) fetch(id ID) (*heldChunk, error) {
	if len(t.held) >= mostHeld {
		t.held = nil
	}
	at := sort.Search(len(t.held), func(i int) bool { return t.held[i].high.Compare(id) >= 0 })
	if at < len(t.held) && t.held[at].covers(id) {
		return t.held[at], nil
	}
	bound, data, err := seek(t.in, id)
	if err != nil {
		return nil, err
	}
	if at < len(t.held) && t.held[at].high == bound { // a held chunk reaches lower than was known
		t.held[at].low = id
		return t.held[at], nil
	}
	h := &heldChunk{low: id, high: bound}
	if err := h.decode(data, t.out); err != nil {
		return nil, err
	}
	if len(h.Pairs) > 0 && h.id(0).Compare(id) < 0 {
		h.low = h.id(0)
	}
	t.held = slices.Insert(t.held, at, h)
	return h, nil
}

// Find returns the row that has an id.
func (t *Table) Find(id ID) (r Row, found bool, err error) {
	h, err := t.chunk(id)
	if err != nil {
		return Row{}, false, err
	}
	at := h.search(id)
	if at == len(h.Pairs) {
		return Row{}, false, nil
	}
	r = h.row(at)
	return r, r.ID == id, nil
}

// AppendRows appends the rows from one id up to another, both included, in order.
func (t *Table) AppendRows(rows []Row, first, last ID) ([]Row, error) {
	for from := first; ; {
		h, err := t.chunk(from)
		if err != nil {
			return rows, err
		}
		for at := h.search(from); at < len(h.Pairs); at++ {
			row := h.row(at)
			if row.Compare(last) > 0 {
				return rows, nil
			}
			rows = append(rows, row)
		}
		if h.high.Compare(last) >= 0 {
			return rows, nil
		}
		from = h.high.next()
	}
}
