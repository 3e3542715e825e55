package columns

import (
	"github.com/lcdb-go/lcdb/internal/codec"
	"github.com/lcdb-go/lcdb/internal/pairs"
)

// Cursor reads all chunks in order.
type Cursor struct {
	in    pairs.Seeker
	out   OutLists
	from  ID // where the next chunk starts
	ended bool
}

// NewCursor returns a cursor that stands before the first chunk.
func NewCursor(in pairs.Seeker, out OutLists) *Cursor {
	return &Cursor{in: in, out: out, from: firstOf(0)}
}

// Next reads the next chunk, which shares no memory with the cursor. After the last it has no rows.
func (c *Cursor) Next(into *Chunk) error {
	if c.ended {
		return into.decode(nil, c.out)
	}
	bound, data, err := seek(c.in, c.from)
	if err != nil {
		return err
	}
	if err := into.decode(data, c.out); err != nil {
		return err
	}
	if n := len(into.Pairs); n > 0 && (into.id(0).Compare(c.from) < 0 || into.id(n-1).Compare(bound) > 0) {
		return codec.Damaged("a chunk of attributes is out of place")
	}
	c.from = bound.next()
	c.ended = bound == lastID
	return nil
}
