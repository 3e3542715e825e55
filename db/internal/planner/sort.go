package planner

import (
	"context"
	"encoding/binary"
	"errors"
	"math"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/spill"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
	"github.com/lcdb-go/lcdb/query"
)

const defaultSortMemory = 512 << 20

// listSorted lists by the measure, then by length, then by names, then by the times of the edges. Under a
// limit on an order by length it takes a few lengths at a time, so that it need not find the far more
// numerous cycles of the others only to drop them.
func (r *Run) listSorted(ctx context.Context, produce producer, visit func(index.Cycle) bool) error {
	r.note("sort by length and names")
	if r.wantsShortestPath() {
		return withoutEnough(r.listShortestPath(ctx, produce, visit))
	}
	shortest, longest := r.search.MinLength, min(r.search.MaxLength, int(r.view.IDs))
	for shortest <= longest {
		from, to := shortest, longest
		switch {
		case r.query.Limit == 0 || r.goal != nil:
			shortest = longest + 1
		case r.query.Highest == query.Length:
			from = max(shortest, to-to/8)
			longest = from - 1
		default:
			to = min(longest, from+from/8)
			shortest = to + 1
		}
		if err := r.sortOnce(ctx, produce, from, to, visit); err != nil {
			return withoutEnough(err)
		}
	}
	return nil
}

var errEnough = errors.New("no more cycles are wanted")

func withoutEnough(err error) error {
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// sorter takes records, and gives them back in order.
type sorter interface {
	Add(record []byte) error
	Drain(visit func(record []byte) error) error
	Close()
}

// sortMemory returns the bytes that sorting may take. It can do with little, by way of the disk, and the search cannot.
func (r *Run) sortMemory() int64 {
	switch bound := r.query.Memory; {
	case bound == 0:
		return defaultSortMemory
	case r.staysNearby() || r.slicing != nil: // which take what they can get
		return bound / 8
	default:
		return min(max(bound-r.memoryNeeded(toList), bound/8), bound/2)
	}
}

// newSorter keeps only as many records as the limit lets through, if those fit in memory.
func (r *Run) newSorter(ctx context.Context) sorter {
	const bytesPerRecord = 256
	space := spill.Space{Memory: r.sortMemory(), Context: ctx}
	wanted := uint64(r.query.Limit)
	if r.page != nil {
		wanted += uint64(r.page.skip)
	}
	if r.query.Limit > 0 && wanted <= uint64(space.Memory/bytesPerRecord) {
		return &leastRecords{most: int(wanted), known: map[string]bool{}}
	}
	return spill.NewRecords(space, true)
}

func (r *Run) sortOnce(ctx context.Context, produce producer, shortest, longest int, visit func(index.Cycle) bool) (err error) {
	records := r.newSorter(ctx)
	defer records.Close()
	best, limited := records.(*leastRecords)
	if limited && r.goal != nil && r.alteration == nil && (r.delta == nil || r.query.Baseline != "") {
		err = r.findBest(ctx, best)
	} else {
		err = r.addAll(records, func(visit func(index.Cycle) bool) error { return produce(shortest, longest, visit) })
	}
	err = r.outcome(err)
	if err != nil {
		return err
	}
	return r.drain(ctx, records, visit)
}

// drain hands over the cycles of the records in order. It returns errEnough if visit ends that.
func (r *Run) drain(ctx context.Context, records sorter, visit func(index.Cycle) bool) error {
	var c index.Cycle
	return records.Drain(func(record []byte) error {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		r.lastRecord = record
		r.readRecord(record[measureSize:], &c)
		if !visit(c) {
			return errEnough
		}
		return nil
	})
}

func (r *Run) addAll(records sorter, search index.Search) error {
	writer, goal := recordWriter{run: r}, r.newGoal()
	var ring *cycles.Ring
	if goal != nil && !r.byChoice {
		ring = r.newRingOfSearch()
	}
	var best []cycles.Link
	var failure error
	err := search(func(c index.Cycle) bool {
		var key uint64
		if ring != nil {
			ring.Vertices = c.Vertices
			best, key = r.bestChoice(best[:0], ring, goal, math.NaN())
		} else {
			key = r.measureKey(len(c.Vertices), c.Links)
		}
		failure = records.Add(writer.record(key, c))
		return failure == nil
	})
	return errors.Join(err, failure)
}

// recordWriter makes the records by which cycles are sorted.
type recordWriter struct {
	run  *Run
	own  index.Cycle
	data []byte
}

// record has the measure, the length, a key for each name, each link's time and serial, and the ids. It is
// valid until the next call.
func (w *recordWriter) record(measure uint64, c index.Cycle) []byte {
	r, own := w.run, &w.own
	own.Links = append(own.Links[:0], c.Links...)
	if len(own.Links) > 0 {
		own.Vertices = appendVertices(own.Vertices[:0], r.arrangeLinks(own.Links))
	} else {
		own.Vertices = r.Naming.Arrange(append(own.Vertices[:0], c.Vertices...))
	}
	return w.pack(measure, own)
}

// pack is record for a cycle as it is written.
func (w *recordWriter) pack(measure uint64, own *index.Cycle) []byte {
	data := w.run.appendNames(binary.BigEndian.AppendUint64(w.data[:0], measure), own.Vertices)
	for _, l := range own.Links {
		data = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(data, uint64(l.Time)^1<<63), uint64(l.Serial)^1<<63)
	}
	for _, v := range own.Vertices {
		data = binary.BigEndian.AppendUint32(data, v)
	}
	w.data = data
	return data
}

// appendNames appends a cycle's length, and a key for each name.
func (r *Run) appendNames(dst []byte, vertices []uint32) []byte {
	dst = binary.BigEndian.AppendUint32(dst, uint32(len(vertices)))
	for _, v := range vertices {
		if ranks := r.Naming.Ranks; ranks != nil {
			dst = binary.BigEndian.AppendUint32(dst, ranks[v])
		} else {
			dst = nameorder.AppendKey(dst, r.Naming.Names.Name(v))
		}
	}
	return dst
}

// readRecord reads a record from its length on.
func (r *Run) readRecord(record []byte, c *index.Cycle) {
	n := int(binary.BigEndian.Uint32(record))
	ids := len(record) - 4*n
	c.Vertices, c.Links = c.Vertices[:0], c.Links[:0]
	for i := range n {
		c.Vertices = append(c.Vertices, binary.BigEndian.Uint32(record[ids+4*i:]))
	}
	for i, links := 0, n-r.gap(); i < links && r.byChoice; i++ {
		stamp := record[ids-16*(links-i):]
		c.Links = append(c.Links, cycles.Link{
			From: c.Vertices[i], To: c.Vertices[(i+1)%n],
			Time: int64(binary.BigEndian.Uint64(stamp) ^ 1<<63), Serial: int64(binary.BigEndian.Uint64(stamp[8:]) ^ 1<<63),
		})
	}
}
