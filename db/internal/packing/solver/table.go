package solver

import "slices"

// sets is a list of sets in flat arrays.
type sets struct {
	start  []int32
	items  []uint32
	values []int64
}

func (s *sets) size() int             { return len(s.items) }
func (s *sets) of(set int32) []uint32 { return s.items[s.start[set]:s.start[set+1]] }

func (s *sets) add(items []uint32, value int64) {
	s.items, s.values = append(s.items, items...), append(s.values, value)
	s.start = append(s.start, int32(len(s.items)))
}

// table is sets whose items are numbered from zero, with a price for each item and the sets that have it.
type table struct {
	sets
	prices []float64
	names  []uint32 // each item's number in the problem
	// origins holds each set's number in the table that this was made from.
	origins []int32

	firstUser, users []int32
	// shares holds how much of each set the prices would have a packing take, if it could take fractions.
	shares []float64
	local  []uint32 // for subset
}

// table numbers the items of a pool anew.
func (p *pool) table(prices []float64) *table {
	all := &table{sets: p.sets, prices: prices}
	every := make([]int32, len(p.values))
	for set := range every {
		every[set] = int32(set)
	}
	return all.subset(every)
}

// subset returns a table of some sets, with only their items.
func (t *table) subset(chosen []int32) *table {
	size := 0
	for _, set := range chosen {
		size += len(t.of(set))
	}
	part := &table{origins: chosen, sets: sets{make([]int32, 1, len(chosen)+1), make([]uint32, 0, size), make([]int64, 0, len(chosen))}}
	if t.local == nil {
		t.local = make([]uint32, len(t.prices))
	}
	for _, set := range chosen {
		for _, item := range t.of(set) {
			if t.local[item] == 0 {
				part.names, part.prices = append(part.names, item), append(part.prices, t.prices[item])
				t.local[item] = uint32(len(part.names))
			}
			part.items = append(part.items, t.local[item]-1)
		}
		part.start, part.values = append(part.start, int32(len(part.items))), append(part.values, t.values[set])
	}
	for i, item := range part.names {
		t.local[item] = 0
		if t.names != nil {
			part.names[i] = t.names[item]
		}
	}
	part.listUsers()
	return part
}

func (t *table) listUsers() {
	t.firstUser, t.users = make([]int32, len(t.prices)+2), make([]int32, t.size())
	for _, item := range t.items {
		t.firstUser[item+2]++
	}
	for i := 2; i < len(t.firstUser); i++ {
		t.firstUser[i] += t.firstUser[i-1]
	}
	for set := range int32(len(t.values)) {
		for _, item := range t.of(set) {
			t.users[t.firstUser[item+1]] = set
			t.firstUser[item+1]++
		}
	}
}

func (t *table) usersOf(item uint32) []int32 { return t.users[t.firstUser[item]:t.firstUser[item+1]] }

// original returns a set as the problem knows it.
func (t *table) original(set int32) Set {
	items := slices.Clone(t.of(set))
	for i, item := range items {
		items[i] = t.names[item]
	}
	return Set{items, t.values[set]}
}

func (t *table) valueOf(chosen []int32) (value int64) {
	for _, set := range chosen {
		value += t.values[set]
	}
	return value
}

// components returns the parts that share no item, the smallest first.
func (t *table) components() (parts []*table) {
	isMet, isRead := make([]bool, len(t.values)), make([]bool, len(t.prices))
	for root := range int32(len(t.values)) {
		if isMet[root] {
			continue
		}
		part := []int32{root}
		isMet[root] = true
		for i := 0; i < len(part); i++ {
			for _, item := range t.of(part[i]) {
				if isRead[item] {
					continue
				}
				isRead[item] = true
				for _, set := range t.usersOf(item) {
					if !isMet[set] {
						isMet[set], part = true, append(part, set)
					}
				}
			}
		}
		slices.Sort(part)
		parts = append(parts, t.subset(part))
	}
	slices.SortStableFunc(parts, func(a, b *table) int { return a.size() - b.size() })
	return parts
}

// without returns the sets that have none of some items.
func (t *table) without(isTaken []bool) (rest []int32) {
	for set := range int32(len(t.values)) {
		if !slices.ContainsFunc(t.of(set), func(item uint32) bool { return isTaken[item] }) {
			rest = append(rest, set)
		}
	}
	return rest
}

// inOrigin turns numbers of sets, in place, into those of the table that this was made from.
func (t *table) inOrigin(chosen []int32) []int32 {
	for i, set := range chosen {
		chosen[i] = t.origins[set]
	}
	return chosen
}
