package render

import (
	"cmp"
	"slices"
)

// Foremost keeps the first so many of its items in an order, without holding or sorting all. Of equal items the earlier comes first.
type Foremost[T any] struct {
	Most    int
	Compare func(a, b T) int

	kept   []arrival[T]
	added  int
	isFull bool // kept begins with Most items in order
}

type arrival[T any] struct {
	item   T
	number int
}

// Add offers an item.
func (f *Foremost[T]) Add(item T) {
	if f.Most == 0 || (f.isFull && f.Compare(item, f.kept[f.Most-1].item) >= 0) {
		return
	}
	f.kept, f.added = append(f.kept, arrival[T]{item, f.added}), f.added+1
	if len(f.kept)/2 > f.Most {
		f.trim()
		f.isFull = true
	}
}

func (f *Foremost[T]) trim() {
	slices.SortFunc(f.kept, func(a, b arrival[T]) int { return cmp.Or(f.Compare(a.item, b.item), a.number-b.number) })
	f.kept = f.kept[:min(len(f.kept), f.Most)]
}

// InOrder returns those that are kept.
func (f *Foremost[T]) InOrder() []T {
	f.trim()
	items := make([]T, len(f.kept))
	for i, kept := range f.kept {
		items[i] = kept.item
	}
	return items
}
