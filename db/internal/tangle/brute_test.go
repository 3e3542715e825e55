package tangle

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
)

// sample is a graph with its rings, as found by trying every simple path.
type sample struct {
	shape smallgraphs.Graph
	graph *cycles.Graph
	all   [][]uint32
}

func (s sample) String() string {
	return fmt.Sprintf("%v, undirected %v", s.shape, s.graph.Undirected())
}

func newSample(shape smallgraphs.Graph, undirected bool) sample {
	var edges []cycles.Edge
	leaving := make([][]uint32, shape.Vertices)
	for _, e := range shape.Edges {
		edges = append(edges, cycles.Edge(e))
		leaving[e.From] = append(leaving[e.From], e.To)
		if undirected && e.From != e.To {
			leaving[e.To] = append(leaving[e.To], e.From)
		}
	}
	s := sample{shape: shape, graph: cycles.NewGraph(shape.Vertices, edges)}
	if undirected {
		s.graph = cycles.NewUndirected(shape.Vertices, edges)
	}
	var extend func(path []uint32)
	extend = func(path []uint32) {
		last := path[len(path)-1]
		next := leaving[last]
		for i, v := range next {
			switch {
			case slices.Contains(next[:i], v):
			case v > path[0] && !slices.Contains(path, v):
				extend(append(path, v))
			case v != path[0]:
			case !undirected || len(path) == 1 || path[1] < last || (len(path) == 2 && slices.Contains(next[i+1:], v)):
				s.all = append(s.all, slices.Clone(path))
			}
		}
	}
	for v := range uint32(shape.Vertices) {
		extend([]uint32{v})
	}
	return s
}

// smallSamples yields all directed graphs of up to 4 vertices, and all undirected ones of up to 5. Without its
// directions, a directed graph also gives each way to have parallel edges.
func smallSamples(yield func(sample) bool) {
	for n := 1; n <= 4; n++ {
		for shape := range smallgraphs.AllDirected(n) {
			if !yield(newSample(shape, false)) || (n < 4 && !yield(newSample(shape, true))) {
				return
			}
		}
	}
	for shape := range smallgraphs.AllUndirected(realdata.Effort(5, 6)) {
		if !yield(newSample(shape, true)) {
			return
		}
	}
}

// sparseSamples yields seeded graphs, each in two numberings. Some lack a few edges, and so fall into several parts.
func sparseSamples(seeds int) iter.Seq[sample] {
	return func(yield func(sample) bool) {
		for seed := range uint64(seeds) {
			rng := rand.New(rand.NewPCG(seed, 1))
			shape := smallgraphs.Sparse(rng)
			shape.Edges = slices.DeleteFunc(shape.Edges, func(smallgraphs.Edge) bool { return seed%2 == 0 && rng.IntN(10) == 0 })
			if !yield(newSample(shape, seed%3 == 0)) || !yield(newSample(shape.Renumbered(rng), seed%3 == 0)) {
				return
			}
		}
	}
}

// crowdedSamples yields small graphs with many loops and parallel edges.
func crowdedSamples(seeds int) iter.Seq[sample] {
	return func(yield func(sample) bool) {
		for seed := range uint64(seeds) {
			rng := rand.New(rand.NewPCG(seed, 3))
			n := 2 + rng.Uint32N(8)
			shape := smallgraphs.Graph{Vertices: int(n)}
			for range rng.Uint32N(2*n + 6) {
				shape.Edges = append(shape.Edges, smallgraphs.Edge{From: rng.Uint32N(n), To: rng.Uint32N(n)})
			}
			if !yield(newSample(shape, seed%3 == 0)) {
				return
			}
		}
	}
}

// between returns the sample with just the rings of some lengths.
func (s sample) between(shortest, longest int) sample {
	s.all = slices.DeleteFunc(slices.Clone(s.all), func(ring []uint32) bool { return len(ring) < shortest || len(ring) > longest })
	return s
}

// method forces one way to get at the rings.
type method struct {
	Budget int
	Plain  bool
}

var methods = []method{
	{0, true},       // paths in the graph, or listing once they prove costly
	{1 << 20, true}, // paths for groups, listing for a cut
	{0, false},      // one search at a time
	{6, false},      // that, after listing a few
	{1 << 20, false},
}

// rings offers the sample's rings by a method.
func (s sample) rings(m method, shortest, longest int) *Rings {
	return &Rings{
		Vertices: s.shape.Vertices, Pairs: len(s.shape.Edges), Undirected: s.graph.Undirected(), MinLength: shortest, MaxLength: longest,
		Budget: m.Budget, Plain: m.Plain, Graph: func() (*cycles.Graph, error) { return s.graph, nil },
		Each: func(scope Scope, visit func([]uint32) bool) error {
			for _, ring := range s.all {
				if s.isWithin(ring, scope) && !visit(ring) {
					break
				}
			}
			return nil
		},
	}
}

func (s sample) has(ring []uint32, item cycles.Edge, byVertex bool) bool {
	if byVertex {
		return slices.Contains(ring, item.From)
	}
	at, n := slices.Index(ring, item.From), len(ring)
	return at >= 0 && (ring[(at+1)%n] == item.To || (s.graph.Undirected() && ring[(at+n-1)%n] == item.To))
}

func (s sample) isWithin(ring []uint32, scope Scope) bool {
	for i, v := range ring {
		if scope.Without != nil && scope.Without.Severs(v, ring[(i+1)%len(ring)]) {
			return false
		}
	}
	return (scope.Pair == nil || s.has(ring, *scope.Pair, false)) && (scope.MaxLength == 0 || len(ring) <= scope.MaxLength) &&
		(scope.Among == nil || slices.ContainsFunc(ring, func(v uint32) bool { return slices.Contains(scope.Among, v) }))
}

// isRing reports whether some vertices are one of the sample's rings, from any start and in a direction that it has.
func (s sample) isRing(vertices []uint32) bool {
	return slices.ContainsFunc(s.all, func(ring []uint32) bool {
		same := len(ring) == len(vertices) && len(slices.Compact(slices.Sorted(slices.Values(vertices)))) == len(ring)
		for i := 0; i < len(vertices) && same; i++ {
			same = s.has(ring, cycles.Edge{From: vertices[i], To: vertices[(i+1)%len(vertices)]}, false)
		}
		return same
	})
}

// items returns the pairs or the vertices of a ring.
func (s sample) items(ring []uint32, byVertex bool) (items []cycles.Edge) {
	for i, v := range ring {
		switch next := ring[(i+1)%len(ring)]; {
		case byVertex:
			items = append(items, cycles.Edge{From: v, To: v})
		case s.graph.Undirected():
			items = append(items, cycles.Edge{From: min(v, next), To: max(v, next)})
		default:
			items = append(items, cycles.Edge{From: v, To: next})
		}
	}
	return items
}

// hasCutOf reports whether so many items can meet every ring. It tries each item of a shortest one in turn.
func (s sample) hasCutOf(size int, byVertex bool) bool {
	if size <= 0 || len(s.all) <= size {
		return len(s.all) <= size
	}
	shortest := slices.MinFunc(s.all, func(a, b []uint32) int { return len(a) - len(b) })
	return slices.ContainsFunc(s.items(shortest, byVertex), func(item cycles.Edge) bool {
		rest := s
		rest.all = slices.DeleteFunc(slices.Clone(s.all), func(ring []uint32) bool { return s.has(ring, item, byVertex) })
		return rest.hasCutOf(size-1, byVertex)
	})
}
