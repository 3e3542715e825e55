package formula

import (
	"context"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// The formula has a short form and a long one. The short form counts up to length 7, or up to 5 for each edge,
// without weights. It checks its arithmetic, and so serves any graph. The long form works modulo 2^64, which
// is exact if the result is known to be smaller, and needs more memory.
const (
	LongestChecked  = 7
	LongestDetailed = 5
)

// ExactBelow leaves room for the rounding in a bound.
const ExactBelow = 1 << 63

// Reach says what is to be counted, by a formula if one serves.
type Reach struct {
	Graph             *flat.Graph
	Weights           []uint64 // nil, or one for each edge in the order of the out-lists
	Signs             *Signs   // nil, or with weights, which choices count
	PerEdge           bool
	Shortest, Longest int
}

// IsLong reports whether it takes the long form of the formula.
func (r *Reach) IsLong() bool {
	return r.Weights != nil || r.Longest > LongestChecked || (r.PerEdge && r.Longest > LongestDetailed)
}

// kind takes a directed graph for symmetric only without weights, since an edge and its reverse may differ in those.
func (r *Reach) kind() formulaKind {
	symmetric := r.Graph.IsUndirected || (r.Weights == nil && r.Graph.IsSymmetric())
	return formulaKind{perEdge: r.PerEdge, weighted: r.Weights != nil, symmetric: symmetric}
}

// Choose lowers longest to a length at which a formula is exact, fits the memory and pays. It reports
// whether there is one. Memory and cost are guesses, and decide only the speed, since a search counts the rest.
func (r *Reach) Choose(ctx context.Context, work *schedule.Work) bool {
	for ; r.Shortest <= r.Longest && ctx.Err() == nil && work.Force != schedule.BySearch; r.Longest-- {
		pays := func() bool { return work.Force.WantsFormula(func() bool { return r.pays(ctx) }) }
		if !r.IsLong() {
			return pays()
		}
		if r.FitsMemory(work) && pays() && r.fitsIn64Bits(ctx) {
			return true
		}
	}
	return false
}

// FitsMemory reports whether the work allows the bytes that the long form would take. The short one takes fewer.
func (r *Reach) FitsMemory(work *schedule.Work) bool {
	return work.Memory == 0 || r.memory(work.Threads) <= work.Memory
}

// memory is about the most bytes that the long form holds at once.
func (r *Reach) memory(threads int) int64 {
	edges, vertices := int64(len(r.Graph.OutLists.Items)), int64(r.Graph.Vertices())
	lengths := int64(r.Longest - 2)
	matrices := int64(3) << lengths >> flat.Bit(!r.PerEdge) // the terms about double with each length
	matrices += 3 * int64(flat.Bit(r.Signs != nil))
	return 12*matrices*edges + int64(threads)*(16*lengths*edges+32*int64(r.Longest)*vertices)
}

// fitsIn64Bits reports whether, for each length, the closed walks are surely fewer than 2^64.
//
// Those of n steps are the sum of the nth powers of the eigenvalues. The squares of these add up to no more than
// those of the weights, and none is greater than the jth root of the most walks of j steps from one vertex.
// That root is taken as at least 1, so the bound holds for the shorter lengths too. Each result counts some of the
// closed walks: a length times its cycles, or the cycles on an edge. With signs it counts them twice.
func (r *Reach) fitsIn64Bits(ctx context.Context) bool {
	const mostSteps = 24 // the bound falls with each
	m, squares := &matrix{r.Graph.OutLists, r.Weights}, 0.0
	for slot := range m.Items {
		squares += float64(m.at(uint32(slot))) * float64(m.at(uint32(slot)))
	}
	walks, next := slices.Repeat([]float64{1}, m.Len()), make([]float64, m.Len())
	for steps := 1; steps <= mostSteps && ctx.Err() == nil; steps++ {
		most := 1.0
		for v := range uint32(m.Len()) {
			next[v] = 0
			for slot := m.Start[v]; slot < m.Start[v+1]; slot++ {
				next[v] += float64(m.at(slot)) * walks[m.Items[slot]]
			}
			most = max(most, next[v])
		}
		if squares*math.Pow(most, float64(r.Longest-2)/float64(steps)) < float64(uint64(ExactBelow)>>r.doublings()) {
			return true
		}
		walks, next = next, walks
	}
	return false
}
