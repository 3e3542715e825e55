package multi

import (
	"math/bits"
	"sort"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// The choices that a link closes are those whose latest link it is. Each choice has one latest link, and the rules judge a
// choice by its own links alone. So one search of a whole graph tells what every link closes, if each ring shares its choices
// out among its links. There are three ways to do that without spelling the choices out.
//
//   - Where times rise strictly, a choice's latest link is its last. A pass forward through the solver's table gives each last
//     link the number of ways to reach it.
//   - With no rule but a window, a link goes with any earlier links of the other steps that are within the window before it.
//     Those are then within the window of each other too, so their numbers multiply.
//   - Otherwise the ring is solved once for each link, with that link for its step, and only earlier ones for the others.

// Creditor receives the Serial of a link, with some of the choices that it closes. The greatest uint64 stands for too many.
type Creditor func(serial int64, choices uint64)

// Credit shares out the choices of a cycle among their latest links. A link may be credited several times. The serials of the
// graph's links must all differ, and rise with their times and along the links of each pair.
func (r *Ring) Credit(credit Creditor) {
	switch s, isOfTwo := &r.solver, r.undirected && len(r.Vertices) == 2; {
	case isOfTwo && s.given.Within(ruleAllowTies) && r.firstLinks == nil:
		for earlier, l := range r.solve(r.Vertices).lists[0] {
			credit(l.Serial, uint64(earlier))
		}
	case isOfTwo || r.only != nil: // the two steps of such a ring have the same links, so one cannot be pinned alone
		r.Choices(func(choice []Link) bool {
			latest := choice[0].Serial
			for i := range choice {
				latest = max(latest, choice[i].Serial)
			}
			credit(latest, 1)
			return true
		})
	case s.oneWay() && len(s.totals) == 0:
		r.solve(r.Vertices).creditLasts(credit)
		if r.undirected && r.sides == eitherWay && len(r.Vertices) > 2 {
			r.solve(r.mirrored()).creditLasts(credit)
		}
	case s.given.Within(ruleAllowTies|ruleWindow) && r.sides != onlyThisWay:
		r.solve(r.Vertices).creditProducts(credit)
	default:
		r.creditByPinning(credit)
	}
}

// creditLasts credits each choice to its last link.
func (s *solver) creditLasts(credit Creditor) {
	s.eachTable(func() bool {
		for i := range s.table[0].ways {
			s.table[0].ways[i] = min(s.table[0].ways[i], 1)
		}
		for position := 1; position < len(s.table) && !s.halted(); position++ {
			s.reach(&s.table[position-1], &s.table[position])
		}
		last := &s.table[len(s.table)-1]
		for i, ways := range last.ways {
			if ways > 0 {
				credit(last.links[i].Serial, ways)
			}
		}
		return true
	})
}

// reach replaces the ways to finish from each link of a row by the ways to reach it, which the row before has already.
// A link from which there is no way to finish keeps its zero.
func (s *solver) reach(before, row *tableRow) {
	var sum uint64
	earlier := 0 // the links before this one are in the sum
	for i := range row.links {
		if row.ways[i] == 0 {
			continue
		}
		if s.Ratio != nil {
			if sum, earlier = 0, 0; s.halted() {
				return
			}
		}
		for ; earlier < len(before.links) && before.links[earlier].Time < row.links[i].Time; earlier++ {
			if s.Ratio == nil || s.Ratio.Allows(before.links[earlier].Amount, row.links[i].Amount) {
				sum = plus(sum, before.ways[earlier])
			}
		}
		row.ways[i] = sum
	}
}

// lastToBegin returns the least serial that can be the latest of a choice.
func (s *solver) lastToBegin() (serial int64) {
	serial = s.lists[0][0].Serial
	for _, list := range s.lists {
		serial = max(serial, list[0].Serial)
	}
	return serial
}

// firstFromSerial returns the position of the first link with a serial or a higher one.
func firstFromSerial(list []Link, serial int64) int {
	return sort.Search(len(list), func(i int) bool { return list[i].Serial >= serial })
}

func (s *solver) creditProducts(credit Creditor) {
	if !s.trimToWindow() {
		return
	}
	least := s.lastToBegin()
	for own, list := range s.lists {
		for i := len(list) - 1; i >= 0 && list[i].Serial >= least; i-- {
			since, _ := s.around(list[i].Time)
			choices := uint64(1)
			for step, others := range s.lists {
				if step != own {
					high, low := bits.Mul64(choices, uint64(firstFromSerial(others, list[i].Serial)-firstFrom(others, since)))
					choices = low | -uint64(flat.Bit(high != 0))
				}
			}
			credit(list[i].Serial, choices)
		}
	}
}

func (r *Ring) creditByPinning(credit Creditor) {
	s := r.solve(r.Vertices)
	if !s.trimToWindow() {
		return
	}
	least := s.lastToBegin()
	r.candidates = r.candidates[:0]
	for _, list := range s.lists {
		for _, l := range list[firstFromSerial(list, least):] {
			r.candidates = append(r.candidates, l.Serial)
		}
	}
	for i := 0; i < len(r.candidates) && !s.halted(); i++ {
		r.pinned = &r.candidates[i]
		credit(*r.pinned, r.count())
	}
	r.pinned = nil
}

// pin leaves of each list the link with a serial, or if it is not there, the links before it.
func pin(lists [][]Link, serial int64) {
	for i, list := range lists {
		if at := firstFromSerial(list, serial); at < len(list) && list[at].Serial == serial {
			lists[i] = list[at : at+1]
		} else {
			lists[i] = list[:at]
		}
	}
}
