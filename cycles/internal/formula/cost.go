package formula

import (
	"context"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// Rough costs in nanoseconds, by which a count chooses between search and formula. Both first look
// around each root, at about the same cost, so only what follows is compared.
const (
	CostPerWalk     = 0.3   // a search, for each walk that could be a cycle
	costOfFormula   = 30000 // the formula, however small the graph
	costPerEdgeTerm = 4     // the formula, for each edge and term
	costPerTwoSteps = 2     // the formula at length 8, for each path of two steps
	costPerRing     = 5     // a search that counts the choices of each ring
)

// costPerShortWalk stands in for CostPerWalk at the lengths where the walks share too little of the search.
var costPerShortWalk = map[int]float64{3: 30, 4: 8, 5: 1.5}

// Cost is that of the formula for a graph of so many edges.
func Cost(edges, longest int) float64 {
	terms := len(termsOf(3, min(longest, LongestChecked), formulaKind{}))
	if longest > LongestChecked {
		terms *= 3 // about; deriving them would slow down a small search
	}
	return costOfFormula + costPerEdgeTerm*float64(terms)*float64(edges)
}

// pays reports whether the graph has enough closed walks to make a search the dearer way.
func (r *Reach) pays(ctx context.Context) bool {
	g := r.Graph
	cost, perWalk := Cost(len(g.OutLists.Items), r.Longest), max(CostPerWalk, costPerShortWalk[r.Longest])
	for v := uint32(0); int(v) < g.Vertices() && r.Longest > LongestChecked; v++ {
		degree := float64(g.OutLists.Degree(v) + g.InLists.Degree(v))
		cost += costPerTwoSteps * degree * degree
	}
	if r.Weights != nil {
		perWalk += costPerRing
	}
	return ClosedWalksExceed(ctx, g, r.Longest, cost/perWalk)
}

// ClosedWalksExceed samples roots, more thinly as they get lighter, until it has seen that the graph
// has more than so many closed walks of a length.
func ClosedWalksExceed(ctx context.Context, g *flat.Graph, length int, enough float64) bool {
	w := (&closedWalks{graph: g, longest: length}).newWorker(new(atomic.Bool))
	walks := 0.0
	for root := 0; root < g.Vertices() && ctx.Err() == nil; {
		stride := 1 + root/4
		w.countAt(uint32(root))
		walks += float64(stride) * w.excursions[length].Float()
		if walks > enough {
			return true
		}
		root += stride
	}
	return false
}
