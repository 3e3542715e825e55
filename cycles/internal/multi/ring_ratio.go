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

// fillRowByAmount is fillRow under a ratio alone. The links that may follow an amount are a range of the next
// row in order of amount, and both its ends rise with the amount.
func (s *solver) fillRowByAmount(position int) (found bool) {
	row, next := &s.table[position], &s.table[position+1]
	following := s.inOrderOfAmount(position + 1)
	s.sums = append(s.sums[:0], flat.Uint128{})
	for k, j := range following {
		s.sums = append(s.sums, s.sums[k])
		s.sums[k+1].Add(flat.Uint128{Low: next.ways[j]})
	}
	clear(row.ways)
	ratio, low, high := s.Ratio, 0, 0
	for _, i := range s.inOrderOfAmount(position) {
		amount := row.links[i].Amount
		for ; low < len(following); low++ {
			if x := next.links[following[low]].Amount; !ratio.tooLow(amount, x) && (!s.bothWays || !ratio.tooHigh(x, amount)) {
				break
			}
		}
		for high = max(high, low); high < len(following); high++ {
			if x := next.links[following[high]].Amount; ratio.tooHigh(amount, x) || (s.bothWays && ratio.tooLow(x, amount)) {
				break
			}
		}
		row.ways[i] = difference(s.sums[high], s.sums[low])
		found = found || row.ways[i] > 0
	}
	s.workLeft -= 4 * len(row.links)
	return found
}

// difference returns a - b, or tooMany.
func difference(a, b flat.Uint128) uint64 {
	low, borrow := bits.Sub64(a.Low, b.Low, 0)
	if a.High-b.High-borrow > 0 {
		return tooMany
	}
	return low
}
