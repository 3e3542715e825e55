package formula

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
)

func graphOf(shape smallgraphs.Graph, undirected bool) *flat.Graph {
	var edges []flat.Edge
	for _, e := range shape.Edges {
		edges = append(edges, flat.Edge(e))
	}
	if undirected {
		return flat.NewUndirected(shape.Vertices, edges)
	}
	return flat.NewGraph(shape.Vertices, edges)
}

// randomWeights returns a weight for each edge, which in an undirected graph is that of its reverse.
func randomWeights(rng *rand.Rand, g *flat.Graph, most uint64) []uint64 {
	weights := make([]uint64, len(g.OutLists.Items))
	for slot := range weights {
		weights[slot] = 1 + rng.Uint64N(most)
	}
	if g.IsUndirected {
		forEachMirror(&g.OutLists, &g.InLists, func(slot, mirror uint32) { weights[mirror] = weights[slot] })
	}
	return weights
}

// plainCounts is the directed cycles by length, in all and on each edge, as found by trying every simple path.
type plainCounts struct {
	total  [LongestCounted + 1]uint64
	onEdge [LongestCounted + 1][]uint64
}

// bruteForce counts the cycles that have all of some vertices, each as the product of its weights.
func bruteForce(g *flat.Graph, weights []uint64, through []uint32) (c plainCounts) {
	for length := range c.onEdge {
		c.onEdge[length] = make([]uint64, len(g.OutLists.Items))
	}
	var extend func(path, slots []uint32, product uint64)
	extend = func(path, slots []uint32, product uint64) {
		last := path[len(path)-1]
		for slot := g.OutLists.Start[last]; slot < g.OutLists.Start[last+1]; slot++ {
			v, product := g.OutLists.Items[slot], product
			if weights != nil {
				product *= weights[slot]
			}
			if v > path[0] && len(path) < LongestCounted && !slices.Contains(path, v) {
				extend(append(path, v), append(slots, slot), product)
			}
			if v == path[0] && !slices.ContainsFunc(through, func(w uint32) bool { return !slices.Contains(path, w) }) {
				c.total[len(path)] += product
				for _, used := range append(slots, slot) {
					c.onEdge[len(path)][used] += product
				}
			}
		}
	}
	for v := range uint32(g.Vertices()) {
		extend([]uint32{v}, nil, 1)
	}
	return c
}

func checkCounts(t *testing.T, r Reach, got *LengthCounts, want plainCounts) {
	t.Helper()
	for length := r.Shortest; length <= r.Longest; length++ {
		if !got[length].IsUint64() || got[length].Uint64() != want.total[length] {
			t.Fatalf("%+v of %+v: %v cycles of length %d, want %d", r, r.Graph.OutLists, &got[length], length, want.total[length])
		}
	}
}

// check compares a formula with brute force.
func check(t *testing.T, r Reach, threads int) {
	t.Helper()
	work, want := &schedule.Work{Threads: threads}, bruteForce(r.Graph, r.Weights, nil)
	if !r.PerEdge {
		sums, err := r.Count(t.Context(), work)
		if err != nil {
			t.Fatal(err)
		}
		checkCounts(t, r, sums.Divided(r.IsLong()), want)
		return
	}
	got, err := r.Tally(t.Context(), work)
	for length := r.Shortest; length <= r.Longest; length++ {
		if err != nil || !slices.Equal(got[length], want.onEdge[length]) {
			t.Fatalf("%+v of %+v: length %d gives %v, %v, want %v", r, r.Graph.OutLists, length, got[length], err, want.onEdge[length])
		}
	}
}

// someReach draws one of the formulas that reach a length.
func someReach(rng *rand.Rand, g *flat.Graph, longest int) Reach {
	r := Reach{Graph: g, Shortest: 3 + rng.IntN(1+rng.IntN(longest-2)), Longest: longest, PerEdge: longest <= LongestTallied && rng.IntN(2) == 0}
	if rng.IntN(2) == 0 {
		r.Weights = randomWeights(rng, g, 4)
	}
	return r
}

