package cycles

import (
	"slices"
	"sync/atomic"
)

// region is the part of a graph that can lie on a short path from a start to a home vertex.
//
// Its vertices have local numbers: home, then the start (apart even when it is home itself), then
// the rest in order of distance home. Successor lists are in order of distance too, so a search
// stops reading one at the first successor that is too far. They leave out home: a vertex with an
// edge home is called near, and is known by its number.
type region struct {
	prefix   []uint32 // vertices that come before the start in every cycle
	maxEdges int      // most edges from start to home

	global []uint32 // the graph's number for each local one
	within []uint32 // local numbers below within[d] are at most d edges from home
	spans  []span
	succ   []uint32
	heads  []uint32 // succ in the graph's numbers, with padding after it

	mirrored bool             // undirected: each cycle is met in both directions
	required []requiredVertex // further vertices that a cycle must contain

	// For counting.
	nearTails adjacency // the predecessors of each near vertex
	longWalks []float64 // in a dense region, the walks home of longSteps steps
	longSteps int       // how many of the last steps a formula may count
}

// span locates a successor list in region.succ. The near successors end at near, and those
// within two edges of home at second.
type span struct{ begin, near, second, end uint32 }

// requiredVertex is a required vertex with, for each vertex, the fewest edges home by way of it.
type requiredVertex struct {
	vertex uint32
	via    []uint32
}

const (
	homeLocal uint32 = iota
	startLocal
)

// endWithin returns the end of the local numbers that are at most d edges from home.
func (r *region) endWithin(d int) uint32 { return r.within[min(d, len(r.within)-1)] }

func (r *region) successors(v uint32) []uint32 { return r.succ[r.spans[v].begin:r.spans[v].end] }

// edges returns the region's edges in local numbers, but for those that lead home.
func (r *region) edges() []Edge {
	edges := make([]Edge, 0, len(r.succ))
	for v := range uint32(len(r.global)) {
		for _, w := range r.successors(v) {
			edges = append(edges, Edge{v, w})
		}
	}
	return edges
}

// require notes vertices that every cycle must contain. It reports false if one of them lies outside
// the region.
func (r *region) require(vertices []uint32) bool {
	if len(vertices) == 0 {
		return true
	}
	g := NewGraph(len(r.global), r.edges())
	for _, v := range vertices {
		local := slices.Index(r.global, v)
		if local < 0 {
			return false
		}
		via := slices.Repeat([]uint32{none}, len(r.global))
		distance, _ := slices.BinarySearch(r.within, uint32(local)+1)
		via[local] = uint32(distance)
		for queue := []uint32{uint32(local)}; len(queue) > 0; queue = queue[1:] {
			for _, u := range g.In(queue[0]) {
				if via[u] == none {
					via[u] = via[queue[0]] + 1
					queue = append(queue, u)
				}
			}
		}
		r.required = append(r.required, requiredVertex{uint32(local), via})
	}
	return true
}

// walksHome returns, for each number of steps up to most, the walks home from each vertex. Once stop
// is set, the rest are left at zero.
func (r *region) walksHome(most int, stop *atomic.Bool) [][]float64 {
	return r.walksAvoiding(most, nil, stop)
}

// walksAvoiding is walksHome for the walks that step to no vertex which gone marks. gone may be nil.
func (r *region) walksAvoiding(most int, gone []uint8, stop *atomic.Bool) [][]float64 {
	walks := make([][]float64, most+1)
	for steps := 1; steps <= most; steps++ {
		walks[steps] = make([]float64, len(r.global))
		for v := startLocal; int(v) < len(r.global) && !stop.Load(); v++ {
			sum := float64(bit(steps == 1 && v > startLocal && v < r.endWithin(1)))
			if steps > 1 {
				for _, w := range r.successors(v) {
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
