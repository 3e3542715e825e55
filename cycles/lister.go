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
var quota = 1 << 20

// listing is a search made ready for its workers.
type listing struct {
	Search
	source Source
	graph  *Graph // whole-graph searches: the source
	core   *core  // long whole-graph searches: what is left to search
	lines  *lineCache
	starts []uint64 // sharded searches: where each root's stretch starts
}

func newListing(source Source, search Search) (*listing, error) {
	search, err := search.checked(source.Vertices())
	if err != nil {
		return nil, err
	}
	l := &listing{Search: search}
	if search.local() {
		l.source = avoid(source, search.Avoid)
		return l, nil
	}
	given := load(source)
	l.graph, l.lines = given.without(search.Avoid), &given.lines
	if search.MaxLength >= coreFromLength {
		l.core = findCore(l.graph)
		l.graph = l.core.graph
	}
	l.source = l.graph
	return l, nil
}

// run searches with one output for each goroutine.
func (l *listing) run(ctx context.Context, newOutput func(fuel *int) output, deliver func(any) bool) error {
	s := &schedule{threads: l.Threads, deliver: deliver, progress: l.Progress}
	s.newWorker = func(stop *atomic.Bool) worker {
		w := &lister{listing: l, walker: walkers.Get().(*walker)}
		w.stop, w.minLength = stop, l.MinLength
		w.output = newOutput(&w.fuel)
		w.emit, w.counter = w.output.visit, w.output.counter
		return w
	}
	if l.MinLength > min(l.MaxLength, l.source.Vertices()) {
		return nil
	}
	lo, hi, err := 0, 1, error(nil)
	if l.Shard.Count > 1 {
		lo, hi, err = l.shardRoots(ctx)
	} else if !l.local() {
		hi = l.graph.Vertices()
	}
	if err != nil {
		return err
	}
	if l.Progress != nil && !l.local() {
		s.weigh = rootWeights(l.graph)
	}
	return s.run(ctx, lo, hi)
}

// rootWeights guesses the cost of a range of roots from the pairs of edges that leave and enter
// each root on its upper side.
func rootWeights(g *Graph) func(lo, hi int) float64 {
	sums := make([]float64, g.Vertices()+1)
	for v := range uint32(g.Vertices()) {
		sums[v+1] = sums[v] + 1 + float64(len(from(g.Out(v), v)))*float64(len(from(g.In(v), v)))
	}
	return func(lo, hi int) float64 { return max(1, sums[hi]-sums[lo]) }
}

// output receives one worker's cycles.
type output struct {
	visit   Visitor
	counter *counter   // if set, it takes most cycles in place of visit
	take    func() any // returns what is to be delivered in order; may be nil
}

// lister is the worker that lists cycles.
type lister struct {
	*listing
	*walker
	output output
	scout  *scout
	short  []uint32
}

var walkers = sync.Pool{New: func() any { return new(walker) }}

func (w *lister) harvest() any {
	if w.output.take == nil {
		return nil
	}
	return w.output.take()
}

func (w *lister) release() {
	if w.scout != nil {
		w.scout.release()
	}
	if len(w.frames) == 0 { // otherwise a visitor has panicked
		w.emit, w.counter, w.region = nil, nil, nil
		walkers.Put(w.walker)
	}
}

func (w *lister) run(t task) (rest []task, light bool) {
	w.fuel = quota
	if f, ok := t.fork.(*fork); ok {
		rest = w.walk(f, t.lo, t.hi)
		return rest, w.fuel > quota/2
	}
	if w.scout == nil {
		w.scout = newScout(w.source, w.stop)
		w.scout.canonical = w.local()
	}
	if w.local() {
		return w.searchAround(), false
	}
	root := t.lo
	for ; root < t.hi && w.fuel > 0 && !w.stop.Load(); root++ {
		rest = w.searchRoot(uint32(root))
	}
	if root < t.hi {
		rest = append(rest, task{lo: root, hi: t.hi})
	}
	return rest, w.fuel > quota/2
}

// searchRoot finds the cycles whose lowest vertex is root.
func (w *lister) searchRoot(root uint32) []task {
	g := w.graph
	w.fuel--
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
	r := w.scout.explore(root, root, root, w.MaxLength)
	w.fuel -= w.scout.work
	w.scout.work = 0
	if r == nil {
		return nil
	}
	r.mirrored = g.undirected
	return w.walkAll(r, root)
}

// mayCloseLong reports whether a root may be the lowest vertex of a cycle of length 3 or more.
func (l *listing) mayCloseLong(root uint32) bool {
	return reachesAbove(l.graph.Out(root), root) && reachesAbove(l.graph.In(root), root) && (l.core == nil || l.core.roots[root])
}

func reachesAbove(list []uint32, v uint32) bool { return len(list) > 0 && list[len(list)-1] > v }

var startFrame = []frame{{vertex: startLocal}}

// walkAll searches a fresh region. It has at least half a quota, so that a region that was costly
// to find is not copied for other workers unless it is also costly to walk.
func (w *lister) walkAll(r *region, root uint32) []task {
	debt := max(0, (quota+1)/2-w.fuel)
	w.fuel += debt
	s := r.spans[startLocal]
	if w.counter != nil {
		r.prepareToCount()
	}
	start, part := w.owns(root)
	if start && len(r.lead) > 0 {
		w.begin(r, nil)
		w.enter(startLocal, r.budget)
		w.end()
	}
	var rest []task
	if r.budget > 2 && part {
		rest, w.fuel = cutRegion(r, stretch{w.starts[root], w.starts[root+1]}, w.Shard.stretch()), 0
	} else if r.budget > 2 {
		rest = w.walk(&fork{region: r, frames: startFrame, base: 1}, int(s.begin), int(s.end))
	}
	w.fuel -= debt
	return rest
}

// emitShort emits a self-loop, or the cycles of length 2 between home and its partners.
func (w *lister) emitShort(home uint32, partners []uint32) {
	w.fuel -= 2 * len(partners)
	if len(partners) > 0 && !w.stop.Load() {
		w.path = append(w.path[:0], home)
		w.sendAfter(w.path, partners)
	}
}

// searchAround finds the cycles of a local search.
func (w *lister) searchAround() []task {
	if start, _ := w.owns(0); start {
		loop, partners := w.shortCycles(w.source)
		w.emitShort(w.anchor(), loop)
		w.emitShort(w.anchor(), partners)
	}
	if r := w.regionAround(w.scout); r != nil {
		return w.walkAll(r, 0)
	}
	return nil
}

// shortCycles returns the last vertices of a local search's cycles of length 1 and of length 2.
func (s *Search) shortCycles(source Source) (loop, partners []uint32) {
	home, edge := s.anchor(), s.ThroughEdge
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
func (s *Search) regionAround(scout *scout) *region {
	if s.MaxLength < max(3, s.MinLength) {
		return nil
	}
	home := s.anchor()
	start, budget := home, s.MaxLength
	if e := s.ThroughEdge; e != nil {
		if !contains(scout.source.Out(home), e.To) {
			return nil
		}
		start, budget = e.To, budget-1
	}
	r := scout.explore(start, home, 0, budget)
	if r == nil || !r.require(slices.DeleteFunc(s.required(), func(v uint32) bool { return v == home || v == start })) {
		return nil
	}
	if start != home {
		r.lead = []uint32{home}
	}
	r.mirrored = start == home && scout.source.Undirected()
	return r
}
