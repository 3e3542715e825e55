package cycles

// This file is the solver's short way for the commonest rule: times that rise strictly, and nothing else.

func (s *solver) onlyRising() bool { return s.oneWay() && s.Ratio == nil && s.Window == nil }

// turnsThatMayRise returns the range of the lists that can be first. Where one list ends before the list
// ahead of it begins, the times must fall, and they may fall only once.
func (s *solver) turnsThatMayRise() (first, end int) {
	falls, previous := 0, s.lists[len(s.lists)-1]
	for i, list := range s.lists {
		if len(list) == 0 || len(previous) == 0 {
			return 0, 0
		}
		mustFall := bit(list[len(list)-1].Time <= previous[0].Time)
		falls += mustFall
		first += i * mustFall
		previous = list
	}
	switch falls {
	case 0:
		return 0, len(s.lists)
	case 1:
		return first, first + 1
	}
	return 0, 0
}

// countRising counts the choices that start in one list. It goes forward, with the number of paths that
// end in each link of the current list, and drops the links that no path reaches.
func (s *solver) countRising(turn int) (total uint64) {
	links := s.lists[turn]
	paths := resized(s.paths[0], len(links))
	s.paths[0] = paths
	for i := range paths {
		paths[i] = 1
	}
	for at, side := s.next(turn), 1; at != turn; at, side = s.next(at), 1-side {
		next := s.lists[at]
		if next[len(next)-1].Time <= links[0].Time {
			return 0
		}
		if next[0].Time <= links[0].Time {
			next = next[firstFrom(next, links[0].Time+1):]
		}
		spare := resized(s.paths[side], len(next))
		s.paths[side] = spare
		sumEarlier(spare, next, paths, links)
		links, paths = next, spare
	}
	for _, n := range paths {
		total = plus(total, n)
	}
	return total
}

// sumEarlier gives each of the next links the sum of the paths of the links that are earlier.
func sumEarlier(sums []uint64, next []Link, paths []uint64, links []Link) {
	var sum uint64
	i := 0
	for j := range next {
		for time := next[j].Time; i < len(links) && links[i].Time < time; i++ {
			sum = plus(sum, paths[i])
		}
		sums[j] = sum
	}
}
