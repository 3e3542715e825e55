package store

import (
	"context"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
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
func (s *section) write(ctx context.Context, b *bulk, keys *layers.KeySorter, memory int64) (err error) {
	s.pairs, err = layers.WritePart(ctx, b, keys, s.last, func(w *layers.PartWriter) error { return s.drain(memory, w) })
	return err
}

// drain writes the edges in order.
func (s *section) drain(memory int64, w *layers.PartWriter) error {
	var drafts draftReader
	var row columns.Row
	var highest int64
	err := s.bins.Drain(s.begin, s.end, memory, func(key uint64, draft []byte) error {
		if len(draft) == 0 {
			bare := layers.Bare(pairs.Pair(key))
			return w.Add(&bare, nil)
		}
		previous := row.ID
		row.Pair = pairs.Pair(key)
		properties := drafts.read(&row, draft)
		row.Serial = loadedSerial(&row.ID, &previous)
		highest = max(highest, row.Serial)
		return w.Add(&row, properties)
	})
	s.serials = highest
	return err
}

// loadedSerial returns the serial of an edge of a load, given the edge before it. Those of the edges that
// have the same pair and time rise by two.
func loadedSerial(id, previous *columns.ID) int64 {
	if previous.Serial > 0 && previous.Pair == id.Pair && previous.Time == id.Time {
		return previous.Serial + 2
	}
	return firstSerial(id.Pair)
}
