package planner

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sync"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
)

// weigher takes a ring with the number of the query's cycles that it stands for. It returns false if
// a sum has reached 2^64. That happens to one goroutine's share only if it also happens to the whole,
// so the outcome does not depend on the threads.
type weigher func(ring []uint32, cycles uint64) bool

// weigh hands the rings of a search of links to one weigher for each goroutine.
func (r *Run) weigh(ctx context.Context, p purpose, newWeigher func() weigher) error {
	if r.coveringIndex() != nil || (!r.byChoice && (r.delta != nil || r.sliced() || !r.byLinks)) {
		add := newWeigher()
		return r.each(ctx, p, func(c index.Cycle) bool { return add(c.Vertices, 1) })
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	newAdder := func() func([]uint32, uint64, error) bool {
		add, counter := newWeigher(), r.meter.counter()
		return func(ring []uint32, n uint64, err error) bool {
			if r.filtersByBaseline() && !r.baseline.lacksPairOf(ring) {
				return true
			}
			if err != nil || !add(ring, n) {
				cancel(cycles.ErrTooLarge)
				return false
			}
			counter.add(n)
			return true
		}
	}
	var err error
	r.countsInOneSlice()
	if r.sliced() {
		err = r.weighSlices(ctx, newAdder)
	} else {
		err = r.weighAtOnce(ctx, p, newAdder)
	}
	return cmp.Or(context.Cause(ctx), err)
}

func (r *Run) weighAtOnce(ctx context.Context, p purpose, newAdder func() func(ring []uint32, n uint64, err error) bool) error {
	source, search, err := r.linkSource(ctx, p)
	if err != nil {
		return err
	}
	newVisitor := func() cycles.RingVisitor {
		add := newAdder()
		return func(ring *cycles.Ring) bool {
			if search.Distinct {
				return add(ring.Vertices, 1, nil)
			}
			n, err := ring.Count()
			return add(ring.Vertices, n, err)
		}
	}
	if r.delta != nil { // its many small searches share one
		search.Threads, newVisitor = 1, sync.OnceValue(newVisitor)
	}
	for search := range r.linkSearches(search) {
		if err := cycles.VisitRings(ctx, source, search, newVisitor); err != nil {
			return err
		}
	}
	return nil
}

// addTo adds to a sum, and reports whether it still fits.
func addTo(sum *uint64, n uint64) bool {
	var carry uint64
	*sum, carry = bits.Add64(*sum, n, 0)
	return carry == 0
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

func (r *Run) countBySearchOfLinks(ctx context.Context) (map[int]uint64, error) {
	var shares []*byLength[uint64]
	err := r.weigh(ctx, toCount, func() weigher {
		share := &byLength[uint64]{}
		shares = append(shares, share)
		return func(ring []uint32, n uint64) bool { return addTo(share.at(len(ring)), n) }
	})
	counts := map[int]uint64{}
	for _, share := range shares {
		for length, n := range share.values {
			sum := counts[length]
			if !addTo(&sum, n) {
				return nil, cycles.ErrTooLarge
			}
			if sum > 0 {
				counts[length] = sum
			}
		}
	}
	return counts, err
}

// tallyBySearchOfLinks counts the cycles of a search of links on each vertex, or on each pair.
func (r *Run) tallyBySearchOfLinks(ctx context.Context, onPairs bool) (t cycles.Tally, err error) {
	size, itemsOf := int(r.view.IDs), func(_, ring []uint32) []uint32 { return ring }
	if onPairs {
		g, err := r.whole(ctx, toRankPairs)
		if err != nil {
			return t, err
		}
		numbers := numberPairs(g)
		t.Edges, size, itemsOf = numbers.pairs, len(numbers.pairs), numbers.appendOf
		numbers.gap = r.gap()
	}
	var shares []*byLength[[]uint64]
	err = r.weigh(ctx, toRank, func() weigher {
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

// tallyOfSlices is tallyBySearchOfLinks without a list of all pairs. It has only those that are on a cycle.
func (r *Run) tallyOfSlices(ctx context.Context, onPairs bool) (t cycles.Tally, err error) {
	type key struct {
		cycles.Edge
		length int
	}
	var shares []map[key]uint64
	err = r.weigh(ctx, toRank, func() weigher {
		share := map[key]uint64{}
		shares = append(shares, share)
		return func(ring []uint32, n uint64) (fits bool) {
			fits = true
			for i, v := range ring {
				k := key{cycles.Edge{From: v, To: v}, len(ring)}
				if onPairs {
					k.To = ring[(i+1)%len(ring)]
				}
				if r.view.Undirected && k.To < k.From {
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
	size := int(r.view.IDs)
	if onPairs {
		for _, share := range shares {
			for k := range share {
				t.Edges = append(t.Edges, k.Edge)
			}
		}
		slices.SortFunc(t.Edges, compareEnds)
		t.Edges = slices.Compact(t.Edges)
		size = len(t.Edges)
	}
	t.ByLength = map[int][]uint64{}
	for _, share := range shares {
		for k, n := range share {
			item := int(k.From)
			if onPairs {
				item, _ = slices.BinarySearchFunc(t.Edges, k.Edge, compareEnds)
			}
			if !addTo(&column(t, k.length, size)[item], n) {
				return t, cycles.ErrTooLarge
			}
		}
	}
	return t, err
}

func compareEnds(a, b cycles.Edge) int {
	return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
}

// pairNumbers numbers a graph's pairs in order. An undirected pair has its lower vertex first.
type pairNumbers struct {
	pairs      []cycles.Edge
	start      []int // of each vertex's pairs
	undirected bool
	gap        int // as of a run
}

func numberPairs(g *cycles.Graph) *pairNumbers {
	room := 0
	for v := range uint32(g.Vertices()) {
		room += len(g.Out(v)) + 1
	}
	p := &pairNumbers{undirected: g.Undirected(), pairs: make([]cycles.Edge, 0, room), start: make([]int, 1, g.Vertices()+1)}
	for v := range uint32(g.Vertices()) {
		heads := g.Out(v)
		if g.Loop(v) {
			at, _ := slices.BinarySearch(heads, v)
			heads = slices.Insert(slices.Clone(heads), at, v)
		}
		for _, w := range heads {
			if !p.undirected || v <= w {
				p.pairs = append(p.pairs, cycles.Edge{From: v, To: w})
			}
		}
		p.start = append(p.start, len(p.pairs))
	}
	return p
}

// find returns the number of a pair.
func (p *pairNumbers) find(u, v uint32) (number int, found bool) {
	if p.undirected && v < u {
		u, v = v, u
	}
	low, high := p.start[u], p.start[u+1]
	for low < high {
		if middle := (low + high) / 2; p.pairs[middle].To < v {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low, low < p.start[u+1] && p.pairs[low].To == v
}

// appendOf appends the numbers of a ring's pairs, each once.
func (p *pairNumbers) appendOf(dst, ring []uint32) []uint32 {
	for i, u := range ring[:len(ring)-p.gap] {
		number, _ := p.find(u, ring[(i+1)%len(ring)])
		dst = append(dst, uint32(number))
	}
	return slices.Compact(dst) // an undirected ring of two vertices has one pair twice
}
