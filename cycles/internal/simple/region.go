package simple

import (
	"slices"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// Region is the part of a graph that can lie on a short path from a start to a home vertex.
//
// Its vertices have local numbers: home, then the start (apart even when it is home itself), then
// the rest in order of distance home. Successor lists are in order of distance too, so a search
// stops reading one at the first successor that is too far. They leave out home: a vertex with an
// edge home is called near, and is known by its number.
type Region struct {
	Prefix   []uint32 // vertices that come before the start in every cycle
	MaxEdges int      // most edges from start to home
	arrival  int      // in a search of arrivals, the one whose cycles these are

	Global []uint32 // the graph's number for each local one
	within []uint32 // local numbers below within[d] are at most d edges from home
	spans  []span
	succ   []uint32
	heads  []uint32 // succ in the graph's numbers, with padding after it

	mirrored bool             // undirected: each cycle is met in both directions
	Required []RequiredVertex // further vertices that a cycle must contain

	// For counting.
	nearTails flat.Lists // the predecessors of each near vertex
	longWalks []float64  // in a dense region, the walks home of longSteps steps
	longSteps int        // how many of the last steps a formula may count
}

// span locates a successor list in region.succ. The near successors end at near, and those
// within two edges of home at second.
type span struct{ begin, near, second, end uint32 }

// RequiredVertex is a required vertex with, for each vertex, the fewest edges home by way of it.
type RequiredVertex struct {
	Vertex uint32
	via    []uint32
}

// The numbers that every region gives its home, and the vertex from which its search starts.
const (
	HomeLocal uint32 = iota
	StartLocal
)

// endWithin returns the end of the local numbers that are at most d edges from home.
func (r *Region) endWithin(d int) uint32 { return r.within[min(d, len(r.within)-1)] }

// boundIsIdle reports whether the bound on the length can never refuse a step: even after a path through the
// whole region, enough edges are left for the vertex that is furthest from home. It is not enough that no simple
// path is too long. The step to a stacked vertex could then be refused for its distance, and that vertex would
// not be known as the obstacle that it is.
func (r *Region) boundIsIdle() bool { return r.MaxEdges >= len(r.Global)+len(r.within) }

// Successors returns those of a vertex, in the region's numbers.
func (r *Region) Successors(v uint32) []uint32 { return r.succ[r.spans[v].begin:r.spans[v].end] }

// edges returns the region's edges in local numbers, but for those that lead home.
func (r *Region) edges() []flat.Edge {
	edges := make([]flat.Edge, 0, len(r.succ))
	for v := range uint32(len(r.Global)) {
		for _, w := range r.Successors(v) {
			edges = append(edges, flat.Edge{From: v, To: w})
		}
	}
	return edges
}

// require notes vertices that every cycle must contain. It reports false if one of them lies outside
// the region.
func (r *Region) require(vertices []uint32) bool {
	if len(vertices) == 0 {
		return true
	}
	g := flat.NewGraph(len(r.Global), r.edges())
	for _, v := range vertices {
		local := slices.Index(r.Global, v)
		if local < 0 {
			return false
		}
		via := slices.Repeat([]uint32{flat.None}, len(r.Global))
		distance, _ := slices.BinarySearch(r.within, uint32(local)+1)
		via[local] = uint32(distance)
		for queue := []uint32{uint32(local)}; len(queue) > 0; queue = queue[1:] {
			for _, u := range g.In(queue[0]) {
				if via[u] == flat.None {
					via[u] = via[queue[0]] + 1
					queue = append(queue, u)
				}
			}
		}
		r.Required = append(r.Required, RequiredVertex{uint32(local), via})
	}
	return true
}

// WalksHome returns, for each number of steps up to most, the walks home from each vertex. Once stop
// is set, the rest are left at zero.
func (r *Region) WalksHome(most int, stop *atomic.Bool) [][]float64 {
	return r.walksAvoiding(most, nil, stop)
}

// walksAvoiding is walksHome for the walks that step to no vertex which gone marks. gone may be nil.
func (r *Region) walksAvoiding(most int, gone []uint8, stop *atomic.Bool) [][]float64 {
	walks := make([][]float64, most+1)
	for steps := 1; steps <= most; steps++ {
		walks[steps] = make([]float64, len(r.Global))
		for v := StartLocal; int(v) < len(r.Global) && !stop.Load(); v++ {
			sum := float64(flat.Bit(steps == 1 && v > StartLocal && v < r.endWithin(1)))
			if steps > 1 {
				for _, w := range r.Successors(v) {
					if gone == nil || gone[w] == 0 {
						sum += walks[steps-1][w]
					}
				}
			}
			walks[steps][v] = sum
		}
	}
	return walks
}
