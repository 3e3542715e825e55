package multi

import (
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// A sum is no rule between one link and the next, so the solver's table cannot count its choices. It can
// give each link the range of the sums with which a choice can finish from there. A choice is then spelt
// out only as far as its outcome is open. Take the lists {1, 9}, {2, 3}, {4, 5} and sums of at most 10.
// From 1 the sums range over 7 to 9, so all four choices count unseen. From 9 they range over 15 to 17,
// so none does. The same goes for products, and for the measure of a goal.

// ringTotal is a bound as the solver applies it to one table.
type ringTotal struct {
	bound
	rest   [][]Range // for each row and link: what it and the later rows can come to
	before []Range   // for each row: what the links chosen in earlier rows come to
	scale  float64
	sure   Range // for a rule
}

// outlook is what is known of the choices that begin in some way.
type outlook int

const (
	noneWanted outlook = iota
	someWanted
	allWanted
)

// Contenders is [Ring.Choices] for those that may reach a goal's bar. Unless beat is NaN, they must also be
// able to do better than that; visit may change it. Some that fall short may come too.
func (r *Ring) Contenders(goal *Goal, beat *float64, visit LinkVisitor) bool {
	s := &r.solver
	s.setGoal(goal, beat)
	defer s.setGoal(nil, nil)
	return r.Choices(visit)
}

func (s *solver) setGoal(goal *Goal, beat *float64) {
	s.totals = s.totals[:flat.Bit(s.Sum != nil)+flat.Bit(s.Product != nil)]
	s.beat, s.spanned = beat, goal != nil && goal.Measure == Span
	if goal != nil {
		s.totals = slices.Grow(s.totals, 1)[:len(s.totals)+1]
		s.totals[len(s.totals)-1].bound = s.goalBound(goal)
	}
}

// narrowToGoal returns the latest time that a choice from a first one may have, and whether any can have a
// span that is wanted.
func (s *solver) narrowToGoal(first, until int64) (_ int64, mayReach bool) {
	t := &s.totals[len(s.totals)-1]
	if longest, isBounded := t.goal.longestSpan(); isBounded {
		until = min(until, shifted(first, longest))
	}
	if t.goal.Lowest && *s.beat < 1<<53 {
		until = min(until, shifted(first, int64(*s.beat)))
	}
	possible := Range{0, float64(uint64(min(until, s.latest) - first))}
	return until, !t.rulesOut(possible, 0, 0) && t.goal.mayBeat(possible, *s.beat)
}

// fillTotals works out the ranges for a table that has been filled.
func (s *solver) fillTotals() {
	earliest := s.table[0].links[0].Time
	for i := range s.totals {
		t := &s.totals[i]
		t.rest = slices.Grow(t.rest[:0], len(s.table))[:len(s.table)]
		t.before = flat.Resized(t.before, len(s.table)+1)
		t.before[0], t.scale, t.sure = point(t.measure.identity()), 0, t.wanted().surely()
		for position := len(s.table) - 1; position >= 0; position-- {
			s.fillRanges(t, position, earliest)
		}
	}
}

func (s *solver) fillRanges(t *ringTotal, position int, earliest int64) {
	row := &s.table[position]
	rest := flat.Resized(t.rest[position], len(row.links))
	t.rest[position] = rest
	isLast := position == len(s.table)-1
	if !isLast {
		s.findFollowing(rest, position, t.rest[position+1])
	}
	largest := 0.0
	for i := range row.links {
		link, following := &row.links[i], point(t.measure.identity())
		if !isLast {
			following = rest[i]
		}
		rest[i] = noNumber
		if row.ways[i] > 0 {
			rest[i] = t.measure.join(point(t.measure.value(link, earliest)), following)
			largest = max(largest, math.Abs(link.Amount))
		}
	}
	if t.measure == Sum {
		t.scale += largest
	}
}

// findFollowing gives each link of a row that has a way to finish the hull of the rest of those that may follow it.
func (s *solver) findFollowing(dst []Range, position int, rest []Range) {
	if s.goesByAmount(position) {
		s.followingByAmount(dst, position, rest)
		return
	}
	row, next := &s.table[position], s.table[position+1].links
	later, following := len(next), noNumber // the links from later on are in following
	for i := len(row.links) - 1; i >= 0 && !s.halted(); i-- {
		link := &row.links[i]
		if row.ways[i] == 0 {
			continue
		}
		if s.Ratio != nil {
			later, following = len(next), noNumber
			s.workLeft -= len(next)
		}
		for ; later > 0 && (!s.Chronological || s.inOrder(link.Time, next[later-1].Time)); later-- {
			if s.Ratio == nil || s.follows(link, &next[later-1]) {
				following = following.hull(rest[later-1])
			}
		}
		dst[i] = following
	}
}

// choose takes a link of a row after those chosen in the rows before, and judges the choices that begin so.
func (s *solver) choose(position, link int) outlook {
	l := &s.table[position].links[link]
	s.choice[position] = *l
	result := allWanted
	for i := range s.totals {
		t := &s.totals[i]
		before := t.before[position]
		possible := t.measure.join(before, t.rest[position][link])
		switch {
		case t.rulesOut(possible, len(s.table), t.scale), t.goal != nil && !t.goal.mayBeat(t.allowed(possible), *s.beat):
			return noneWanted
		case t.goal == nil && !t.sure.holds(possible):
			result = someWanted
		}
		t.before[position+1] = t.measure.join(before, point(t.measure.value(l, s.choice[0].Time)))
	}
	if result == someWanted && position == len(s.table)-1 {
		s.deadEnds.judged++
		return allWanted * outlook(flat.Bit(s.totalsHold(s.choice)))
	}
	return result
}

// countWanted counts the choices that go on from the links chosen before a row.
func (s *solver) countWanted(position int) (total uint64) {
	row := &s.table[position]
	s.workLeft -= len(row.links)
	for i := s.firstCandidate(position); i < len(row.links) && !s.halted(); i++ {
		if !s.mayChoose(position, i) {
			continue
		}
		switch s.choose(position, i) {
		case allWanted:
			total = plus(total, row.ways[i])
		case someWanted:
			total = plus(total, s.countOpen(position, i))
		case noneWanted:
		}
	}
	return total
}
