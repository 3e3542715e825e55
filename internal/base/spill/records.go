package spill

import (
	"bufio"
	"bytes"
	"cmp"
	"container/heap"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// Records is a multiset of byte strings that can be read back in byte order, or in the order in which they came.
type Records struct {
	runs
	space  Space
	sorted bool
	arena  []byte
	held   []record
}

// record locates a byte string in the arena. Its first bytes settle most comparisons.
type record struct {
	prefix     [2]uint64 // the first 16 bytes, big-endian and padded with zeros
	begin, end uint32
}

// NewRecords returns an empty multiset, which Drain sorts only if asked to here.
func NewRecords(space Space, sorted bool) *Records {
	space.Memory = min(space.Memory, 2<<30) // offsets in the arena have 32 bits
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
	var prefix [16]byte
	copy(prefix[:], data)
	r.held = append(r.held, record{
		prefix: [2]uint64{binary.BigEndian.Uint64(prefix[:]), binary.BigEndian.Uint64(prefix[8:])},
		begin:  uint32(len(r.arena)),
		end:    uint32(len(r.arena) + len(data)),
	})
	r.arena = append(r.arena, data...)
	return nil
}

// sortHeld sorts the records in memory, if the bag is a sorted one.
func (r *Records) sortHeld() (err error) {
	if !r.sorted {
		return nil
	}
	held, arena := r.held, r.arena
	r.held, err = cancellable.Run(r.space.context(), len(held), func() []record {
		slices.SortFunc(held, func(a, b record) int {
			if a.prefix != b.prefix {
				return cmp.Or(cmp.Compare(a.prefix[0], b.prefix[0]), cmp.Compare(a.prefix[1], b.prefix[1]))
			}
			return bytes.Compare(arena[a.begin:a.end], arena[b.begin:b.end])
		})
		return held
	})
	return err
}

// visitHeld visits the records in memory and then forgets them.
func (r *Records) visitHeld(visit func([]byte) error) error {
	for _, h := range r.held {
		if err := visit(r.arena[h.begin:h.end]); err != nil {
			return err
		}
	}
	r.arena, r.held = r.arena[:0], r.held[:0]
	return nil
}

// flush writes the records in memory as a run, each after its length as a uvarint.
func (r *Records) flush() error {
	if err := r.sortHeld(); err != nil {
		return err
	}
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
		if err := r.sortHeld(); err != nil {
			return err
		}
		return r.visitHeld(visit)
	}
	if err := r.flush(); err != nil {
		return err
	}
	r.arena, r.held = nil, nil
	return r.merge(visit)
}

// merge visits the records of all runs, in order if the runs are sorted, and otherwise run by run.
func (r *Records) merge(visit func([]byte) error) error {
	var h cursors
	for _, reader := range r.readers() {
		first, err := readRecord(reader, nil)
		if err != nil {
			return fmt.Errorf("scratch file: %w", err)
		}
		h = append(h, cursor{reader, first})
	}
	if r.sorted {
		heap.Init(&h)
	}
	for len(h) > 0 {
		top := &h[0]
		err := visit(top.record)
		if err != nil {
			return err
		}
		top.record, err = readRecord(top.reader, top.record)
		switch {
		case errors.Is(err, io.EOF) && !r.sorted:
			h = h[1:]
		case errors.Is(err, io.EOF):
			heap.Pop(&h)
		case err != nil:
			return fmt.Errorf("scratch file: %w", err)
		case r.sorted:
			heap.Fix(&h, 0)
		}
	}
	return nil
}

// cursor is a run and the first of its records that has not been visited.
type cursor struct {
	reader *bufio.Reader
	record []byte
}

// cursors is a min-heap by record.
type cursors []cursor

func (h cursors) Len() int           { return len(h) }
func (h cursors) Less(i, j int) bool { return bytes.Compare(h[i].record, h[j].record) < 0 }
func (h cursors) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *cursors) Push(c any)        { *h = append(*h, c.(cursor)) }

// Pop returns nil, since merge has no use for a finished run.
func (h *cursors) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
