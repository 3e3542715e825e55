// Package slicing searches a ledger in slices of time.
//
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
package slicing

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/slicing/trim"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// bytesPerTrimmed is the memory of a link that is left for the search.
const bytesPerTrimmed = 120

// slicer cuts a stream of links into slices.
type slicer struct {
	*graphs.Reader
	search  rings.Search
	visit   func(*slice) (more bool, err error)
	trimmer *trim.Trimmer

	links   []cycles.Link
	seen    int    // how many of them have passed the lens
	earlier int    // how many are from before the slice's own time
	since   int64  // where that starts
	latest  int64  // of the links read
	windows uint64 // how long the own time should be
	count   int
}

// eachSlice visits the slices that may hold a cycle, in order of time.
func eachSlice(ctx context.Context, r *graphs.Reader, search rings.Search, visit func(*slice) (more bool, err error)) error {
	own := r.Slices.Own
	if own.Empty() {
		return nil
	}
	if err := r.Lens.PrepareForAll(); err != nil {
		return err
	}
	s := &slicer{Reader: r, search: search, visit: visit, trimmer: trim.New(r.View.IDs, r.View.Undirected), since: own.Since, windows: 1}
	s.links = make([]cycles.Link, 0, r.Slices.Usual) // growing would take twice the memory for a moment
	r.Report.Prepared()
	read := r.Slices.Period.And(store.Period{Since: plan.WindowBefore(own.Since, r.Slices.Window), Until: own.Until})
	err := r.View.ScanByTime(ctx, read, r.Lens.Wanted(), func(links []cycles.Link) error { return s.take(ctx, links) })
	if err == nil {
		err = s.cut(ctx, own.Until)
	}
	r.Report.Note("slices of time: %d, each with the edges of one window before it", s.count)
	return rings.WithoutEnough(err)
}

func (s *slicer) take(ctx context.Context, links []cycles.Link) error {
	for len(links) > 0 {
		n := len(links)
		if held := len(s.links) + n; held-s.earlier > s.Thresholds.Slice || held > s.Slices.Most {
			n = s.countBeforeCut(links)
		}
		s.links = append(s.links, links[:n]...)
		if n > 0 {
			s.latest = links[n-1].Time
		}
		if s.Lens.Properties == nil {
			s.passLens()
		}
		links = links[n:]
		if len(links) > 0 {
			if err := s.cut(ctx, links[0].Time-1); err != nil {
				return err
			}
		}
	}
	return s.Lens.Err()
}

// countBeforeCut returns how many of the next links belong to the current slice. Those of one time stay together.
func (s *slicer) countBeforeCut(links []cycles.Link) int {
	latest := s.latest
	for i := range links {
		held := len(s.links) + i
		hasOwn := held > 0 && latest >= s.since && links[i].Time > latest
		long := s.Rules.Window != nil && uint64(links[i].Time-s.since)/s.windows > uint64(s.Slices.Window) && held-s.earlier >= s.Thresholds.Slice
		if hasOwn && (long || (held >= s.Slices.Most && held-s.earlier >= s.earlier/8)) {
			return i
		}
		latest = links[i].Time
	}
	return len(links)
}

func (s *slicer) passLens() {
	l, fresh := s.Lens, s.links[s.seen:]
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
	if err := s.Lens.Err(); err != nil {
		return err
	}
	if s.Lens.Properties != nil {
		slices.SortStableFunc(s.links, graphs.ByTime)
	}
	if err := s.searchOwn(ctx, store.Period{Since: s.since, Until: until}); err != nil {
		return err
	}
	if progress := s.search.Progress; progress != nil {
		progress(cycles.Progress{Done: float64(uint64(until-s.Slices.Own.Since)) / float64(max(1, s.Slices.Own.Length()))})
	}
	s.since = until + 1
	s.links = append(s.links[:0], s.links[s.countUpTo(plan.WindowBefore(until, s.Slices.Window)):]...)
	s.seen, s.earlier = len(s.links), len(s.links)
	return nil
}

func (s *slicer) countUpTo(time int64) int {
	return sort.Search(len(s.links), func(i int) bool { return s.links[i].Time > time })
}

// searchOwn visits the slice of some own times. If what trimming leaves of it does not fit, it takes their two halves in turn.
func (s *slicer) searchOwn(ctx context.Context, own store.Period) error {
	const mostWindows = 16
	first, firstOwn, end := s.countUpTo(plan.WindowBefore(own.Since-1, s.Slices.Window)), s.countUpTo(own.Since-1), s.countUpTo(own.Until)
	if firstOwn == end {
		return nil
	}
	links := s.links[first:end]
	s.trimmer.Reset(len(links))
	s.trimmer.Add(links)
	left := s.trimmer.Trim()
	need := s.MemoryOfVertices() + int64(len(s.links))*plan.BytesPerSliced + int64(len(left))*(bytesPerTrimmed+s.BytesPerLink(plan.ToList))
	if !s.Fits(need) {
		middle := s.links[(firstOwn+end)/2].Time
		s.windows = 1
		if 8*(end-firstOwn) <= firstOwn-first || middle == s.links[firstOwn].Time || s.Rules.Window == nil {
			return s.Refuse("the edges of one window", need)
		}
		if err := s.searchOwn(ctx, store.Period{Since: own.Since, Until: middle - 1}); err != nil {
			return err
		}
		return s.searchOwn(ctx, store.Period{Since: middle, Until: own.Until})
	}
	if 2*len(left) > len(links) && s.Fits(2*need) { // the overlap is what costs here
		s.windows = min(2*s.windows, mostWindows)
	}
	s.count++
	part, err := newSlice(ctx, s.Reader, s.search, links, left, own.Since)
	if err != nil || part == nil {
		return err
	}
	more, err := s.visit(part)
	if err == nil && !more {
		return rings.ErrEnough
	}
	return s.Outcome(err)
}
