package planner

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
	"sort"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// Under a window W, a cycle whose latest edge lies in a period from a on has all its edges from a - W on. So a
// query can take the ledger as one *slice* after another: the slice's *own* edges, and those of the W before them.
// It keeps the cycles that have an own edge. With W = 3 and edges at 1 to 12:
//
//	1 2 3 4                      own: 1 to 4
//	  2 3 4 5 6 7 8              own: 5 to 8
//	          6 7 8 9 10 11 12   own: 9 to 12
//
// Memory then follows the window, and not the ledger. It is often faster too: a slice is far sparser than the whole
// graph, so that trimming leaves little to search. A shard is a range of own times.

// leastWindows is how many windows a query's period must hold for slices to be of use.
const leastWindows = 8

// slicing is how a run takes its graph in slices.
type slicing struct {
	window int64
	period store.Period // of the edges that the query can use
	own    store.Period // the part of that which is the shard's
	usual  int          // links in a slice, if memory is bounded
	most   int          // links in a slice, as far as memory goes
}

// The memory of a link while a slice is read and trimmed, and of one that is left for the search.
const bytesPerSliced, bytesPerTrimmed = 56, 120

// sliced reports whether the search goes by slices.
func (r *Run) sliced() bool { return r.slicing != nil && r.links == nil && !r.staysNearby() }

// period returns the times that the query's filters admit.
func (r *Run) period() store.Period {
	p := store.AllTime
	if !r.query.Since.IsZero() {
		p.Since = lens.Nanoseconds(r.query.Since)
	}
	if until := lens.Nanoseconds(r.query.Until); !r.query.Until.IsZero() && until < math.MaxInt64 {
		p.Until = until - 1
	}
	return p
}

// chooseSlices decides whether the run goes by slices. All shards of a query must decide alike, so they go only by
// the query and the edges. A whole query also goes by what slices cost, and by whether anything else would fit.
func (r *Run) chooseSlices(ctx context.Context) error {
	v, shards := r.view, uint64(r.search.Shard.Count)
	if r.rules.Window == nil || r.staysNearby() || r.coveringIndex() != nil || (shards == 0 && !v.HasTimelines()) {
		return nil
	}
	forced := shards == 0 && r.query.Memory > 0 && r.memoryNeeded(toList) > r.query.Memory
	if v.Timed < v.Thresholds().Sliced && !forced {
		return nil
	}
	span, err := store.Derived(v, "span", func() (store.Period, error) { return v.Span(ctx) })
	period := span.And(r.period())
	if err != nil || period.Empty() {
		return err
	}
	s := &slicing{window: *r.rules.Window, period: period, own: shareOf(period, r.search.Shard), most: math.MaxInt32}
	windows := period.Length() / uint64(max(1, s.window))
	const mostShardsPerWindow = 4 // each would search a whole window
	switch {
	case v.Thresholds().AlwaysSlice:
	case windows < leastWindows && (!forced || windows < 2), shards/mostShardsPerWindow > windows:
		return nil
	case shards == 0 && !forced:
		if cheaper, err := r.slicesAreCheaper(ctx, s); !cheaper {
			return err
		}
	}
	r.slicing, r.search.Shard = s, cycles.Shard{}
	return r.fitSlices()
}

// countsInOneSlice makes the query's period one slice, if that has fewer edges than the graph has vertices. Going
// through those would then be most of the work. It is only for counts, since it changes the order of the cycles.
// Every admitted edge is the slice's own, so nothing but trimming leaves any out.
func (r *Run) countsInOneSlice() {
	whole := r.slicing == nil && r.links == nil && !r.staysNearby() && r.query.Shard.Count <= 1 && !r.query.Chordless
	if p := r.period(); whole && r.byChoice && r.readsPeriod() && !p.Empty() && (r.edgesRead() < int64(r.view.IDs) || r.view.Thresholds().AlwaysSlice) {
		r.slicing = &slicing{window: math.MaxInt64, period: p, own: p, most: math.MaxInt32}
	}
}

// shareOf returns a shard's part of a period.
func shareOf(p store.Period, shard cycles.Shard) store.Period {
	start := func(index int) int64 {
		high, low := bits.Mul64(p.Length(), uint64(index))
		offset, _ := bits.Div64(high, low, uint64(shard.Count))
		return p.Since + int64(offset)
	}
	switch {
	case shard.Count <= 1:
		return p
	case shard.Index == shard.Count-1:
		return store.Period{Since: start(shard.Index), Until: p.Until}
	}
	return store.Period{Since: start(shard.Index), Until: start(shard.Index+1) - 1}
}

