package simple

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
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
func Count(ctx context.Context, source flat.Source, search Search) (Counts, error) {
	counts := Counts{ByLength: map[int]uint64{}}
	p, err := NewPlan(ctx, source, search)
	if err != nil {
		return counts, err
	}
	if !p.countable() || p.Shard.Count > 1 {
		return counts, p.CountBySearch(ctx, &counts)
	}
	if len(p.ThroughAny) > 0 {
		return p.countThroughAny(ctx, source, p.Search)
	}
	shortest, longest := max(3, p.MinLength), min(p.MaxLength, formula.LongestCounted)
	var byFormula *formula.LengthCounts
	switch {
	case shortest > longest:
	case p.Local():
		byFormula, longest, err = p.countAround(ctx, shortest, longest)
	default:
		if r := (&formula.Reach{Graph: p.Graph, Shortest: shortest, Longest: longest}); r.Choose(ctx, p.work()) {
			byFormula, err = r.Count(ctx, p.work())
			if err == nil {
				byFormula, longest = byFormula.Divided(r.IsLong()), r.Longest
			}
		}
	}
	if err != nil {
		return counts, err
	}
	if byFormula == nil {
		return counts, p.CountBySearch(ctx, &counts)
	}

	if err := counts.take(byFormula, shortest, longest, p.Mirrored()); err != nil {
		return counts, err
	}
	short, long := *p, *p
	short.MaxLength = 2
	short.Progress = nil
	long.MinLength = longest + 1
	if err := short.CountBySearch(ctx, &counts); err != nil || long.MinLength > long.MaxLength {
		return counts, err
	}
	return counts, long.CountBySearch(ctx, &counts)
}

// take takes in the counts of a formula. If they are mirrored, each cycle has been counted in both directions.
func (c *Counts) take(byFormula *formula.LengthCounts, shortest, longest int, mirrored bool) error {
	for length := shortest; length <= longest; length++ {
		n := byFormula[length].Rsh(&byFormula[length], uint(flat.Bit(mirrored)))
		if !n.IsUint64() {
			return flat.ErrTooLarge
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
func (p *Plan) countAround(ctx context.Context, shortest, longest int) (*formula.LengthCounts, int, error) {
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	finder := NewRegionFinder(p.Source, &stop)
	defer finder.Release()
	r, pays := p.regionForFormula(finder, longest, 1)
	if !pays {
		return nil, 0, context.Cause(ctx)
	}
	if r.MaxEdges > formula.LongestChecked && longestPaths(r.WalksHome(r.MaxEdges, &stop), r.MaxEdges) < r.MaxEdges {
		return p.countAround(ctx, shortest, formula.LongestChecked)
	}
	prefix := len(r.Prefix)
	paths, err := r.countPaths(ctx, p.work(), StartLocal, nil, shortest-prefix, r.MaxEdges)
	if err != nil || prefix == 0 {
		return paths, longest, err
	}
	counts := new(formula.LengthCounts)
	for length := shortest; length <= longest; length++ {
		counts[length].Set(&paths[length-prefix])
	}
	return counts, longest, nil
}

// regionForFormula returns the region of a local search's cycles up to a length, or nil, and whether a formula pays there.
// Against the formula, a walk costs the search so many times what it does in a count.
func (p *Plan) regionForFormula(finder *RegionFinder, longest int, walkCost float64) (*Region, bool) {
	search := p.Search
	search.MaxLength = longest
	r := search.RegionAround(finder)
	pays := func() bool {
		return r.pathFormulaPays(walkCost*r.WalksHome(r.MaxEdges, finder.stop)[r.MaxEdges][StartLocal], r.MaxEdges)
	}
	// Most walks may lead where no cycle goes, which is worth finding out only if there are many.
	return r, r != nil && p.Force.WantsFormula(pays) && r.KeepComponents(p.MinLength) && p.Force.WantsFormula(pays)
}

// countable reports whether the rules let cycles be counted without a look at each.
func (p *Plan) countable() bool {
	return RulesOf(&p.Search).Within(RuleThrough | RuleThroughEdge | RuleThroughAny | RuleAvoid | RuleShard)
}

// CountBySearch adds the lengths of the plan to counts.
func (p *Plan) CountBySearch(ctx context.Context, counts *Counts) error {
	// Further sets look at each cycle, and a shard may hold one image of a cycle without the other. Listing gives each cycle once.
	mustList := !p.countable() || len(p.sets) > 0 || (p.Shard.Count > 1 && p.Mirrored())
	twice := p.Mirrored() && !mustList
	var mu sync.Mutex
	var counters []*counter
	counting := *p
	if report := p.Progress; report != nil {
		counting.Progress = func(progress schedule.Progress) {
			mu.Lock()
			for _, c := range counters {
				progress.Cycles += c.published.Load() >> flat.Bit(twice)
			}
			mu.Unlock()
			report(progress)
		}
	}
	err := counting.Run(ctx, func(*int) Output {
		mu.Lock()
		defer mu.Unlock()
		c := &counter{ctx: ctx, force: p.Force}
		counters = append(counters, c)
		if mustList {
			return Output{Visit: c.visit}
		}
		return Output{counter: c, Visit: c.visit, TakeResult: c.publish}
	}, nil)

	sums := map[int]*big.Int{}
	for _, c := range counters {
		if errors.Is(c.failure, flat.ErrTooLarge) {
			return c.failure
		}
		for length, n := range c.byLength {
			if n == (flat.Uint128{}) {
				continue
			}
			if sums[length] == nil {
				sums[length] = new(big.Int)
			}
			sums[length].Add(sums[length], n.Big())
		}
	}
	for length, n := range sums {
		n.Rsh(n, uint(flat.Bit(length > 2 && twice)))
		if !n.IsUint64() {
			return flat.ErrTooLarge
		}
		counts.ByLength[length] = n.Uint64()
	}
	if err == nil && slices.ContainsFunc(counters, func(c *counter) bool { return c.failure != nil }) {
		return context.Cause(ctx)
	}
	return err
}
