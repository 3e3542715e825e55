// Package solver chooses sets that share no item, for the greatest total value. It never holds all the sets: it goes
// through them again and again, and keeps a pool of those that look best.
//
// All of it rests on *prices*. Give each item a price, so that no set is worth more than its items cost. Then no packing is
// worth more than all items together, which is the upper bound. What a set is worth beyond its cost is its *gain*, and a
// packing that comes near the bound can have only sets whose gains are near zero.
//
// Take the sets ab, bc and ca, each worth 2. Prices of 1 give the bound 3. All values are even, so one set is the best.
package solver

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
)

// Problem describes the sets. Items are numbers below Items.
type Problem struct {
	Items int
	// Each visits the sets of at most so many items, always in the same order. visit must not keep them.
	Each              func(longest int, visit func(items []uint32, value int64) bool) error
	Shortest, Longest int
	// Fill adds sets to a packing until none of positive value fits, or until looked returns false. It calls that for
	// each set that it looks at. After an error it returns what it has.
	Fill func(sets []Set, looked func(steps int, isTaken bool) bool) ([]Set, error)
	// Ceiling is at least the value of every packing. Relax, if set, returns another such bound, at a cost of RelaxSteps.
	Ceiling    int64
	Relax      func() (int64, error)
	RelaxSteps int64
	// Steps bounds the work. Progress, if set, is told which part of it has been done.
	Steps    int64
	Progress func(done float64)
	// Pooled, unless zero, stands in for the size of the pool, so that tests overflow it.
	Pooled int
}

// Set is some items, with what they are worth together.
type Set struct {
	Items []uint32
	Value int64
}

// Result is a packing, and a value that none exceeds.
type Result struct {
	Sets         []Set
	Value, Bound int64
}

// The pool is measured in the items of its sets.
const (
	largestPool, smallestPool, poolPerItem = 1 << 20, 1 << 15, 128
	// PoolBytes is about the most memory that solving takes, besides a few numbers for each item.
	PoolBytes = bytesPerPooled * largestPool

	bytesPerPooled = 96
)

// PoolBytesFor is [PoolBytes] for sets that have so many items together.
func PoolBytesFor(items int64) int64 { return min(PoolBytes, bytesPerPooled*items) }

type solver struct {
	*Problem
	Result
	*effort
	prices []float64
	// feasible is the cheapest prices found at which no set gains.
	feasible []float64
	// grain divides the value of every set, and so of every packing. It is zero until all have been seen.
	grain int64
	// reach is the most items of the sets that can all be gone through.
	reach int
	rng   *rand.Rand
}

// Solve returns the best packing that it finds. After an error it still returns the best so far.
func Solve(ctx context.Context, p *Problem) (Result, error) {
	s := &solver{Problem: p, Result: Result{Bound: p.Ceiling}, prices: make([]float64, p.Items), rng: rand.New(rand.NewPCG(1, 1))}
	s.effort = &effort{ctx: ctx, total: p.Steps, left: p.Steps, progress: p.Progress}
	err := s.offer(nil)
	if err == nil {
		err = s.improve()
	}
	return s.Result, cmp.Or(err, context.Cause(ctx))
}

// offer fills a packing up, and keeps it if it is the best. Filling is charged, but goes on when the effort is spent, since
// no result should leave room for a set. It ends once it has looked in vain for as long as the whole effort.
func (s *solver) offer(sets []Set) (err error) {
	if valueOf(sets) < s.Bound && s.ctx.Err() == nil {
		lastTaken := s.left
		sets, err = s.Fill(sets, func(steps int, isTaken bool) bool {
			s.spend(steps)
			if isTaken {
				lastTaken = s.left
			}
			return lastTaken-s.left <= s.Steps && !s.isCancelled
		})
	}
	if value := valueOf(sets); value > s.Value {
		s.Sets, s.Value = sets, value
	}
	return err
}

func valueOf(sets []Set) (value int64) {
	for _, set := range sets {
		value += set.Value
	}
	return value
}

func (s *solver) isProven() bool { return s.Value >= s.Bound }

func (s *solver) lowerBound(bound float64) { s.Bound = min(s.Bound, roundDown(bound, s.grain)) }

// roundDown returns the greatest multiple of grain that a bound allows, with room for its rounding errors.
func roundDown(bound float64, grain int64) int64 {
	whole := int64(min(bound*(1+1e-10), math.MaxInt64/2))
	return whole - whole%max(1, grain)
}

// relax does nothing if that would take more than a share of the steps, or has been done.
func (s *solver) relax(oneIn int64) error {
	if s.Relax == nil || s.isProven() || s.RelaxSteps > s.Steps/oneIn {
		return nil
	}
	bound, err := s.Relax()
	if err == nil {
		s.Bound, s.Relax = min(s.Bound, bound-bound%max(1, s.grain)), nil
	}
	s.spend(int(s.RelaxSteps))
	return err
}

func (s *solver) improve() error {
	if err := s.relax(50); err != nil || s.isProven() || !s.goesOn() {
		return err
	}
	pool, err := s.firstPool()
	if err != nil {
		return err
	}
	if pool.isComplete && s.reach == s.Longest {
		return s.searchPool(pool, s.left)
	}
	if err := s.relax(2); err != nil {
		return err
	}
	pool, err = s.findPrices(pool)
	for steps := s.Steps / 16; err == nil && !s.isProven() && s.goesOn(); steps *= 2 {
		if s.left < steps+4*s.passSteps {
			return s.searchPool(pool, s.left)
		}
		if err := s.searchPool(pool, steps); err != nil || s.isProven() {
			return err
		}
		switch contenders, err := s.gatherContenders(); {
		case err != nil:
			return err
		case contenders != nil:
			return s.searchPool(contenders, s.left)
		}
		pool, err = s.draw(pool, s.coldest(pool), s.reach)
	}
	return err
}

// searchPool looks for a better packing among the sets of a pool.
func (s *solver) searchPool(pool *pool, steps int64) error {
	end, enough := s.left-steps, int64(math.MaxInt64)
	parts := pool.table(s.prices).components()
	if len(parts) == 1 {
		enough = s.Bound
	}
	var sets []Set
	var bound int64
	size := pool.size()
	for _, part := range parts { // the small ones come first, and leave their steps to the others
		if s.isCancelled {
			return s.offer(sets)
		}
		share := float64(part.size()) / float64(size)
		search := &search{effort: s.effort, rng: s.rng, end: s.left - int64(share*float64(s.left-end)), grain: s.grain}
		chosen, partBound := search.solve(part, enough)
		for _, set := range chosen {
			sets = append(sets, part.original(set))
		}
		bound, size = bound+partBound, size-part.size()
	}
	if pool.isComplete && s.reach == s.Longest {
		s.Bound = min(s.Bound, max(bound, pool.beyond))
	}
	return s.offer(sets)
}

// effort counts steps. One is about what it takes to look at an item of a set.
type effort struct {
	ctx         context.Context
	total, left int64
	passSteps   int64 // what going through all sets takes
	progress    func(done float64)
	checked     int64 // the steps that had been taken when ctx was last looked at
	isCancelled bool
}

func (e *effort) spend(steps int) {
	const betweenChecks = 1 << 18
	e.left -= int64(steps)
	if taken := e.total - e.left; taken >= e.checked+betweenChecks {
		e.checked, e.isCancelled = taken, e.ctx.Err() != nil
		if e.progress != nil {
			e.progress(min(1, float64(taken)/float64(e.total)))
		}
	}
}

func (e *effort) goesOn() bool { return e.left > 0 && !e.isCancelled }
