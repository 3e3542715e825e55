package multi

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// solver counts and lists the choices on one ring, in one direction: the ways to pick a link from each
// of its lists so that the rules hold.
//
// Every choice has one first link: under a rule on times its earliest, and otherwise the one from the
// shortest list, or a path's first. Once that is fixed, all rules are between one link and the next. So a table, filled
// from the last list backward, gives each link the number of ways to finish from it. Take times that
// must rise, and the lists {1, 4}, {2, 5}, {3, 6}. Both 3 and 6 finish in one way, so 2 does in two and
// 5 in one, so 1 does in three and 4 in one. That makes four choices that start in the first list; the
// other lists get their turn at being first.
//
// A sum over all later links is a running sum, which makes the work linear in the links however many
// the choices are. First links share a table as long as the window lets them reach the same last
// links. A ratio takes the links in order of amount instead, and only with rising times compares every two.
type solver struct {
	Rules
	given simple.RuleSet // of those
	stop  *atomic.Bool
	lists [][]Link // each in order of time
	// workLeft halts the solver when it falls below zero. It is about in links looked at.
	workLeft int
	// bothWays asks for the choices that also obey the rules in the other direction. It is not for
	// the chronological rule.
	bothWays bool

	table    []tableRow     // from the first list on
	useful   []int          // positions in a row that have a way to finish
	byAmount []amountOrder  // for each long row under a ratio
	sums     []flat.Uint128 // of the ways of a row in that order
	hulls    []Range        // of its totals
	choice   []Link
	endings  endings
	deadEnds deadEnds

	totals []ringTotal
	beat   *float64 // as in Ring.Contenders
	// spanned says that the span is measured, which takes the earliest link as the first.
	spanned bool

	// Where choices start at their earliest link, latest is the last time of all. earliestLast is the earliest of the
	// lists' last times, and endsFirst the first list that has it.
	latest, earliestLast int64
	endsFirst            int

	// For a rule that all links have one label.
	labels   []uint32
	labelled [][]Link // what each list has of the current one
	rooms    [][]Link
}

// tableRow is some links of one list, with the ways to finish from each.
type tableRow struct {
	links []Link
	ways  []uint64
}

func (s *solver) halted() bool { return s.workLeft < 0 || s.stop.Load() }

func (s *solver) follows(link, next *Link) bool {
	return s.Rules.follows(link, next) && (!s.bothWays || s.Rules.follows(next, link))
}

// count returns the number of choices, or tooMany.
func (s *solver) count() (total uint64) {
	s.eachTable(func() bool {
		if len(s.totals) > 0 {
			s.startChoosing()
			s.endings = endings{workAtStart: s.workLeft}
			total = plus(total, s.countWanted(0))
			return true
		}
		for _, ways := range s.table[0].ways {
			total = plus(total, ways)
		}
		return true
	})
	return total
}

// exists reports whether there is a choice.
func (s *solver) exists() bool {
	if len(s.totals) > 0 {
		return !s.each(func([]Link) bool { return false }) && !s.halted()
	}
	return !s.eachTable(func() bool { return false })
}

func isEmpty(list []Link) bool { return len(list) == 0 }

// each visits every choice from its first link. It returns false if visit does.
func (s *solver) each(visit LinkVisitor) bool {
	return s.eachTable(func() bool {
		s.startChoosing()
		s.deadEnds = deadEnds{}
		return s.spell(0, visit)
	})
}

func (s *solver) startChoosing() {
	s.choice = flat.Resized(s.choice, len(s.lists))
	s.fillTotals()
}

// firstCandidate returns the first link of a row that may be late enough to be chosen next.
func (s *solver) firstCandidate(position int) int {
	if position > 0 && s.Chronological {
		return firstFrom(s.table[position].links, s.choice[position-1].Time)
	}
	return 0
}

// mayChoose reports whether a link of a row may follow the one chosen before it, and has a way to finish.
func (s *solver) mayChoose(position, link int) bool {
	row := &s.table[position]
	return row.ways[link] > 0 && (position == 0 || s.follows(&s.choice[position-1], &row.links[link]))
}

// fromEarliest reports whether a choice that is not chronological still starts at its earliest link.
func (s *solver) fromEarliest() bool { return !s.Chronological && (s.Window != nil || s.spanned) }