// slicesAreCheaper tries a slice from the middle. Slices search each edge twice, and a ring's other choices must be
// looked up on the disk, so they pay only if trimming leaves a small part. Properties lie in order of pairs, and
// each slice would read them all.
func (r *Run) slicesAreCheaper(ctx context.Context, s *slicing) (bool, error) {
	const leastShrinking = 3
	middle := s.period.Since + int64(s.period.Length()/2)
	sample := store.Period{Since: windowBefore(middle, s.window), Until: windowAfter(middle, s.window)}
	expected := r.view.EdgesIn(sample)
	if r.lens.Properties != nil || expected*leastWindows/4 > r.view.EdgesIn(s.period) {
		return false, nil
	}
	t := &trimmer{undirected: r.view.Undirected, ends: make([]trimmed, 0, expected)}
	err := r.view.ScanByTime(ctx, sample, 0, func(links []cycles.Link) error {
		t.add(links)
		return nil
	})
	read := len(t.ends)
	return err == nil && read > 0 && len(t.trim(r.view.IDs))*leastShrinking <= read, err
}

// fitSlices bounds the slices by the query's memory, and refuses the query if its fullest window does not fit.
func (r *Run) fitSlices() error {
	s := r.slicing
	if r.query.Memory == 0 || s.own.Empty() {
		return nil
	}
	const probes = 256
	step := max(uint64(s.window)/2, s.own.Length()/probes, 1)
	var fullest int64
	for offset := uint64(0); offset <= s.own.Length()/step; offset++ {
		until := s.own.Since + int64(offset*step)
		fullest = max(fullest, r.view.EdgesIn(s.period.And(store.Period{Since: windowBefore(until, s.window), Until: until})))
	}
	fixed := r.memoryOfVertices()
	if need := fixed + (fullest+fullest/4)*bytesPerSliced; need > r.query.Memory {
		return r.errMemory("the edges of one window", need)
	}
	s.most = int(min(max((r.query.Memory-fixed)/(2*bytesPerSliced), fullest+fullest/4), math.MaxInt32))
	s.usual = int(min(int64(s.most), 2*fullest+fullest/8, r.view.EdgesIn(s.own)+fullest+fullest/8)) + 1024
	return nil
}

// windowAfter returns the latest time that can share a window with another.
func windowAfter(time, window int64) int64 { return min(time, math.MaxInt64-window) + window }

// slicer cuts a stream of links into slices.
type slicer struct {
	*slicing
	run     *Run
	visit   func(*slice) error
	trimmer trimmer

	links   []cycles.Link
	seen    int    // how many of them have passed the lens
	earlier int    // how many are from before the slice's own time
	since   int64  // where that starts
	latest  int64  // of the links read
	windows uint64 // how long the own time should be
	count   int
}

// eachSlice visits the slices that may hold a cycle, in order of time.
func (r *Run) eachSlice(ctx context.Context, visit func(*slice) error) error {
	if r.slicing.own.Empty() {
		return nil
	}
	if err := r.lens.PrepareForAll(); err != nil {
		return err
	}
	s := &slicer{slicing: r.slicing, run: r, visit: visit, since: r.slicing.own.Since, windows: 1}
	s.trimmer.undirected = r.view.Undirected
	s.links = make([]cycles.Link, 0, s.usual) // growing would take twice the memory for a moment
	r.prepared = time.Now()
	read := s.period.And(store.Period{Since: windowBefore(s.own.Since, s.window), Until: s.own.Until})
	err := r.view.ScanByTime(ctx, read, r.lens.Wanted(), func(links []cycles.Link) error { return s.take(ctx, links) })
	if err == nil {
		err = s.cut(ctx, s.own.Until)
	}
	r.note("slices of time: %d, each with the edges of one window before it", s.count)
	return err
}

