package store

import (
	"cmp"
	"context"

	"github.com/lcdb-go/lcdb/internal/columns"
	"github.com/lcdb-go/lcdb/internal/pairs"
	"github.com/lcdb-go/lcdb/internal/spill"
)

// A section has table files of its own, which must be worth their making.
const leastBinsPerSection, mostSections = 16, 8

// section is a range of a load's bins that one goroutine sorts and writes. A page and a chunk end
// with it, so the cuts depend on the graph alone, and never on the number of cores.
type section struct {
	bins       *spill.Bins
	begin, end int
	last       bool

	// What it held, once it is written: the number of pairs, and the highest serial.
	pairs, serials int64
}

// cutSections shares out count bins evenly. The number of sections is a power of two, as that of
// cores tends to be.
func cutSections(bins *spill.Bins, count int) []section {
	n := 1
	for n < mostSections && 2*n*leastBinsPerSection <= count {
		n *= 2
	}
	sections := make([]section, n)
	for i := range sections {
		sections[i] = section{bins: bins, begin: i * count / n, end: (i + 1) * count / n, last: i == n-1}
	}
	return sections
}

// write writes the section's out-lists, chunks and properties, and sorts within the given memory.
func (s *section) write(ctx context.Context, b *bulk, memory int64) error {
	return b.write(ctx, func(w *tableWriter) error {
		out := pairs.NewWriter(outTable.pairs(MaxVertices), w)
		err := b.writeRows(ctx, func(rows *rowWriter) error {
			if err := s.drain(memory, out, rows); err != nil {
				return err
			}
			if s.last {
				return out.Close()
			}
			return cmp.Or(out.ClosePart(), rows.chunks.ClosePart())
		})
		s.pairs = out.Distinct
		return err
	})
}

// drain writes the edges in order, and gives out serials. Those of the edges that have the same pair
// and time are 1, 3, 5 and so on, or 2, 4, 6 if the tail's id is the higher. So they take about one
// bit, and differ from those of the reverse pair.
func (s *section) drain(memory int64, out *pairs.Writer, rows *rowWriter) error {
	var drafts draftReader
	var row columns.Row
	var highest int64
	err := s.bins.Drain(s.begin, s.end, memory, func(key uint64, draft []byte) error {
		if err := out.Add([]uint64{key}); err != nil {
			return err
		}
		p := pairs.Pair(key)
		if len(draft) == 0 {
			rows.chunks.Pass(p)
			return nil
		}
		samePair, previousTime := row.Serial > 0 && row.Pair == p, row.Time
		row.Pair = p
		properties := drafts.read(&row, draft)
		if samePair && previousTime == row.Time {
			row.Serial += 2
		} else {
			row.Serial = 1 + int64((uint64(p.Neighbor())-uint64(p.Vertex()))>>63)
		}
		highest = max(highest, row.Serial)
		return rows.add(&row, properties)
	})
	s.serials = highest
	return err
}
