package simple

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// A count takes the last steps of many cycles at once, but a tally credits each cycle. Against their formulas, a walk
// costs the search of a tally about so many times more.
const (
	walkCostOnVertices = 2
	walkCostOnEdges    = 16
)

// addAround tallies by formula the lengths of a search with a home from shortest to ByFormula, if that pays. If not,
// it may leave the finder's region to the plan.
//
// Each cycle is the region's prefix and a path home, and each such path is one cycle of [Region.pathsAsCycles], with
// the same edges. So the formula's numbers on those edges are the answer, and the edge of a prefix lies on every cycle.
func (t *tallier) addAround(ctx context.Context, p *Plan, finder *RegionFinder) (shortest int, err error) {
	prefix := flat.Bit(p.ThroughEdge != nil)
	reach := &formula.Reach{PerEdge: true, Shortest: max(3, p.MinLength-prefix), Longest: min(p.MaxLength-prefix, formula.LongestTallied)}
	if reach.Shortest > reach.Longest {
		return 0, nil
	}
	walkCost := float64(walkCostOnVertices)
	if t.edges != nil {
		walkCost = walkCostOnEdges
	}
	r, pays := p.regionForFormula(finder, prefix+reach.Longest, walkCost)
	if !pays {
		if prefix+reach.Longest == p.MaxLength { // finding the region is most of a small search
			p.region, p.hasRegion = r, true
		}
		return 0, context.Cause(ctx)
	}
	g, through, rank := r.pathsAsCycles(StartLocal, nil)
	if reach.Graph, err = cancellable.Run(ctx, len(g.OutLists.Items), func() *flat.Graph { return flat.WithinComponents(g) }); err != nil {
		return 0, err
	}
	// The walks home bound the paths, and so every sum that is made of these.
	mayOverflow := func(walks []float64) bool { return walks[StartLocal] >= formula.ExactBelow }
	walks := r.WalksHome(reach.Longest, finder.stop)
	for reach.Shortest <= reach.Longest && (slices.ContainsFunc(walks[1:reach.Longest+1], mayOverflow) || !reach.FitsMemory(p.work())) {
		reach.Longest--
	}
	if reach.Shortest > reach.Longest || ctx.Err() != nil {
		return 0, context.Cause(ctx)
	}
	byLength, err := reach.TallyThrough(ctx, p.work(), through)
	if err != nil {
		return 0, err
	}
	global := make([]uint32, len(rank))
	for local, v := range rank {
		global[v] = r.Global[local]
	}
	for steps, byEdge := range byLength {
		t.addPaths(r, prefix+steps, reach.Graph, global, through[0], byEdge)
	}
	t.ByFormula = prefix + reach.Longest
	return prefix + reach.Shortest, nil
}

// addPaths takes in the paths on each edge of the graph from [Region.pathsAsCycles], in which joint is both the start
// and home. global has the source's number for each of its vertices. Of a cycle that is met in both directions, each step
// has its reverse, so half of the steps are enough for a pair.
func (t *tallier) addPaths(r *Region, length int, g *flat.Graph, global []uint32, joint uint32, byEdge []uint64) {
	home := r.Global[HomeLocal]
	credit := func(from, to uint32, n uint64) {
		if n > 0 && t.edges != nil && (!r.mirrored || from < to) {
			t.of(length)[t.edges.Of(from, to)] += n
		}
	}
	for v := range uint32(g.Vertices()) {
		var leaving uint64
		for i, w := range g.Out(v) {
			n, to := byEdge[int(g.OutLists.Start[v])+i], global[w]
			if w == joint {
				to = home
			}
			credit(global[v], to, n)
			leaving += n
		}
		hasPrefix := v == joint && len(r.Prefix) > 0
		if hasPrefix {
			credit(home, global[v], leaving)
		}
		if leaving > 0 && t.edges == nil {
			t.of(length)[global[v]] = leaving >> flat.Bit(r.mirrored)
			if hasPrefix {
				t.of(length)[home] = leaving
			}
		}
	}
}
