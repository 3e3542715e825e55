package cycles

import (
	"cmp"
	"errors"
	"maps"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/multi"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// crowded returns a small dense multigraph, in which every term of the formula is far from zero.
func crowded(rng *rand.Rand, undirected bool) (s sample, links []multi.Link) {
	s = sample{n: 8 + rng.IntN(2), undirected: undirected}
	for range s.n * (4 + rng.IntN(5)) >> flat.Bit(undirected) {
		e := flat.Edge{From: rng.Uint32N(uint32(s.n)), To: rng.Uint32N(uint32(s.n))}
		s.edges, links = append(s.edges, e), append(links, multi.Link{From: e.From, To: e.To, Serial: int64(len(links))})
	}
	return s, links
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

func weighByBruteForce(s sample, search simple.Search, choices bool) weighed {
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

func (w weighed) take(t simple.Tally) {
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

// weightedOf builds a graph from its links in order, or else by way of a multigraph.
func weightedOf(t *testing.T, s sample, links []multi.Link, inOrder bool) *simple.Weighted {
	t.Helper()
	if !inOrder || s.undirected {
		return multi.NewMultigraph(s.n, links, s.undirected).Weighted()
	}
	slices.SortFunc(links, func(a, b multi.Link) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	g, err := multi.BuildWeighted(s.n, func(add func([]multi.Link)) error {
		add(links[:len(links)/2])
		add(links[len(links)/2:])
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestChoicesOfOneAndTwoEdgesAreCountedByFormula(t *testing.T) {
	restoreMethod(t)
	method = schedule.ByFormula
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 9))
		s, links := crowded(rng, false)
		search := simple.Search{MinLength: int(seed % 3), MaxLength: 3 + rng.IntN(6), Avoid: []uint32{rng.Uint32N(uint32(s.n))}}
		counts, err := simple.CountChoices(t.Context(), weightedOf(t, s, links, seed%2 == 1), forced(search))
		if want := weighByBruteForce(s, search, true).total; err != nil || !maps.Equal(counts.ByLength, want) {
			t.Fatalf("seed %d: %s\ngot %v, %v\nwant %v", seed, describe(s, search), counts, err, want)
		}
	}
}

func TestTheLongFormulaMatchesBruteForce(t *testing.T) {
	restoreMethod(t)
	method = schedule.ByFormula
	for seed := range uint64(80) {
		rng := rand.New(rand.NewPCG(seed, 7))
		s, links := crowded(rng, seed%4 == 0)
		search := simple.Search{MinLength: 3 + int(seed%3), MaxLength: formula.LongestCounted, Threads: 1 + rng.IntN(3)}
		if seed%5 == 0 {
			search.Avoid = []uint32{rng.Uint32N(uint32(s.n))}
		}
		g, multi, ctx := s.graph(), weightedOf(t, s, links, seed%2 == 1), t.Context()
		for _, choices := range []bool{false, true} {
			var counts simple.Counts
			var onVertices, onPairs simple.Tally
			var errs [3]error
			if choices {
				counts, errs[0] = simple.CountChoices(ctx, multi, forced(search))
				onVertices, errs[1] = simple.TallyChoices(ctx, multi, forced(search), false)
				onPairs, errs[2] = simple.TallyChoices(ctx, multi, forced(search), true)
			} else {
				counts, errs[0] = simple.Count(ctx, g, forced(search))
				onVertices, errs[1] = simple.TallyVertices(ctx, g, forced(search))
				onPairs, errs[2] = simple.TallyEdges(ctx, g, forced(search))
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
	counts, err := simple.Count(t.Context(), g, forced(simple.Search{MaxLength: 8}))
	if err != nil || counts.ByFormula != 8 || counts.ByLength[8] != cyclesInComplete(n, 8).Uint64() {
		t.Errorf("count: %v, %v", counts, err)
	}
	counts, err = simple.Count(t.Context(), g, forced(simple.Search{MaxLength: 8, Through: []uint32{5}}))
	if err != nil || counts.ByFormula != 8 || counts.ByLength[8] != share(8) {
		t.Errorf("through a vertex: %v, %v", counts, err)
	}
	tally, err := simple.TallyVertices(t.Context(), g, forced(simple.Search{MaxLength: 7}))
	if err != nil || tally.ByFormula != 7 || tally.ByLength[7][3] != share(7) {
		t.Errorf("tally: %v, %v", tally, err)
	}
}

func TestTheLongFormulaGivesWay(t *testing.T) {
	tally, err := simple.TallyVertices(t.Context(), complete(14).graph(), forced(simple.Search{MaxLength: 6, Memory: 1}))
	if want := cyclesInComplete(14, 6).Uint64() * 6 / 14; err != nil || tally.ByFormula > formula.LongestDetailed || tally.ByLength[6][0] != want {
		t.Errorf("without memory: %v, %v", tally, err)
	}

	restoreMethod(t)
	method = schedule.ByFormula
	var links []multi.Link // a ring of 8 with 256 edges at each step has 2^64 choices, which would wrap round to none
	for i := range uint32(8 * 256) {
		links = append(links, multi.Link{From: i % 8, To: (i + 1) % 8, Serial: int64(i)})
	}
	if counts, err := simple.CountChoices(t.Context(), multi.NewMultigraph(8, links, false).Weighted(), forced(simple.Search{MaxLength: 8})); err != nil || counts.ByFormula >= 8 {
		t.Errorf("beyond 64 bits: %v, %v", counts, err)
	}
}
