package parquetfile

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// cursor takes bytes and varints off the front of its data. After an error it returns zeros.
type cursor struct {
	data []byte
	err  error
}

func (c *cursor) fail(err error) {
	if c.err == nil {
		c.err = err
	}
	c.data = nil
}

func (c *cursor) take(n uint64) []byte {
	if n > uint64(len(c.data)) {
		c.fail(io.ErrUnexpectedEOF)
		return nil
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

func (c *cursor) byte() byte {
	if taken := c.take(1); taken != nil {
		return taken[0]
	}
	return 0
}

func (c *cursor) varint() uint64 {
	x, n := binary.Uvarint(c.data)
	if n <= 0 {
		c.fail(io.ErrUnexpectedEOF)
		return 0
	}
	c.data = c.data[n:]
	return x
}

// The types of Thrift's compact protocol, in which Parquet writes its footer and its page headers.
const (
	thriftStop = iota
	thriftTrue
	thriftFalse
	thriftInt8
	thriftInt16
	thriftInt32
	thriftInt64
	thriftDouble
	thriftBinary
	thriftList
	thriftSet
	thriftMap // which Parquet does not use
	thriftStruct
)

// measureThrift walks over the struct at the start of data, without allocating. It returns the
// struct's length and about the memory that its lists take when decoded. A string or a list that
// claims more than is there gives [io.ErrUnexpectedEOF].
func measureThrift(data []byte) (length int, memory int64, err error) {
	w := thriftWalker{cursor: cursor{data: data}}
	w.skip(thriftStruct, 0)
	return len(data) - len(w.data), w.memory, w.err
}

type thriftWalker struct {
	cursor
	memory int64
}

func (w *thriftWalker) skip(kind byte, depth int) {
	if depth > scan.MaxDepth {
		w.fail(errors.New("its structures are nested too deep"))
		return
	}
	switch kind {
	case thriftTrue, thriftFalse, thriftInt8:
		w.take(1)
	case thriftInt16, thriftInt32, thriftInt64:
		w.varint()
	case thriftDouble:
		w.take(8)
	case thriftBinary:
		w.take(w.varint())
	case thriftList, thriftSet:
		w.skipList(depth)
	case thriftStruct:
		w.skipFields(depth)
	default:
		w.fail(errors.New("a value has an unknown type"))
	}
}

func (w *thriftWalker) skipFields(depth int) {
	for head := w.byte(); head != thriftStop; head = w.byte() {
		if head>>4 == 0 {
			w.varint() // the field's id
		}
		if kind := head & 15; kind != thriftTrue && kind != thriftFalse { // these are their own values
			w.skip(kind, depth+1)
		}
	}
}

func (w *thriftWalker) skipList(depth int) {
	head := w.byte()
	items, kind := uint64(head>>4), head&15
	if items == 15 {
		items = w.varint()
	}
	itemSize := int64(16)
	if kind == thriftStruct {
		itemSize = 512 // about that of a column chunk, the largest
	}
	for ; items > 0 && w.err == nil; items-- {
		w.skip(kind, depth+1)
		w.memory += itemSize
	}
}
