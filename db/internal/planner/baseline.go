package planner

import (
	"cmp"
	"context"
	"maps"
	"math/bits"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
	"github.com/lcdb-go/lcdb/internal/base/keysort"
	"github.com/lcdb-go/lcdb/internal/text/expression"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// The cycles that use a pair which a baseline lacks are those of a delta: the one that gains those pairs. That
// takes a search for each. If they are many, it is quicker to search as without a baseline, and to drop the
// cycles that use none. A count can also be the difference of two, each of which may come by formula.

// baseline is how a run's graph differs from another.
type baseline struct {
	has      func(u, v uint32) bool // for a pair of the run's graph; it may be called from several goroutines
	newPairs []cycles.Edge          // unless the run goes by slices
	digest   uint64                 // of the pairs that it has
}

// lacksPairOf reports whether a ring is new.
func (b *baseline) lacksPairOf(ring []uint32) bool {
	previous := ring[len(ring)-1]
	for _, v := range ring {
		if !b.has(previous, v) {
			return true
		}
		previous = v
	}
	return false
}

// newPartOf returns a block if its prefix has a new pair, which all its cycles share. Otherwise it returns the new
// ones in room. b may be nil.
func (b *baseline) newPartOf(block, room *cycles.Block) *cycles.Block {
	prefix := block.Prefix
	for i := 1; i < len(prefix) && b != nil; i++ {
		if !b.has(prefix[i-1], prefix[i]) {
			return block
		}
	}
	if b == nil {
		return block
	}
	*room = cycles.Block{Length: block.Length, Prefix: prefix, Next: room.Next[:0], Last: room.Last[:0]}
	for i, next := range block.Next {
		last, root := block.Last[i], next
		if len(prefix) > 0 {
			root = prefix[0]
		}
		if (len(prefix) > 0 && !b.has(prefix[len(prefix)-1], next)) || !b.has(next, last) || !b.has(last, root) {
			room.Next, room.Last = append(room.Next, next), append(room.Last, last)
		}
	}
	return room
}

// identity differs between baselines that leave different pairs new. b may be nil.
func (b *baseline) identity() uint64 {
	if b == nil {
		return 0
	}
	return b.digest
}

// IsNew reports whether the run has a baseline, and that lacks a pair of one of its cycles.
func (r *Run) IsNew(u, v uint32) bool { return r.baseline != nil && !r.baseline.has(u, v) }

// filtersByBaseline reports whether the search finds cycles that are not new too.
func (r *Run) filtersByBaseline() bool { return r.baseline != nil && r.delta == nil }

// Adjacency returns a view's pairs. If filtering is set, it also returns those that pass its filters on edges.
// It stays valid after the view is closed.
func Adjacency(ctx context.Context, view *store.View, filtering *query.Query) (a query.Adjacency, err error) {
	g, err := view.Whole(ctx)
	if err != nil {
		return a, err
	}
	a.Successors = successorsIn(g)
	a.Names, err = view.Names().All()
	if err != nil || filtering == nil {
		return a, err
	}
	filters, _ := filtering.EdgeFilters()
	filters.MaxLength = 1
	r, err := Start(ctx, view, filters)
	if err != nil {
		return a, err
	}
	defer r.Close()
	g, err = r.whole(ctx, toCount)
	a.Admitted = successorsIn(g)
	return a, err
}

func successorsIn(g *cycles.Graph) func(v uint32) []uint32 {
	return func(v uint32) []uint32 {
		if g.Loop(v) {
			return append(slices.Clip(g.Out(v)), v)
		}
		return g.Out(v)
	}
}

func (r *Run) readBaseline(ctx context.Context) (query.Adjacency, error) {
	if read := r.query.ReadBaseline; read != nil {
		return read(ctx)
	}
	view, err := r.view.Sibling(r.query.Baseline)
	if err != nil {
		return query.Adjacency{}, message.New("%v: %w", message.Rule("Baseline"), err)
	}
	defer view.Close()
	if !r.query.FilterBaseline {
		return Adjacency(ctx, view, nil)
	}
	a, err := Adjacency(ctx, view, &r.query)
	if err != nil {
		return a, message.New("%v: %w", message.Rule("Baseline"), err)
	}
	return a, nil
}

// eachBaselinePair visits the pairs of the baseline whose ends the run has, and returns a digest of them.
func (r *Run) eachBaselinePair(ctx context.Context, visit func(u, v uint32)) (digest uint64, err error) {
	other, err := r.readBaseline(ctx)
	if err != nil {
		return 0, err
	}
	if _, hasFilters := r.query.EdgeFilters(); hasFilters && r.query.FilterBaseline {
		if other.Admitted == nil {
			return 0, message.New("%w: %v needs to know which of the baseline's edges are admitted", query.ErrInvalid, message.Rule("FilterBaseline"))
		}
		other.Successors = other.Admitted
	}
	ids, err := r.idsOf(other.Names)
	if err != nil {
		return 0, err
	}
	for v, from := range ids {
		for _, w := range other.Successors(uint32(v)) {
			if from != lens.Absent && ids[w] != lens.Absent {
				visit(from, ids[w])
				high, low := bits.Mul64(uint64(from)<<32^uint64(ids[w])^0xa0761d6478bd642f, 0xe7037ed1a0b428db)
				digest += high ^ low
			}
		}
		if ctx.Err() != nil {
			return 0, context.Cause(ctx)
		}
	}
	return digest, nil
}

// holdBaseline is narrowToNewPairs for a run that does not hold its own pairs.
func (r *Run) holdBaseline(ctx context.Context) error {
	var known []uint64
	key := func(u, v uint32) uint64 {
		if r.view.Undirected && v < u {
			u, v = v, u
		}
		return uint64(u)<<32 | uint64(v)
	}
	digest, err := r.eachBaselinePair(ctx, func(u, v uint32) { known = append(known, key(u, v)) })
	sorter := keysort.NewSorter(ctx, r.search.Threads)
	sorter.Start(1, func() []uint64 { return known })
	sorter.Wait()
	r.baseline = &baseline{digest: digest, has: func(u, v uint32) bool {
		_, found := slices.BinarySearch(known, key(u, v))
		return found
	}}
	return cmp.Or(err, context.Cause(ctx))
}

// narrowToNewPairs gives the run its baseline, and if the new pairs are few, a delta.
func (r *Run) narrowToNewPairs(ctx context.Context) (err error) {
	if r.sliced() {
		return r.holdBaseline(ctx)
	}
	r.graph, err = r.whole(ctx, toList) // first, since a caller may be reading the baseline meanwhile
	if err != nil {
		return err
	}
	numbers := numberPairs(r.graph)
	known := make([]bool, len(numbers.pairs))
	r.baseline = &baseline{has: func(u, v uint32) bool {
		at, _ := numbers.find(u, v)
		return known[at]
	}}
	r.baseline.digest, err = r.eachBaselinePair(ctx, func(u, v uint32) {
		if at, found := numbers.find(u, v); found {
			known[at] = true
		}
	})
	if err != nil {
		return err
	}
	var listsRead int64 // by the first steps of the searches around the new pairs
	for at, pair := range numbers.pairs {
		if !known[at] {
			r.baseline.newPairs = append(r.baseline.newPairs, pair)
			listsRead += int64(len(r.graph.In(pair.From)) + len(r.graph.Out(pair.To)))
		}
	}
	if listsRead > int64(len(known))/2+r.view.Thresholds().Sliced/16 {
		r.note("%d pairs are not in the baseline; keep the cycles that use one", len(r.baseline.newPairs))
		return nil
	}
	r.note("%d pairs are not in the baseline; search around them", len(r.baseline.newPairs))
	r.delta = &delta{undirected: r.view.Undirected, shard: r.search.Shard}
	r.search.Shard = cycles.Shard{}
	if !r.byLinks {
		r.deltaOfPairs()
		return nil
	}
	for _, pair := range r.baseline.newPairs {
		r.delta.links = append(r.delta.links, r.readSeen().Between(pair.From, pair.To)...)
	}
	return r.outcome(nil)
}

// oldGraph returns the run's graph without the new pairs. An undirected pair with parallel edges goes in twice, so
// that it stays a ring.
func (r *Run) oldGraph(ctx context.Context) (*cycles.Graph, error) {
	g := r.graph
	start, heads := make([]uint32, g.Vertices()+1), make([]uint32, 0, r.view.Pairs)
	keep := func(u uint32, list []uint32) {
		for _, v := range list {
			if (!g.Undirected() || u <= v) && r.baseline.has(u, v) {
				heads = append(heads, v)
			}
		}
	}
	for u := uint32(0); int(u) < g.Vertices() && ctx.Err() == nil; u++ {
		keep(u, g.Out(u))
		if g.Undirected() {
			keep(u, g.Mutual(u))
		}
		if g.Loop(u) {
			keep(u, []uint32{u})
		}
		slices.Sort(heads[start[u]:])
		start[u+1] = uint32(len(heads))
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return cancellable.Run(ctx, len(heads), func() *cycles.Graph { return cycles.FromLists(start, heads, g.Undirected()) })
}

func (r *Run) countBeyondBaseline(ctx context.Context) (map[int]uint64, error) {
	old, err := r.oldGraph(ctx)
	if err != nil {
		return nil, err
	}
	all, errAll := cycles.Count(ctx, r.graph, r.search)
	earlier, errEarlier := cycles.Count(ctx, old, r.search)
	if err := cmp.Or(errAll, errEarlier); err != nil {
		return nil, err
	}
	r.noteMethod("count all cycles and the old ones", all.ByFormula)
	for length, n := range earlier.ByLength {
		all.ByLength[length] -= n
	}
	maps.DeleteFunc(all.ByLength, func(_ int, n uint64) bool { return n == 0 })
	r.noteTotal(all.ByLength)
	return all.ByLength, nil
}

func (r *Run) tallyBeyondBaseline(ctx context.Context, onPairs bool) (cycles.Tally, error) {
	old, err := r.oldGraph(ctx)
	if err != nil {
		return cycles.Tally{}, err
	}
	tally := cycles.TallyVertices
	if onPairs {
		tally = cycles.TallyEdges
	}
	all, errAll := tally(ctx, r.graph, r.search)
	earlier, errEarlier := tally(ctx, old, r.search)
	if err := cmp.Or(errAll, errEarlier); err != nil {
		return all, err
	}
	r.noteMethod("rank by all cycles and by the old ones", all.ByFormula)
	for length, counts := range earlier.ByLength {
		for item, n := range counts {
			if onPairs && n > 0 {
				item, _ = slices.BinarySearchFunc(all.Edges, earlier.Edges[item], compareEnds)
			}
			if n > 0 {
				all.ByLength[length][item] -= n
			}
		}
	}
	return all, nil
}

// deltaOfPairs makes the new pairs the delta, for a search that is not one of links.
func (r *Run) deltaOfPairs() {
	r.delta.links, r.delta.pairs = nil, nil
	for _, pair := range r.baseline.newPairs {
		r.delta.pairs = append(r.delta.pairs, gainedPair{Edge: pair, joined: true, doubled: true})
	}
}

// idsOf returns the vertex of the search for each name of another graph, or absent. Under a merge, a vertex
// that is avoided lends its merged vertex no pair, and one that this graph lacks is judged by its name alone.
func (r *Run) idsOf(names []string) ([]uint32, error) {
	own, err := r.view.Names().All()
	if err != nil {
		return nil, err
	}
	idOf := make(map[string]uint32, len(own))
	for id, name := range own { // a vertex that has come back follows the one that was removed
		idOf[name] = uint32(id)
	}
	ids, l := make([]uint32, len(names)), r.lens
	for i, name := range names {
		id, known := idOf[name]
		switch {
		case known && (l.Merger == nil || !l.Avoids(id)):
			id = l.MergedOf(id)
		case !known && l.Merger != nil:
			id = mergedOfStranger(l, name)
		default:
			id = lens.Absent
		}
		ids[i] = id
	}
	return ids, nil
}

// mergedOfStranger returns the merged vertex that a vertex without properties would join, or absent.
func mergedOfStranger(l *lens.Lens, name string) uint32 {
	row := &expression.Row{Ends: [2]uint32{lens.Absent}, Cells: []string{name}}
	merged, known := l.Merger.ByValue[l.MergeBy(row)]
	if !known || slices.ContainsFunc(l.AvoidWhere, func(holds func(*expression.Row) bool) bool { return holds(row) }) {
		return lens.Absent
	}
	return merged
}

// countDelta counts the cycles of a delta of pairs, through each pair in turn. Each is counted at its first, since
// the later searches lack that.
func (r *Run) countDelta(ctx context.Context) (map[int]uint64, error) {
	total, search := map[int]uint64{}, r.search
	search.Progress = nil
	for i := range r.delta.own(len(r.delta.pairs)) {
		search.ThroughEdge = &r.delta.pairs[i].Edge
		counts, err := cycles.Count(ctx, r.delta.withoutEarlier(r.graph, i), search)
		for length, n := range counts.ByLength {
			sum := total[length]
			if !addTo(&sum, n) {
				return nil, cycles.ErrTooLarge
			}
			total[length] = sum
		}
		if err != nil {
			return total, err
		}
	}
	r.noteTotal(total)
	return total, nil
}
