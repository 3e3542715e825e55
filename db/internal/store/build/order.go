package build

import (
	"context"
	"encoding/binary"
	"math"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// A graph does not store the order in which its edges came. But a scan has them in order of pair and time, with a pair's bare
// edges last, and otherwise as they came. So sorting the arrivals in that way tells which of them each stored edge was.

// KeepOrder makes the load note the order of its edges, for [Loader.Order]. It must come before the first.
func (l *Loader) KeepOrder() { l.arrivals = spill.NewBins(draftSpace(l.space), 1) }

// Order returns, once the load has ended, for each edge in the order of a scan, how many were given before it.
func (l *Loader) Order() []uint32 { return l.order }

func (l *Loader) noteArrival(pair uint64, attributes *columns.Attributes) error {
	time := uint64(math.MaxUint64)
	if attributes != nil && !attributes.Bare() {
		time = sortable(attributes.Time)
	}
	var room [8]byte
	return l.arrivals.Add(0, pair, binary.BigEndian.AppendUint64(room[:0], time))
}

// findOrder is given the final id of each vertex, and the bin of each of those.
func (l *Loader) findOrder(ctx context.Context, final []uint32, binOf []uint16) error {
	count := int(binOf[len(binOf)-1]) + 1
	bins := spill.NewBins(draftSpace(l.space), count)
	defer bins.Close()
	var item []byte
	err := eachDraft(ctx, l.arrivals, func(number, pair uint64, time []byte) error {
		if l.losers != nil && l.losers.has(number) { // with keys, every edge is a draft
			return nil
		}
		from, to := final[pairs.Pair(pair).Vertex()], final[pairs.Pair(pair).Neighbor()]
		item = binary.BigEndian.AppendUint32(append(item[:0], time...), uint32(number))
		return bins.Add(int(binOf[from]), uint64(pairs.Make(from, to)), item)
	})
	if err != nil {
		return err
	}
	l.order = make([]uint32, 0, l.record.Edges)
	return bins.Drain(0, count, l.space.Memory/4, func(_ uint64, item []byte) error {
		l.order = append(l.order, binary.BigEndian.Uint32(item[8:]))
		return nil
	})
}
