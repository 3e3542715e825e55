package simple

import (
	"errors"
	"maps"
	"math/big"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// crowded returns a small dense multigraph, in which every term of the formula is far from zero.
func crowded(rng *rand.Rand, undirected bool) sample {
	s := sample{n: 8 + rng.IntN(2), undirected: undirected}
	for range s.n * (4 + rng.IntN(5)) >> flat.Bit(undirected) {
		e := flat.Edge{From: rng.Uint32N(uint32(s.n)), To: rng.Uint32N(uint32(s.n))}
		s.edges = append(s.edges, e)
	}
	return s
}

// weighed is the cycles of 3 or more edges by length: in all, on each vertex, and on each pair.
type weighed struct {
	total               map[int]uint64
	onVertices, onPairs map[int]map[flat.Edge]uint64
}

func newWeighed() weighed {
	return weighed{map[int]uint64{}, map[int]map[flat.Edge]uint64{}, map[int]map[flat.Edge]uint64{}}
}

func credit(on map[int]map[flat.Edge]uint64, length int, item flat.Edge, n uint64) {
	if on[length] == nil && n > 0 {
		on[length] = map[flat.Edge]uint64{}
	}
	if n > 0 {
		on[length][item] += n
	}
}

func weighByBruteForce(s sample, search Search, choices bool) weighed {
	pair := func(u, v uint32) flat.Edge {
		if s.undirected && v < u {
			return flat.Edge{From: v, To: u}
		}
		return flat.Edge{From: u, To: v}
	}
	sizes, w := map[flat.Edge]uint64{}, newWeighed()
	for _, e := range s.edges {
		sizes[pair(e.From, e.To)]++
	}
	for _, c := range bruteForce(s, search) {
		n := uint64(1)
		for i := 0; i < len(c) && choices; i++ {
			n *= sizes[pair(c[i], c[(i+1)%len(c)])]
		}
		w.total[len(c)] += n
		for i := 0; i < len(c) && len(c) <= formula.LongestTallied; i++ {
			credit(w.onVertices, len(c), flat.Edge{From: c[i]}, n)
			credit(w.onPairs, len(c), pair(c[i], c[(i+1)%len(c)]), n)
		}
	}
	return w
}

func (w weighed) take(t Tally) {
	for length, counts := range t.ByLength {
		for i := 0; i < len(counts) && length <= formula.LongestTallied; i++ {
			if t.Edges != nil {
				credit(w.onPairs, length, t.Edges[i], counts[i])
			} else {
				credit(w.onVertices, length, flat.Edge{From: uint32(i)}, counts[i])
			}
		}
	}
}

// weighted counts the edges of each pair.
func (s sample) weighted() *Weighted {
	w, sizes := &Weighted{Graph: s.graph()}, map[flat.Edge]uint32{}
	for _, e := range s.edges {
		sizes[e]++
		if s.undirected && e.From != e.To {
			sizes[flat.Edge{From: e.To, To: e.From}]++
		}
	}
	for v := range uint32(s.n) {
		w.Loops = append(w.Loops, sizes[flat.Edge{From: v, To: v}])
		for _, head := range w.Graph.Out(v) {
			w.Weights = append(w.Weights, sizes[flat.Edge{From: v, To: head}])
		}
	}
	return w
}

func TestChoicesOfOneAndTwoEdgesAreCountedByFormula(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 9))
		s := crowded(rng, false)
		search := Search{MinLength: int(seed % 3), MaxLength: 3 + rng.IntN(6), Avoid: []uint32{rng.Uint32N(uint32(s.n))}}
		search.Force = schedule.ByFormula
		counts, err := CountChoices(t.Context(), s.weighted(), search)
		if want := weighByBruteForce(s, search, true).total; err != nil || !maps.Equal(counts.ByLength, want) {
			t.Fatalf("seed %d: %s\ngot %v, %v\nwant %v", seed, describe(s, search), counts, err, want)
		}
	}
}