func (s *solver) spell(position int, visit LinkVisitor) bool {
	if position == len(s.table) {
		s.deadEnds.judged++
		return !s.halted() && visit(s.choice)
	}
	for i := s.firstCandidate(position); i < len(s.table[position].links) && !s.halted(); i++ {
		if !s.mayChoose(position, i) || s.choose(position, i) == noneWanted {
			continue
		}
		if !s.spellOn(position, i, visit) {
			return false
		}
	}
	return !s.halted()
}

// eachTable fills the table for each group of first links that has a choice, and calls use. It returns
// false if use does.
func (s *solver) eachTable(use func() bool) bool {
	if s.Same {
		return s.eachLabel(use)
	}
	return s.eachTableOfLists(use)
}

func (s *solver) eachTableOfLists(use func() bool) bool {
	if !s.trimToWindow() {
		return true
	}
	s.table = slices.Grow(s.table[:0], len(s.lists))[:len(s.lists)]
	firstTurn, turns := 0, len(s.lists)
	if !s.Chronological && !s.fromEarliest() {
		for i, list := range s.lists {
			if len(list) < len(s.lists[firstTurn]) && s.Ends == nil { // from a path's first list, no rule leads back
				firstTurn = i
			}
		}
		turns = firstTurn + 1
	}
	if s.Chronological {
		firstTurn, turns = s.risingTurns()
	}
	s.surveyTimes()
	clear(s.byAmount)
	for turn := firstTurn; turn < turns && !s.halted(); turn++ {
		if s.Chronological && !s.canRise(turn) {
			continue
		}
		for firsts := s.possibleFirsts(turn); len(firsts) > 0 && !s.halted(); {
			n := s.sharing(turn, firsts)
			if s.fill(turn, firsts[:n]) && !use() {
				return false
			}
			firsts = firsts[n:]
		}
	}
	return true
}

// risingTurns returns the range of the lists that may be first. Where one list's times end before those of the
// list ahead of it begin, the times must fall, and they may fall only once.
func (s *solver) risingTurns() (first, end int) {
	if s.Ends != nil {
		return 0, 1
	}
	previous := s.lists[len(s.lists)-1]
	for turn, list := range s.lists {
		if !s.inOrder(previous[0].Time, list[len(list)-1].Time) {
			return turn, turn + 1
		}
		previous = list
	}
	return 0, len(s.lists)
}

func (s *solver) surveyTimes() {
	if !s.fromEarliest() && !s.spanned {
		return
	}
	s.latest, s.earliestLast, s.endsFirst = math.MinInt64, math.MaxInt64, 0
	for i, list := range s.lists {
		last := list[len(list)-1].Time
		s.latest = max(s.latest, last)
		if last < s.earliestLast {
			s.earliestLast, s.endsFirst = last, i
		}
	}
}

// possibleFirsts returns the links of a list that leave every other list one that is late enough.
func (s *solver) possibleFirsts(turn int) []Link {
	firsts := s.lists[turn]
	switch {
	case !s.fromEarliest():
		return firsts
	case turn > s.endsFirst: // among links of one time, that of the lowest list counts as the earliest
		return firsts[:firstFrom(firsts, s.earliestLast)]
	}
	return during(firsts, math.MinInt64, s.earliestLast)
}

// trimToWindow drops the links that are too far from all of another list, and reports whether each
// list has any left.
func (s *solver) trimToWindow() bool {
	if slices.ContainsFunc(s.lists, isEmpty) {
		return false
	}
	if s.Window == nil {
		return true
	}
	latestFirst, earliestLast := s.lists[0][0].Time, s.lists[0][len(s.lists[0])-1].Time
	for _, list := range s.lists {
		latestFirst = max(latestFirst, list[0].Time)
		earliestLast = min(earliestLast, list[len(list)-1].Time)
	}
	since, _ := s.around(latestFirst)
	_, until := s.around(earliestLast)
	for i, list := range s.lists {
		s.lists[i] = during(list, since, until)
	}
	return !slices.ContainsFunc(s.lists, isEmpty)
}

// next returns the number of the list after one.
func (s *solver) next(list int) int {
	list++
	if list == len(s.lists) {
		return 0
	}
	return list
}

