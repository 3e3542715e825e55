package estimate

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
	"github.com/lcdb-go/lcdb/internal/base/parallel"
)

// sampler draws independent estimates.
type sampler struct {
	*simple.Plan
	stop *atomic.Bool

	most []float64 // by length: a certain bound on the number of cycles

	// A whole-graph search draws roots.
	strata  []int     // bounds of the ranges of roots
	weights []float64 // running sum, within each range, of the roots' chances

	// A local search has one region.
	region *simple.Region
	walks  *walkTable
}

func (s *sampler) prepare() {
	s.most = make([]float64, s.MaxLength+1)
	if s.Local() {
		finder := simple.NewRegionFinder(s.Source, s.stop)
		defer finder.Release()
		finder.Canonical = true
		s.region = s.RegionAround(finder)
		if s.region == nil || !s.region.KeepComponents(s.MinLength) {
			s.region = nil
			return
		}
		s.region = &s.region.Share().Region
		s.walks = newWalkTable(s.region, s.stop)
		for length := max(3, s.MinLength); length <= s.MaxLength; length++ {
			s.most[length] = s.walks.fromStart(length - len(s.region.Prefix))
		}
		return
	}
	g := s.Graph
	s.boundByWalks()
	// A root costs a pass over its region for each length. Where that is dear the ranges widen faster,
	// so that a short budget still gets some samples. Any chances keep the estimate unbiased, as long as only a
	// vertex that is the root of no cycle has none.
	widening := min(max(1, s.MaxLength*len(g.OutLists.Items)>>22), 16)
	s.strata = []int{0}
	s.weights = make([]float64, g.Vertices())
	for lo := 0; lo < g.Vertices(); lo = s.strata[len(s.strata)-1] {
		hi := min(g.Vertices(), lo+1+lo*widening/4)
		sum := 0.0
		for v := uint32(lo); int(v) < hi; v++ {
			sum += float64(len(flat.AtLeast(g.Out(v), v))) * float64(len(flat.AtLeast(g.In(v), v)))
			s.weights[v] = sum
		}
		s.strata = append(s.strata, hi)
	}
}

// boundByWalks bounds the cycles of each length in a whole graph. One of length n starts n different
// walks of n-1 steps. Beyond a few steps, the greatest growth of a vertex's walks stands in for the rest: a vertex's
// walks are the sum of its successors' shorter ones, so no later step grows them by more.
func (s *sampler) boundByWalks() {
	const countedSteps, huge = 8, 1e300
	g := s.Graph
	walks, longer := slices.Repeat([]float64{1}, g.Vertices()), make([]float64, g.Vertices())
	var total, growth float64
	for length := 2; length <= s.MaxLength && !s.stop.Load(); length++ {
		if length > countedSteps {
			total = min(huge, total*growth)
		} else {
			total, growth = 0, 0
			for v := range longer {
				longer[v] = 0
				for _, w := range g.Out(uint32(v)) {
					longer[v] += walks[w]
				}
				total += longer[v]
				growth = max(growth, longer[v]/max(1, walks[v]))
			}
			walks, longer = longer, walks
		}
		if length >= s.MinLength {
			s.most[length] = math.Ceil(total / float64(length))
		}
	}
}

// draw is one sample: an estimate of the cycles of each length, and of the closed walks from which they were
// drawn. The totals stand at length 0.
type draw struct{ cycles, walks []float64 }

// pathsPerRoot is how many paths of each length a sample draws from a root.
const pathsPerRoot = 16

// drawMany returns n samples, numbered from first. One that was cut short is empty.
func (s *sampler) drawMany(seed uint64, first, n int) []draw {
	samples := make([]draw, n)
	parallel.Share(s.Threads, n, func(jobs iter.Seq[int]) {
		finder := simple.NewRegionFinder(s.Source, s.stop)
		defer finder.Release()
		for i := range jobs {
			if x := s.sample(rand.New(rand.NewPCG(seed, uint64(first+i))), finder); !s.stop.Load() {
				samples[i] = x
			}
		}
	})
	return samples
}

