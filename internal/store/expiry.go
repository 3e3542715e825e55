package store

import (
	"container/heap"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/columns"
	"github.com/lcdb-go/lcdb/query"
)

// Expired returns the edges whose times lie before a time, which the caller must then remove.
// The first call reads every edge; later ones, also in later transactions, do not.
func (t *Txn) Expired(ctx context.Context, before int64) (links []cycles.Link, err error) {
	if err := t.checkChunked(); err != nil {
		return nil, err
	}
	if t.work.byTime == nil {
		t.work.byTime, err = t.readTimes(ctx)
		if err != nil {
			return nil, err
		}
	}
	var due []columns.ID
	for all := t.work.byTime; all.Len() > 0 && (*all)[0].Time < before; {
		due = append(due, heap.Pop(all).(columns.ID))
		t.dirty = true // the heap is right only if the transaction is committed
	}
	slices.SortFunc(due, columns.ID.Compare) // so that each chunk is read once
	for _, id := range due {
		row, found, err := t.work.rows.Find(id)
		if err != nil {
			return nil, err
		}
		if found {
			links = append(links, t.linkOfRow(&row))
		}
	}
	return links, nil
}

func (t *Txn) readTimes(ctx context.Context) (*timeHeap, error) {
	var all timeHeap
	err := t.scanLinks(ctx, query.Time, func(links []cycles.Link) error {
		for _, l := range links {
			if l.Time != NoTime {
				all = append(all, IDOf(l).row())
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	heap.Init(&all)
	return &all, nil
}

type timeHeap []columns.ID

func (h timeHeap) Len() int           { return len(h) }
func (h timeHeap) Less(i, j int) bool { return h[i].Time < h[j].Time }
func (h timeHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *timeHeap) Push(id any)       { *h = append(*h, id.(columns.ID)) }

func (h *timeHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
