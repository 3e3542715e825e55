package planner

import (
	"context"
	"iter"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
)

// The cycles of a delta are found by one search through each of its edges, which leaves out the edges before it.

func (r *Run) listDelta(ctx context.Context, source cycles.Source, search cycles.Search, visit func(index.Cycle) bool) error {
	d, more := r.delta, true
	search.Through, search.Progress = r.required(), nil
	for i := range d.own(len(d.pairs)) {
		one, source := search, source
		if !search.Chordless { // an earlier pair may be a chord, so that search must see it
			source = d.withoutEarlier(source, i)
		}
		one.ThroughEdge = &d.pairs[i].Edge
		if !d.pairs[i].joined {
			one.MaxLength = min(2, one.MaxLength) // a longer ring had an edge for this step before
		}
		err := cycles.List(ctx, source, one, singly(func(cycle []uint32) bool {
			if c := (index.Cycle{Vertices: cycle}); (i == 0 || d.first(c) == i) && r.refit(cycle) {
				more = visit(c)
			}
			return more
		}))
		err = r.outcome(err)
		if err != nil || !more {
			return err
		}
	}
	return nil
}

// own yields those of the positions 0 to all-1 that are in the delta's shard.
func (d *delta) own(all int) iter.Seq[int] {
	return func(yield func(int) bool) {
		shards := max(1, d.shard.Count)
		for i := d.shard.Index * all / shards; i < (d.shard.Index+1)*all/shards && yield(i); i++ {
		}
	}
}

// withoutEarlier hides the delta's pairs before the given one, since their cycles have been found. A pair that was
// only doubled stays, since its longer rings have not been.
func (d *delta) withoutEarlier(source cycles.Source, pair int) cycles.Source {
	if pair == 0 {
		return source
	}
	if d.firstAt == nil {
		d.firstAt = map[uint32]int{}
		for i, p := range slices.Backward(d.pairs) {
			d.firstAt[p.From], d.firstAt[p.To] = i, i
		}
		d.position(store.EdgeID{}) // so that no goroutine of the search has to fill in the order
	}
	lacks := func(u, v uint32) bool {
		at, ok := d.position(d.pairKey(u, v))
		return ok && at < pair && d.pairs[at].joined
	}
	return without{source, lacks, func(v uint32) bool {
		at, ok := d.firstAt[v]
		return ok && at < pair
	}}
}

// linkSearches yields the searches that together find the run's choices.
func (r *Run) linkSearches(search cycles.LinkSearch) iter.Seq[cycles.LinkSearch] {
	return func(yield func(cycles.LinkSearch) bool) {
		if r.delta == nil {
			yield(search)
			return
		}
		for i := range r.delta.own(len(r.delta.links)) {
			if r.mayClose(r.delta.links[i]) && !yield(r.delta.searchThrough(i, search)) {
				return
			}
		}
	}
}

// beyond returns a test that admits every link but those of the delta before position first.
func (d *delta) beyond(first int) func(*cycles.Link) bool {
	return func(l *cycles.Link) bool {
		at, ok := d.position(d.key(*l))
		return !ok || at >= first
	}
}

// searchThrough narrows a search to the choices whose first link of the delta is the given one.
func (d *delta) searchThrough(link int, search cycles.LinkSearch) cycles.LinkSearch {
	search.ThroughLink, search.Progress = &d.links[link], nil
	if link > 0 {
		admit, beyond := search.Admit, d.beyond(link)
		search.Admit = func(l *cycles.Link) bool { return beyond(l) && (admit == nil || admit(l)) }
	}
	return search
}

func (r *Run) listLinkDelta(ctx context.Context, source cycles.LinkSource, search cycles.LinkSearch, visit cycles.LinkVisitor) error {
	more := true
	for search := range r.linkSearches(search) {
		err := cycles.ListLinks(ctx, source, search, func(cycle []cycles.Link) bool {
			more = visit(cycle)
			return more
		})
		if err := r.outcome(err); err != nil || !more {
			return err
		}
	}
	return nil
}

// without is a view of a source that lacks some pairs.
type without struct {
	cycles.Source
	lacks func(u, v uint32) bool
	// touches is false for a vertex that is in none of them.
	touches func(v uint32) bool
}

func (s without) Out(v uint32) []uint32 {
	return s.strip(v, s.Source.Out(v), func(w uint32) bool { return s.lacks(v, w) })
}

func (s without) In(v uint32) []uint32 {
	return s.strip(v, s.Source.In(v), func(w uint32) bool { return s.lacks(w, v) })
}

func (s without) Mutual(v uint32) []uint32 {
	return s.strip(v, s.Source.Mutual(v), func(w uint32) bool { return s.lacks(v, w) || s.lacks(w, v) })
}

func (s without) Loop(v uint32) bool { return s.Source.Loop(v) && !s.lacks(v, v) }

func (s without) strip(v uint32, list []uint32, gone func(w uint32) bool) []uint32 {
	if !s.touches(v) {
		return list
	}
	return slices.DeleteFunc(slices.Clone(list), gone)
}
