package planner

import (
	"context"
	"maps"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// Where no rule looks along the path, a ring has as many choices as the product of the sizes of its pairs.
// The formula with those sizes as weights then counts some lengths, and a search does the others.

// freeChoices returns the whole graph with those weights if the query is of that kind, and otherwise nil.
func (r *Run) freeChoices(ctx context.Context, p purpose) (g *cycles.Weighted, err error) {
	free := r.byChoice && r.rules == cycles.Rules{} && r.goal == nil && r.delta == nil && r.baseline == nil && r.cut == nil
	if !free || r.staysNearby() || r.search.MaxLength < 3 || r.search.Chordless || r.search.Shard.Count > 1 || r.coveringIndex() != nil {
		return nil, nil
	}
	if r.view.Undirected || r.lens.Merger != nil { // the links come in no order of use
		links, err := r.multigraph(ctx, p)
		if err != nil {
			return nil, err
		}
		return cancellable.Run(ctx, int(r.view.Edges), links.Weighted)
	}
	// It is not kept for the next query, since it would push out the graph of links, which is dearer to read.
	err = r.readWhole(p, func() (err error) {
		g, err = cycles.BuildWeighted(int(r.view.IDs), func(add func([]cycles.Link)) error { return r.scanSeen(ctx, add) })
		return err
	})
	return g, err
}

// besideFormula calls search for each range of lengths that a formula has left, with the run narrowed to it.
// The formula has done those from shortest to longest, or none if longest is zero. So each length is done once.
func (r *Run) besideFormula(verb string, shortest, longest int, search func() error) error {
	if longest == 0 {
		return search()
	}
	r.noteMethod(verb, longest)
	whole := r.search
	defer func() { r.search = whole }()
	for _, lengths := range [][2]int{{max(1, whole.MinLength), shortest - 1}, {longest + 1, whole.MaxLength}} {
		r.search.MinLength, r.search.MaxLength = lengths[0], lengths[1]
		if lengths[0] > lengths[1] {
			continue
		}
		if err := search(); err != nil {
			return err
		}
	}
	return nil
}

func (r *Run) countByLinks(ctx context.Context) (map[int]uint64, error) {
	total := cycles.Counts{ByLength: map[int]uint64{}}
	g, err := r.freeChoices(ctx, toCount)
	if g != nil && err == nil {
		total, err = cycles.CountChoices(ctx, g, r.search)
	}
	if err != nil {
		return nil, err
	}
	if total.ByFormula > 0 {
		r.noteTotal(total.ByLength)
	}
	shortest := 1
	if r.view.Undirected {
		shortest = 3
	}
	return total.ByLength, r.besideFormula("count", shortest, total.ByFormula, func() error {
		counts, err := r.countBySearchOfLinks(ctx)
		maps.Copy(total.ByLength, counts)
		return err
	})
}

// tallyByLinks counts the cycles of a search of links on each vertex, or on each pair.
func (r *Run) tallyByLinks(ctx context.Context, onPairs bool) (total cycles.Tally, err error) {
	g, err := r.freeChoices(ctx, toRank)
	if g != nil && err == nil {
		total, err = cycles.TallyChoices(ctx, g, r.search, onPairs)
	}
	if err != nil {
		return total, err
	}
	err = r.besideFormula("rank", 3, total.ByFormula, func() error {
		rest, err := r.tallyBySearchOfLinks(ctx, onPairs)
		if err == nil {
			maps.Copy(rest.ByLength, total.ByLength)
			total.Edges, total.ByLength = rest.Edges, rest.ByLength
		}
		return err
	})
	return total, err
}
