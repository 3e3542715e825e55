package planner

import (
	"cmp"
	"context"
	"math/bits"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
)

// weigh hands the cycles of a per-edge query to one visitor for each goroutine, as cycles of vertices
// with how many cycles of edges each stands for.
func (r *Run) weigh(ctx context.Context, p purpose, newVisitor func() func(cycle []uint32, weight uint64)) error {
	if r.coveringIndex() != nil {
		visit := newVisitor()
		return r.each(ctx, p, func(c index.Cycle) bool {
			visit(c.Vertices, 1)
			return true
		})
	}
	if pathRules(&r.query) == (cycles.Rules{}) && !r.local() && r.search.Shard.Count <= 1 {
		return r.weighByProducts(ctx, p, newVisitor)
	}
	source, search, err := r.linkSource(ctx, p)
	if err != nil {
		return err
	}
	r.note("search edge by edge, within the times that the rules allow")
	return cycles.VisitLinks(ctx, source, search, func() cycles.LinkVisitor {
		visit, counter := newVisitor(), r.meter.counter()
		var vertices []uint32
		return func(links []cycles.Link) bool {
			vertices = appendTails(vertices[:0], links)
			visit(vertices, 1)
			counter.add(1)
			return true
		}
	})
}

// weighByProducts serves where no rule relates the edges, so that they can be chosen freely.
func (r *Run) weighByProducts(ctx context.Context, p purpose, newVisitor func() func([]uint32, uint64)) error {
	g, err := r.whole(ctx, p)
	if err != nil {
		return err
	}
	links, err := r.view.Links(ctx)
	if err != nil {
		return err
	}
	r.note("search for cycles of vertices, and multiply the numbers of parallel edges")
	parallel := map[cycles.Edge]uint64{}
	for _, l := range r.filter.keep(links) {
		parallel[cycles.Edge{From: l.From, To: l.To}]++
		if r.view.Undirected && l.From != l.To {
			parallel[cycles.Edge{From: l.To, To: l.From}]++
		}
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	err = cycles.Visit(ctx, g, r.search, func() cycles.Visitor {
		visit, counter := newVisitor(), r.meter.counter()
		return singly(func(cycle []uint32) bool {
			weight, overflow := uint64(1), uint64(0)
			for i := 0; i < len(cycle) && overflow == 0; i++ {
				overflow, weight = bits.Mul64(weight, parallel[cycles.Edge{From: cycle[i], To: cycle[(i+1)%len(cycle)]}])
			}
			if len(cycle) == 2 && r.view.Undirected { // two different edges, in no order
				weight = (weight - parallel[cycles.Edge{From: cycle[0], To: cycle[1]}]) / 2
			}
			if overflow != 0 {
				cancel(cycles.ErrTooLarge)
				return false
			}
			visit(cycle, weight)
			counter.add(weight)
			return true
		})
	})
	if err == nil {
		return context.Cause(ctx)
	}
	return err
}

// sums adds up numbers by key, and notes when one reaches 2^64. That happens to a goroutine's share
// only if it also happens to the whole, so the outcome does not depend on the threads.
type sums[K comparable] struct {
	byKey    map[K]uint64
	overflow bool
}

func (s *sums[K]) add(key K, n uint64) {
	if s.byKey == nil {
		s.byKey = map[K]uint64{}
	}
	sum, carry := bits.Add64(s.byKey[key], n, 0)
	s.byKey[key] = sum
	s.overflow = s.overflow || carry != 0
}

// total adds up the shares.
func total[K comparable](shares []*sums[K]) (map[K]uint64, error) {
	var all sums[K]
	for _, share := range shares {
		all.overflow = all.overflow || share.overflow
		for key, n := range share.byKey {
			all.add(key, n)
		}
	}
	if all.overflow {
		return nil, cycles.ErrTooLarge
	}
	return all.byKey, nil
}

func (r *Run) countPerEdge(ctx context.Context) (map[int]uint64, error) {
	var shares []*sums[int]
	err := r.weigh(ctx, toCount, func() func([]uint32, uint64) {
		share := &sums[int]{}
		shares = append(shares, share)
		return func(cycle []uint32, weight uint64) { share.add(len(cycle), weight) }
	})
	counts, overflow := total(shares)
	return counts, cmp.Or(overflow, err)
}

// tallyPerEdge counts the cycles of a per-edge query on each vertex, or on each pair of vertices.
func (r *Run) tallyPerEdge(ctx context.Context, pairs bool) (t cycles.Tally, err error) {
	type key struct {
		cycles.Edge
		length int
	}
	keyOf := func(u, v uint32, length int) key {
		if !pairs {
			v = u
		} else if r.view.Undirected && v < u {
			u, v = v, u
		}
		return key{cycles.Edge{From: u, To: v}, length}
	}
	var shares []*sums[key]
	err = r.weigh(ctx, toRank, func() func([]uint32, uint64) {
		share := &sums[key]{}
		shares = append(shares, share)
		return func(cycle []uint32, weight uint64) {
			for i, v := range cycle {
				if i == 0 || len(cycle) > 2 || !pairs || !r.view.Undirected {
					share.add(keyOf(v, cycle[(i+1)%len(cycle)], len(cycle)), weight)
				}
			}
		}
	})
	if err != nil {
		return t, err
	}
	byKey, err := total(shares)
	if err != nil {
		return t, err
	}
	size, number := int(r.view.IDs), map[cycles.Edge]int{}
	if pairs {
		links, err := r.view.Links(ctx)
		if err != nil {
			return t, err
		}
		for _, l := range r.filter.keep(links) {
			e := keyOf(l.From, l.To, 0).Edge
			if _, known := number[e]; !known {
				number[e], t.Edges = len(t.Edges), append(t.Edges, e)
			}
		}
		size = len(t.Edges)
	}
	t.ByLength = map[int][]uint64{}
	for k, n := range byKey {
		at := int(k.From)
		if pairs {
			at = number[k.Edge]
		}
		column(t, k.length, size)[at] = n
	}
	return t, nil
}
