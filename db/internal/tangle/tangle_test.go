package tangle

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
)

// eachCase calls check for every graph at every k, by each method. The least length is drawn at random.
func eachCase(check func(s sample, rings *Rings, rng *rand.Rand)) {
	rng := rand.New(rand.NewPCG(1, 4))
	try := func(s sample, longest int, methods ...method) {
		shortest := min(longest, 1+rng.IntN(1+rng.IntN(4)))
		s = s.between(shortest, longest)
		for _, m := range methods {
			check(s, s.rings(m, shortest, longest), rng)
		}
	}
	for _, samples := range []func(func(sample) bool){smallSamples, sparseSamples(realdata.Effort(60, 1000)), crowdedSamples(realdata.Effort(400, 5000))} {
		for s := range samples {
			for longest := 1; longest <= s.shape.Vertices+1; longest++ {
				try(s, longest, methods...)
			}
		}
	}
	if realdata.Effort(4, 5) == 5 {
		for shape := range smallgraphs.AllDirected(5) { // each comes in 120 numberings, and so at every k
			try(newSample(shape, false), 2+rng.IntN(4), methods[rng.IntN(len(methods))])
		}
	}
}

// groups joins the vertices of all rings.
func (s sample) groups() (groups [][]uint32) {
	for _, ring := range s.all {
		joined := slices.Clone(ring)
		groups = slices.DeleteFunc(groups, func(group []uint32) bool {
			meets := s.isWithin(ring, Scope{Among: group})
			if meets {
				joined = append(joined, group...)
			}
			return meets
		})
		slices.Sort(joined)
		groups = append(groups, slices.Compact(joined))
	}
	slices.SortFunc(groups, slices.Compare)
	return groups
}

func sortedPairs(pairs []cycles.Edge) []cycles.Edge {
	slices.SortFunc(pairs, func(a, b cycles.Edge) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	return slices.Compact(pairs)
}

func TestGroupsJoinJustWhatRingsJoin(t *testing.T) {
	eachCase(func(s sample, rings *Rings, rng *rand.Rand) {
		withPairs, want := rng.IntN(2) == 0, s.groups()
		groups, err := findGroups(t.Context(), rings, true, withPairs)
		right := err == nil && slices.EqualFunc(groups, want, func(g Group, vertices []uint32) bool {
			var pairs []cycles.Edge
			isShortest := s.isRing(g.Example) && slices.Contains(vertices, g.Example[0])
			for _, ring := range s.all {
				if slices.Contains(vertices, ring[0]) {
					pairs, isShortest = append(pairs, s.items(ring, false)...), isShortest && len(g.Example) <= len(ring)
				}
			}
			return slices.Equal(g.Vertices, vertices) && isShortest && (!withPairs || slices.Equal(sortedPairs(g.Pairs), sortedPairs(pairs)))
		})
		if !right {
			t.Fatalf("%v, %+v\ngot %+v, %v\nwant %v of %v", s, rings, groups, err, want, s.all)
		}
	})
}

func TestACutMeetsEveryRingNeedsEachItemAndHasATrueBound(t *testing.T) {
	eachCase(func(s sample, rings *Rings, rng *rand.Rand) {
		byVertex := rng.IntN(2) == 0
		cut, err := findCut(t.Context(), rings, byVertex)
		needed := map[cycles.Edge]bool{}
		for _, ring := range s.all {
			met := slices.DeleteFunc(slices.Clone(cut.Items), func(item cycles.Edge) bool { return !s.has(ring, item, byVertex) })
			if len(met) == 0 {
				t.Fatalf("%v, %+v: %v misses %v", s, rings, cut.Items, ring)
			}
			if len(met) == 1 {
				needed[met[0]] = true
			}
		}
		if err != nil || len(needed) != len(cut.Items) {
			t.Fatalf("%v, %+v: %+v, %v; needed are %v", s, rings, cut, err, needed)
		}
		const mostTried = 6 // the items of a cut, beyond which brute force is too slow
		if cut.LowerBound > len(cut.Items) || s.hasCutOf(min(mostTried, cut.LowerBound-1), byVertex) {
			t.Fatalf("%v, %+v: the bound of %+v is too high", s, rings, cut)
		}
	})
}

// A greedy choice seldom has needless items, so this one starts from all.
func TestDroppingNeedlessItemsLeavesACut(t *testing.T) {
	for s := range crowdedSamples(200) {
		list := newRingList(s.rings(method{}, 1, s.shape.Vertices), false)
		for _, ring := range s.all {
			list.add(ring)
		}
		kept := list.dropNeedless(slices.Compact(slices.Sorted(slices.Values(list.members))), list.ringsOn())
		for _, ring := range s.all {
			if !slices.ContainsFunc(kept, func(item uint32) bool { return s.has(ring, list.items[item], false) }) {
				t.Fatalf("%v: %v of %v misses %v", s, kept, list.items, ring)
			}
		}
	}
}

// eachStep calls check with each pair of different vertices that an edge joins.
func eachStep(check func(s sample, step cycles.Edge)) {
	for _, samples := range []func(func(sample) bool){smallSamples, sparseSamples(realdata.Effort(60, 1000)), crowdedSamples(200)} {
		for s := range samples {
			for _, e := range s.shape.Edges {
				if e.From != e.To {
					check(s, cycles.Edge(e))
				}
			}
		}
	}
}

// shortestThrough returns the length of a shortest ring with a step, or more than any ring can have.
func (s sample) shortestThrough(step cycles.Edge, atLeast int) int {
	shortest := s.shape.Vertices + 2
	for _, ring := range s.all {
		if len(ring) >= atLeast && s.has(ring, step, false) {
			shortest = min(shortest, len(ring))
		}
	}
	return shortest
}

func TestAPairLeavesItsPartJustIfItIsOnNoRing(t *testing.T) {
	eachStep(func(s sample, step cycles.Edge) {
		for atLeast := 2; atLeast == 2 || (atLeast == 3 && s.graph.Undirected()); atLeast++ {
			part := cyclicParts(s.graph, atLeast == 2)
			if isOnRing := s.shortestThrough(step, atLeast) <= s.shape.Vertices; isOnRing != (part[step.From] == part[step.To]) {
				t.Fatalf("%v, from length %d: %v has the parts %v", s, atLeast, step, part)
			}
		}
	})
}

func TestTheSearchFromBothEndsFailsJustIfNoRingIsShortEnough(t *testing.T) {
	eachStep(func(s sample, step cycles.Edge) {
		atLeast := 2
		if s.graph.Undirected() {
			atLeast = 3
		}
		p, shortest := pathsIn(s.graph, cyclicParts(s.graph, true)), s.shortestThrough(step, atLeast)
		for longest := 1; longest <= s.shape.Vertices+1; longest++ {
			ring := p.ringThrough(step.From, step.To, longest)
			if (ring == nil) != (longest < shortest) || (ring != nil && (len(ring) != shortest || !s.isRing(ring) || !s.has(ring, step, false))) {
				t.Fatalf("%v: %v through %v at k = %d, want %d edges", s, ring, step, longest, shortest)
			}
		}
	})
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
