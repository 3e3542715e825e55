package cycles

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
)

// quota is the fuel for one piece of work, in about one unit for each vertex of each cycle.
// A piece then lasts some hundreds of microseconds, which makes the cost of scheduling it small.
// Tests lower it to divide small searches.
var workPerBatch = 1 << 20

// listing is a search made ready for its workers.
type plan struct {
	Search
	source      Source
	graph       *Graph       // whole-graph searches: the source
	pruned      *prunedGraph // long whole-graph searches: what is left to search
	shardStarts *startsCache
	starts      []uint64 // sharded searches: where each root's stretch starts
}

func newPlan(source Source, search Search) (*plan, error) {
	search, err := search.checked(source.Vertices())
	if err != nil {
		return nil, err
	}
	p := &plan{Search: search}
	if search.local() {
		p.source = avoid(source, search.Avoid)
		return p, nil
	}
	given := load(source)
	p.graph, p.shardStarts = given.without(search.Avoid), &given.shardStarts
	if search.MaxLength >= pruneFromLength {
		p.pruned = prune(p.graph)
		p.graph = p.pruned.graph
	}
	p.source = p.graph
	return p, nil
}

// run searches with one output for each goroutine.
func (p *plan) run(ctx context.Context, newOutput func(workLeft *int) output, deliver func(any) bool) error {
	s := &scheduler{threads: p.Threads, deliver: deliver, progress: p.Progress}
	s.newWorker = func(stop *atomic.Bool) worker {
		w := &searchWorker{plan: p, dfs: dfsPool.Get().(*dfs)}
		w.stop, w.minLength = stop, p.MinLength
		w.output = newOutput(&w.workLeft)
		w.emit, w.counter = w.output.visit, w.output.counter
		return w
	}
	if p.MinLength > min(p.MaxLength, p.source.Vertices()) {
		return nil
	}
	lo, hi, err := 0, 1, error(nil)
	if p.Shard.Count > 1 {
		lo, hi, err = p.shardRoots(ctx)
	} else if !p.local() {
		hi = p.graph.Vertices()
	}
	if err != nil {
		return err
	}
	if p.Progress != nil && !p.local() {
		s.weigh = rootWeights(p.graph)
	}
	return s.run(ctx, lo, hi)
}

// rootWeights guesses the cost of a range of roots from the pairs of edges that leave and enter
// each root on its upper side.
func rootWeights(g *Graph) func(lo, hi int) float64 {
	sums := make([]float64, g.Vertices()+1)
	for v := range uint32(g.Vertices()) {
		sums[v+1] = sums[v] + 1 + float64(len(atLeast(g.Out(v), v)))*float64(len(atLeast(g.In(v), v)))
	}
	return func(lo, hi int) float64 { return max(1, sums[hi]-sums[lo]) }
}

// output receives one worker's cycles.
type output struct {
	visit      Visitor
	counter    *counter   // if set, it takes most cycles in place of visit
	takeResult func() any // returns what is to be delivered in order; may be nil
}

// lister is the worker that lists cycles.
type searchWorker struct {
	*plan
	*dfs
	output output
	finder *regionFinder
	short  []uint32
}

var dfsPool = sync.Pool{New: func() any { return new(dfs) }}

func (w *searchWorker) takeResult() any {
	if w.output.takeResult == nil {
		return nil
	}
	return w.output.takeResult()
}

func (w *searchWorker) release() {
	if w.finder != nil {
		w.finder.release()
	}
	if len(w.frames) == 0 { // otherwise a visitor has panicked
		w.emit, w.counter, w.region = nil, nil, nil
		dfsPool.Put(w.dfs)
	}
}

func (w *searchWorker) run(t task) (rest []task, cheap bool) {
	w.workLeft = workPerBatch
	if f, ok := t.checkpoint.(*checkpoint); ok {
		rest = w.resume(f, t.lo, t.hi)
		return rest, w.workLeft > workPerBatch/2
	}
	if w.finder == nil {
		w.finder = newRegionFinder(w.source, w.stop)
		w.finder.canonical = w.local()
	}
	if w.local() {
		return w.searchAround(), false
	}
	root := t.lo
	for ; root < t.hi && w.workLeft > 0 && !w.stop.Load(); root++ {
		rest = w.searchRoot(uint32(root))
	}
	if root < t.hi {
		rest = append(rest, task{lo: root, hi: t.hi})
	}
	return rest, w.workLeft > workPerBatch/2
}

