package layers

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// leastAhead is the fewest edges that are worth a second goroutine.
const leastAhead = 1 << 15

// scan makes streams of a stack. It must be closed.
type scan struct {
	*Stack
	opened []Storage
	bins   []*spill.Bins
}

func (s *scan) open(run *Run) Storage {
	storage := s.Disk.Open(run.Area)
	s.opened = append(s.opened, storage)
	return storage
}

// close frees what the streams have used, and notes a failure unless there is one already.
func (s *scan) close(failure *error) {
	for _, bins := range s.bins {
		bins.Close()
	}
	for _, storage := range s.opened {
		*failure = cmp.Or(*failure, storage.Close())
	}
}

// ScanPairs visits the pairs in order, with the number of edges of each. The stack must not be partial.
func (s *Stack) ScanPairs(ctx context.Context, d Direction, visit func([]pairs.Entry) error) (err error) {
	sc := &scan{Stack: s}
	defer sc.close(&err)
	var parts []sized[pairs.Entry]
	for run := range s.runs(Added) {
		parts = append(parts, sized[pairs.Entry]{sc.entries(run, d), run.Pairs})
	}
	for run := range s.runs(Removed) {
		parts = append(parts, sized[pairs.Entry]{negated(sc.entries(run, d)), run.Pairs})
	}
	if logged := countsOf(nil, s.Log.Changes, d); len(logged) > 0 {
		parts = append(parts, sized[pairs.Entry]{streamOf(logged), int64(len(logged))})
	}
	large := len(parts) > 1 && slices.ContainsFunc(parts, func(p sized[pairs.Entry]) bool { return p.size >= leastAhead })
	all := joinAll(parts, sumCounts)
	checked := func(page []pairs.Entry) error {
		if slices.ContainsFunc(page, func(e pairs.Entry) bool { return e.Count < 0 }) {
			return errStrayRemoval()
		}
		return visit(page)
	}
	if large {
		return all.drainAhead(ctx, checked)
	}
	return all.drain(ctx, checked)
}

func negated(next stream[pairs.Entry]) stream[pairs.Entry] {
	return func() ([]pairs.Entry, error) {
		page, err := next()
		for i := range page {
			page[i].Count = -page[i].Count
		}
		return page, err
	}
}

// entries returns one of a run's tables of pairs.
func (s *scan) entries(run *Run, d Direction) stream[pairs.Entry] {
	pages := pairs.NewCursor(d.Table(s.Limit), s.open(run))
	var found int64
	return func() ([]pairs.Entry, error) {
		page, err := pages.Next()
		found += int64(len(page))
		if err == nil && !s.Uncounted && (found > run.Pairs || (len(page) == 0 && found < run.Pairs)) {
			return nil, codec.Damaged("the edge lists do not hold the %d pairs that they should", run.Pairs)
		}
		return page, err
	}
}

// Scan visits, in order of id, the edges of a side that the other side does not cancel. Those of [Added]
// are the graph. The stack may change once the first call of visit has begun.
func (s *Stack) Scan(ctx context.Context, side Side, visit func([]columns.Row) error) (err error) {
	sc := &scan{Stack: new(*s)}
	defer sc.close(&err)
	return sc.visitNet(ctx, side, byPair, visit, func(side Side) (parts []sized[columns.Row]) {
		for run := range s.runs(side) {
			parts = append(parts, sized[columns.Row]{sc.edges(run), run.Edges})
		}
		return withSorted(parts, s.Log.rows(side, nil), byPair)
	})
}

// ScanPeriod is [Stack.Scan] for the edges of a period, in order of time, pair and serial.
func (s *Stack) ScanPeriod(ctx context.Context, side Side, p Period, visit func([]columns.Row) error) (err error) {
	sc := &scan{Stack: new(*s)}
	defer sc.close(&err)
	p.Since = max(p.Since, AllTime.Since)
	return sc.visitNet(ctx, side, byTime, visit, func(side Side) (parts []sized[columns.Row]) {
		for run := range s.runs(side) {
			switch {
			case !run.reaches(p):
			case run.Timeline:
				parts = append(parts, sized[columns.Row]{sc.timeline(run, p), run.Timed})
			default:
				parts = append(parts, sized[columns.Row]{sc.sortedByTime(ctx, run, p), run.Timed})
			}
		}
		return withSorted(parts, s.Log.rows(side, &p), byTime)
	})
}

