package pairs

import "github.com/lcdb-go/lcdb/internal/base/codec"

// Cursor reads all of a table in order.
type Cursor struct {
	table Table
	in    Seeker
	from  Pair // where the next page starts
	ended bool
	page  []Entry
}

// NewCursor returns a cursor that stands before the first page.
func NewCursor(table Table, in Seeker) *Cursor { return &Cursor{table: table, in: in} }

// Next returns the next entries, which the caller may change until the next call. After the last it returns none.
func (c *Cursor) Next() ([]Entry, error) {
	for !c.ended {
		bound, data, err := c.table.seek(c.in, c.from)
		if err == nil {
			c.page, err = Decode(c.page[:0], data, c.table.Limit)
		}
		if err != nil {
			return nil, err
		}
		n := len(c.page)
		if n > 0 && (c.page[0].Pair < c.from || c.page[n-1].Pair > bound) {
			return nil, codec.Damaged("a page of pairs is out of place")
		}
		c.from, c.ended = bound+1, bound == Last
		if n > 0 {
			return c.page, nil
		}
	}
	return nil, nil
}
