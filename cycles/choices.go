package cycles

import "context"

// CountChoices counts by formula the cycles of a multigraph, where each choice of parallel edges is a cycle.
// It covers only the lengths from 3 to ByFormula, and leaves the others to [VisitRings]. ByFormula is zero if
// that is the better way for all, as it is for a search that stays near some vertices.
func CountChoices(ctx context.Context, g *Multigraph, search Search) (Counts, error) {
	counts := Counts{ByLength: map[int]uint64{}}
	p, r, err := planChoices(ctx, g, search, false)
	if p == nil {
		return counts, err
	}
	sums, err := r.count(ctx, &p.Search)
	if err == nil {
		err = counts.take(sums.divided(r.isLong()), r.shortest, r.longest, p.mirrored())
	}
	return counts, err
}

// TallyChoices is [CountChoices] for each vertex, or with onEdges for each pair of vertices.
func TallyChoices(ctx context.Context, g *Multigraph, search Search, onEdges bool) (Tally, error) {
	p, r, err := planChoices(ctx, g, search, true)
	if p == nil {
		return Tally{}, err
	}
	total := &tallier{size: g.Vertices(), byLength: map[int][]uint64{}}
	t := Tally{ByLength: total.byLength, ByFormula: r.longest}
	if onEdges {
		total.edges = newEdgeIndex(g.pairGraph())
		t.Edges, total.size = total.edges.edges, len(total.edges.edges)
	}
	return t, total.addFormula(ctx, r, &p.Search)
}

// planChoices returns no plan if no formula serves.
func planChoices(ctx context.Context, g *Multigraph, search Search, perEdge bool) (*plan, *reach, error) {
	r := &reach{perEdge: perEdge, shortest: max(3, search.MinLength), longest: min(search.MaxLength, longestCounted-bit(perEdge))}
	if search.local() || search.Chordless || search.Shard.Count > 1 || r.shortest > r.longest {
		return nil, nil, nil
	}
	var pairs *Graph
	if err := unlessCancelled(ctx, len(g.out.arcs), func() { pairs = g.pairGraph() }); err != nil {
		return nil, nil, err
	}
	p, err := newPlan(ctx, pairs, search)
	if err != nil {
		return nil, nil, err
	}
	r.graph, r.weights = p.graph, g.multiplicities(p.graph)
	if !r.choose(ctx, &p.Search) {
		return nil, nil, context.Cause(ctx)
	}
	return p, r, nil
}

// multiplicities returns the number of edges of each pair of a part of the graph, in the order of its out-lists.
func (g *Multigraph) multiplicities(part *Graph) []uint64 {
	weights, toward := make([]uint64, 0, len(part.out.items)), make([]uint32, g.Vertices())
	for v := range uint32(g.Vertices()) {
		for _, a := range g.out.of(v) {
			toward[a.other]++
		}
		for _, w := range part.Out(v) {
			weights = append(weights, uint64(toward[w]))
		}
		for _, a := range g.out.of(v) {
			toward[a.other] = 0
		}
	}
	return weights
}
