package cycles

import (
	"context"
	"sync"
	"sync/atomic"
)

// formula evaluates terms on a graph, which it takes as directed.
type formula struct {
	algebra
	graph *Graph
	walks *closedWalks
	known sync.Map // for the key of each expression, a function that works it out once
}

// evaluate counts the closed walks that the terms need, then calls use to work the terms out.
func evaluate(ctx context.Context, g *Graph, search *Search, terms []term, use func(*formula)) error {
	f := &formula{graph: g, walks: &closedWalks{graph: g, longest: 2}}
	f.threads = search.Threads
	f.stop = new(atomic.Bool)
	defer context.AfterFunc(ctx, func() { f.stop.Store(true) })()
	for _, t := range terms {
		f.requestWalks(t.expression, false)
	}
	f.walks.allocate()

	var mu sync.Mutex
	var counters []*walkWorker
	s := &scheduler{threads: search.Threads, progress: search.Progress, newWorker: func(stop *atomic.Bool) worker {
		mu.Lock()
		defer mu.Unlock()
		counters = append(counters, f.walks.newWorker(stop))
		return counters[len(counters)-1]
	}}
	if s.progress != nil {
		s.weigh = rootWeights(g)
	}
	if err := s.run(ctx, 0, g.Vertices()); err != nil {
		return err
	}
	err := unlessCancelled(ctx, len(g.out.items), func() {
		for _, c := range counters {
			f.walks.merge(c)
		}
		f.computeTerms(terms)
		if !f.stop.Load() {
			use(f)
		}
	})
	if err != nil || f.stop.Load() {
		return context.Cause(ctx)
	}
	if f.overflow.Load() {
		return ErrTooLarge
	}
	return nil
}

// requestWalks asks for the closed walks that an expression needs. Where only mutual edges matter, as
// they do in most terms, the walks are not counted for the others.
func (f *formula) requestWalks(e *expression, mutualOnly bool) {
	if e == nil {
		return
	}
	w := f.walks
	w.longest = max(w.longest, e.n)
	if e.op == opVertexWalks || e.op == opEdgeWalks {
		w.detailed = max(w.detailed, e.n)
	}
	switch {
	case e.op == opEdgeWalks && !mutualOnly:
		w.edges[e.n] = edgeCounts{out: &f.graph.out, in: &f.graph.in}
	case e.op == opEdgeWalks && w.edges[e.n].out == nil:
		mutual := &f.matrix(product(opHadamard, newExpression(opEdges, 0), newExpression(opReversed, 0))).adjacency
		w.edges[e.n] = edgeCounts{out: mutual, in: mutual}
	case e.op == opHadamard:
		mutualOnly = mutualOnly || (e.hasFactor(opEdges) && e.hasFactor(opReversed))
	case e.op != opTranspose:
		mutualOnly = false
	}
	for _, arg := range e.args {
		f.requestWalks(arg, mutualOnly)
	}
}

func (f *formula) matrix(e *expression) *matrix { return f.value(e).(*matrix) }

func (f *formula) vector(e *expression) []uint64 {
	if e == nil {
		return nil
	}
	return f.value(e).([]uint64)
}

// value returns the value of an expression, which is computed once however many terms share it.
func (f *formula) value(e *expression) any {
	once, _ := f.known.LoadOrStore(e.key, sync.OnceValue(func() any { return f.compute(e) }))
	return once.(func() any)()
}

// computeTerms evaluates terms side by side, since parts of each can use only one thread.
func (f *formula) computeTerms(terms []term) {
	f.inParallel(len(terms), func() func(int) {
		return func(i int) { f.value(terms[i].expression) }
	})
}

// compute returns a *matrix, a []uint64 or a uint128, as the operation says.
func (f *formula) compute(e *expression) any {
	args := e.args
	switch e.op {
	case opEdges:
		return &matrix{adjacency: f.graph.out}
	case opReversed:
		return &matrix{adjacency: f.graph.in}
	case opEdgeWalks:
		return f.walks.edgeMatrix(e.n)
	case opVertexWalks:
		return f.walks.byVertex[e.n]
	case opTranspose:
		return f.matrix(args[0]).transposed()
	case opHadamard:
		if args[1].op == opTranspose { // the other factor is mostly the smaller one to transpose
			return f.hadamard(f.matrix(args[0].transposed()), f.matrix(args[1].args[0])).transposed()
		}
		return f.hadamard(f.matrix(args[0]), f.matrix(args[1]))
	case opMaskedProduct:
		return f.maskedProduct(f.matrix(args[0]), f.matrix(args[1]), f.matrix(args[2].transposed()))
	case opScale:
		return f.scale(f.matrix(args[0]), f.vector(args[1]), f.vector(args[2]))
	case opApply:
		return f.apply(f.matrix(args[0]), f.vector(args[1]))
	case opTimes:
		return f.times(f.vector(args[0]), f.vector(args[1]))
	case opSum:
		var sum uint128
		for _, x := range f.vector(args[0]) {
			sum.add(uint128{low: x})
		}
		return sum
	}
	return f.walks.traces[e.n]
}