// searchRoot finds the cycles whose lowest vertex is root.
func (w *searchWorker) searchRoot(root uint32) []task {
	g := w.graph
	w.workLeft--
	start, part := w.owns(root)
	if start && g.loops[root] && w.allows(1) {
		w.short = append(w.short[:0], root)
		w.emitShort(root, w.short)
	}
	if (!start && !part) || !reachesAbove(g.Out(root), root) || !reachesAbove(g.In(root), root) {
		return nil
	}
	if start && w.allows(2) {
		w.short = g.appendMutualFrom(w.short[:0], root, root)
		w.emitShort(root, w.short)
	}
	if w.MaxLength < max(3, w.MinLength) || !w.mayCloseLong(root) {
		return nil
	}
	r := w.finder.find(root, root, root, w.MaxLength)
	w.workLeft -= w.finder.work
	w.finder.work = 0
	if r == nil {
		return nil
	}
	r.mirrored = g.undirected
	return w.searchRegion(r, root)
}

// mayCloseLong reports whether a root may be the lowest vertex of a cycle of length 3 or more.
func (p *plan) mayCloseLong(root uint32) bool {
	return reachesAbove(p.graph.Out(root), root) && reachesAbove(p.graph.In(root), root) && (p.pruned == nil || p.pruned.roots[root])
}

func reachesAbove(list []uint32, v uint32) bool { return len(list) > 0 && list[len(list)-1] > v }

var startFrame = []frame{{vertex: startLocal}}

// walkAll searches a fresh region. It has at least half a quota, so that a region that was costly
// to find is not copied for other workers unless it is also costly to walk.
func (w *searchWorker) searchRegion(r *region, root uint32) []task {
	extra := max(0, (workPerBatch+1)/2-w.workLeft)
	w.workLeft += extra
	s := r.spans[startLocal]
	if w.counter != nil {
		r.prepareToCount()
	}
	start, part := w.owns(root)
	if start && len(r.prefix) > 0 {
		w.begin(r, nil)
		w.enter(startLocal, r.maxEdges)
		w.end()
	}
	var rest []task
	if r.maxEdges > 2 && part {
		rest, w.workLeft = cutRegion(r, costRange{w.starts[root], w.starts[root+1]}, w.Shard.costRange()), 0
	} else if r.maxEdges > 2 {
		rest = w.resume(&checkpoint{region: r, frames: startFrame, base: 1}, int(s.begin), int(s.end))
	}
	w.workLeft -= extra
	return rest
}

// emitShort emits a self-loop, or the cycles of length 2 between home and its partners.
func (w *searchWorker) emitShort(home uint32, partners []uint32) {
	w.workLeft -= 2 * len(partners)
	if len(partners) > 0 && !w.stop.Load() {
		w.path = append(w.path[:0], home)
		w.sendAfter(w.path, partners)
	}
}

// searchAround finds the cycles of a local search.
func (w *searchWorker) searchAround() []task {
	if start, _ := w.owns(0); start {
		loop, partners := w.shortCycles(w.source)
		w.emitShort(w.home(), loop)
		w.emitShort(w.home(), partners)
	}
	if r := w.regionAround(w.finder); r != nil {
		return w.searchRegion(r, 0)
	}
	return nil
}

// shortCycles returns the last vertices of a local search's cycles of length 1 and of length 2.
func (s *Search) shortCycles(source Source) (loop, partners []uint32) {
	home, edge := s.home(), s.ThroughEdge
	others := slices.DeleteFunc(s.required(), func(v uint32) bool { return v == home })
	if s.allows(1) && len(others) == 0 && source.Loop(home) {
		loop = []uint32{home}
	}
	switch {
	case !s.allows(2) || len(others) > 1 || (edge != nil && edge.From == edge.To):
	case len(others) == 0:
		partners = source.Mutual(home)
	case !contains(source.Out(home), others[0]) || !contains(source.In(home), others[0]):
	case !source.Undirected() || contains(source.Mutual(home), others[0]):
		partners = others
	}
	return loop, partners
}

// regionAround returns the region of the cycles of length 3 or more of a local search, or nil.
func (s *Search) regionAround(finder *regionFinder) *region {
	if s.MaxLength < max(3, s.MinLength) {
		return nil
	}
	home := s.home()
	start, maxEdges := home, s.MaxLength
	if e := s.ThroughEdge; e != nil {
		if !contains(finder.source.Out(home), e.To) {
			return nil
		}
		start, maxEdges = e.To, maxEdges-1
	}
	r := finder.find(start, home, 0, maxEdges)
	if r == nil || !r.require(slices.DeleteFunc(s.required(), func(v uint32) bool { return v == home || v == start })) {
		return nil
	}
	if start != home {
		r.prefix = []uint32{home}
	}
	r.mirrored = start == home && finder.source.Undirected()
	return r
}
