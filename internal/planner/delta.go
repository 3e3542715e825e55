package planner

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// delta is the edges that a graph has and another state of it lacks, as a query sees them.
// A cycle that uses several of them is credited to the first, so that it is found once.
type delta struct {
	undirected  bool
	links, lost []cycles.Link // for a search of links; lost is what the other state has in their place
	pairs       []gainedPair  // for any other
	order       map[store.EdgeID]int
	firstAt     map[uint32]int // for each vertex, the first of the pairs that has it
	shard       cycles.Shard
}

// gainedPair is a pair of vertices that the other state joins less well.
type gainedPair struct {
	cycles.Edge
	joined  bool // it has no edge between them
	doubled bool // undirected: it has fewer than two, and this state has two
}

func (d *delta) key(l cycles.Link) store.EdgeID {
	if d.undirected && l.To < l.From {
		l = l.Reversed()
	}
	return store.IDOf(l)
}

func (d *delta) pairKey(u, v uint32) store.EdgeID { return d.key(cycles.Link{From: u, To: v}) }

// Change is how one state of a graph differs from another.
type Change struct {
	// Other is the other state. It may be nil if edges were only gained.
	Other        *store.View
	Gained, Lost []cycles.Link
	Altered      []uint32 // vertices whose properties may differ
	// ByID tells merged vertices by their ids, as an index does, and not by their names.
	ByID bool
}

// Forward returns what a transaction has done.
func Forward(t *store.Txn) Change {
	return Change{Other: t.Base, Gained: inOrder(t.Added), Lost: inOrder(t.Removed), Altered: t.Altered()}
}

// Backward returns what would undo a transaction.
func Backward(t *store.Txn) Change {
	return Change{Other: t.View, Gained: inOrder(t.Removed), Lost: inOrder(t.Added), Altered: t.Altered()}
}

// CheckForChange is [query.Query.Validate] for a query about the cycles of a change.
func CheckForChange(q *query.Query) error {
	if q.Baseline != "" {
		return fmt.Errorf("%w: the cycles of a change are new already, and take no Query.Baseline", query.ErrInvalid)
	}
	return q.Validate()
}

// StartDelta is Start for the cycles of a checked query that the view has, and another state lacks. A name
// that the view lacks is on no cycle.
func StartDelta(ctx context.Context, view *store.View, q query.Query, change Change) (*Run, error) {
	q.Shard = query.Shard{}
	r, err := start(ctx, view, q, false)
	if err != nil {
		return nil, err
	}
	if err := r.narrowTo(ctx, change); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Run) narrowTo(ctx context.Context, change Change) error {
	var lost []cycles.Link
	if change.Other != nil && !r.lacksName {
		other, err := newLens(ctx, change.Other, &r.query)
		if err != nil {
			return err
		}
		defer other.close()
		if altered := r.alteredFor(change, other); len(altered) > 0 {
			return r.compareWith(ctx, change, altered)
		}
		other.classes, other.avoidedMembers = r.lens.classes, r.lens.avoidedMembers
		lost = other.appendSeen(nil, change.Lost)
		if err := other.err(); err != nil {
			return err
		}
	}
	r.delta = &delta{undirected: r.view.Undirected}
	if r.lacksName {
		return nil
	}
	gained := r.lens.appendSeen(nil, change.Gained)
	if r.byLinks {
		r.delta.links, r.delta.lost = gained, lost
	} else {
		r.findGainedPairs(gained, lost)
	}
	return nil
}

