package tally

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
)

// weigher takes a ring with the number of the query's cycles that it stands for. It returns false if
// a sum has reached 2^64. That happens to one goroutine's share only if it also happens to the whole,
// so the outcome does not depend on the threads.
type weigher func(ring []uint32, cycles uint64) bool

// weigh hands the rings of a search to one weigher for each goroutine.
func weigh(ctx context.Context, r *engine.Run, search rings.Search, newWeigher func() weigher) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	err := r.Source.Weigh(ctx, search, func() rings.Visitor {
		add, counter := newWeigher(), r.Report.NewCounter()
		return func(ring []uint32, choices rings.Choices) bool {
			n, err := choices.Count()
			if err != nil || (n > 0 && !add(ring, n)) {
				cancel(cycles.ErrTooLarge)
				return false
			}
			counter.Add(n)
			return true
		}
	})
	return cmp.Or(context.Cause(ctx), err)
}

// byLength holds a value for each length, apart from what other goroutines write.
type byLength[T any] struct {
	_      [64]byte
	values []T
	_      [64]byte
}

func (b *byLength[T]) at(length int) *T {
	if length >= len(b.values) {
		b.values = append(b.values, make([]T, length+16-len(b.values))...)
	}
	return &b.values[length]
}

func countByRings(ctx context.Context, r *engine.Run, search rings.Search) (map[int]uint64, error) {
	var shares []*byLength[uint64]
	err := weigh(ctx, r, search, func() weigher {
		share := &byLength[uint64]{}
		shares = append(shares, share)
		return func(ring []uint32, n uint64) bool { return addTo(share.at(len(ring)), n) }
	})
	counts := map[int]uint64{}
	for _, share := range shares {
		if err := addAll(counts, slices.All(share.values)); err != nil {
			return nil, err
		}
	}
	return counts, err
}

// tallyByRings counts the cycles of a search on each vertex, or on each pair.
func tallyByRings(ctx context.Context, r *engine.Run, search rings.Search) (t cycles.Tally, err error) {
	size, itemsOf := int(r.View.IDs), func(_, ring []uint32) []uint32 { return ring }
	if r.Task != plan.ToRank {
		g, err := r.Whole(ctx)
		if err != nil {
			return t, err
		}
		numbers, gap := kernel.NumberPairs(g), r.Gap()
		t.Edges, size = numbers.Pairs, len(numbers.Pairs)
		itemsOf = func(dst, ring []uint32) []uint32 {
			for i, u := range ring[:len(ring)-gap] {
				dst = append(dst, uint32(numbers.Of(u, ring[(i+1)%len(ring)])))
			}
			return slices.Compact(dst) // an undirected ring of two vertices has one pair twice
		}
	}
	var shares []*byLength[[]uint64]
	err = weigh(ctx, r, search, func() weigher {
		share, room := &byLength[[]uint64]{}, make([]uint32, 0, 64)
		shares = append(shares, share)
		return func(ring []uint32, n uint64) bool {
			sums := share.at(len(ring))
			if *sums == nil {
				*sums = make([]uint64, size)
			}
			fits := true
			for _, item := range itemsOf(room, ring) {
				fits = addTo(&(*sums)[item], n) && fits
			}
			return fits
		}
	})
	t.ByLength = map[int][]uint64{}
	for _, share := range shares {
		for length, sums := range share.values {
			for item, n := range sums {
				if n > 0 && !addTo(&column(t, length, size)[item], n) {
					return t, cycles.ErrTooLarge
				}
			}
		}
	}
	return t, err
}

// tallyByFewRings is tallyByRings without a list of all pairs. It has only those that are on a cycle.
func tallyByFewRings(ctx context.Context, r *engine.Run) (t cycles.Tally, err error) {
	onPairs := r.Task != plan.ToRank
	type key struct {
		cycles.Edge
		length int
	}
	var shares []map[key]uint64
	err = weigh(ctx, r, r.All(), func() weigher {
		share := map[key]uint64{}
		shares = append(shares, share)
		return func(ring []uint32, n uint64) (fits bool) {
			fits = true
			for i, v := range ring {
				k := key{cycles.Edge{From: v, To: v}, len(ring)}
				if onPairs {
					k.To = ring[(i+1)%len(ring)]
				}
				if r.View.Undirected && k.To < k.From {
					if len(ring) == 2 { // both its steps are one pair
						continue
					}
					k.From, k.To = k.To, k.From
				}
				sum := share[k]
				fits = addTo(&sum, n) && fits
				share[k] = sum
			}
			return fits
		}
	})
	size := int(r.View.IDs)
	if onPairs {
		for _, share := range shares {
			for k := range share {
				t.Edges = append(t.Edges, k.Edge)
			}
		}
		slices.SortFunc(t.Edges, graphs.CompareEnds)
		t.Edges = slices.Compact(t.Edges)
		size = len(t.Edges)
	}
	t.ByLength = map[int][]uint64{}
	for _, share := range shares {
		for k, n := range share {
			item := int(k.From)
			if onPairs {
				item, _ = slices.BinarySearchFunc(t.Edges, k.Edge, graphs.CompareEnds)
			}
			if !addTo(&column(t, k.length, size)[item], n) {
				return t, cycles.ErrTooLarge
			}
		}
	}
	return t, err
}