// Beyond the number of vertices the terms are large, and must cancel.
func TestEverySmallGraphMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := 1; n <= 4; n++ {
		for shape := range smallgraphs.AllDirected(n) {
			g := graphOf(shape, false)
			check(t, Reach{Graph: g, Shortest: 2, Longest: 4}, 1)
			if rng.IntN(realdata.Effort(8, 1)) == 0 {
				check(t, someReach(rng, g, 3+rng.IntN(LongestCounted-2)), 1)
			}
		}
	}
	for shape := range smallgraphs.AllUndirected(5) {
		check(t, someReach(rng, graphOf(shape, true), 5), 1)
	}
	if realdata.Effort(4, 5) == 5 {
		for shape := range smallgraphs.AllDirected(5) {
			check(t, Reach{Graph: graphOf(shape, false), Shortest: 3, Longest: 5}, 1)
		}
	}
}

// someShape returns a sparse graph with some edges doubled back and some dead ends, or a dense one, in which no term is zero.
func someShape(rng *rand.Rand, dense bool) smallgraphs.Graph {
	shape := smallgraphs.Sparse(rng)
	if dense {
		shape = smallgraphs.Graph{Vertices: 8}
		for range 20 {
			shape.Edges = append(shape.Edges, smallgraphs.Edge{From: rng.Uint32N(8), To: rng.Uint32N(8)})
		}
	}
	for _, e := range shape.Edges {
		if rng.IntN(3) == 0 {
			shape.Edges = append(shape.Edges, smallgraphs.Edge{From: e.To, To: e.From})
		}
	}
	shape.Edges = slices.DeleteFunc(shape.Edges, func(smallgraphs.Edge) bool { return rng.IntN(12) == 0 })
	return shape
}

func TestSeededGraphsMatchBruteForceAtEveryK(t *testing.T) {
	for seed := range uint64(realdata.Effort(40, 600)) {
		rng := rand.New(rand.NewPCG(seed, 2))
		shape := someShape(rng, seed%2 == 0)
		for range 2 {
			g := graphOf(shape.Renumbered(rng), seed%3 == 0)
			for longest := 3; longest <= LongestCounted; longest++ {
				check(t, someReach(rng, g, longest), 1+rng.IntN(2))
			}
		}
	}
}

func TestCountsThroughVerticesMatchBruteForce(t *testing.T) {
	for seed := range uint64(realdata.Effort(30, 300)) {
		rng := rand.New(rand.NewPCG(seed, 3))
		r := Reach{Graph: graphOf(someShape(rng, seed%2 == 0), false), Shortest: 2 + rng.IntN(2), Longest: 3 + int(seed/2%6)}
		var through []uint32
		for _, v := range rng.Perm(r.Graph.Vertices())[:1+rng.IntN(2)] {
			through = append(through, uint32(v))
		}
		got, err := CountThrough(t.Context(), r.Graph, &schedule.Work{Threads: 1}, through, r.Shortest, r.Longest)
		if err != nil {
			t.Fatal(err)
		}
		checkCounts(t, r, got, bruteForce(r.Graph, nil, through))
	}
}

// What is left is a part of the graph, so equal counts mean that no edge of a cycle was dropped.
func TestTrimmingDropsNoEdgeOfACycle(t *testing.T) {
	shapes := slices.Collect(smallgraphs.AllDirected(4))
	for seed := range uint64(500) {
		shapes = append(shapes, someShape(rand.New(rand.NewPCG(seed, 4)), false))
	}
	dropped := 0
	for _, shape := range shapes {
		g := graphOf(shape, false)
		core := trimmed(g)
		dropped += g.Vertices() - core.Vertices()
		if got, want := bruteForce(core, nil, nil).total, bruteForce(g, nil, nil).total; !slices.Equal(got[3:], want[3:]) {
			t.Fatalf("%v: %v are left of %v", shape, got, want)
		}
	}
	if dropped == 0 {
		t.Error("nothing was dropped")
	}
}

