package pairs

import (
	"cmp"
	"slices"

	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// Store is an ordered key-value store whose reads see its writes.
type Store interface {
	Seeker
	Setter
	Delete(key []byte) error
}

// Editor is the [Pager] of a table that is being changed. It holds changed pages back until Flush.
type Editor struct {
	table Table
	store Store
	pages []*Page // in order
	buf   []byte
}

// NewEditor returns an editor of a table that exists.
func NewEditor(table Table, store Store) *Editor { return &Editor{table: table, store: store} }

// mostPagesHeld bounds an editor's memory at some 30 MiB.
const mostPagesHeld = 4096

// position returns the first held page whose key is x or above.
func (e *Editor) position(x Pair) int {
	at, _ := slices.BinarySearchFunc(e.pages, x, func(p *Page, x Pair) int { return cmp.Compare(p.high, x) })
	return at
}

// Page implements [Pager].
func (e *Editor) Page(x Pair) (*Page, error) {
	if len(e.pages) >= mostPagesHeld {
		if err := e.Flush(); err != nil {
			return nil, err
		}
	}
	at := e.position(x)
	if at < len(e.pages) && e.pages[at].covers(x) {
		return e.pages[at], nil
	}
	bound, data, err := e.table.seek(e.store, x)
	if err != nil {
		return nil, err
	}
	if at < len(e.pages) && e.pages[at].high == bound { // a held page reaches lower than was known
		e.pages[at].low = x
		return e.pages[at], nil
	}
	p := &Page{}
	if err := p.decode(x, bound, data, e.table.Limit); err != nil {
		return nil, err
	}
	e.pages = slices.Insert(e.pages, at, p)
	return p, nil
}

// Add changes how often a pair occurs, and returns the new count.
func (e *Editor) Add(x Pair, by int64) (count int64, err error) {
	p, err := e.Page(x)
	if err != nil {
		return 0, err
	}
	at, found := p.find(x)
	if !found {
		p.entries = slices.Insert(p.entries, at, Entry{Pair: x})
	}
	p.entries[at].Count += by
	p.changed = true
	count = p.entries[at].Count
	switch {
	case count < 0:
		return 0, codec.Damaged("a table lacks a pair that another has")
	case count == 0:
		p.entries = slices.Delete(p.entries, at, at+1)
	case len(p.entries) >= 2*perPage:
		err = e.split(p)
	}
	return count, err
}

// split halves a page. Both halves are written at once, so that a seek finds the right one.
func (e *Editor) split(upper *Page) error {
	lower := &Page{entries: slices.Clone(upper.entries[:perPage]), low: upper.low, high: upper.entries[perPage-1].Pair}
	upper.entries = slices.Delete(upper.entries, 0, perPage)
	upper.low = lower.high + 1
	e.pages = slices.Insert(e.pages, e.position(lower.high), lower)
	return cmp.Or(e.write(lower), e.write(upper))
}

func (e *Editor) write(p *Page) error {
	p.changed = false
	key := e.table.key(p.high)
	if len(p.entries) == 0 && p.high != Last {
		return e.store.Delete(key)
	}
	e.buf = encode(e.buf[:0], p.entries)
	return e.store.Set(key, e.buf)
}

// Flush writes the changed pages, and forgets all.
func (e *Editor) Flush() (err error) {
	for _, p := range e.pages {
		if p.changed {
			err = cmp.Or(err, e.write(p))
		}
	}
	e.pages = nil
	return err
}
