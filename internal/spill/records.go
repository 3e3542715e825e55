package spill

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

// Records is a bag of byte strings that can be read back in byte order, or in any order.
type Records struct {
	runs
	space  Space
	sorted bool
	arena  []byte
	held   []record
}

// record locates a byte string in the arena. Its first bytes settle most comparisons.
type record struct {
	head       [2]uint64
	begin, end uint32
}

// NewRecords returns an empty bag, which Drain sorts only if asked to here.
func NewRecords(space Space, sorted bool) *Records {
	space.Memory = min(space.Memory, 2<<30)
	return &Records{space: space, sorted: sorted}
}

// Add copies a record in.
func (r *Records) Add(data []byte) error {
	const recordSize, growthRoom = 24, 2
	if len(r.held) > 0 && growthRoom*int64(len(r.arena)+len(data)+recordSize*len(r.held)) > r.space.Memory {
		if err := r.flush(); err != nil {
			return err
		}
	}
	var head [16]byte
	copy(head[:], data)
	r.held = append(r.held, record{
		[2]uint64{binary.BigEndian.Uint64(head[:]), binary.BigEndian.Uint64(head[8:])},
		uint32(len(r.arena)), uint32(len(r.arena) + len(data)),
	})
	r.arena = append(r.arena, data...)
	return nil
}

func (r *Records) visitHeld(visit func([]byte) error) error {
	if r.sorted {
		slices.SortFunc(r.held, func(a, b record) int {
			if a.head != b.head {
				return cmp.Or(cmp.Compare(a.head[0], b.head[0]), cmp.Compare(a.head[1], b.head[1]))
			}
			return bytes.Compare(r.arena[a.begin:a.end], r.arena[b.begin:b.end])
		})
	}
	for _, h := range r.held {
		if err := visit(r.arena[h.begin:h.end]); err != nil {
			return err
		}
	}
	r.arena, r.held = r.arena[:0], r.held[:0]
	return nil
}

func (r *Records) flush() error {
	return r.write(r.space.Dir, func(w *bufio.Writer) {
		_ = r.visitHeld(func(data []byte) error { // w keeps the error
			_, _ = w.Write(binary.AppendUvarint(w.AvailableBuffer(), uint64(len(data))))
			_, err := w.Write(data)
			return err
		})
	})
}

func readRecord(r *bufio.Reader, buf []byte) ([]byte, error) {
	size, err := binary.ReadUvarint(r)
	if err != nil {
		return nil, err
	}
	buf = slices.Grow(buf[:0], int(size))[:size]
	_, err = io.ReadFull(r, buf)
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return buf, err
}

// Drain visits each record once. A record is valid only during the call.
func (r *Records) Drain(visit func(data []byte) error) error {
	defer func() { r.arena, r.held = nil, nil }()
	if r.file == nil {
		return r.visitHeld(visit)
	}
	if err := r.flush(); err != nil {
		return err
	}
	r.arena, r.held = nil, nil
	return merge(r.readers(), readRecord, func(a, b []byte) bool { return r.sorted && bytes.Compare(a, b) < 0 }, visit)
}
