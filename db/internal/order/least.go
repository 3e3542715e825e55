package order

import (
	"container/heap"
	"slices"
)

// leastRecords keeps the least so many of the records that it is given, each once.
type leastRecords struct {
	most    int
	records []string // a heap, with the greatest first
	known   map[string]bool
}

func (h *leastRecords) Len() int           { return len(h.records) }
func (h *leastRecords) Less(i, j int) bool { return h.records[i] > h.records[j] }
func (h *leastRecords) Swap(i, j int)      { h.records[i], h.records[j] = h.records[j], h.records[i] }
func (h *leastRecords) Push(record any)    { h.records = append(h.records, record.(string)) }
func (h *leastRecords) Pop() any           { panic("a record leaves only by being replaced") }

func (h *leastRecords) full() bool { return len(h.records) == h.most }

func (h *leastRecords) Add(record []byte) error {
	if (h.full() && string(record) >= h.records[0]) || h.known[string(record)] {
		return nil
	}
	kept := string(record)
	h.known[kept] = true
	if h.full() {
		delete(h.known, h.records[0])
		h.records[0] = kept
		heap.Fix(h, 0)
	} else {
		heap.Push(h, kept)
	}
	return nil
}

func (h *leastRecords) Drain(visit func(record []byte) error) error {
	slices.Sort(h.records)
	for _, record := range h.records {
		if err := visit([]byte(record)); err != nil {
			return err
		}
	}
	return nil
}

func (h *leastRecords) Close() {}
