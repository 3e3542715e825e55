package formula

import (
	"slices"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// traceWorker totals the weighted closed walks of each length, modulo 2^64. Like walkWorker, it counts the
// excursions from each root, which is much less work than crediting every edge.
type traceWorker struct {
	forward, backward half
	longest           int
	stop              *atomic.Bool
	traces            byLength
}

func newTraceWorker(edges twoWay, longest int, stop *atomic.Bool) *traceWorker {
	along := func(m *matrix) half { return half{steps: slices.Repeat([]*matrix{m}, longest), staysAbove: true} }
	return &traceWorker{forward: along(edges.forward), backward: along(edges.backward), longest: longest, stop: stop}
}

func (w *traceWorker) countAt(root uint32) (work int) {
	out, in := w.forward.steps[0], w.backward.steps[0]
	if !flat.ReachesAbove(out.Of(root), root) || !flat.ReachesAbove(in.Of(root), root) {
		return 0
	}
	ahead := w.longest / 2
	behind := w.longest - 1 - ahead
	work = w.forward.spread(root, ahead, ahead-1) + w.backward.spread(root, behind, behind)

	var excursions byLength
	for length := 2; length < w.longest; length++ {
		steps := min(ahead, length-1)
		excursions[length].Low = w.backward.levels[length-steps].meet(&w.forward.levels[steps])
	}
	// The step between the two deepest levels is summed as it is taken.
	arriving, leaving := w.forward.levels[ahead].count, &w.backward.levels[behind]
	for _, v := range leaving.reached {
		excursions[w.longest].Low += leaving.count[v] * creditRow(in, v, root, 0, arriving, nil)
	}
	excursions.forEachSeries(w.longest, func(length, first int, times uint64) {
		w.traces[length].Low += uint64(first) * excursions[first].Low * times
	})
	return work
}
