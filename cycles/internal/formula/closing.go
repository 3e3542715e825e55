package formula

import (
	"slices"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// closingWorker is waysBack for polygons of several lengths whose sides are all the graph's edges. These look
// alike in every rotation, so one pair of sweeps credits every step.
type closingWorker struct {
	*polygonCounter
	edges     twoWay
	symmetric bool
	stop      *atomic.Bool
	byLength  map[int]credits
	longest   int
}

func newClosingWorker(edges twoWay, symmetric bool, lengths []int, stop *atomic.Bool) *closingWorker {
	w := &closingWorker{polygonCounter: newPolygonCounter(edges.forward.Len()), edges: edges, symmetric: symmetric, stop: stop}
	w.byLength = map[int]credits{}
	for _, length := range lengths {
		w.byLength[length], w.longest = newCredits(edges), max(w.longest, length)
	}
	w.forward.steps = slices.Repeat([]*matrix{edges.forward}, w.longest)
	w.backward.steps = slices.Repeat([]*matrix{edges.backward}, w.longest)
	w.forward.credits, w.backward.credits = make([][]uint64, w.longest), make([][]uint64, w.longest)
	return w
}

func (w *closingWorker) countAt(root uint32) (work int) {
	if !flat.ReachesAbove(w.edges.forward.Of(root), root) || !flat.ReachesAbove(w.edges.backward.Of(root), root) {
		return 0
	}
	depth, swept := w.longest/2, w.longest-1-w.longest/2
	work = w.backward.spread(root, depth, swept)
	if w.symmetric {
		w.creditHalves(root)
		return work * len(w.byLength)
	}
	work += w.forward.spread(root, depth, swept)
	for length, sums := range w.byLength {
		for step := range length {
			w.forward.credits[step], w.backward.credits[step] = sums.forward, nil
			if step < length/2 { // the middle step of an odd polygon is the forward sweep's
				w.backward.credits[step] = sums.backward
			}
		}
		w.sweep(&w.forward, &w.backward, root, length, 0, 1)
		w.sweep(&w.backward, &w.forward, root, length, 0, 1)
	}
	return work * len(w.byLength)
}

// creditHalves does half the work of countAt on a symmetric graph. There the second half of an excursion from the
// root is the first half of its mirror image, so only first halves are credited, and waysBack adds their mirrors.
// A closed walk is the excursion that holds the edge, and then any series of others.
func (w *closingWorker) creditHalves(root uint32) {
	h := &w.backward // which stays above the root
	var excursions byLength
	for length := 2; length <= w.longest-2; length++ {
		excursions[length].Low = h.levels[length/2].meet(&h.levels[length-length/2])
	}
	series := excursions.series(w.longest)
	for length, sums := range w.byLength {
		for first := 2; first <= length; first++ {
			for step := range first / 2 {
				h.credits[step] = sums.backward
			}
			h.credits[first/2] = sums.forward // the middle step of an odd excursion, which is its own mirror
			if times := series[length-first]; times != 0 {
				w.sweep(h, h, root, first, 0, times)
			}
		}
	}
}

// waysBack returns what the worker has found for a length, once every root is done. It uses that up.
func (w *closingWorker) waysBack(length int) []uint64 {
	sums := w.byLength[length]
	for slot := 0; slot < len(sums.forward) && w.symmetric; slot++ {
		sums.forward[slot] += sums.backward[slot]
	}
	return sums.joined(w.edges)
}
