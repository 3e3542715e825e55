package cycles

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"
)

// Counts is the number of cycles of each length that has any.
type Counts struct {
	ByLength map[int]uint64
	// ByFormula is the greatest length that a formula counted with no search, or zero.
	ByFormula int
}

// Count returns the number of cycles of each length. Up to length 8 it uses a formula wherever that
// seems faster than a search; for longer cycles it searches for their beginnings and counts the ways
// to end them. If ctx ends first, it returns lower bounds with the context's cause.
func Count(ctx context.Context, source Source, search Search) (Counts, error) {
	counts := Counts{ByLength: map[int]uint64{}}
	p, err := newPlan(ctx, source, search)
	if err != nil {
		return counts, err
	}
	if p.Chordless {
		return counts, p.countByListing(ctx, &counts)
	}
	if len(p.ThroughAny) > 0 {
		return p.countThroughAny(ctx, source, p.Search)
	}
	if p.Shard.Count > 1 && p.mirrored() { // a shard may hold one image of a cycle without the other
		return counts, p.countByListing(ctx, &counts)
	}
	if p.Shard.Count > 1 {
		return counts, p.countBySearch(ctx, &counts)
	}
	shortest, longest := max(3, p.MinLength), min(p.MaxLength, longestCounted)
	var byFormula *lengthCounts
	switch {
	case shortest > longest:
	case p.local():
		byFormula, longest, err = p.countAround(ctx, shortest, longest)
	default:
		if r := (&reach{graph: p.graph, shortest: shortest, longest: longest}); r.choose(ctx, p.work()) {
			byFormula, err = r.count(ctx, p.work())
			if err == nil {
				byFormula, longest = byFormula.divided(r.isLong()), r.longest
			}
		}
	}
	if err != nil {
		return counts, err
	}
	if byFormula == nil {
		return counts, p.countBySearch(ctx, &counts)
	}

	if err := counts.take(byFormula, shortest, longest, p.mirrored()); err != nil {
		return counts, err
	}
	short, long := *p, *p
	short.MaxLength = 2
	short.Progress = nil
	long.MinLength = longest + 1
	if err := short.countBySearch(ctx, &counts); err != nil || long.MinLength > long.MaxLength {
		return counts, err
	}
	return counts, long.countBySearch(ctx, &counts)
}

// take takes in the counts of a formula. If they are mirrored, each cycle has been counted in both directions.
func (c *Counts) take(byFormula *lengthCounts, shortest, longest int, mirrored bool) error {
	for length := shortest; length <= longest; length++ {
		n := byFormula[length].Rsh(&byFormula[length], uint(bit(mirrored)))
		if !n.IsUint64() {
			return ErrTooLarge
		}
		if n.Sign() > 0 {
			c.ByLength[length] = n.Uint64()
		}
	}
	c.ByFormula = longest
	return nil
}

// countAround counts the cycles of a local search by formula, up to the length that it returns. It returns
// nil if that would not pay.
func (p *plan) countAround(ctx context.Context, shortest, longest int) (*lengthCounts, int, error) {
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	finder := newRegionFinder(p.source, &stop)
	search := p.Search
	defer finder.release()
	search.MaxLength = longest
	r := search.regionAround(finder)
	if r == nil || shortest > longest {
		return nil, 0, context.Cause(ctx)
	}
	pays := func() bool {
		return r.pathFormulaPays(r.walksHome(r.maxEdges, &stop)[r.maxEdges][startLocal], r.maxEdges)
	}
	// Most walks may lead where no cycle goes, which is worth finding out only if there are many.
	if !p.Force.wantsFormula(pays) || !r.keepComponents(p.MinLength) || !p.Force.wantsFormula(pays) {
		return nil, 0, context.Cause(ctx)
	}
	if r.maxEdges > longestChecked && longestPaths(r.walksHome(r.maxEdges, &stop), r.maxEdges) < r.maxEdges {
		return p.countAround(ctx, shortest, longestChecked)
	}
	prefix := len(r.prefix)
	paths, err := r.countPaths(ctx, p.work(), startLocal, nil, shortest-prefix, r.maxEdges)
	if err != nil || prefix == 0 {
		return paths, longest, err
	}
	counts := new(lengthCounts)
	for length := shortest; length <= longest; length++ {
		counts[length].Set(&paths[length-prefix])
	}
	return counts, longest, nil
}

// countByListing adds the lengths of the plan to counts by visiting every block.
func (p *plan) countByListing(ctx context.Context, counts *Counts) error {
	var parts []*counter
	err := p.visit(ctx, func() Visitor {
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

// countBySearch adds the lengths of the plan to counts.
func (p *plan) countBySearch(ctx context.Context, counts *Counts) error {
	var mu sync.Mutex
	var counters []*counter
	counting := *p
	if report := p.Progress; report != nil {
		counting.Progress = func(progress Progress) {
			mu.Lock()
			for _, c := range counters {
				progress.Cycles += c.published.Load() >> bit(p.mirrored())
			}
			mu.Unlock()
			report(progress)
		}
	}
	err := counting.run(ctx, func(*int) output {
		mu.Lock()
		defer mu.Unlock()
		c := &counter{ctx: ctx, force: p.Force}
		counters = append(counters, c)
		return output{counter: c, visit: c.visit, takeResult: c.publish}
	}, nil)

	sums := map[int]*big.Int{}
	for _, c := range counters {
		if errors.Is(c.failure, ErrTooLarge) {
			return c.failure
		}
		for length, n := range c.byLength {
			if n == (uint128{}) {
				continue
			}
			if sums[length] == nil {
				sums[length] = new(big.Int)
			}
			sums[length].Add(sums[length], n.big())
		}
	}
	for length, n := range sums {
		n.Rsh(n, uint(bit(length > 2 && p.mirrored())))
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
