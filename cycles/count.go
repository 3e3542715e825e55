package cycles

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"
)

// ErrTooLarge means that a count does not fit in 64 bits.
var ErrTooLarge = errors.New("the count is too large: there are 2^64 or more cycles of one length")

// Counts is the number of cycles of each length that has any.
type Counts struct {
	ByLength map[int]uint64
	// ByFormula is the greatest length that a formula counted with no search, or zero.
	ByFormula int
}

// method overrules the choice between search and formula in tests.
var method = byCost

const (
	byCost = iota
	bySearch
	byFormula
)

func chooseFormula(pays func() bool) bool { return method == byFormula || (method == byCost && pays()) }

// Count returns the number of cycles of each length. Up to length 7 it uses a formula wherever that
// seems faster than a search; for longer cycles it searches for their beginnings and counts the ways
// to end them. If ctx ends first, it returns lower bounds with the context's cause.
func Count(ctx context.Context, source Source, search Search) (Counts, error) {
	counts := Counts{ByLength: map[int]uint64{}}
	l, err := newListing(source, search)
	if err != nil {
		return counts, err
	}
	if l.Shard.Count > 1 && l.mirrored() { // a shard may hold one image of a cycle without the other
		return counts, l.countByListing(ctx, &counts)
	}
	if l.Shard.Count > 1 {
		return counts, l.countBySearch(ctx, &counts)
	}
	shortest, longest := max(3, l.MinLength), min(l.MaxLength, longestCounted)
	var byFormula *lengthCounts
	switch {
	case shortest > longest:
	case l.local():
		byFormula, err = l.countAround(ctx, shortest, longest)
	case chooseFormula(func() bool { return formulaPays(ctx, l.graph, longest) }):
		byFormula, err = countByFormula(ctx, l.graph, &l.Search, shortest, longest)
	}
	if err != nil {
		return counts, err
	}
	if byFormula == nil {
		return counts, l.countBySearch(ctx, &counts)
	}

	for length := shortest; length <= longest; length++ {
		n := &byFormula[length]
		if l.mirrored() {
			n.Rsh(n, 1)
		}
		if !n.IsUint64() {
			return counts, ErrTooLarge
		}
		if n.Sign() > 0 {
			counts.ByLength[length] = n.Uint64()
		}
	}
	counts.ByFormula = longest
	short, long := *l, *l
	short.MaxLength, short.Progress, long.MinLength = 2, nil, longest+1
	if err := short.countBySearch(ctx, &counts); err != nil || long.MinLength > long.MaxLength {
		return counts, err
	}
	return counts, long.countBySearch(ctx, &counts)
}

// mirrored reports whether a search meets each cycle of 3 or more edges in both directions.
func (l *listing) mirrored() bool { return l.source.Undirected() && l.ThroughEdge == nil }

// countAround counts the cycles of a local search by formula. It returns nil if that would not pay.
func (l *listing) countAround(ctx context.Context, shortest, longest int) (*lengthCounts, error) {
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	scout, search := newScout(l.source, &stop), l.Search
	defer scout.release()
	search.MaxLength = longest
	r := search.regionAround(scout)
	if r == nil {
		return nil, context.Cause(ctx)
	}
	if !chooseFormula(func() bool { return r.pathFormulaPays(r.walksHome(r.budget)[r.budget][startLocal], r.budget) }) {
		return nil, nil
	}
	lead := len(r.lead)
	paths, err := r.countPaths(ctx, &search, startLocal, nil, shortest-lead, r.budget)
	if err != nil || lead == 0 {
		return paths, err
	}
	counts := new(lengthCounts)
	for length := shortest; length <= longest; length++ {
		counts[length].Set(&paths[length-lead])
	}
	return counts, nil
}

func (l *listing) countByListing(ctx context.Context, counts *Counts) error {
	var parts []*counter
	err := l.visit(ctx, func() Visitor {
		parts = append(parts, &counter{})
		return parts[len(parts)-1].visit
	})
	for _, c := range parts {
		for length, n := range c.byLength {
			if n.low > 0 {
				counts.ByLength[length] += n.low
			}
		}
	}
	return err
}

// countBySearch adds the lengths of the listing to counts.
func (l *listing) countBySearch(ctx context.Context, counts *Counts) error {
	var mu sync.Mutex
	var counters []*counter
	counting := *l
	if report := l.Progress; report != nil {
		counting.Progress = func(p Progress) {
			mu.Lock()
			for _, c := range counters {
				p.Cycles += c.shown.Load() >> bit(l.mirrored())
			}
			mu.Unlock()
			report(p)
		}
	}
	err := counting.run(ctx, func(*int) output {
		mu.Lock()
		defer mu.Unlock()
		c := &counter{ctx: ctx}
		counters = append(counters, c)
		return output{counter: c, visit: c.visit, take: c.show}
	}, nil)

	sums := map[int]*big.Int{}
	for _, c := range counters {
		if errors.Is(c.failure, ErrTooLarge) {
			return c.failure
		}
		for length, n := range c.byLength {
			if n == (wide{}) {
				continue
			}
			if sums[length] == nil {
				sums[length] = new(big.Int)
			}
			sums[length].Add(sums[length], n.big())
		}
	}
	for length, n := range sums {
		n.Rsh(n, uint(bit(length > 2 && l.mirrored())))
		if !n.IsUint64() {
			return ErrTooLarge
		}
		counts.ByLength[length] = n.Uint64()
	}
	if err == nil && slices.ContainsFunc(counters, func(c *counter) bool { return c.failure != nil }) {
		return context.Cause(ctx)
	}
	return err
}