// inOrder returns a transaction's edges in an order that does not depend on the map.
func inOrder(links map[store.EdgeID]cycles.Link) []cycles.Link {
	return slices.SortedFunc(maps.Values(links), func(a, b cycles.Link) int {
		return cmp.Or(cmp.Compare(a.Serial, b.Serial), cmp.Compare(a.Time, b.Time), cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
	})
}

func (r *Run) findGainedPairs(gained, lost []cycles.Link) {
	d, gain := r.delta, map[store.EdgeID]int64{}
	for _, l := range gained {
		gain[d.pairKey(l.From, l.To)]++
	}
	for _, l := range lost {
		gain[d.pairKey(l.From, l.To)]--
	}
	for _, l := range gained {
		key := d.pairKey(l.From, l.To)
		if gain[key] <= 0 {
			continue
		}
		now := r.readNearby().Count(l.From, l.To)
		if !r.lens.clear() {
			now = int64(len(r.readSeen().Between(l.From, l.To)))
		}
		before := now - gain[key]
		j := gainedPair{cycles.Edge{From: l.From, To: l.To}, before == 0, d.undirected && l.From != l.To && before < 2 && now >= 2}
		gain[key] = 0
		if j.joined || j.doubled {
			d.pairs = append(d.pairs, j)
		}
	}
}

// position returns which of the delta's edges a step of a cycle is, if any.
func (d *delta) position(key store.EdgeID) (int, bool) {
	if d.order == nil {
		d.order = map[store.EdgeID]int{}
		for i, l := range d.links {
			d.order[d.key(l)] = i
		}
		for i, j := range d.pairs {
			d.order[d.pairKey(j.From, j.To)] = i
		}
	}
	i, ok := d.order[key]
	return i, ok
}

// first returns the first of the delta's edges that a cycle owes its existence to, or -1.
func (d *delta) first(c index.Cycle) int {
	first := -1
	for i, v := range c.Vertices {
		key := d.pairKey(v, c.Vertices[(i+1)%len(c.Vertices)])
		if len(c.Links) > 0 {
			key = d.key(c.Links[i])
		}
		at, ok := d.position(key)
		if ok && len(c.Links) == 0 && d.undirected {
			ok = d.pairs[at].joined
			if len(c.Vertices) == 2 {
				ok = d.pairs[at].doubled
			}
		}
		if ok && (first < 0 || at < first) {
			first = at
		}
	}
	return first
}

// accountedFor returns the test of whether a cycle of the query exists because of the run's delta.
func (r *Run) accountedFor() func(index.Cycle) bool {
	if r.alteration != nil {
		return r.alteration.isNew
	}
	if r.byChoice || !r.byLinks {
		return func(c index.Cycle) bool { return r.delta.first(c) >= 0 }
	}
	lostPairs, other := map[store.EdgeID]bool{}, r.ringInOtherState()
	for _, l := range r.delta.links {
		lostPairs[r.delta.pairKey(l.From, l.To)] = true
	}
	return func(c index.Cycle) bool {
		for i, v := range c.Vertices {
			if lostPairs[r.delta.pairKey(v, c.Vertices[(i+1)%len(c.Vertices)])] {
				return !hasChoice(other, c.Vertices)
			}
		}
		return false
	}
}

// changedEnds returns pairs of vertices, of which each cycle that is accounted for has one.
func (r *Run) changedEnds() (ends []cycles.Edge) {
	if r.alteration != nil {
		for _, v := range r.alteration.suspects {
			ends = append(ends, cycles.Edge{From: v, To: v})
		}
		return ends
	}
	d := r.delta
	for _, l := range d.links {
		ends = append(ends, cycles.Edge{From: l.From, To: l.To})
	}
	for _, p := range d.pairs {
		ends = append(ends, p.Edge)
	}
	slices.SortFunc(ends, func(a, b cycles.Edge) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	return slices.Compact(ends)
}

func (r *Run) listDelta(ctx context.Context, source cycles.Source, search cycles.Search, visit func(index.Cycle) bool) error {
	d, more := r.delta, true
	search.Through, search.Progress = r.required(), nil
	for i := range d.own(len(d.pairs)) {
		one, source := search, source
		if !search.Chordless { // for which the earlier pairs still count
			source = d.withoutEarlier(source, i)
		}
		one.ThroughEdge = &d.pairs[i].Edge
		if !d.pairs[i].joined {
			one.MaxLength = min(2, one.MaxLength)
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

// own yields the positions, among so many pairs or links, that are in the delta's shard.
func (d *delta) own(all int) iter.Seq[int] {
	return func(yield func(int) bool) {
		shards := max(1, d.shard.Count)
		for i := d.shard.Index * all / shards; i < (d.shard.Index+1)*all/shards && yield(i); i++ {
		}
	}
}

// withoutEarlier returns a source without the pairs before one, whose cycles have been found.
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
			if !yield(r.delta.searchThrough(i, search)) {
				return
			}
		}
	}
}

// beyond returns a test that admits all links but the delta's first so many.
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
