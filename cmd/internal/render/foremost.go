package render

import (
	"cmp"
	"slices"
)

// foremost keeps the first so many of its items in an order, without holding or sorting all. Of equal items the earlier comes first.
type foremost[T any] struct {
	most    int
	compare func(a, b T) int

	kept   []arrival[T]
	added  int
	isFull bool // kept begins with most items in order
}

type arrival[T any] struct {
	item   T
	number int
}

func (f *foremost[T]) add(item T) {
	if f.most == 0 || (f.isFull && f.compare(item, f.kept[f.most-1].item) >= 0) {
		return
	}
	f.kept, f.added = append(f.kept, arrival[T]{item, f.added}), f.added+1
	if len(f.kept)/2 > f.most {
		f.trim()
		f.isFull = true
	}
}

func (f *foremost[T]) trim() {
	slices.SortFunc(f.kept, func(a, b arrival[T]) int { return cmp.Or(f.compare(a.item, b.item), a.number-b.number) })
	f.kept = f.kept[:min(len(f.kept), f.most)]
}

func (f *foremost[T]) inOrder() []T {
	f.trim()
	items := make([]T, len(f.kept))
	for i, kept := range f.kept {
		items[i] = kept.item
	}
	return items
}