// canRise reports whether times can rise all round the ring from a list on, by always taking the
// earliest link that may follow. No later one would leave more open.
func (s *solver) canRise(turn int) bool {
	time := s.lists[turn][0].Time
	for at := s.next(turn); at != turn; at = s.next(at) {
		list := s.lists[at]
		if !s.inOrder(time, list[len(list)-1].Time) {
			return false
		}
		if len(list) > 8 {
			list = list[firstFrom(list, time):]
		}
		for !s.inOrder(time, list[0].Time) {
			list = list[1:]
		}
		time = list[0].Time
	}
	return true
}

// sharing returns how many of the first links may be followed by the same last links. Where the last link must suit
// the first, or other links must not be earlier than it, each has a table of its own. Otherwise only the window
// matters, and the links between are no later than the last.
func (s *solver) sharing(turn int, firsts []Link) int {
	if (s.Ratio != nil && !s.Chronological && s.Ends == nil) || (s.Chronological && s.AllowTies) || s.fromEarliest() || s.spanned {
		return 1
	}
	lasts := s.lists[(turn+len(s.lists)-1)%len(s.lists)]
	_, until := s.around(firsts[0].Time)
	if len(s.lists) == 1 || lasts[len(lasts)-1].Time <= until {
		return len(firsts)
	}
	since, _ := s.around(lasts[firstFrom(lasts, until+1)].Time)
	return firstFrom(firsts, since)
}

// fill makes the table for some first links from one list, and reports whether they have a choice.
func (s *solver) fill(turn int, firsts []Link) bool {
	s.table[0].links = firsts
	first := &firsts[0]
	since, until := s.around(first.Time)
	if s.spanned {
		var mayReach bool
		until, mayReach = s.narrowToGoal(first.Time, until)
		if !mayReach {
			return false
		}
	}
	for position, at := 1, s.next(turn); at != turn; position, at = position+1, s.next(at) {
		if s.Chronological {
			since = s.table[position-1].links[0].Time
		} else if s.fromEarliest() {
			since = first.Time
		}
		links := during(s.lists[at], since, until)
		// Among links of one time, that of the lowest list counts as the earliest.
		for s.fromEarliest() && at < turn && len(links) > 0 && links[0].Time == since {
			links = links[1:]
		}
		if len(links) == 0 {
			return false
		}
		s.table[position].links = links
		s.workLeft -= len(links)
	}

	last := &s.table[len(s.table)-1]
	last.ways = flat.Resized(last.ways, len(last.links))
	found := false
	for i := range last.links {
		closes := s.closes(turn, first, &last.links[i])
		last.ways[i] = uint64(flat.Bit(closes))
		found = found || closes
	}
	for position := len(s.table) - 2; position >= 0 && found; position-- {
		found = s.fillRow(position)
	}
	return found
}

// closes reports whether a choice may end with a link. One whose times are all equal could start at
// any link; it does where the ratio breaks, or else in the first list.
func (s *solver) closes(turn int, first, last *Link) bool {
	if !s.Chronological {
		return s.follows(last, first)
	}
	return !s.AllowTies || turn == 0 || !s.follows(last, first)
}

// fillRow works out a row's ways from those of the next, and reports whether there is any.
func (s *solver) fillRow(position int) bool {
	row, next := &s.table[position], &s.table[position+1]
	row.ways = flat.Resized(row.ways, len(row.links))
	if s.goesByAmount(position) {
		return s.fillRowByAmount(position)
	}
	if s.Ratio != nil {
		return s.fillRowPairwise(row, next)
	}
	var sum uint64
	later := len(next.links) // the links from here on are in the sum
	for i := len(row.links) - 1; i >= 0; i-- {
		for later > 0 && (!s.Chronological || s.inOrder(row.links[i].Time, next.links[later-1].Time)) {
			later--
			sum = plus(sum, next.ways[later])
		}
		row.ways[i] = sum
	}
	return sum > 0
}

func (s *solver) fillRowPairwise(row, next *tableRow) (found bool) {
	s.useful = s.useful[:0]
	for j, ways := range next.ways {
		if ways > 0 {
			s.useful = append(s.useful, j)
		}
	}
	for i := range row.links {
		var sum uint64
		for _, j := range s.useful {
			if s.follows(&row.links[i], &next.links[j]) {
				sum = plus(sum, next.ways[j])
			}
		}
		row.ways[i] = sum
		found = found || sum > 0
		s.workLeft -= len(s.useful)
		if s.halted() {
			return false
		}
	}
	return found
}
