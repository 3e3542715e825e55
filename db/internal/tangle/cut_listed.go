package tangle

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// ringList holds rings as sets of numbered items. A cut of them is a hitting set.
type ringList struct {
	byVertex, undirected bool
	items                []cycles.Edge
	numbers              map[cycles.Edge]uint32
	members              []uint32 // of all rings, one after the other
	ends                 []uint32 // of each ring in members
}

func newRingList(r *Rings, byVertex bool) *ringList {
	return &ringList{byVertex: byVertex, undirected: r.Undirected, numbers: map[cycles.Edge]uint32{}}
}

func (l *ringList) ring(i int) []uint32 {
	if i == 0 {
		return l.members[:l.ends[0]]
	}
	return l.members[l.ends[i-1]:l.ends[i]]
}

func (l *ringList) add(ring []uint32) {
	var previous []uint32 // most of its items are this ring's too
	if len(l.ends) > 0 {
		previous = l.ring(len(l.ends) - 1)
	}
	for i := range ring {
		item := itemAt(ring, i, l.byVertex, l.undirected)
		switch {
		case i == 1 && l.items[l.members[len(l.members)-1]] == item: // an undirected ring of two has one pair
		case i < len(previous) && l.items[previous[i]] == item:
			l.members = append(l.members, previous[i])
		default:
			l.members = append(l.members, l.number(item))
		}
	}
	l.ends = append(l.ends, uint32(len(l.members)))
}

func (l *ringList) number(item cycles.Edge) uint32 {
	number, known := l.numbers[item]
	if !known {
		number = uint32(len(l.items))
		l.numbers[item], l.items = number, append(l.items, item)
	}
	return number
}

// ringsOn returns, for each item, the rings that have it.
func (l *ringList) ringsOn() [][]uint32 {
	counts := make([]int, len(l.items))
	for _, item := range l.members {
		counts[item]++
	}
	on, room := make([][]uint32, len(l.items)), make([]uint32, len(l.members))
	for item, count := range counts {
		on[item], room = room[:0:count], room[count:]
	}
	for i := range l.ends {
		for _, item := range l.ring(i) {
			on[item] = append(on[item], uint32(i))
		}
	}
	return on
}

// cut returns a cut of the listed rings, unless listing them has failed.
func (l *ringList) cut(ctx context.Context, failure error) (Cut, error) {
	if failure != nil {
		return Cut{}, failure
	}
	cut, err := cancellable.Run(ctx, len(l.members), func() Cut { return l.hittingSet(ctx) })
	return cut, cmp.Or(err, context.Cause(ctx))
}

func (l *ringList) hittingSet(ctx context.Context) Cut {
	on := l.ringsOn()
	chosen := l.dropNeedless(l.chooseGreedily(on), on)
	chosen, lowerBound := l.improve(ctx, chosen, l.pack())
	cut := Cut{LowerBound: lowerBound, Rings: []uint64{}}
	for _, item := range chosen {
		cut.Items = append(cut.Items, l.items[item])
		cut.Rings = append(cut.Rings, uint64(len(on[item])))
	}
	return cut
}

// chooseGreedily takes the item that is on the most rings still unbroken, again and again.
func (l *ringList) chooseGreedily(on [][]uint32) (chosen []uint32) {
	unbroken, broken := make([]int, len(on)), make([]bool, len(l.ends))
	for item := range on {
		unbroken[item] = len(on[item])
	}
	takeHighest(len(on), func(item uint32) int { return unbroken[item] }, func(item uint32) {
		chosen = append(chosen, item)
		for _, ring := range on[item] {
			if broken[ring] {
				continue
			}
			broken[ring] = true
			for _, other := range l.ring(int(ring)) {
				unbroken[other]--
			}
		}
	})
	return chosen
}

// dropNeedless leaves out, last first, the items all of whose rings have another.
func (l *ringList) dropNeedless(chosen []uint32, on [][]uint32) (needed []uint32) {
	hits := make([]int32, len(l.ends))
	for _, item := range chosen {
		for _, ring := range on[item] {
			hits[ring]++
		}
	}
	for _, item := range slices.Backward(chosen) {
		if slices.ContainsFunc(on[item], func(ring uint32) bool { return hits[ring] == 1 }) {
			needed = append(needed, item)
			continue
		}
		for _, ring := range on[item] {
			hits[ring]--
		}
	}
	return needed
}

// pack returns rings that share no item, so that a cut needs one item for each. It takes short ones first,
// and of those the last listed, whose vertices have the lowest degrees.
func (l *ringList) pack() (packed []int) {
	const longest = 16 // beyond this, lengths are not told apart
	var byLength [longest + 1][]uint32
	for i := range l.ends {
		length := min(len(l.ring(i)), longest)
		byLength[length] = append(byLength[length], uint32(i))
	}
	used := make([]bool, len(l.items))
	for _, rings := range byLength {
		for _, i := range slices.Backward(rings) {
			if claim(l.ring(int(i)), used) {
				packed = append(packed, int(i))
			}
		}
	}
	return packed
}

// claim marks the items of a ring as used, unless one is.
func claim(ring []uint32, used []bool) bool {
	for _, item := range ring {
		if used[item] {
			return false
		}
	}
	for _, item := range ring {
		used[item] = true
	}
	return true
}

// takeHighest calls take for whichever of n items has the highest score, until no score is positive. Scores
// may only fall, and an item is taken once. Scores beyond 32 bits are not told apart.
func takeHighest(n int, score func(item uint32) int, take func(item uint32)) {
	entryOf := func(item uint32) uint64 { return ^min(uint64(score(item)), math.MaxUint32)<<32 | uint64(item) }
	var queue leastFirst
	for item := range uint32(n) {
		if score(item) > 0 {
			queue.push(entryOf(item))
		}
	}
	for len(queue) > 0 {
		first := queue.pop()
		switch item := uint32(first); {
		case score(item) <= 0:
		case entryOf(item) != first: // its score has fallen
			queue.push(entryOf(item))
		default:
			take(item)
		}
	}
}
