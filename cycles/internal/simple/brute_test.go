package simple

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
)

// sample is a small multigraph.
type sample struct {
	n          int
	edges      []flat.Edge
	undirected bool
}

func (s sample) graph() *flat.Graph {
	if s.undirected {
		return flat.NewUndirected(s.n, s.edges)
	}
	return flat.NewGraph(s.n, s.edges)
}

func sampleOf(g smallgraphs.Graph, undirected bool) sample {
	s := sample{n: g.Vertices, undirected: undirected}
	for _, e := range g.Edges {
		s.edges = append(s.edges, flat.Edge(e))
	}
	return s
}

func renumbered(s sample, rng *rand.Rand) sample {
	g := smallgraphs.Graph{Vertices: s.n}
	for _, e := range s.edges {
		g.Edges = append(g.Edges, smallgraphs.Edge(e))
	}
	return sampleOf(g.Renumbered(rng), s.undirected)
}

// lazy hides that a graph is in memory.
type lazy struct{ flat.Source }

// randomSample mixes sparse and dense graphs, and graphs full of mutual edges.
func randomSample(rng *rand.Rand) sample {
	s := sample{n: 1 + rng.IntN(11), undirected: rng.IntN(4) == 0}
	m, mutual := rng.IntN(3*s.n+1), rng.Float64()*rng.Float64()
	if s.n <= 7 && rng.IntN(3) == 0 {
		m *= 2
	}
	if s.undirected {
		m, mutual = m*2/3, mutual/4
	}
	for range m {
		e := flat.Edge{From: rng.Uint32N(uint32(s.n)), To: rng.Uint32N(uint32(s.n))}
		s.edges = append(s.edges, e)
		if rng.Float64() < mutual {
			s.edges = append(s.edges, flat.Edge{From: e.To, To: e.From})
		}
	}
	return s
}

func randomSearch(rng *rand.Rand, s sample) Search {
	search := Search{MaxLength: 1 + rng.IntN(11), Threads: 1 + 2*rng.IntN(2)}
	if search.MaxLength == 11 {
		search.MaxLength = Unbounded
	}
	search.Chordless = rng.IntN(8) == 0
	if rng.IntN(4) == 0 {
		search.MinLength = rng.IntN(7)
	}
	for rng.IntN(4) == 0 {
		search.Through = append(search.Through, rng.Uint32N(uint32(s.n)))
	}
	for rng.IntN(6) == 0 {
		search.Avoid = append(search.Avoid, rng.Uint32N(uint32(s.n)))
	}
	for rng.IntN(5) == 0 {
		var set []uint32
		for v := range uint32(s.n) {
			if rng.IntN(3) == 0 {
				set = append(set, v)
			}
		}
		search.ThroughAny = append(search.ThroughAny, set)
	}
	if len(s.edges) > 0 && rng.IntN(5) == 0 {
		e := s.edges[rng.IntN(len(s.edges))]
		if rng.IntN(4) == 0 {
			e = flat.Edge{From: e.To, To: e.From}
		}
		search.ThroughEdge = &e
	}
	return search
}

// bruteForce tries every simple path. It returns each cycle from its lowest vertex.
func bruteForce(s sample, search Search) [][]uint32 {
	joins := map[flat.Edge]int{}
	for _, e := range s.edges {
		joins[e]++
		if s.undirected {
			joins[flat.Edge{From: e.To, To: e.From}]++
		}
	}
	var found [][]uint32
	var extend func(path []uint32)
	extend = func(path []uint32) {
		last := path[len(path)-1]
		closes := joins[flat.Edge{From: last, To: path[0]}] > 0
		if s.undirected && len(path) == 2 {
			closes = joins[flat.Edge{From: last, To: path[0]}] > 1
		} else if s.undirected && len(path) > 2 {
			closes = closes && path[1] < last
		}
		if closes && satisfies(path, search, s.undirected) && (!search.Chordless || !hasChord(path, s.edges, s.undirected)) {
			found = append(found, slices.Clone(path))
		}
		for v := path[0] + 1; int(v) < s.n && len(path) < search.MaxLength; v++ {
			if joins[flat.Edge{From: last, To: v}] > 0 && !slices.Contains(path, v) {
				extend(append(path, v))
			}
		}
	}
	for v := range uint32(s.n) {
		extend([]uint32{v})
	}
	slices.SortFunc(found, slices.Compare)
	return found
}

func hasChord(cycle []uint32, edges []flat.Edge, undirected bool) bool {
	return slices.ContainsFunc(edges, func(e flat.Edge) bool {
		i, j, n := slices.Index(cycle, e.From), slices.Index(cycle, e.To), len(cycle)
		return i >= 0 && j >= 0 && i != j && (i+1)%n != j && (!undirected || (j+1)%n != i)
	})
}

func satisfies(cycle []uint32, search Search, undirected bool) bool {
	ok := len(cycle) >= search.MinLength
	for _, v := range search.Through {
		ok = ok && slices.Contains(cycle, v)
	}
	for _, v := range search.Avoid {
		ok = ok && !slices.Contains(cycle, v)
	}
	for _, set := range search.ThroughAny {
		ok = ok && slices.ContainsFunc(cycle, func(v uint32) bool { return slices.Contains(set, v) })
	}
	if want := search.ThroughEdge; want != nil {
		uses := false
		for i, v := range cycle {
			w := cycle[(i+1)%len(cycle)]
			uses = uses || *want == flat.Edge{From: v, To: w} || (undirected && *want == flat.Edge{From: w, To: v})
		}
		ok = ok && uses
	}
	return ok
}

// listAll returns the cycles as List gives them.
func listAll(t *testing.T, source flat.Source, search Search) [][]uint32 {
	t.Helper()
	var found [][]uint32
	if err := List(t.Context(), source, search, appendingTo(&found)); err != nil {
		t.Fatal(err)
	}
	return found
}

func appendingTo(found *[][]uint32) Visitor {
	return func(b *Block) bool {
		for i := range b.Len() {
			*found = append(*found, b.AppendCycle(nil, i))
		}
		return true
	}
}

// normalized writes cycles as bruteForce does.
func normalized(found [][]uint32, undirected bool) [][]uint32 {
	var all [][]uint32
	for _, c := range found {
		i := slices.Index(c, slices.Min(c))
		c = slices.Concat(c[i:], c[:i])
		if undirected && len(c) > 2 && c[1] > c[len(c)-1] {
			slices.Reverse(c[1:])
		}
		all = append(all, c)
	}
	slices.SortFunc(all, slices.Compare)
	return all
}

func sameCycles(a, b [][]uint32) bool { return slices.EqualFunc(a, b, slices.Equal) }

func describe(s sample, search Search) string {
	return fmt.Sprintf("graph %+v\nsearch %+v, edge %v", s, search, search.ThroughEdge)
}

func complete(n int) sample {
	s := sample{n: n}
	for u := range uint32(n) {
		for v := range uint32(n) {
			if u != v {
				s.edges = append(s.edges, flat.Edge{From: u, To: v})
			}
		}
	}
	return s
}
