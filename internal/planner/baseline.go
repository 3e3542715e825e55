package planner

import (
	"context"
	"fmt"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/expression"
	"github.com/lcdb-go/lcdb/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// The cycles that use a pair which a baseline lacks are those of a delta: the one that gains those pairs.

// Adjacency returns a view's pairs. It stays valid after the view is closed.
func Adjacency(ctx context.Context, view *store.View) (query.Adjacency, error) {
	g, err := view.Whole(ctx)
	if err != nil {
		return query.Adjacency{}, err
	}
	names, err := view.Names().All()
	return query.Adjacency{Names: names, Successors: func(v uint32) []uint32 {
		if g.Loop(v) {
			return append(slices.Clip(g.Out(v)), v)
		}
		return g.Out(v)
	}}, err
}

func (r *Run) readBaseline(ctx context.Context) (query.Adjacency, error) {
	if read := r.query.ReadBaseline; read != nil {
		return read(ctx)
	}
	view, err := r.view.Sibling(r.query.Baseline)
	if err != nil {
		return query.Adjacency{}, fmt.Errorf("Query.Baseline: %w", err)
	}
	defer view.Close()
	return Adjacency(ctx, view)
}

// narrowToNewPairs makes the run's delta.
func (r *Run) narrowToNewPairs(ctx context.Context) (err error) {
	r.graph, err = r.whole(ctx, toList) // first, since a caller may be reading the baseline meanwhile
	if err != nil {
		return err
	}
	numbers := numberPairs(r.graph)
	baseline, err := r.readBaseline(ctx)
	if err != nil {
		return err
	}
	ids, err := r.idsOf(baseline.Names)
	if err != nil {
		return err
	}
	known := make([]bool, len(numbers.pairs))
	for v, from := range ids {
		for _, w := range baseline.Successors(uint32(v)) {
			if from != absent && ids[w] != absent {
				if at, found := numbers.find(from, ids[w]); found {
					known[at] = true
				}
			}
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	r.delta = &delta{undirected: r.view.Undirected, shard: r.search.Shard}
	r.search.Shard = cycles.Shard{}
	for at, pair := range numbers.pairs {
		if !known[at] {
			r.newPairs = append(r.newPairs, pair)
		}
	}
	r.note("%d pairs are not in the baseline; search around them", len(r.newPairs))
	if !r.byLinks {
		r.deltaOfPairs()
		return nil
	}
	for _, pair := range r.newPairs {
		r.delta.links = append(r.delta.links, r.readSeen().Between(pair.From, pair.To)...)
	}
	return r.outcome(nil)
}

// deltaOfPairs makes the new pairs the delta, for a search that is not one of links.
func (r *Run) deltaOfPairs() {
	r.delta.links, r.delta.pairs = nil, nil
	for _, pair := range r.newPairs {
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
		case known && (l.merger == nil || !l.avoids(id)):
			id = l.mergedOf(id)
		case !known && l.merger != nil:
			id = l.mergedOfStranger(name)
		default:
			id = absent
		}
		ids[i] = id
	}
	return ids, nil
}

// mergedOfStranger returns the merged vertex that a vertex without properties would join, or absent.
func (l *lens) mergedOfStranger(name string) uint32 {
	row := &expression.Row{Ends: [2]uint32{absent}, Cells: []string{name}}
	merged, known := l.merger.byValue[l.mergeBy(row)]
	if !known || slices.ContainsFunc(l.avoidWhere, func(holds func(*expression.Row) bool) bool { return holds(row) }) {
		return absent
	}
	return merged
}

// countDelta counts the cycles of a delta of pairs, through each pair in turn.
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
