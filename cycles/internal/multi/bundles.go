package multi

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"
)

// Each pivot has a search of its own, so n parallel pivots before a pair of m links cost n times m. If such a
// *bundle* lies on few rings, a local search finds those once, without any rule on links, and solves each with the
// whole bundle as its first step. That loses nothing: the ring of each choice is a ring of the graph of pairs, and
// the solver applies all the rules.

// What a look for the rings of a bundle may cost, for each of its pivots. It is less than their own searches would.
const (
	pairsPerPivot = 16
	pairsPerList  = 16 // what reading a list counts as
	workPerPivot  = 1024
)

// bundle is all the pivots of one pair.
type bundle struct {
	unit  int        // the first, which stands for all
	rings [][]uint32 // as the search finds them, from home
}

// findBundles depends only on the graph and on which cycles are asked for, so that all shards find the same.
func (p *linkPlan) findBundles(ctx context.Context) {
	least := cmp.Or(p.tuning.leastBundle, leastCrowdingForRings)
	if len(p.pivots) < least {
		return
	}
	sizes := map[uint64]int{}
	for _, l := range p.pivots {
		sizes[pairKey(l.From, l.To)]++
	}
	p.bundles = map[uint64]bundle{}
	pairs := &pairSource{LinkSource: p.source, admits: p.admits, leaving: map[uint32][]Link{}, entering: map[uint32][]Link{}}
	for unit, l := range p.pivots {
		key := pairKey(l.From, l.To)
		if size := sizes[key]; size >= least && l.From != l.To && ctx.Err() == nil {
			if rings, areAll := p.ringsOfPair(pairs, l, max(size, leastCrowdingForRings)); areAll {
				p.bundles[key] = bundle{unit, rings}
			}
		}
		sizes[key] = 0
	}
}

// ringsOfPair searches from one pivot in the graph of pairs. It gives up if it finds more rings than the bundle has
// pivots, or if it takes too long.
func (p *linkPlan) ringsOfPair(pairs *pairSource, pivot Link, size int) (rings [][]uint32, areAll bool) {
	plain := &linkPlan{source: pairs, required: p.required, homes: p.homes, sets: p.sets, backward: p.backward, farEnd: p.farEnd}
	plain.Search, plain.Ends = p.Search, p.Ends
	plain.Chordless, plain.ThroughEdge = false, nil // offer sees to them, with all the edges and both directions
	plain.pivots, plain.reversedFrom = []Link{{From: pivot.From, To: pivot.To}}, 1
	pairs.allowance = pairsPerPivot * size
	pairs.isSpent.Store(false)
	w := &linkWorker{linkPlan: plain, stop: &pairs.isSpent, workLeft: workPerPivot * size}
	w.handOn = func(any) bool {
		w.stop.Store(true)
		return false
	}
	w.output.Visit = func(r *Ring) bool {
		ring := slices.Clone(r.Vertices)
		if p.backward {
			slices.Reverse(ring)
		}
		if !p.undirected || len(ring) > 2 {
			rings = append(rings, ring)
		}
		return len(rings) <= size
	}
	searcher := newPivotSearcher(w)
	defer searcher.release()
	searcher.search(0)
	return rings, !w.stop.Load()
}

// searchBundle reports whether a pivot is part of a bundle. For its first, it offers the rings, and with
// mutual also the ring of the pair itself.
func (s *pivotSearcher) searchBundle(unit int, mutual bool) bool {
	pivot := &s.pivots[unit]
	b, isBundled := s.bundles[pairKey(pivot.From, pivot.To)]
	if !isBundled || unit != b.unit {
		return isBundled
	}
	s.firstLinks, s.earlier = nil, nil
	if mutual {
		s.offer([]uint32{pivot.From, pivot.To}, 0)
	}
	for i := 0; i < len(b.rings) && !s.stop.Load(); i++ {
		s.offer(b.rings[i], 0)
	}
	return true
}

// pairSource has one bare link for each pair of a source that has an admitted one.
type pairSource struct {
	LinkSource
	admits            func(*Link) bool
	leaving, entering map[uint32][]Link
	allowance         int // pairs that may still be read
	isSpent           atomic.Bool
}

func (s *pairSource) Leaving(v uint32) []Link  { return s.list(s.leaving, s.LinkSource.Leaving, v) }
func (s *pairSource) Entering(v uint32) []Link { return s.list(s.entering, s.LinkSource.Entering, v) }

func (s *pairSource) list(known map[uint32][]Link, read func(uint32) []Link, v uint32) []Link {
	if s.isSpent.Load() {
		return nil
	}
	pairs, isKnown := known[v]
	if !isKnown {
		links, seen := read(v), map[uint64]bool{}
		for i := range links {
			if l := &links[i]; !seen[pairKey(l.From, l.To)] && s.admits(l) {
				seen[pairKey(l.From, l.To)] = true
				pairs = append(pairs, Link{From: l.From, To: l.To})
			}
		}
		known[v] = pairs
	}
	s.allowance -= pairsPerList + len(pairs)
	if s.allowance < 0 {
		s.isSpent.Store(true)
	}
	return pairs
}
