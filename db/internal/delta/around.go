package delta

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
)

// The cycles of a delta are found by one search through each of its edges, which leaves out the edges before it.

func (d *delta) Each(ctx context.Context, search rings.Search, visit func(index.Cycle) bool) error {
	more := true
	noting := func(c index.Cycle) bool {
		more = visit(c)
		return more
	}
	if !d.ByLinks {
		return d.eachRingOfPairs(ctx, search, noting)
	}
	return d.eachSearch(ctx, search, func(link int, through rings.Links) (_ bool, err error) {
		if d.ByChoice {
			err = through.EachChoice(ctx, noting)
		} else {
			err = through.EachRing(ctx, d.onlyNewRings(link, &search, noting))
		}
		return more, err
	})
}

func (d *delta) Weigh(ctx context.Context, search rings.Search, newVisitor func() rings.Visitor) error {
	if !d.ByChoice && search.Goal == nil {
		return rings.WeighSingly(ctx, d, search, newVisitor)
	}
	search.Threads = 1 // the many small searches share one visitor
	visit, more := newVisitor(), true
	noting := func(ring []uint32, choices rings.Choices) bool {
		more = visit(ring, choices)
		return more
	}
	return d.eachSearch(ctx, search, func(_ int, through rings.Links) (bool, error) {
		err := through.Weigh(ctx, func() rings.Visitor { return noting })
		return more, err
	})
}

// own yields those of the positions 0 to all-1 that are in the query's shard.
func (d *delta) own(all int) iter.Seq[int] {
	return func(yield func(int) bool) {
		shard, shards := max(1, d.Query.Shard.Number)-1, max(1, d.Query.Shard.Count)
		for i := shard * all / shards; i < (shard+1)*all/shards && yield(i); i++ {
		}
	}
}

func (d *delta) eachRingOfPairs(ctx context.Context, search rings.Search, visit func(index.Cycle) bool) error {
	g, err := rings.Pairs(ctx, d.Reader, search)
	if err != nil {
		return err
	}
	return rings.WithoutEnough(d.eachSearchOfPairs(g, search.Search, func(pair int, g cycles.Source, through cycles.Search) error {
		var enough error
		err := cycles.List(ctx, g, through, rings.Singly(func(cycle []uint32) bool {
			if c := (index.Cycle{Vertices: cycle}); (pair == 0 || d.first(c) == pair) && search.Refit(d.Plan, cycle) && !visit(c) {
				enough = rings.ErrEnough
			}
			return enough == nil
		}))
		return cmp.Or(d.Outcome(err), enough)
	}))
}

// eachSearchOfPairs visits, for each of the delta's pairs, a search that finds the rings whose first pair of the delta it is.
// Only a chordless one finds others too: an earlier pair may be a chord, so it must see them.
func (d *delta) eachSearchOfPairs(g cycles.Source, search cycles.Search, visit func(pair int, g cycles.Source, through cycles.Search) error) error {
	search.Through, search.Progress = plan.Required(&search), nil
	for i := range d.own(len(d.pairs)) {
		through, g := search, g
		through.ThroughEdge = &d.pairs[i].Edge
		if !search.Chordless {
			g = d.withoutEarlier(g, i)
		}
		if !d.pairs[i].Joins {
			through.MaxLength = min(2, through.MaxLength) // a longer ring had an edge for this step before
		}
		if err := visit(i, g, through); err != nil {
			return err
		}
	}
	return nil
}

// withoutEarlier hides the delta's pairs before the given one, since their cycles have been found. A pair that was
// only doubled stays, since its longer rings have not been.
func (d *delta) withoutEarlier(g cycles.Source, pair int) cycles.Source {
	if pair == 0 {
		return g
	}
	if d.firstAt == nil {
		d.firstAt = map[uint32]int{}
		for i, p := range slices.Backward(d.pairs) {
			d.firstAt[p.From], d.firstAt[p.To] = i, i
		}
		d.position(store.EdgeID{}) // so that no goroutine of the search has to fill in the order
	}
	return graphs.Without(g, earlierPairs{d, pair})
}

// earlierPairs is the cut of a delta's pairs before one.
type earlierPairs struct {
	*delta
	before int
}

func (e earlierPairs) Severs(u, v uint32) bool {
	at, ok := e.position(e.pairKey(u, v))
	return ok && at < e.before && e.pairs[at].Joins
}

func (e earlierPairs) Touches(v uint32) bool {
	at, ok := e.firstAt[v]
	return ok && at < e.before
}

// eachSearch visits, for each of the delta's links, the search for the choices whose first link of the delta it is.
func (d *delta) eachSearch(ctx context.Context, search rings.Search, visit func(link int, through rings.Links) (more bool, err error)) error {
	all, err := d.readLinks(ctx, search)
	if err != nil {
		return err
	}
	for i := range d.own(len(d.links)) {
		if len(d.links) > 1 && d.View.InTransaction() && !MayClose(d.View, &d.Query, d.links[i]) {
			continue
		}
		through := all
		through.Search.ThroughLink, through.Search.Progress = &d.links[i], nil
		if i > 0 {
			admit, beyond := all.Search.Admit, d.beyond(i)
			through.Search.Admit = func(l *cycles.Link) bool { return beyond(l) && (admit == nil || admit(l)) }
		}
		more, err := visit(i, through)
		if err := d.Outcome(err); err != nil || !more {
			return err
		}
	}
	return nil
}

// readLinks reads, under a window, just the links that are within it of one of the delta's. Each of the delta's cycles
// has one of those, and so no link outside its window. A chord can be of any time.
func (d *delta) readLinks(ctx context.Context, search rings.Search) (rings.Links, error) {
	if d.past != nil {
		return search.OnLinks(d.Plan, d.past), nil
	}
	window := d.Rules.Window
	if window == nil || d.Query.Chordless || len(d.links) == 0 || d.HoldsLinks() {
		return rings.ReadLinks(ctx, d.Reader, search)
	}
	return search.OnLinks(d.Plan, d.SeenWithin(store.Period{
		Since: plan.WindowBefore(slices.MinFunc(d.links, graphs.ByTime).Time, *window),
		Until: plan.WindowAfter(slices.MaxFunc(d.links, graphs.ByTime).Time, *window),
	})), nil
}

// beyond returns a test that admits every link but those of the delta before position first.
func (d *delta) beyond(first int) func(*cycles.Link) bool {
	return func(l *cycles.Link) bool {
		at, ok := d.position(d.key(*l))
		return !ok || at >= first
	}
}
