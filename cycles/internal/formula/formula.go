package formula

import (
	"context"
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
	"github.com/lcdb-go/lcdb/internal/base/parallel"
)

// formula evaluates terms on a graph, which it takes as directed.
type formula struct {
	algebra
	graph *flat.Graph
	edges twoWay
	formulaKind
	// wraps says that results are wanted only modulo 2^64, so that an entry may overflow on the way.
	wraps bool

	// Closed walks are counted in two ways. The first needs less where only some edges or the totals matter.
	// The second takes weights and any length, and does those from sweptFrom on.
	walks     *closedWalks
	sweptFrom int
	swept     map[int][]uint64 // by length, the ways back for each edge

	nodes map[string]*node // by the key of the expression
}

// node is an expression whose value is computed once, and dropped when its last user has had it.
type node struct {
	*expression
	operands []*node
	users    atomic.Int32
	once     sync.Once
	value    any // a *matrix, a []uint64 or a uint128, as the operation says
}

// newFormula takes nil, or a weight for each edge in the order of the out-lists.
func newFormula(g *flat.Graph, weights []uint64, kind formulaKind, wraps bool) *formula {
	f := &formula{graph: g, formulaKind: kind, wraps: wraps, walks: &closedWalks{graph: g}}
	f.sweptFrom, f.swept, f.nodes = LongestDetailed+1, map[int][]uint64{}, map[string]*node{}
	f.stop = new(atomic.Bool)
	f.edges.forward = &matrix{g.OutLists, weights}
	f.edges.backward = f.sharing(&matrix{Lists: g.InLists})
	if f.weighted {
		f.sweptFrom, f.edges.backward = 3, f.sharing(f.edges.forward.transposed())
	}
	return f
}

// evaluate counts the closed walks that the terms need, then hands each term's value to use, one at a time.
func (f *formula) evaluate(ctx context.Context, work *schedule.Work, terms []term, use func(t term, value any)) error {
	const mostSideBySide = 8 // each holds some matrices
	f.threads = work.Threads
	defer context.AfterFunc(ctx, func() { f.stop.Store(true) })()
	var nodes []*node
	for _, t := range terms {
		nodes = append(nodes, f.use(t.expression))
	}
	for _, t := range terms {
		f.requestWalks(t.expression, false)
	}
	if err := f.countWalks(ctx, work); err != nil {
		return err
	}
	user := &termUser{use: use}
	defer user.dismiss()
	stopped, err := cancellable.Run(ctx, len(f.graph.OutLists.Items), func() bool {
		// Terms go side by side, since parts of each can use only one thread.
		parallel.Share(min(f.threads, mostSideBySide), len(terms), func(jobs iter.Seq[int]) {
			for i := range jobs {
				if f.stop.Load() {
					return
				}
				if value := f.valueOf(nodes[i]); !f.stop.Load() {
					user.take(terms[i], value)
				}
				nodes[i].release()
			}
		})
		return f.stop.Load()
	})
	if err != nil || stopped {
		return context.Cause(ctx)
	}
	if f.overflow.Load() && !f.wraps {
		return flat.ErrTooLarge
	}
	return nil
}

// termUser stands between an evaluation, which may be left behind, and the memory of its caller.
type termUser struct {
	mu  sync.Mutex
	use func(t term, value any) // nil once dismissed
}

func (u *termUser) take(t term, value any) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.use != nil {
		u.use(t, value)
	}
}

// dismiss waits for a use in progress, and prevents any other.
func (u *termUser) dismiss() {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.use = nil
}

// countWalks counts the closed walks that have been asked for.
func (f *formula) countWalks(ctx context.Context, work *schedule.Work) error {
	sweep := *work
	if f.walks.longest > 0 {
		if err := f.countExcursions(ctx, work); err != nil {
			return err
		}
		sweep.Progress = nil // the rest is the smaller part
	}
	var lengths []int
	for length := range f.swept {
		lengths = append(lengths, length)
	}
	if lengths == nil {
		return nil
	}
	newWorker := func(stop *atomic.Bool) *closingWorker { return newClosingWorker(f.edges, f.symmetric, lengths, stop) }
	workers, err := forEachRoot(ctx, f.graph, &sweep, newWorker)
	for _, length := range lengths {
		sums := make([]uint64, len(f.graph.OutLists.Items))
		for i := 0; i < len(workers) && err == nil; i++ {
			for slot, n := range workers[i].waysBack(length) {
				sums[slot] += n
			}
		}
		f.swept[length] = sums
	}
	return err
}