func (s *slicer) take(ctx context.Context, links []cycles.Link) error {
	for len(links) > 0 {
		n := len(links)
		if held := len(s.links) + n; held-s.earlier > s.run.view.Thresholds().Slice || held > s.most {
			n = s.countBeforeCut(links)
		}
		s.links = append(s.links, links[:n]...)
		if n > 0 {
			s.latest = links[n-1].Time
		}
		if s.run.lens.Properties == nil {
			s.passLens()
		}
		links = links[n:]
		if len(links) > 0 {
			if err := s.cut(ctx, links[0].Time-1); err != nil {
				return err
			}
		}
	}
	return s.run.lens.Err()
}

// countBeforeCut returns how many of the next links belong to the current slice. Those of one time stay together.
func (s *slicer) countBeforeCut(links []cycles.Link) int {
	latest := s.latest
	for i := range links {
		held := len(s.links) + i
		hasOwn := held > 0 && latest >= s.since && links[i].Time > latest
		long := s.run.rules.Window != nil && uint64(links[i].Time-s.since)/s.windows > uint64(s.window) && held-s.earlier >= s.run.view.Thresholds().Slice
		if hasOwn && (long || (held >= s.most && held-s.earlier >= s.earlier/8)) {
			return i
		}
		latest = links[i].Time
	}
	return len(links)
}

func (s *slicer) passLens() {
	l, fresh := s.run.lens, s.links[s.seen:]
	if l.Properties != nil { // they are read fastest in the order in which they lie
		slices.SortFunc(fresh, func(a, b cycles.Link) int {
			return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.Time, b.Time), cmp.Compare(a.Serial, b.Serial))
		})
	}
	if !l.Clear() {
		s.links = l.AppendSeen(s.links[:s.seen], fresh)
	}
	s.seen = len(s.links)
}

// cut searches the slice whose own time ends at until, and keeps the links that the next one needs.
// A cycle of a later slice has a link after until, so all its links come after until less the window.
func (s *slicer) cut(ctx context.Context, until int64) error {
	s.passLens()
	if err := s.run.lens.Err(); err != nil {
		return err
	}
	if s.run.lens.Properties != nil {
		slices.SortStableFunc(s.links, byTime)
	}
	if err := s.search(ctx, store.Period{Since: s.since, Until: until}); err != nil {
		return err
	}
	if progress := s.run.search.Progress; progress != nil {
		progress(cycles.Progress{Done: float64(uint64(until-s.own.Since)) / float64(max(1, s.own.Length()))})
	}
	s.since = until + 1
	s.links = append(s.links[:0], s.links[s.countUpTo(windowBefore(until, s.window)):]...)
	s.seen, s.earlier = len(s.links), len(s.links)
	return nil
}

func (s *slicer) countUpTo(time int64) int {
	return sort.Search(len(s.links), func(i int) bool { return s.links[i].Time > time })
}

// search visits the slice of some own times. If what trimming leaves of it does not fit, it takes their two halves in turn.
func (s *slicer) search(ctx context.Context, own store.Period) error {
	const mostWindows = 16
	r := s.run
	first, firstOwn, end := s.countUpTo(windowBefore(own.Since-1, s.window)), s.countUpTo(own.Since-1), s.countUpTo(own.Until)
	if firstOwn == end {
		return nil
	}
	links := s.links[first:end]
	s.trimmer.ends = slices.Grow(s.trimmer.ends[:0], len(links))
	s.trimmer.add(links)
	left := s.trimmer.trim(r.view.IDs)
	need := r.memoryOfVertices() + int64(len(s.links))*bytesPerSliced + int64(len(left))*(bytesPerTrimmed+r.bytesPerLink(toList))
	if r.query.Memory > 0 && need > r.query.Memory {
		middle := s.links[(firstOwn+end)/2].Time
		s.windows = 1
		if 8*(end-firstOwn) <= firstOwn-first || middle == s.links[firstOwn].Time || r.rules.Window == nil {
			return r.errMemory("the edges of one window", need)
		}
		if err := s.search(ctx, store.Period{Since: own.Since, Until: middle - 1}); err != nil {
			return err
		}
		return s.search(ctx, store.Period{Since: middle, Until: own.Until})
	}
	if 2*len(left) > len(links) && (r.query.Memory == 0 || 2*need < r.query.Memory) { // the overlap is what costs here
		s.windows = min(2*s.windows, mostWindows)
	}
	s.count++
	part, err := r.newSlice(ctx, links, left, own.Since)
	if err != nil || part == nil {
		return err
	}
	return s.visit(part)
}
