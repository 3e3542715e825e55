package simple

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
)

// CountChoices counts the choices of parallel edges, at the lengths from [Weighted.Shortest] to ByFormula, for which a formula pays.
func CountChoices(ctx context.Context, g *Weighted, search Search) (Counts, error) {
	counts := Counts{ByLength: map[int]uint64{}}
	r := &formula.Reach{Shortest: max(2, g.Shortest(), search.MinLength), Longest: min(search.MaxLength, formula.LongestCounted)}
	p, err := planChoices(ctx, g, search, r)
	if p == nil {
		return counts, err
	}
	sums, err := r.Count(ctx, p.work())
	if err != nil {
		return counts, err
	}
	shortest := r.Shortest
	if max(p.MinLength, g.Shortest()) == 1 {
		shortest = 1
		sums[1].SetUint64(g.selfLoops(search.Avoid))
	}
	return counts, counts.take(sums.Divided(r.IsLong()), shortest, r.Longest, p.Mirrored())
}

func (w *Weighted) selfLoops(avoided []uint32) (sum uint64) {
	loops := slices.Clone(w.Loops)
	for _, v := range avoided {
		loops[v] = 0
	}
	for _, n := range loops {
		sum += uint64(n)
	}
	return sum
}

// TallyChoices is [CountChoices] for each vertex, or with onEdges for each pair of vertices. It covers only
// lengths from 3.
func TallyChoices(ctx context.Context, g *Weighted, search Search, onEdges bool) (Tally, error) {
	r := &formula.Reach{PerEdge: true, Shortest: max(3, search.MinLength), Longest: min(search.MaxLength, formula.LongestTallied)}
	p, err := planChoices(ctx, g, search, r)
	if p == nil {
		return Tally{}, err
	}
	var edges *flat.PairNumbers
	if onEdges {
		edges = flat.NumberPairs(g.Graph)
	}
	total := newTallier(g.Graph.Vertices(), edges)
	err = total.addFormula(ctx, r, &p.Search)
	return total.Tally, err
}

// planChoices gives r its graph, and shortens it to what a formula serves. It returns no plan if that is nothing.
func planChoices(ctx context.Context, g *Weighted, search Search, r *formula.Reach) (*Plan, error) {
	if g.Signs != nil {
		r.Longest = min(r.Longest, g.Signs.Longest)
	}
	if !RulesOf(&search).Within(RuleAvoid) || r.Shortest > r.Longest {
		return nil, nil
	}
	p, err := NewPlan(ctx, g.Graph, search)
	if err != nil {
		return nil, err
	}
	if err := setGraph(ctx, r, p); err != nil {
		return nil, err
	}
	r.Weights = g.within(r.Graph, g.Weights)
	if s := g.Signs; s != nil {
		r.Signs = &formula.Signs{Wanted: s.Wanted, Negatives: g.within(r.Graph, s.Negatives), Zeros: g.within(r.Graph, s.Zeros)}
	}
	if !r.Choose(ctx, p.work()) {
		return nil, context.Cause(ctx)
	}
	return p, nil
}

// Weighted is a graph with the number of parallel edges of each pair. That is all that [CountChoices] and
// [TallyChoices] need of a multigraph, and it is much quicker to build.
type Weighted struct {
	Graph   *flat.Graph
	Weights []uint32 // in the order of the out-lists
	Loops   []uint32 // by vertex
	Signs   *Signs   // nil if all choices count
}

// Signs is a bound on the product of a choice's amounts, for the lengths at which only the sign of that matters.
type Signs struct {
	Wanted           formula.SignSet
	Longest          int
	Negatives, Zeros []uint32 // how many of each pair's amounts are so, in the order of the out-lists
}

// Shortest returns the least length that [CountChoices] can count.
func (w *Weighted) Shortest() int {
	if w.Graph.IsUndirected || w.Signs != nil {
		return 3
	}
	return 1
}

// within takes a number for each pair, and returns those of a part of the graph, in the order of its out-lists.
func (w *Weighted) within(part *flat.Graph, numbers []uint32) []uint64 {
	weights := make([]uint64, 0, len(part.OutLists.Items))
	for v := range uint32(part.Vertices()) {
		slot := w.Graph.OutLists.Start[v]
		for _, head := range part.Out(v) {
			for w.Graph.OutLists.Items[slot] != head {
				slot++
			}
			weights = append(weights, uint64(numbers[slot]))
		}
	}
	return weights
}
