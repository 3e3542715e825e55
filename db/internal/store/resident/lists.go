package resident

import (
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/layers"
)

// lists has a sorted list for each vertex, all in one array, so that the collector has nothing to follow. A list
// that outgrows its place moves to the end of the array, into a place of twice the size. The old place is lost,
// and once the array is full the lists must be built anew.
type lists[T any] struct {
	spans   []span // of the first so many vertices
	items   []T
	fetched [4]T // of no use but to keep prefetch from being optimized away
}

// span is a list's place: it lies from start to end, and may grow up to limit.
type span struct{ start, end, limit uint32 }

// MostListed keeps the positions in an array within 32 bits.
const MostListed = 1 << 29

// newLists returns empty lists with room for some items, and for as many again or spare more.
func newLists[T any](vertices uint32, items, spare int64) lists[T] {
	return lists[T]{spans: make([]span, vertices), items: make([]T, 0, items+max(items, spare))}
}

func (l *lists[T]) of(v uint32) []T {
	if int(v) >= len(l.spans) {
		return nil
	}
	s := l.spans[v]
	return l.items[s.start:s.end:s.end]
}

// prefetch reads the start of some lists. These reads overlap, whereas a search would wait for each in turn.
func (l *lists[T]) prefetch(vertices []uint32) {
	for i, v := range vertices {
		if list := l.of(v); len(list) > 0 {
			l.fetched[i%len(l.fetched)] = list[0]
		}
	}
}

// full reports whether the lists have used up the room that they were made with.
func (l *lists[T]) full() bool { return len(l.items) > cap(l.items)-cap(l.items)/16 }

// patch puts in an item that has been added, or takes out one that has been removed.
func (l *lists[T]) patch(v uint32, item T, side layers.Side, compare func(a, b T) int) {
	if missing := int(v) + 1 - len(l.spans); missing > 0 {
		l.spans = append(l.spans, make([]span, missing)...)
	}
	s := &l.spans[v]
	list := l.items[s.start:s.end]
	at, found := slices.BinarySearchFunc(list, item, compare)
	switch {
	case found == (side == layers.Added):
	case found && at == 0 && len(list) > 1:
		s.start++
	case found:
		copy(list[at:], list[at+1:])
		s.end--
	default:
		if s.end == s.limit {
			l.move(s)
		}
		s.end++
		list = l.items[s.start:s.end]
		copy(list[at+1:], list[at:])
		list[at] = item
	}
}

func (l *lists[T]) move(s *span) {
	start, length := len(l.items), int(s.end-s.start)
	limit := start + max(1, 2*length)
	l.items = slices.Grow(l.items, limit-start)[:limit]
	copy(l.items[start:], l.items[s.start:s.end])
	*s = span{uint32(start), uint32(start + length), uint32(limit)}
}
