package pairs

import "github.com/lcdb-go/lcdb/internal/base/codec"

// Seeker finds the first key at or after the given one that has the same first byte. If there is
// none it returns a nil key. The result is valid until the next call.
type Seeker interface {
	Seek(key []byte) (found, value []byte, err error)
}

// Page is a decoded page.
type Page struct {
	entries []Entry
	// The pairs from low to high are known to belong in the page, and high is its key.
	low, high Pair
	changed   bool
}

func (p *Page) covers(x Pair) bool { return p != nil && p.low <= x && x <= p.high }

func (p *Page) find(x Pair) (at int, found bool) {
	low, high := 0, len(p.entries)
	for low < high {
		if middle := (low + high) / 2; p.entries[middle].Pair < x {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low, low < len(p.entries) && p.entries[low].Pair == x
}

// seek returns the key and the bytes of the page in which a pair belongs.
func (t Table) seek(in Seeker, x Pair) (bound Pair, data []byte, err error) {
	key, data, err := in.Seek(t.key(x))
	if err != nil {
		return 0, nil, err
	}
	if key == nil {
		return 0, nil, codec.Damaged("the last page of a table is missing")
	}
	bound, err = Bound(key)
	return bound, data, err
}

// roomToAdd lets a page take some more entries without being copied.
const roomToAdd = 8

// decode sets the page to the one that seek has found for x. After a fault it covers nothing.
func (p *Page) decode(x, bound Pair, data []byte, limit uint32) (err error) {
	p.low, p.high = 1, 0
	if p.entries == nil {
		p.entries = make([]Entry, 0, min(len(data), perPage)+roomToAdd) // an entry takes a byte or more
	}
	p.entries, err = Decode(p.entries[:0], data, limit)
	if err != nil {
		return err
	}
	p.low, p.high = x, bound
	if len(p.entries) > 0 {
		p.low = min(x, p.entries[0].Pair)
	}
	return nil
}

// Pager finds the page in which a pair belongs. The page is valid until the next call.
type Pager interface {
	Page(x Pair) (*Page, error)
}

// Reader is the [Pager] of a table that does not change. It keeps the last page, which neighbors
// often share.
type Reader struct {
	table Table
	in    Seeker
	last  *Page
}

// NewReader returns a reader, which has read nothing yet.
func NewReader(table Table, in Seeker) *Reader { return &Reader{table: table, in: in} }

// Page implements [Pager].
func (r *Reader) Page(x Pair) (*Page, error) {
	if r.last.covers(x) {
		return r.last, nil
	}
	bound, data, err := r.table.seek(r.in, x)
	if err != nil {
		return nil, err
	}
	if r.last == nil {
		r.last = &Page{}
	}
	return r.last, r.last.decode(x, bound, data, r.table.Limit)
}

// Visit hands over the entries from first to last, a page's worth at a time, until visit returns
// false. last must be below [Last].
func Visit(pages Pager, first, last Pair, visit func([]Entry) bool) error {
	for {
		p, err := pages.Page(first)
		if err != nil {
			return err
		}
		begin, _ := p.find(first)
		end, _ := p.find(last + 1)
		high := p.high // visit may use the pager
		if (begin < end && !visit(p.entries[begin:end])) || high >= last {
			return nil
		}
		first = high + 1
	}
}
