package multi

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// longRow is the number of links from which sorting a row by amount beats comparing every two.
const longRow = 16

// amountOrder is the positions of a row's positive amounts, rising.
type amountOrder struct {
	of        []Link
	positions []int
}

// inOrderOfAmount sorts a row, unless the table before had the same.
func (s *solver) inOrderOfAmount(position int) []int {
	for len(s.byAmount) <= position {
		s.byAmount = append(s.byAmount, amountOrder{})
	}
	order, links := &s.byAmount[position], s.table[position].links
	if len(order.of) == len(links) && &order.of[0] == &links[0] {
		return order.positions
	}
	order.of, order.positions = links, order.positions[:0]
	for i := range links {
		if links[i].Amount > 0 {
			order.positions = append(order.positions, i)
		}
	}
	slices.SortFunc(order.positions, func(a, b int) int { return cmp.Compare(links[a].Amount, links[b].Amount) })
	s.workLeft -= 32 * len(links)
	return order.positions
}

// goesByAmount reports whether the links that may follow those of a row are found in order of amount.
func (s *solver) goesByAmount(position int) bool {
	row, next := s.table[position].links, s.table[position+1].links
	return s.Ratio != nil && !s.Chronological && min(len(row), len(next)) >= longRow && !s.isGap(&row[0], &next[0])
}

// eachByAmount visits the links of a row that have a positive amount. Those that may follow one are the range from
// low up to high of the next row in order of amount, and both its ends rise with the amount.
func (s *solver) eachByAmount(position int, visit func(link, low, high int)) {
	row, next, following := s.table[position].links, s.table[position+1].links, s.inOrderOfAmount(position+1)
	ratio, low, high := s.Ratio, 0, 0
	for _, i := range s.inOrderOfAmount(position) {
		amount := row[i].Amount
		for ; low < len(following); low++ {
			if x := next[following[low]].Amount; !ratio.tooLow(amount, x) && (!s.bothWays || !ratio.tooHigh(x, amount)) {
				break
			}
		}
		for high = max(high, low); high < len(following); high++ {
			if x := next[following[high]].Amount; ratio.tooHigh(amount, x) || (s.bothWays && ratio.tooLow(x, amount)) {
				break
			}
		}
		visit(i, low, high)
	}
	s.workLeft -= 4 * len(row)
}

// fillRowByAmount is fillRow under a ratio alone.
func (s *solver) fillRowByAmount(position int) (found bool) {
	row, next := &s.table[position], &s.table[position+1]
	s.sums = append(s.sums[:0], flat.Uint128{})
	for k, j := range s.inOrderOfAmount(position + 1) {
		s.sums = append(s.sums, s.sums[k])
		s.sums[k+1].Add(flat.Uint128{Low: next.ways[j]})
	}
	clear(row.ways)
	s.eachByAmount(position, func(link, low, high int) {
		row.ways[link] = difference(s.sums[high], s.sums[low])
		found = found || row.ways[link] > 0
	})
	return found
}

// followingByAmount is [solver.findFollowing] under a ratio alone. A hull cannot be taken back as a sum can, so the
// range is kept in two parts: before middle with a hull from each position on, and after it with one for all.
func (s *solver) followingByAmount(dst []Range, position int, rest []Range) {
	order := s.inOrderOfAmount(position + 1)
	s.hulls = flat.Resized(s.hulls, len(order)+1)
	middle, end, after := 0, 0, noNumber
	s.eachByAmount(position, func(link, low, high int) {
		if low >= middle {
			middle, end, after = high, high, noNumber
			s.hulls[high] = noNumber
			for k := high - 1; k >= low; k-- {
				s.hulls[k] = s.hulls[k+1].hull(rest[order[k]])
			}
		}
		for ; end < high; end++ {
			after = after.hull(rest[order[end]])
		}
		dst[link] = s.hulls[low].hull(after)
	})
}

// difference returns a - b, or tooMany.
func difference(a, b flat.Uint128) uint64 {
	low, borrow := bits.Sub64(a.Low, b.Low, 0)
	if a.High-b.High-borrow > 0 {
		return tooMany
	}
	return low
}
