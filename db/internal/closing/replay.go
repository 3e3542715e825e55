package closing

import (
	"context"
	"math"
	"sort"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/report"
	"github.com/lcdb-go/lcdb/db/internal/slicing/trim"
)

// replayer takes the links in order of arrival, and cuts them into slices. A slice is some *own* links, whose cycles it counts,
// after the earlier links that are within the plan's reach of them. Without a reach, one slice has all.
type replayer struct {
	*plan.Replay
	reader  *graphs.Reader
	trimmer *trim.Trimmer
	rows    *rowSorter
	found   *report.Counter

	links   []cycles.Link
	earlier int // how many of them are not the slice's own
	// stretch is how many times as many own links as earlier ones a slice should have.
	stretch int

	done, all, slices int
}

func replay(ctx context.Context, p *plan.Replay, reader *graphs.Reader, arrivals *arrivals, rows *rowSorter) error {
	r := &replayer{Replay: p, reader: reader, trimmer: trim.New(p.View.IDs, p.View.Undirected), rows: rows, stretch: 1, all: arrivals.links}
	r.found = reader.Report.NewCounter()
	if !r.IsSliced {
		if err := r.refuse(r.all, 0); err != nil {
			return err
		}
		r.links = make([]cycles.Link, 0, r.all)
	}
	err := arrivals.each(func(l cycles.Link) error {
		if r.links = append(r.links, l); r.IsSliced && r.isFull() {
			return r.cut(ctx)
		}
		return nil
	})
	if err == nil {
		err = r.cut(ctx)
	}
	if r.IsSliced {
		reader.Report.Note("slices of time: %d, each with the edges before it that bear on it", r.slices)
	}
	return err
}

func (r *replayer) refuse(held, left int) error {
	if r.IsSliced {
		return r.Refuse("the edges of one window", r.MemoryNeeded(held, left))
	}
	return r.Refuse("the whole graph", r.MemoryNeeded(held, left))
}

func (r *replayer) isFull() bool {
	const checkedEvery = 1 << 10
	own := len(r.links) - r.earlier
	if own >= r.Thresholds.Slice && (own >= r.stretch*r.earlier || r.Thresholds.AlwaysSlice) {
		return true
	}
	return own%checkedEvery == 0 && 8*own > r.earlier && !r.Fits(r.MemoryNeeded(2*len(r.links), 0)) // growing copies the links
}

// cut searches the slice, and keeps the links that the next one needs.
func (r *replayer) cut(ctx context.Context) error {
	if r.earlier == len(r.links) {
		return nil
	}
	if err := r.searchOwn(ctx, r.earlier, len(r.links)); err != nil {
		return err
	}
	r.links = append(r.links[:0], r.links[r.firstInReach(len(r.links)-1):]...)
	r.earlier = len(r.links)
	return context.Cause(ctx)
}

// firstInReach returns the position of the first link that can bear on the one at a position, or on a later one.
func (r *replayer) firstInReach(position int) int {
	since := reachBefore(r.links[position].Time, r.Reach)
	return sort.Search(position, func(i int) bool { return r.links[i].Time >= since })
}

func reachBefore(time, reach int64) int64 {
	if reach == math.MaxInt64 { // two times can lie further apart than that
		return math.MinInt64
	}
	return plan.WindowBefore(time, reach)
}

// searchOwn counts what the links from begin up to end close. If what trimming leaves does not fit, it takes their halves in turn.
func (r *replayer) searchOwn(ctx context.Context, begin, end int) error {
	const mostStretch = 16
	first := r.firstInReach(begin)
	links := r.links[first:end]
	r.trimmer.Reset(len(links))
	r.trimmer.Add(links)
	left := r.trimmer.Trim()
	if err := r.refuse(len(r.links), len(left)); err != nil {
		if !r.IsSliced || end-begin == 1 || 8*(end-begin) <= begin-first {
			return err
		}
		r.stretch = 1
		if err := r.searchOwn(ctx, begin, (begin+end)/2); err != nil {
			return err
		}
		return r.searchOwn(ctx, (begin+end)/2, end)
	}
	if 2*len(left) > len(links) && r.refuse(2*len(r.links), 2*len(left)) == nil { // the overlap is what costs here
		r.stretch = min(2*r.stretch, mostStretch)
	}
	r.slices++
	defer func() { r.done += end - begin }()
	s, mayHaveCycles := newSlice(r.Replay, r.reader, links, left, begin-first)
	if tell := r.reader.Report.Progress(); tell != nil {
		s.search.Progress = func(p cycles.Progress) {
			tell(cycles.Progress{Done: (float64(r.done) + p.Done*float64(end-begin)) / float64(r.all)})
		}
		s.search.Progress(cycles.Progress{})
	}
	if !mayHaveCycles {
		return nil
	}
	closed, err := s.count(ctx)
	for i := s.firstOwn; i < len(closed) && err == nil; i++ {
		err = r.keep(uint32(links[left[i].Position].Serial), closed[i])
	}
	return err
}

// keep takes the counts of a row, by length.
func (r *replayer) keep(row uint32, byLength []uint64) error {
	var total uint64
	end := 0
	for length, n := range byLength {
		if n > 0 {
			total, end = plus(total, n), length+1
		}
	}
	switch total {
	case 0:
		return nil
	case tooMany:
		return cycles.ErrTooLarge
	}
	r.found.Add(total)
	return r.rows.addCounts(row, byLength[:end])
}