func (f *formula) countExcursions(ctx context.Context, work *schedule.Work) error {
	if f.weighted {
		newWorker := func(stop *atomic.Bool) *traceWorker { return newTraceWorker(f.edges, f.walks.longest, stop) }
		workers, err := forEachRoot(ctx, f.graph, work, newWorker)
		for i := 0; i < len(workers) && err == nil; i++ {
			for length, walks := range workers[i].traces {
				f.walks.traces[length].Add(walks)
			}
		}
		return err
	}
	f.walks.allocate()
	workers, err := forEachRoot(ctx, f.graph, work, f.walks.newWorker)
	for i := 0; i < len(workers) && err == nil; i++ {
		f.walks.merge(workers[i])
	}
	return err
}

// forEachRoot has workers count at every root, and returns them.
func forEachRoot[W rootCounter](ctx context.Context, g *flat.Graph, work *schedule.Work, newWorker func(*atomic.Bool) W) ([]W, error) {
	var mu sync.Mutex
	var workers []W
	s := &schedule.Scheduler{Threads: work.Threads, Progress: work.Progress, NewWorker: func(stop *atomic.Bool) schedule.Worker {
		w := newWorker(stop)
		mu.Lock()
		defer mu.Unlock()
		workers = append(workers, w)
		return rootWorker{w, stop, work.BatchWork()}
	}}
	if work.Progress != nil {
		s.Weigh = flat.RootWeights(g)
	}
	err := s.Run(ctx, 0, g.Vertices())
	return workers, err
}

type rootCounter interface {
	countAt(root uint32) (work int)
}

// rootWorker has a counter count at one root after another.
type rootWorker struct {
	rootCounter
	stop      *atomic.Bool
	batchWork int
}

func (rootWorker) TakeResult() any { return nil }
func (rootWorker) Release()        {}

func (w rootWorker) Run(t schedule.Task) (rest []schedule.Task, cheap bool) {
	workLeft := w.batchWork
	root := t.Lo
	for ; root < t.Hi && workLeft > 0 && !w.stop.Load(); root++ {
		workLeft -= 1 + w.countAt(uint32(root))
	}
	if root < t.Hi {
		rest = []schedule.Task{{Lo: root, Hi: t.Hi}}
	}
	return rest, workLeft > w.batchWork/2
}

