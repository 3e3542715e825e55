package closing

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// Row is an edge with the cycles that it closes.
type Row struct {
	Number        uint32
	From, To, Key string
	Time          int64
	// ByLength ends with the last length that has a cycle. Its sum fits.
	ByLength []uint64
}

// rowSorter sorts edges and their counts by row. An item's number is twice the row's, and for the edge one more, so that it
// follows its counts.
type rowSorter struct {
	bins   *spill.Bins
	count  int    // of the bins
	width  uint32 // of a bin's rows
	memory int64
	data   []byte
}

func newRowSorter(space spill.Space, edges int64, numbers []uint32) *rowSorter {
	s := &rowSorter{count: binsFor(edges), memory: space.Memory}
	last := uint32(edges)
	if len(numbers) > 0 {
		last = slices.Max(numbers)
	}
	s.bins, s.width = spill.NewBins(space, s.count), last/uint32(s.count)+1
	return s
}

func (s *rowSorter) addEdge(row uint32, l *cycles.Link, key string) error {
	s.data = binary.LittleEndian.AppendUint64(s.data[:0], uint64(l.From)<<32|uint64(l.To))
	s.data = append(binary.LittleEndian.AppendUint64(s.data, uint64(l.Time)), key...)
	return s.bins.Add(int(row/s.width), 2*uint64(row)+1, s.data)
}

func (s *rowSorter) addCounts(row uint32, byLength []uint64) error {
	s.data = s.data[:0]
	for _, n := range byLength {
		s.data = binary.AppendUvarint(s.data, n)
	}
	return s.bins.Add(int(row/s.width), 2*uint64(row), s.data)
}

// each visits the rows in order, once.
func (s *rowSorter) each(ctx context.Context, view *store.View, visit func(*Row) error) error {
	names, err := view.Names().All()
	if err != nil {
		return err
	}
	var row Row
	return s.bins.Drain(0, s.count, s.memory, func(number uint64, data []byte) error {
		if number%2 == 0 {
			for row.ByLength = make([]uint64, 0, len(data)); len(data) > 0; {
				n, size := binary.Uvarint(data)
				row.ByLength, data = append(row.ByLength, n), data[size:]
			}
			return nil
		}
		ends := binary.LittleEndian.Uint64(data)
		row.Number, row.From, row.To = uint32(number/2), names[ends>>32], names[uint32(ends)]
		row.Time, row.Key = int64(binary.LittleEndian.Uint64(data[8:])), string(data[16:])
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		err := visit(&row)
		row.ByLength = nil
		return err
	})
}
