package planner

import (
	"context"
	"encoding/binary"
	"errors"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/nameorder"
	"github.com/lcdb-go/lcdb/internal/spill"
)

const defaultSortMemory = 512 << 20

// listSorted lists by length, then by names. Under a limit it searches the short lengths first, so
// that it need not find the far more numerous long cycles only to drop them.
func (r *Run) listSorted(ctx context.Context, source cycles.Source, visit cycles.Visitor) error {
	r.note("sort by length and names")
	search, longest := r.search, min(r.search.MaxLength, max(1, source.Vertices()))
	for search.MinLength = max(1, search.MinLength); search.MinLength <= longest; search.MinLength = search.MaxLength + 1 {
		if search.MaxLength = longest; r.query.Limit > 0 {
			search.MaxLength = min(longest, search.MinLength+search.MinLength/8)
		}
		if err := r.sortOnce(ctx, source, search, visit); errors.Is(err, errEnough) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

var errEnough = errors.New("no more cycles are wanted")

// sortOnce sorts records that hold a cycle's length, a key for each name, and its ids.
func (r *Run) sortOnce(ctx context.Context, source cycles.Source, search cycles.Search, visit cycles.Visitor) error {
	space := spill.Space{Memory: r.query.Memory}
	if space.Memory == 0 {
		space.Memory = defaultSortMemory
	}
	records := spill.NewRecords(space, true)
	defer records.Close()

	var cycle []uint32
	var record []byte
	var failure error
	err := cycles.List(ctx, source, search, func(b *cycles.Block) bool {
		for i := range b.Len() {
			cycle = r.Naming.Arrange(b.AppendCycle(cycle[:0], i))
			record = r.Naming.appendSortKey(binary.BigEndian.AppendUint32(record[:0], uint32(len(cycle))), cycle)
			for _, id := range cycle {
				record = binary.BigEndian.AppendUint32(record, id)
			}
			if failure = records.Add(record); failure != nil {
				return false
			}
		}
		return true
	})
	if err = errors.Join(err, failure, r.view.Err()); err != nil {
		return err
	}
	var block cycles.Block
	return records.Drain(func(record []byte) error {
		cycle = cycle[:0]
		for at := len(record) - 4*int(binary.BigEndian.Uint32(record)); at < len(record); at += 4 {
			cycle = append(cycle, binary.BigEndian.Uint32(record[at:]))
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if block.Set(cycle); !visit(&block) {
			return errEnough
		}
		return nil
	})
}

func (n *Naming) appendSortKey(dst []byte, cycle []uint32) []byte {
	for _, v := range cycle {
		if n.Ranks != nil {
			dst = binary.BigEndian.AppendUint32(dst, n.Ranks[v])
		} else {
			dst = nameorder.AppendKey(dst, n.Names.Name(v))
		}
	}
	return dst
}