// requestWalks asks for the closed walks that an expression needs. Where only mutual edges matter, as
// they do in most terms, the walks are not counted for the others: their entries would be multiplied by zero.
func (f *formula) requestWalks(e *expression, mutualOnly bool) {
	if e == nil {
		return
	}
	w := f.walks
	e = f.bySweeps(e)
	if e.op == opEdgeWalks && e.n >= f.sweptFrom {
		f.swept[e.n] = nil
		return
	}
	w.longest = max(w.longest, e.n)
	if e.op == opVertexWalks || e.op == opEdgeWalks {
		w.detailed = max(w.detailed, e.n)
	}
	switch {
	case e.op == opEdgeWalks && !mutualOnly:
		w.edges[e.n] = edgeCounts{out: &f.graph.OutLists, in: &f.graph.InLists}
	case e.op == opEdgeWalks && w.edges[e.n].out == nil:
		mutual := &f.valueOf(f.use(product(opHadamard, edgesOf(false), edgesOf(false).transposed()))).(*matrix).Lists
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

// bySweeps rewrites closed walks at vertices as sums over edges, where only those are counted.
func (f *formula) bySweeps(e *expression) *expression {
	if e.op == opVertexWalks && e.n >= f.sweptFrom {
		return newExpression(opApply, 0, product(opHadamard, edgesOf(f.weighted), newExpression(opEdgeWalks, e.n)), nil)
	}
	return e
}

// use returns the node of an expression, which now has one more user. It is for one goroutine.
func (f *formula) use(e *expression) *node {
	if e == nil {
		return nil
	}
	e = f.bySweeps(e)
	n := f.nodes[e.key]
	if n == nil {
		n = &node{expression: e}
		f.nodes[e.key] = n
		for _, operand := range e.operands() {
			n.operands = append(n.operands, f.use(operand))
		}
	}
	n.users.Add(1)
	return n
}

// operands returns the expressions from which compute makes this one.
func (e *expression) operands() (operands []*expression) {
	args := e.args
	switch {
	case e.isHadamardOfTransposes():
		return []*expression{args[0].transposed(), args[1].args[0]}
	case e.op == opMaskedProduct:
		return []*expression{args[0], args[1], args[2].transposed()}
	case e.op == opMaskedPath:
		for _, arg := range args {
			operands = append(operands, arg, arg.transposed())
		}
		return operands
	}
	return args
}

// isHadamardOfTransposes holds where the first factor is mostly the smaller one to transpose.
func (e *expression) isHadamardOfTransposes() bool {
	return e.op == opHadamard && e.args[1].op == opTranspose
}

func (n *node) release() {
	if n != nil && n.users.Add(-1) == 0 {
		n.value = nil
	}
}

func (f *formula) valueOf(n *node) any {
	n.once.Do(func() {
		n.value = f.compute(n)
		if m, ok := n.value.(*matrix); ok {
			n.value = f.sharing(m)
		}
		for _, operand := range n.operands {
			operand.release()
		}
	})
	return n.value
}

// sharing gives a matrix the graph's own lists if it has just those entries. That saves memory, and
// lets products of such matrices skip the merging of lists.
func (f *formula) sharing(m *matrix) *matrix {
	for _, own := range []flat.Lists{f.graph.OutLists, f.graph.InLists} {
		if len(m.Items) == len(own.Items) && slices.Equal(m.Start, own.Start) && slices.Equal(m.Items, own.Items) {
			return &matrix{own, m.values}
		}
	}
	return m
}

func (f *formula) compute(n *node) any {
	var m []*matrix
	var vectors [][]uint64
	for _, operand := range n.operands {
		if operand == nil {
			vectors = append(vectors, nil)
		} else if value, ok := f.valueOf(operand).(*matrix); ok {
			m = append(m, value)
		} else {
			vectors = append(vectors, operand.value.([]uint64))
		}
	}
	switch n.op {
	case opEdges:
		return f.edges.forward
	case opReversed:
		return f.edges.backward
	case opEdgeWalks:
		if n.n >= f.sweptFrom {
			return &matrix{f.graph.OutLists, f.swept[n.n]}
		}
		return f.walks.edgeMatrix(n.n)
	case opVertexWalks:
		return f.walks.byVertex[n.n]
	case opTranspose:
		return m[0].transposed()
	case opHadamard:
		if n.isHadamardOfTransposes() {
			return f.hadamard(m[0], m[1]).transposed()
		}
		return f.hadamard(m[0], m[1])
	case opMaskedProduct:
		return f.maskedProduct(m[0], m[1], m[2])
	case opMaskedPath:
		return f.maskedPath(m)
	case opScale:
		return f.scale(m[0], vectors[0], vectors[1])
	case opApply:
		return f.apply(m[0], vectors[0])
	case opTimes:
		return f.times(vectors[0], vectors[1])
	case opFan:
		return flat.Uint128{Low: f.fan(m)}
	case opClique:
		return flat.Uint128{Low: f.clique(m[0], m[1], m[2], m[3], m[4], m[5])}
	case opSum:
		var sum flat.Uint128
		for _, x := range vectors[0] {
			sum.Add(flat.Uint128{Low: x})
		}
		return sum
	}
	return f.walks.traces[n.n]
}

// maskedPath takes the mask and then the steps of the path, each followed by its transpose.
func (f *formula) maskedPath(m []*matrix) *matrix {
	sides := []twoWay{{m[0], m[1]}}
	for i := len(m) - 2; i > 0; i -= 2 { // the way back is the path in reverse
		sides = append(sides, twoWay{m[i+1], m[i]})
	}
	return f.hadamard(m[0], &matrix{m[0].Lists, waysBack(sides, f.stop)})
}
