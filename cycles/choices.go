package cycles

import (
	"context"
	"slices"
)

// CountChoices counts by formula the cycles of a multigraph, where each choice of parallel edges is a cycle.
// It covers the lengths up to ByFormula, in an undirected graph only those from 3, and leaves the others to
// [VisitRings]. ByFormula is zero if that is the better way for all, as it is for a search that stays near
// some vertices.
func CountChoices(ctx context.Context, g *Weighted, search Search) (Counts, error) {
	counts := Counts{ByLength: map[int]uint64{}}
	r := &reach{shortest: max(2+bit(g.graph.undirected), search.MinLength), longest: min(search.MaxLength, longestCounted)}
	p, err := planChoices(ctx, g, search, r)
	if p == nil {
		return counts, err
	}
	sums, err := r.count(ctx, p.work())
	if err != nil {
		return counts, err
	}
	shortest := r.shortest
	if p.MinLength <= 1 && !g.graph.undirected {
		shortest = 1
		sums[1].SetUint64(g.selfLoops(search.Avoid))
	}
	return counts, counts.take(sums.divided(r.isLong()), shortest, r.longest, p.mirrored())
}

func (w *Weighted) selfLoops(avoided []uint32) (sum uint64) {
	loops := slices.Clone(w.loops)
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
	r := &reach{perEdge: true, shortest: max(3, search.MinLength), longest: min(search.MaxLength, longestTallied)}
	p, err := planChoices(ctx, g, search, r)
	if p == nil {
		return Tally{}, err
	}
	total := &tallier{size: g.graph.Vertices(), byLength: map[int][]uint64{}}
	t := Tally{ByLength: total.byLength, ByFormula: r.longest}
	if onEdges {
		total.edges = newEdgeIndex(g.graph)
		t.Edges, total.size = total.edges.edges, len(total.edges.edges)
	}
	return t, total.addFormula(ctx, r, &p.Search)
}

// planChoices gives r its graph, and shortens it to what a formula serves. It returns no plan if that is nothing.
func planChoices(ctx context.Context, g *Weighted, search Search, r *reach) (*plan, error) {
	if search.local() || search.Chordless || search.Shard.Count > 1 || r.shortest > r.longest {
		return nil, nil
	}
	p, err := newPlan(ctx, g.graph, search)
	if err != nil {
		return nil, err
	}
	if err := r.setGraph(ctx, p); err != nil {
		return nil, err
	}
	r.weights = g.weightsOf(r.graph)
	if !r.choose(ctx, p.work()) {
		return nil, context.Cause(ctx)
	}
	return p, nil
}

// Weighted is a graph with the number of parallel edges of each pair. That is all that [CountChoices] and
// [TallyChoices] need of a multigraph, and it is much quicker to build.
type Weighted struct {
	graph   *Graph
	weights []uint32 // in the order of the out-lists
	loops   []uint32 // by vertex
}

// weightsOf returns the weights of a part of the graph, in the order of its out-lists.
func (w *Weighted) weightsOf(part *Graph) []uint64 {
	weights := make([]uint64, 0, len(part.out.items))
	for v := range uint32(part.Vertices()) {
		slot := w.graph.out.start[v]
		for _, head := range part.Out(v) {
			for w.graph.out.items[slot] != head {
				slot++
			}
			weights = append(weights, uint64(w.weights[slot]))
		}
	}
	return weights
}
