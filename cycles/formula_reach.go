package cycles

import (
	"context"
	"math"
	"slices"
)

// The formula has a short form and a long one. The short form counts up to length 7, or up to 5 for each edge,
// without weights. It checks its arithmetic, and so serves any graph. The long form works modulo 2^64, which
// is exact if the result is known to be smaller, and needs more memory.
const (
	longestChecked  = 7
	longestDetailed = 5
)

// exactBelow leaves room for the rounding in a bound.
const exactBelow = 1 << 63

// reach says what is to be counted, by a formula if one serves.
type reach struct {
	graph             *Graph
	weights           []uint64 // nil, or one for each edge in the order of the out-lists
	perEdge           bool
	shortest, longest int
}

func (r *reach) isLong() bool {
	return r.weights != nil || r.longest > longestChecked || (r.perEdge && r.longest > longestDetailed)
}

func (r *reach) kind() formulaKind {
	symmetric := r.graph.undirected || (r.weights == nil && r.graph.isSymmetric())
	return formulaKind{perEdge: r.perEdge, weighted: r.weights != nil, symmetric: symmetric}
}

// choose lowers longest to a length at which a formula is exact, fits the memory and pays. It reports
// whether there is one.
func (r *reach) choose(ctx context.Context, work *Work) bool {
	for ; r.shortest <= r.longest && ctx.Err() == nil && work.Force != bySearch; r.longest-- {
		pays := func() bool { return work.Force.wantsFormula(func() bool { return r.pays(ctx) }) }
		if !r.isLong() {
			return pays()
		}
		if (work.Memory == 0 || r.memory(work.Threads) <= work.Memory) && pays() && r.fitsIn64Bits(ctx) {
			return true
		}
	}
	return false
}

// memory is about the most bytes that the long form holds at once.
func (r *reach) memory(threads int) int64 {
	edges, vertices := int64(len(r.graph.out.items)), int64(r.graph.Vertices())
	lengths := int64(r.longest - 2)
	matrices := int64(3) << lengths >> bit(!r.perEdge) // the terms about double with each length
	return 12*matrices*edges + int64(threads)*(16*lengths*edges+32*int64(r.longest)*vertices)
}

// fitsIn64Bits reports whether, for each length, the closed walks are surely fewer than 2^64.
//
// Those of n steps are the sum of the nth powers of the eigenvalues. The squares of these add up to no more than
// those of the weights, and none is greater than the jth root of the most walks of j steps from one vertex.
func (r *reach) fitsIn64Bits(ctx context.Context) bool {
	const mostSteps = 24 // the bound falls with each
	m, squares := &matrix{r.graph.out, r.weights}, 0.0
	for slot := range m.items {
		squares += float64(m.at(uint32(slot))) * float64(m.at(uint32(slot)))
	}
	walks, next := slices.Repeat([]float64{1}, m.len()), make([]float64, m.len())
	for steps := 1; steps <= mostSteps && ctx.Err() == nil; steps++ {
		most := 1.0
		for v := range uint32(m.len()) {
			next[v] = 0
			for slot := m.start[v]; slot < m.start[v+1]; slot++ {
				next[v] += float64(m.at(slot)) * walks[m.items[slot]]
			}
			most = max(most, next[v])
		}
		if squares*math.Pow(most, float64(r.longest-2)/float64(steps)) < exactBelow {
			return true
		}
		walks, next = next, walks
	}
	return false
}
