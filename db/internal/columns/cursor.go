package columns

import (
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// Cursor reads all rows in order.
type Cursor struct {
	in    pairs.Seeker
	out   OutLists
	from  ID // where the next chunk starts
	ended bool
	chunk Chunk
}

// NewCursor returns a cursor that stands before the first chunk.
func NewCursor(in pairs.Seeker, out OutLists) *Cursor {
	return &Cursor{in: in, out: out, from: FirstOf(0)}
}

// AppendNext appends the rows of the next chunk, and after the last chunk none.
func (c *Cursor) AppendNext(rows []Row) ([]Row, error) {
	if c.ended {
		return rows, nil
	}
	bound, data, err := seek(c.in, c.from)
	if err != nil {
		return rows, err
	}
	chunk := &c.chunk
	if err := chunk.decode(data, c.out); err != nil {
		return rows, err
	}
	if n := len(chunk.Pairs); n > 0 && (chunk.id(0).Compare(c.from) < 0 || chunk.id(n-1).Compare(bound) > 0) {
		return rows, codec.Damaged("a chunk of attributes is out of place")
	}
	c.from = bound.next()
	c.ended = bound == lastID
	return chunk.appendRows(rows), nil
}
