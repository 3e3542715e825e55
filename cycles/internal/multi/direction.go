package multi

import (
	"cmp"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// An undirected ring of three or more vertices has two directions, and the first step decides which is the
// primary one. A ring is found from one pair. If a search names that pair, or ranks it lowest, the primary
// direction is the pair's own. Through a home, it is the one that leaves by the lower of the ring's two neighbors.
//
// Under symmetric rules the secondary direction has nothing new, and is not searched. Under others it adds the
// choices that break the rules in the primary one. Its pivots come later, so whatever they find in vain has been
// handed on before, and no search spends long on mirror images with nothing to show.

// turnsAtHome reports whether the two directions of a ring are found from different pairs.
func (p *linkPlan) turnsAtHome() bool {
	return p.undirected && p.whole == nil && p.ThroughEdge == nil && p.ThroughLink == nil
}

// directPivots puts the pivots of a local search of an undirected graph in order, with the primary ones first.
func (p *linkPlan) directPivots() {
	p.reversedFrom = len(p.pivots)
	if p.turnsAtHome() {
		slices.SortStableFunc(p.pivots, func(a, b Link) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
		return
	}
	for _, l := range p.pivots {
		if p.undirected && l.From != l.To {
			p.pivots = append(p.pivots, l.Reversed())
		}
	}
}

// isSecondary is for a ring that starts with the pivot.
func (s *pivotSearcher) isSecondary(ring []uint32) bool {
	return s.undirected && len(ring) > 2 && (s.isReversed || (s.turnsAtHome() && ring[len(ring)-1] < ring[1]))
}

// mayLeadHome reports whether a ring of an undirected graph may end at a vertex of the region. Rings of two
// vertices are offered apart, since they must not use a link twice.
func (r *linkRegion) mayLeadHome(v uint32) bool {
	if r.worker.turnsAtHome() && r.worker.symmetric() {
		return r.vertices[v].global > r.vertices[simple.StartLocal].global
	}
	return v != simple.StartLocal
}
