package planner

import (
	"context"
	"encoding/binary"
	"errors"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/nameorder"
	"github.com/lcdb-go/lcdb/internal/spill"
)

const defaultSortMemory = 512 << 20

// listSorted lists by length, then by names, then by the times of the edges. Under a limit it takes
// the short lengths first, so that it need not find the far more numerous long cycles only to drop them.
func (r *Run) listSorted(ctx context.Context, produce producer, visit func(index.Cycle) bool) error {
	r.note("sort by length and names")
	longest := min(r.search.MaxLength, int(r.view.IDs))
	for from := r.search.MinLength; from <= longest; {
		to := longest
		if r.query.Limit > 0 {
			to = min(longest, from+from/8)
		}
		if err := r.sortOnce(ctx, produce, from, to, visit); errors.Is(err, errEnough) {
			return nil
		} else if err != nil {
			return err
		}
		from = to + 1
	}
	return nil
}

var errEnough = errors.New("no more cycles are wanted")

func (r *Run) sortOnce(ctx context.Context, produce producer, shortest, longest int, visit func(index.Cycle) bool) error {
	space := spill.Space{Memory: defaultSortMemory, Context: ctx}
	if r.query.Memory > 0 {
		space.Memory = r.query.Memory / 2 // the graph needs some too
	}
	records := spill.NewRecords(space, true)
	defer records.Close()

	var own index.Cycle
	var record []byte
	var failure error
	err := produce(shortest, longest, func(c index.Cycle) bool {
		own.Links = append(own.Links[:0], c.Links...)
		if len(own.Links) > 0 {
			own.Vertices = appendTails(own.Vertices[:0], r.arrangeLinks(own.Links))
		} else {
			own.Vertices = r.Naming.Arrange(append(own.Vertices[:0], c.Vertices...))
		}
		record = r.appendRecord(record[:0], own)
		failure = records.Add(record)
		return failure == nil
	})
	err = errors.Join(err, failure, r.view.Err())
	if err != nil {
		return err
	}
	return records.Drain(func(record []byte) error {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		r.readRecord(record, &own)
		if !visit(own) {
			return errEnough
		}
		return nil
	})
}

// appendRecord writes a cycle's length, a key for each name, each link's time and serial, and the ids.
func (r *Run) appendRecord(dst []byte, c index.Cycle) []byte {
	dst = binary.BigEndian.AppendUint32(dst, uint32(len(c.Vertices)))
	for _, v := range c.Vertices {
		if ranks := r.Naming.Ranks; ranks != nil {
			dst = binary.BigEndian.AppendUint32(dst, ranks[v])
		} else {
			dst = nameorder.AppendKey(dst, r.Naming.Names.Name(v))
		}
	}
	for _, l := range c.Links {
		dst = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(dst, uint64(l.Time)^1<<63), uint64(l.Serial)^1<<63)
	}
	for _, v := range c.Vertices {
		dst = binary.BigEndian.AppendUint32(dst, v)
	}
	return dst
}

func (r *Run) readRecord(record []byte, c *index.Cycle) {
	n := int(binary.BigEndian.Uint32(record))
	ids := len(record) - 4*n
	c.Vertices, c.Links = c.Vertices[:0], c.Links[:0]
	for i := range n {
		c.Vertices = append(c.Vertices, binary.BigEndian.Uint32(record[ids+4*i:]))
	}
	for i := 0; i < n && r.byChoice; i++ {
		stamp := record[ids-16*(n-i):]
		c.Links = append(c.Links, cycles.Link{
			From: c.Vertices[i], To: c.Vertices[(i+1)%n],
			Time: int64(binary.BigEndian.Uint64(stamp) ^ 1<<63), Serial: int64(binary.BigEndian.Uint64(stamp[8:]) ^ 1<<63),
		})
	}
}