// ScanPeriodByPair is [Stack.Scan] for the added edges of a period. It holds them all in memory.
func (s *Stack) ScanPeriodByPair(ctx context.Context, p Period, visit func([]columns.Row) error) error {
	all := make([]columns.Row, 0, s.EdgesIn(p))
	err := s.ScanPeriod(ctx, Added, p, func(rows []columns.Row) error {
		all = append(all, rows...)
		return nil
	})
	if err != nil {
		return err
	}
	sorted, err := cancellable.Run(ctx, len(all), func() []columns.Row { return byPair.sorted(all) })
	if err != nil {
		return err
	}
	return streamOf(sorted).drain(ctx, visit)
}

func withSorted(parts []sized[columns.Row], rows []columns.Row, o order) []sized[columns.Row] {
	if len(rows) == 0 {
		return parts
	}
	return append(parts, sized[columns.Row]{streamOf(o.sorted(rows)), int64(len(rows))})
}

// visitNet visits the parts of a side, without those of the other.
func (s *scan) visitNet(ctx context.Context, side Side, o order, visit func([]columns.Row) error, partsOf func(Side) []sized[columns.Row]) error {
	parts := partsOf(side)
	large := slices.ContainsFunc(parts, func(p sized[columns.Row]) bool { return p.size >= leastAhead })
	net := joinAll(parts, o.union)
	if gone := partsOf(side.other()); len(gone) > 0 {
		net = o.without(net, joinAll(gone, o.union), side == Added && !s.Partial)
	}
	if large {
		return net.drainAhead(ctx, visit)
	}
	return net.drain(ctx, visit)
}

// rows returns a run's edges that have attributes. A lost chunk is damage even to a stack that is uncounted,
// since hundreds of edges would pass for bare ones.
func (s *scan) rows(run *Run) stream[columns.Row] {
	storage := s.open(run)
	appendNext := columns.NewCursor(storage, outLists(storage, s.Limit)).AppendNext
	if run.unchunked() {
		appendNext = (&unchunkedRows{in: storage, from: columns.FirstOf(0)}).appendNext
	}
	var rows []columns.Row
	var found int64
	return func() (_ []columns.Row, err error) {
		rows, err = appendNext(rows[:0])
		found += int64(len(rows))
		tooFew := len(rows) == 0 && found < run.Rows && (!s.Uncounted || !run.unchunked())
		if err == nil && (tooFew || (found > run.Rows && !s.Uncounted)) {
			return nil, codec.Damaged("the chunks do not hold the attributes of %d edges, as they should", run.Rows)
		}
		return rows, err
	}
}

func outLists(storage Storage, limit uint32) columns.OutLists {
	return columns.OutLists{Pages: pairs.NewReader(Out.Table(limit), storage), Limit: limit}
}

// edges returns all of a run's edges: its rows, and as many bare ones as the out-lists count besides.
func (s *scan) edges(run *Run) stream[columns.Row] {
	if run.Rows == run.Edges && !s.Uncounted && !run.unchunked() {
		return s.rows(run)
	}
	entries, rows := &cursor[pairs.Entry]{next: s.entries(run, Out)}, &cursor[columns.Row]{next: s.rows(run)}
	var out []columns.Row
	var found int64
	return func() ([]columns.Row, error) {
		out = out[:0]
		for len(out) < perBatch && entries.more() {
			e := &entries.front[0]
			switch {
			case !rows.more() || rows.front[0].Pair > e.Pair:
				out = append(out, Bare(e.Pair))
			case rows.front[0].Pair < e.Pair:
				return nil, errStrayAttributes()
			default:
				out = append(out, rows.front[0])
				rows.front = rows.front[1:]
			}
			e.Count--
			if e.Count == 0 {
				entries.front = entries.front[1:]
			}
		}
		found += int64(len(out))
		ended := len(out) == 0
		switch {
		case ended && entries.err == nil && rows.more():
			return nil, errStrayAttributes()
		case entries.err != nil || rows.err != nil:
			return nil, cmp.Or(entries.err, rows.err)
		case (s.Uncounted && found > 2*MaxEdges) || (!s.Uncounted && (found > run.Edges || (ended && found < run.Edges))):
			return nil, codec.Damaged("the edge lists do not hold the %d edges that they should", run.Edges)
		}
		return out, nil
	}
}

// timeline returns the rows that a run has in a period.
func (s *scan) timeline(run *Run, p Period) stream[columns.Row] {
	chunks := columns.NewTimelineCursor(s.open(run), s.Limit, p.Since)
	var rows []columns.Row
	ended := false
	return func() (_ []columns.Row, err error) {
		if ended {
			return nil, nil
		}
		rows, err = chunks.AppendNext(rows[:0])
		if err != nil {
			return nil, err
		}
		begin := sort.Search(len(rows), func(i int) bool { return rows[i].Time >= p.Since })
		end := sort.Search(len(rows), func(i int) bool { return rows[i].Time > p.Until })
		ended = end < len(rows)
		return rows[begin:max(begin, end)], nil
	}
}
