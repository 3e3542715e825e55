package multi

import (
	"math"
	"slices"
	"sort"
)

// Where ranges leave many choices open, counting them is a knapsack, and the solver meets in the middle. The
// *endings* of a link are the totals of all ways to finish from it, sorted. With those, a binary search counts the
// choices that go on from any beginning. Say the endings are 3, 5, 5 and 9, and sums must reach 10. After a
// beginning of 6 three of them do, and after one of 2 only the last.
//
// A link gets its endings once spelling out the choices behind it has cost as much as sorting them would. So
// the late links get theirs at once, and the work balances near the middle of the ring.

const (
	// workBeforeEndings spares small tables the bookkeeping.
	workBeforeEndings = 1 << 10
	// workPerEnding is the cost of making and sorting one, and workPerLookUp that of a binary search.
	workPerEnding, workPerLookUp = 8, 4
	// mostEndings bounds the memory of one table's.
	mostEndings = 1 << 21
)

// endings holds those of one table's links.
type endings struct {
	workAtStart int
	rows        [][]linkEndings
	kept        uint64
}

type linkEndings struct {
	sorted []float64
	spent  uint64 // on the choices behind the link, without them
}

// countOpen counts the wanted choices that go on from a link that has just been chosen.
func (s *solver) countOpen(position, link int) uint64 {
	e := &s.endings
	if len(s.totals) > 1 || e.workAtStart-s.workLeft < workBeforeEndings {
		return s.countWanted(position + 1)
	}
	if e.rows == nil {
		e.rows = make([][]linkEndings, len(s.table))
	}
	if e.rows[position] == nil {
		e.rows[position] = make([]linkEndings, len(s.table[position].links))
	}
	own, ways := &e.rows[position][link], s.table[position].ways[link]
	if own.sorted == nil && own.spent/workPerEnding >= ways && e.kept+ways <= mostEndings {
		e.kept += ways
		own.sorted = s.appendEndings(make([]float64, 0, ways), position, link, s.totals[0].measure.identity())
		slices.Sort(own.sorted)
	}
	if n, isDecided := s.countEndings(own.sorted, position); isDecided {
		return n
	}
	before := s.workLeft
	n := s.countWanted(position + 1)
	own.spent += uint64(before - s.workLeft)
	return n
}

// appendEndings appends NaN for a total of which a part has overflowed or underflowed.
func (s *solver) appendEndings(dst []float64, position, link int, before float64) []float64 {
	l := &s.table[position].links[link]
	total := math.NaN()
	if joined := s.totals[0].measure.join(point(before), point(l.Amount)); joined.Low == joined.High {
		total = joined.Low
	}
	if position == len(s.table)-1 {
		s.workLeft -= workPerEnding
		return append(dst, total)
	}
	next := &s.table[position+1]
	s.workLeft -= len(next.links)
	for j := 0; j < len(next.links) && !s.halted(); j++ {
		if next.ways[j] > 0 && s.follows(l, &next.links[j]) {
			dst = s.appendEndings(dst, position+1, j, total)
		}
	}
	return dst
}

// countEndings counts those that make a wanted total with the links before a row. It decides nothing if one
// comes so near a bound that only its own amounts can tell.
func (s *solver) countEndings(sorted []float64, position int) (n uint64, isDecided bool) {
	t := &s.totals[0]
	before := t.before[position]
	if len(sorted) == 0 || math.IsNaN(sorted[0]) || before.Low != before.High {
		return 0, false
	}
	s.workLeft -= workPerLookUp
	falls := t.measure == Product && before.Low < 0
	totalAt := func(i int) Range {
		if falls {
			i = len(sorted) - 1 - i
		}
		return t.measure.join(before, point(sorted[i]))
	}
	low, high := 0, len(sorted)
	if !math.IsInf(t.sure.Low, -1) {
		low = sort.Search(len(sorted), func(i int) bool { return totalAt(i).Low >= t.sure.Low })
	}
	if !math.IsInf(t.sure.High, 1) {
		high = max(low, sort.Search(len(sorted), func(i int) bool { return totalAt(i).High > t.sure.High }))
	}
	isOut := func(i int) bool { return i < 0 || i == len(sorted) || t.rulesOut(totalAt(i), len(s.table), t.scale) }
	return uint64(high - low), isOut(low-1) && isOut(high)
}