func TestTheLongFormulaMatchesBruteForce(t *testing.T) {
	for seed := range uint64(80) {
		rng := rand.New(rand.NewPCG(seed, 7))
		s := crowded(rng, seed%4 == 0)
		search := Search{MinLength: 3 + int(seed%3), MaxLength: formula.LongestCounted, Threads: 1 + rng.IntN(3)}
		search.Force = schedule.ByFormula
		if seed%5 == 0 {
			search.Avoid = []uint32{rng.Uint32N(uint32(s.n))}
		}
		g, weighted, ctx := s.graph(), s.weighted(), t.Context()
		for _, choices := range []bool{false, true} {
			var counts Counts
			var onVertices, onPairs Tally
			var errs [3]error
			if choices {
				counts, errs[0] = CountChoices(ctx, weighted, search)
				onVertices, errs[1] = TallyChoices(ctx, weighted, search, false)
				onPairs, errs[2] = TallyChoices(ctx, weighted, search, true)
			} else {
				counts, errs[0] = Count(ctx, g, search)
				onVertices, errs[1] = TallyVertices(ctx, g, search)
				onPairs, errs[2] = TallyEdges(ctx, g, search)
			}
			got, want := newWeighed(), weighByBruteForce(s, search, choices)
			maps.Copy(got.total, counts.ByLength)
			got.take(onVertices)
			got.take(onPairs)
			byFormula := counts.ByFormula == formula.LongestCounted && onVertices.ByFormula == formula.LongestTallied && onPairs.ByFormula == formula.LongestTallied
			if err := errors.Join(errs[:]...); err != nil || !byFormula || !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d, choices %v: %s\ngot  %v, %v\nwant %v", seed, choices, describe(s, search), got, err, want)
			}
		}
	}
}

func TestTheLongFormulaOnACompleteGraph(t *testing.T) {
	const n = 40
	g := complete(n).graph()
	share := func(length int) uint64 { // of one vertex
		all := cyclesInComplete(n, length)
		return all.Div(all.Mul(all, big.NewInt(int64(length))), big.NewInt(n)).Uint64()
	}
	counts, err := Count(t.Context(), g, Search{MaxLength: 8})
	if err != nil || counts.ByFormula != 8 || counts.ByLength[8] != cyclesInComplete(n, 8).Uint64() {
		t.Errorf("count: %v, %v", counts, err)
	}
	counts, err = Count(t.Context(), g, Search{MaxLength: 8, Through: []uint32{5}})
	if err != nil || counts.ByFormula != 8 || counts.ByLength[8] != share(8) {
		t.Errorf("through a vertex: %v, %v", counts, err)
	}
	tally, err := TallyVertices(t.Context(), g, Search{MaxLength: 7})
	if err != nil || tally.ByFormula != 7 || tally.ByLength[7][3] != share(7) {
		t.Errorf("tally: %v, %v", tally, err)
	}
}

func TestTheLongFormulaGivesWay(t *testing.T) {
	tally, err := TallyVertices(t.Context(), complete(14).graph(), Search{MaxLength: 6, Memory: 1})
	if want := cyclesInComplete(14, 6).Uint64() * 6 / 14; err != nil || tally.ByFormula > formula.LongestDetailed || tally.ByLength[6][0] != want {
		t.Errorf("without memory: %v, %v", tally, err)
	}

	ring := sample{n: 8} // a ring of 8 with 256 edges at each step has 2^64 choices, which would wrap round to none
	for i := range uint32(8 * 256) {
		ring.edges = append(ring.edges, flat.Edge{From: i % 8, To: (i + 1) % 8})
	}
	if counts, err := CountChoices(t.Context(), ring.weighted(), Search{MaxLength: 8, Tuning: schedule.Tuning{Force: schedule.ByFormula}}); err != nil || counts.ByFormula >= 8 {
		t.Errorf("beyond 64 bits: %v, %v", counts, err)
	}
}