func (s *sampler) sample(rng *rand.Rand, finder *simple.RegionFinder) draw {
	estimates := draw{make([]float64, s.MaxLength+1), make([]float64, s.MaxLength+1)}
	if s.region != nil {
		s.addPaths(estimates, rng, s.region, s.walks, 1)
	}
	for i := 1; i < len(s.strata) && !s.stop.Load(); i++ {
		weights := s.weights[s.strata[i-1]:s.strata[i]]
		total := weights[len(weights)-1]
		if total == 0 {
			continue
		}
		mark := rng.Float64() * total
		at := sort.Search(len(weights)-1, func(j int) bool { return weights[j] > mark })
		weight := weights[at]
		root := uint32(s.strata[i-1] + at)
		if at > 0 {
			weight -= weights[at-1]
		}
		if r := finder.Find(root, root, root, s.MaxLength); r != nil {
			s.addPaths(estimates, rng, r, newWalkTable(r, s.stop), total/weight)
		}
	}
	return estimates
}

func (s *sampler) addPaths(estimates draw, rng *rand.Rand, r *simple.Region, walks *walkTable, scale float64) {
	scale /= float64(1 + flat.Bit(s.Mirrored()))
	visited := make([]bool, len(r.Global))
	for length := max(3, s.MinLength); length <= s.MaxLength && !s.stop.Load(); length++ {
		steps := length - len(r.Prefix)
		estimates.walks[length] += scale * walks.fromStart(steps)
		for range pathsPerRoot {
			x := scale / pathsPerRoot * drawPath(r, rng, walks, steps, visited)
			estimates.cycles[length] += x
			estimates.cycles[0] += x
		}
	}
}

// drawPath draws a path home of so many steps. It returns the inverse of the path's chance, or zero
// if it gets stuck or misses a required vertex.
func drawPath(r *simple.Region, rng *rand.Rand, walks *walkTable, steps int, visited []bool) float64 {
	var room [LongestEstimated]uint32
	path := room[:0]
	weight := 1.0
	missing := len(walks.bySet) - 1
	for v := simple.StartLocal; steps > 1 && weight > 0; steps-- {
		home := walks.bySet[missing][steps-1]
		total := 0.0
		for _, w := range r.Successors(v) {
			total += home[w] * float64(flat.Bit(!visited[w]))
		}
		if total == 0 {
			weight = 0
			break
		}
		mark := rng.Float64() * total
		for _, w := range r.Successors(v) {
			if !visited[w] && home[w] > 0 {
				v = w
				mark -= home[w]
				if mark < 0 {
					break
				}
			}
		}
		missing &^= walks.bit(v)
		visited[v] = true
		path = append(path, v)
		weight = weight * total / home[v]
	}
	for _, p := range r.Required {
		weight *= float64(flat.Bit(visited[p.Vertex]))
	}
	for _, v := range path {
		visited[v] = false
	}
	return weight
}

// walkTable counts the walks home that pass the first few required vertices. Paths that are drawn by
// these counts head for those vertices, where others would meet them only by luck. Each path that counts is such a
// walk, and so has a chance. drawPath checks the required vertices beyond those few.
type walkTable struct {
	required []simple.RequiredVertex
	// bySet[set][steps][w] is the number of walks home from w that pass a set of the required vertices,
	// of which w itself may be one.
	bySet [][][]float64
}

func newWalkTable(r *simple.Region, stop *atomic.Bool) *walkTable {
	const mostRequired = 4
	t := &walkTable{required: r.Required[:min(len(r.Required), mostRequired)]}
	t.bySet = [][][]float64{r.WalksHome(r.MaxEdges, stop)}
	for set := 1; set < 1<<len(t.required); set++ {
		walks := make([][]float64, r.MaxEdges+1)
		for steps := 1; steps <= r.MaxEdges; steps++ {
			walks[steps] = make([]float64, len(r.Global))
			for v := simple.StartLocal; int(v) < len(r.Global) && steps > 1 && !stop.Load(); v++ {
				for _, w := range r.Successors(v) {
					walks[steps][v] += walks[steps-1][w]
				}
			}
			for i, p := range t.required {
				if set>>i&1 == 1 {
					walks[steps][p.Vertex] = t.bySet[set&^(1<<i)][steps][p.Vertex]
				}
			}
		}
		t.bySet = append(t.bySet, walks)
	}
	return t
}

// bit returns the set of just one vertex, which is empty unless the vertex is required.
func (t *walkTable) bit(v uint32) int {
	for i, p := range t.required {
		if p.Vertex == v {
			return 1 << i
		}
	}
	return 0
}

func (t *walkTable) fromStart(steps int) float64 {
	return t.bySet[len(t.bySet)-1][steps][simple.StartLocal]
}
