// Package closing counts, for each edge of a graph, the cycles that it closes: those that a stream would report for it, if the
// edges came in order of time, and those of one time in the order of their rows.
//
// One scan deals the admitted links into bins by time, and all edges into bins by row. The links are then searched in order, under
// a window a slice at a time, and the counts join the edges in their bins. Both sorts go to the disk if they must.
package closing

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/currency"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/report"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/base/spill"
	"github.com/lcdb-go/lcdb/query"
)

// Each visits a row for each edge, in the order of their numbers. numbers has that of each edge in the order of a scan, from 0 on.
// If it is nil, they are numbered in that order. A row is valid only during the call, but its counts may be kept.
func Each(ctx context.Context, request plan.Request, numbers []uint32, visit func(*Row) error) error {
	view, q := request.View, &request.Query
	if err := cmp.Or(q.Validate(), lens.CheckAttributes(view, q)); err != nil {
		return err
	}
	if _, err := currency.Check(ctx, view, q, currency.MixesNone); err != nil {
		return err
	}
	recorder := report.New(q)
	p, err := plan.NewReplay(ctx, request)
	if err != nil {
		return err
	}
	r := graphs.New(ctx, p.Plan, recorder)
	defer r.Close()
	if err := p.Refuse("the names of the vertices", p.MemoryNeeded(0, 0)); err != nil {
		return err
	}
	space := spill.Space{Memory: p.Sorting, Context: ctx}
	rows := newRowSorter(space, view.Edges, numbers)
	defer rows.bins.Close()
	arrivals, err := newArrivals(ctx, view, space)
	if err != nil {
		return err
	}
	defer arrivals.bins.Close()
	if err := deal(ctx, r, numbers, rows, arrivals); err != nil {
		return err
	}
	r.Report.Prepared()
	if err := r.Outcome(replay(ctx, p, r, arrivals, rows)); err != nil {
		return err
	}
	return rows.each(ctx, view, visit)
}

// deal reads the edges. A link's serial becomes the number of its row.
func deal(ctx context.Context, r *graphs.Reader, numbers []uint32, rows *rowSorter, arrivals *arrivals) error {
	if err := r.Lens.PrepareForAll(); err != nil {
		return err
	}
	var seen []cycles.Link
	position := 0
	take := func(edge []cycles.Link, key string) error {
		number := uint32(position)
		if numbers != nil {
			number = numbers[position]
		}
		position++
		if seen = r.Lens.AppendSeen(seen[:0], edge); len(seen) > 0 {
			seen[0].Serial = int64(number)
			if err := arrivals.add(&seen[0]); err != nil {
				return err
			}
		}
		return rows.addEdge(number, &edge[0], key)
	}
	if r.View.Keyed {
		edge := make([]cycles.Link, 1)
		return r.Outcome(r.View.ScanEdges(ctx, func(l cycles.Link, d *store.Attributes) error {
			edge[0] = l
			return take(edge, d.Key)
		}))
	}
	return r.Outcome(r.View.ScanLinks(ctx, r.Lens.Wanted()|query.Time, func(links []cycles.Link) (err error) {
		for i := 0; i < len(links) && err == nil; i++ {
			err = take(links[i:i+1], "")
		}
		return cmp.Or(err, r.Lens.Err())
	}))
}

// binsFor returns into how many bins to deal so many items, so that each is sorted within the processor's cache.
func binsFor(items int64) int {
	const perBin, mostBins = 1 << 15, 1 << 11
	return int(min(1+items/perBin, mostBins))
}

// arrivals sorts links by time, and then by serial. Those without a time come first.
type arrivals struct {
	bins   *spill.Bins
	count  int // of the bins
	memory int64
	since  int64
	width  uint64 // of a bin's times
	links  int
}

func newArrivals(ctx context.Context, view *store.View, space spill.Space) (*arrivals, error) {
	a := &arrivals{count: binsFor(view.Timed), memory: space.Memory, since: math.MaxInt64, width: 1}
	if a.count > 1 {
		span, err := view.Span(ctx)
		if err != nil {
			return nil, err
		}
		a.since, a.width = span.Since, span.Length()/uint64(a.count)+1
	}
	a.bins = spill.NewBins(space, a.count)
	return a, nil
}

func (a *arrivals) add(l *cycles.Link) error {
	var room [28]byte
	data := binary.BigEndian.AppendUint64(room[:0], uint64(l.Serial)<<32|uint64(l.From))
	data = binary.LittleEndian.AppendUint32(data, l.To)
	if l.Amount != 0 || l.Label != 0 {
		data = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint64(data, math.Float64bits(l.Amount)), l.Label)
	}
	a.links++
	return a.bins.Add(int(uint64(max(l.Time, a.since)-a.since)/a.width), uint64(l.Time)^1<<63, data)
}

// each visits the links in order, once.
func (a *arrivals) each(visit func(cycles.Link) error) error {
	return a.bins.Drain(0, a.count, a.memory, func(time uint64, data []byte) error {
		head := binary.BigEndian.Uint64(data)
		l := cycles.Link{From: uint32(head), To: binary.LittleEndian.Uint32(data[8:]), Time: int64(time ^ 1<<63), Serial: int64(head >> 32)}
		if rest := data[12:]; len(rest) > 0 {
			l.Amount, l.Label = math.Float64frombits(binary.LittleEndian.Uint64(rest)), binary.LittleEndian.Uint32(rest[8:])
		}
		return visit(l)
	})
}
