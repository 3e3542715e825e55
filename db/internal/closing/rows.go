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
	out := rowBatch{names: names, visit: visit}
	var byLength []uint64
	err = s.bins.Drain(0, s.count, s.memory, func(number uint64, data []byte) error {
		if number%2 == 0 {
			for byLength = make([]uint64, 0, len(data)); len(data) > 0; {
				n, size := binary.Uvarint(data)
				byLength, data = append(byLength, n), data[size:]
			}
			return nil
		}
		row := &out.rows[out.count]
		row.Number, row.Time, row.Key, row.ByLength = uint32(number/2), int64(binary.LittleEndian.Uint64(data[8:])), string(data[16:]), byLength
		out.ends[out.count], byLength = binary.LittleEndian.Uint64(data), nil
		if out.count++; out.count < len(out.rows) {
			return nil
		}
		return out.handOn(ctx)
	})
	if err != nil {
		return err
	}
	return out.handOn(ctx)
}

// rowBatch holds rows until their names are looked up. Those lie scattered, and only reads that come together overlap.
type rowBatch struct {
	names []string
	visit func(*Row) error
	rows  [rowsAtOnce]Row
	ends  [rowsAtOnce]uint64
	count int
	// fetched takes a byte of each name, which brings that into the cache.
	fetched byte
}

const rowsAtOnce = 128

func (b *rowBatch) handOn(ctx context.Context) error {
	rows := b.rows[:b.count]
	b.count = 0
	for i := range rows {
		rows[i].From, rows[i].To = b.names[b.ends[i]>>32], b.names[uint32(b.ends[i])]
	}
	for i := range rows {
		if from, to := rows[i].From, rows[i].To; from != "" && to != "" {
			b.fetched += from[0] + to[0]
		}
	}
	err := context.Cause(ctx)
	for i := 0; i < len(rows) && err == nil; i++ {
		err = b.visit(&rows[i])
	}
	return err
}
