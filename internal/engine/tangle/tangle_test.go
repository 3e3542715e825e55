package tangle

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles"
)

// sample is a random graph with all of its rings.
type sample struct {
	graph *cycles.Graph
	all   [][]uint32
	rings *Rings
}

func listRings(t *testing.T, g *cycles.Graph, search cycles.Search) (all [][]uint32) {
	t.Helper()
	err := cycles.List(t.Context(), g, search, func(b *cycles.Block) bool {
		for i := range b.Len() {
			all = append(all, b.AppendCycle(nil, i))
		}
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// newSample varies the way to the rings: listed, by paths in the graph, or one search at a time.
func newSample(t *testing.T, seed uint64) sample {
	t.Helper()
	rng := rand.New(rand.NewPCG(seed, 1))
	n, undirected := 2+rng.IntN(9), seed%4 == 0
	edges := make([]cycles.Edge, rng.IntN(2*n+4))
	for i := range edges {
		edges[i] = cycles.Edge{From: uint32(rng.IntN(n)), To: uint32(rng.IntN(n))}
	}
	s := sample{graph: cycles.NewGraph(n, edges)}
	if undirected {
		s.graph = cycles.NewUndirected(n, edges)
	}
	search := cycles.Search{MinLength: 1 + rng.IntN(3), MaxLength: 3 + rng.IntN(8), Threads: 1}
	s.all = listRings(t, s.graph, search)
	s.rings = &Rings{
		Vertices: n, Pairs: len(edges), Undirected: undirected, MinLength: search.MinLength, MaxLength: search.MaxLength,
		Budget: []int{0, 6, 1000}[rng.IntN(3)], Plain: rng.IntN(3) > 0, Graph: func() (*cycles.Graph, error) { return s.graph, nil },
	}
	s.rings.Each = func(scope Scope, visit func([]uint32) bool) error {
		for _, ring := range s.all {
			if s.isWithin(ring, scope) && !visit(ring) {
				break
			}
		}
		return nil
	}
	return s
}

func (s sample) has(ring []uint32, item cycles.Edge, byVertex bool) bool {
	for i := range ring {
		if itemAt(ring, i, byVertex, s.graph.Undirected()) == pair(item.From, item.To, s.graph.Undirected()) {
			return true
		}
	}
	return false
}

func (s sample) isWithin(ring []uint32, scope Scope) bool {
	for i, v := range ring {
		if scope.Without != nil && scope.Without.Severs(v, ring[(i+1)%len(ring)]) {
			return false
		}
	}
	return (scope.Pair == nil || s.has(ring, *scope.Pair, false)) && (scope.MaxLength == 0 || len(ring) <= scope.MaxLength) &&
		(scope.Among == nil || slices.ContainsFunc(ring, func(v uint32) bool { return contains(scope.Among, v) }))
}

func TestGroupsJoinJustWhatRingsJoin(t *testing.T) {
	for seed := range uint64(3000) {
		s := newSample(t, seed)
		label := map[uint32]int{}
		for i, ring := range s.all {
			for _, v := range ring {
				old, known := label[v]
				for w := range label {
					if known && label[w] == old {
						label[w] = i
					}
				}
				label[v] = i
			}
		}
		groups, err := Groups(t.Context(), s.rings, true, seed%2 == 0)
		seen := map[int]bool{}
		for _, g := range groups {
			own := label[g.Vertices[0]]
			want := slices.DeleteFunc(slices.Sorted(maps.Keys(label)), func(v uint32) bool { return label[v] != own })
			shorter := slices.ContainsFunc(s.all, func(ring []uint32) bool { return label[ring[0]] == own && len(ring) < len(g.Example) })
			if !slices.Equal(g.Vertices, want) || shorter || g.Example == nil {
				t.Fatalf("seed %d: %+v, want %v of %v", seed, g, want, s.all)
			}
			seen[own] = true
		}
		if err != nil || slices.ContainsFunc(s.all, func(ring []uint32) bool { return !seen[label[ring[0]]] }) {
			t.Fatalf("seed %d: %v, %v of %v", seed, groups, err, s.all)
		}
	}
}

func TestACutMeetsEveryRingAndNeedsEachItem(t *testing.T) {
	for seed := range uint64(6000) {
		s, byVertex := newSample(t, seed/2), seed%2 == 0
		cut, err := FindCut(t.Context(), s.rings, byVertex)
		needed := map[cycles.Edge]bool{}
		for _, ring := range s.all {
			met := slices.DeleteFunc(slices.Clone(cut.Items), func(item cycles.Edge) bool { return !s.has(ring, item, byVertex) })
			if len(met) == 0 {
				t.Fatalf("seed %d: %v misses %v", seed, cut.Items, ring)
			}
			if len(met) == 1 {
				needed[met[0]] = true
			}
		}
		if err != nil || len(needed) != len(cut.Items) || cut.LowerBound > len(cut.Items) {
			t.Fatalf("seed %d: %+v, %v; needed are %v", seed, cut, err, needed)
		}
	}
}

// The graphs are larger than the hubs are many, so that searches decide too.
func TestAnAcyclicGraphRefusesJustWhatClosesACycle(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 2))
		n := 5 + rng.IntN(900)
		plain, start, rank := newPaths(make([]uint32, n), false), newPaths(make([]uint32, n), false), make([]uint32, n)
		for v := range uint32(n) {
			rank[v] = v
			if w := rng.Uint32N(uint32(n)); v < w {
				plain.add(v, w)
				start.add(v, w)
			}
		}
		a := newAcyclic(start, rank)
		for range 4 * n {
			u, v := rng.Uint32N(uint32(n)), rng.Uint32N(uint32(n))
			if u == v {
				continue
			}
			isFree := plain.ringThrough(u, v, n) == nil
			if isFree {
				plain.add(u, v)
			}
			if a.tryAdding(u, v) != isFree {
				t.Fatalf("seed %d: %d to %d should be added: %v", seed, u, v, isFree)
			}
		}
	}
}