// closedWalksOf counts the weighted closed walks of a length, in numbers of any size.
func closedWalksOf(g *flat.Graph, weights []uint64, length int) *big.Int {
	total := new(big.Int)
	for start := range g.Vertices() {
		walks := make([]big.Int, g.Vertices())
		walks[start].SetInt64(1)
		for range length {
			longer := make([]big.Int, g.Vertices())
			for v := range uint32(g.Vertices()) {
				for slot := g.OutLists.Start[v]; slot < g.OutLists.Start[v+1]; slot++ {
					sum := &longer[g.OutLists.Items[slot]]
					sum.Add(sum, new(big.Int).Mul(&walks[v], new(big.Int).SetUint64(weights[slot])))
				}
			}
			walks = longer
		}
		total.Add(total, &walks[start])
	}
	return total
}

// The weights are drawn so that the closed walks are about 2^64.
func TestTheLongFormIsChosenOnlyWhereItIsExact(t *testing.T) {
	var kept, lowered int
	for seed := range uint64(realdata.Effort(120, 2000)) {
		rng := rand.New(rand.NewPCG(seed, 5))
		longest := 3 + rng.IntN(LongestCounted-2)
		r := someReach(rng, graphOf(someShape(rng, true), seed%3 == 0), longest)
		r.Weights = randomWeights(rng, r.Graph, 1<<(64/longest-rng.IntN(4)))
		if !r.Choose(t.Context(), &schedule.Work{Threads: 1, Tuning: schedule.Tuning{Force: schedule.ByFormula}}) {
			continue
		}
		kept, lowered = kept+flat.Bit(r.Longest == longest), lowered+flat.Bit(r.Longest < longest)
		for length := r.Shortest; length <= r.Longest; length++ {
			if walks := closedWalksOf(r.Graph, r.Weights, length); !walks.IsUint64() {
				t.Fatalf("seed %d: length %d was chosen, which has %v closed walks", seed, length, walks)
			}
		}
		check(t, r, 1)
	}
	if kept == 0 || lowered == 0 {
		t.Errorf("%d lengths were kept, and %d lowered", kept, lowered)
	}
}

// A heavy pair beside a complete graph makes the terms wrap round, and is on no longer cycle.
func TestTheLongFormIsExactThoughItsTermsWrapRound(t *testing.T) {
	shape := complete(5)
	shape.Vertices, shape.Edges = 6, append(shape.Edges, smallgraphs.Edge{From: 4, To: 5}, smallgraphs.Edge{From: 5, To: 4})
	rng := rand.New(rand.NewPCG(1, 6))
	for longest := 3; longest <= LongestCounted; longest++ {
		r := Reach{Graph: graphOf(shape, false), Shortest: 3, Longest: longest}
		r.Weights = randomWeights(rng, r.Graph, 4)
		heavy := r.Weights[len(r.Weights)-2:]
		heavy[0], heavy[1] = rng.Uint64(), rng.Uint64()
		check(t, r, 1)
	}
}

func complete(n int) (shape smallgraphs.Graph) {
	shape.Vertices = n
	for i := range n * n {
		if i/n != i%n {
			shape.Edges = append(shape.Edges, smallgraphs.Edge{From: uint32(i / n), To: uint32(i % n)})
		}
	}
	return shape
}

// No graph that a test can afford overflows the short form, so weights stand in for its size.
func TestTheShortFormRefusesAnOverflow(t *testing.T) {
	shape := complete(3)
	g, kind := graphOf(shape, false), formulaKind{weighted: true}
	for weight, want := range map[uint64]error{1 << 14: nil, 1 << 16: flat.ErrTooLarge} {
		f := newFormula(g, slices.Repeat([]uint64{weight}, len(shape.Edges)), kind, false)
		if err := f.evaluate(t.Context(), &schedule.Work{Threads: 1}, termsOf(4, 4, kind), func(term, any) {}); !errors.Is(err, want) {
			t.Errorf("weight %d: %v, want %v", weight, err, want)
		}
	}
}
