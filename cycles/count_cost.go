package cycles

import (
	"context"
	"sync/atomic"
)

// Rough costs in nanoseconds, by which a count chooses between search and formula. Both first look
// around each root, at about the same cost, so only what follows is compared.
const (
	costPerWalk     = 0.3   // a search, for each walk that could be a cycle
	costOfFormula   = 30000 // the formula, however small the graph
	costPerEdgeTerm = 4     // the formula, for each edge and term
	costPerTwoSteps = 2     // the formula at length 8, for each path of two steps
	costPerRing     = 5     // a search that counts the choices of each ring
)

func formulaCost(edges, longest int) float64 {
	terms := len(termsOf(3, min(longest, longestChecked), formulaKind{}))
	if longest > longestChecked {
		terms *= 3 // about; deriving them would slow down a small search
	}
	return costOfFormula + costPerEdgeTerm*float64(terms)*float64(edges)
}

// pays reports whether the graph has enough closed walks to make a search the dearer way.
func (r *reach) pays(ctx context.Context) bool {
	g := r.graph
	cost, perWalk := formulaCost(len(g.out.items), r.longest), costPerWalk
	for v := uint32(0); int(v) < g.Vertices() && r.longest > longestChecked; v++ {
		degree := float64(g.out.degree(v) + g.in.degree(v))
		cost += costPerTwoSteps * degree * degree
	}
	if r.weights != nil {
		perWalk = costPerRing
	}
	return closedWalksExceed(ctx, g, r.longest, cost/perWalk)
}

// closedWalksExceed samples roots, more thinly as they get lighter, until it has seen that the graph
// has more than so many closed walks of a length.
func closedWalksExceed(ctx context.Context, g *Graph, length int, enough float64) bool {
	w := (&closedWalks{graph: g, longest: length}).newWorker(new(atomic.Bool))
	walks := 0.0
	for root := 0; root < g.Vertices() && ctx.Err() == nil; {
		stride := 1 + root/4
		w.countAt(uint32(root))
		walks += float64(stride) * w.excursions[length].float()
		if walks > enough {
			return true
		}
		root += stride
	}
	return false
}
