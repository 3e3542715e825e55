package cycles

import (
	"context"
	"sync"
	"sync/atomic"
)

// plan is a checked search together with the graph that its workers read.
type plan struct {
	Search
	source      Source
	graph       *Graph       // whole-graph searches: the source
	pruned      *prunedGraph // long whole-graph searches: what is left to search
	shardStarts *startsCache
	starts      []uint64   // sharded searches: where each root's range starts
	allowance   *allowance // if set, it bounds the work of a search on one thread

	*homeSet               // set if the search takes several homes in turn
	sourceLock *sync.Mutex // then, if the source is not in memory
	sets       [][]uint32  // those of ThroughAny that only turn cycles away
}

// allowance ends a search after a fixed amount of work, and so always at the same point.
type allowance struct {
	workLeft int
	exceeded bool
}

func newPlan(ctx context.Context, source Source, search Search) (*plan, error) {
	search, err := search.checked(source.Vertices())
	if err != nil {
		return nil, err
	}
	p := &plan{Search: search}
	if search.local() {
		p.source, p.sets = avoid(source, search.Avoid), search.ThroughAny
		if !search.hasHome() {
			p.homeSet, p.sets = newHomeSet(p.sets[0], search.Avoid, source.Vertices()), p.sets[1:]
		}
		if _, inMemory := source.(*Graph); !inMemory {
			p.sourceLock = new(sync.Mutex)
		}
		return p, nil
	}
	given := load(source)
	p.graph = given
	p.shardStarts = &given.shardStarts
	if len(search.Avoid) > 0 || search.MaxLength >= pruneFromLength {
		err := unlessCancelled(ctx, len(given.out.items), func() {
			p.graph = given.Without(search.Avoid)
			if search.MaxLength >= pruneFromLength {
				p.pruned = prune(p.graph)
				p.graph = p.pruned.graph
			}
		})
		if err != nil {
			return nil, err
		}
	}
	p.source = p.graph
	return p, nil
}

// run searches with one output for each goroutine.
func (p *plan) run(ctx context.Context, newOutput func(workLeft *int) output, deliver func(any) bool) error {
	s := &scheduler{threads: p.Threads, deliver: deliver, progress: p.Progress}
	s.newWorker = func(stop *atomic.Bool) worker {
		w := &searchWorker{plan: p, dfs: dfsPool.Get().(*dfs)}
		w.stop = stop
		w.minLength = p.MinLength
		w.output = newOutput(&w.workLeft)
		w.emit = w.output.visit
		if len(p.sets) > 0 {
			w.emit = meetingAll(p.sets, w.emit)
		}
		w.counter = w.output.counter
		return w
	}
	if p.hopeless(p.source.Vertices()) {
		return nil
	}
	lo, hi := 0, 1 // a local search is one unit of work
	var err error
	switch {
	case p.homeSet != nil:
		lo, hi = p.shardHomes()
	case p.Shard.Count > 1:
		lo, hi, err = p.shardRoots(ctx)
	case !p.local():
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

// mirrored reports whether a search meets each cycle of 3 or more edges in both directions.
func (p *plan) mirrored() bool { return p.source.Undirected() && p.ThroughEdge == nil }

// mayCloseLong reports whether a root may be the lowest vertex of a cycle of length 3 or more.
func (p *plan) mayCloseLong(root uint32) bool {
	return reachesAbove(p.graph.Out(root), root) && reachesAbove(p.graph.In(root), root) && (p.pruned == nil || p.pruned.roots[root])
}
