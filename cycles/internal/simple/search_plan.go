package simple

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// Plan is a checked search together with the graph that its workers read.
type Plan struct {
	Search
	Source      flat.Source
	Graph       *flat.Graph       // whole-graph searches: the source
	pruned      *flat.PrunedGraph // long whole-graph searches: what is left to search
	shardStarts *flat.StartsCache
	starts      []uint64   // sharded searches: where each root's range starts
	Allowance   *Allowance // if set, it bounds the work of a search on one thread

	*homeSet               // set if the search takes several homes in turn
	sourceLock *sync.Mutex // then, if the source is not in memory
	sets       [][]uint32  // those of ThroughAny that only turn cycles away

	growth *growthPlan // set if the search takes arrivals in turn

	// With hasRegion, that of a search with a home has been found already. It is nil if there is none.
	region    *Region
	hasRegion bool

	auditor auditor // nil outside tests
}

// Allowance ends a search after a fixed amount of work, and so always at the same point.
type Allowance struct {
	WorkLeft int
	Exceeded bool
}

// NewPlan checks a search, and makes its graph ready.
func NewPlan(ctx context.Context, source flat.Source, search Search) (*Plan, error) {
	search, err := search.Checked(source.Vertices())
	if err != nil {
		return nil, err
	}
	p := &Plan{Search: search}
	if search.Local() {
		p.Source, p.sets = flat.Avoid(source, search.Avoid), search.ThroughAny
		if !search.HasHome() {
			p.homeSet, p.sets = NewHomeSet(p.sets[0], search.Avoid, source.Vertices()), p.sets[1:]
		}
		if _, inMemory := source.(*flat.Graph); !inMemory {
			p.sourceLock = new(sync.Mutex)
		}
		return p, nil
	}
	given := flat.Load(source)
	p.Graph = given
	p.shardStarts = &given.ShardStarts
	if len(search.Avoid) > 0 {
		avoid := slices.Clone(search.Avoid)
		rest, err := cancellable.Run(ctx, len(given.OutLists.Items), func() *flat.Graph { return given.Without(avoid) })
		if err != nil {
			return nil, err
		}
		p.Graph = rest
	}
	if g := p.Graph; search.MaxLength >= flat.PruneFromLength {
		pruned, err := cancellable.Run(ctx, len(g.OutLists.Items), func() *flat.PrunedGraph { return flat.Prune(g) })
		if err != nil {
			return nil, err
		}
		p.pruned, p.Graph = pruned, pruned.Graph
	}
	p.Source = p.Graph
	return p, nil
}

// Run searches with one output for each goroutine. It calls newOutput for one at a time.
func (p *Plan) Run(ctx context.Context, newOutput func(workLeft *int) Output, deliver func(any) bool) error {
	s := &schedule.Scheduler{Threads: p.Threads, Deliver: deliver, Progress: p.Progress}
	var mu sync.Mutex
	s.NewWorker = func(stop *atomic.Bool) schedule.Worker {
		mu.Lock()
		defer mu.Unlock()
		w := &searchWorker{Plan: p, dfs: dfsPool.Get().(*dfs)}
		w.stop = stop
		w.minLength = p.MinLength
		w.dividedFrames, w.scan.portable = cmp.Or(p.DividedFrames, dividedFrames), p.NoVectors
		w.audit = p.auditor
		w.output = newOutput(&w.workLeft)
		w.emit = w.output.Visit
		if len(p.sets) > 0 {
			w.emit = meetingAll(p.sets, w.emit)
		}
		w.counter = w.output.counter
		if p.growth != nil {
			w.followGrowth()
		}
		return w
	}
	if p.Hopeless(p.Source.Vertices()) {
		return nil
	}
	lo, hi := 0, 1 // a local search is one unit of work
	var err error
	switch {
	case p.growth != nil:
		hi = len(p.growth.Arrivals)
	case p.homeSet != nil:
		lo, hi = p.shardHomes()
	case p.Shard.Count > 1:
		lo, hi, err = p.shardRoots(ctx)
	case !p.Local():
		hi = p.Graph.Vertices()
	}
	if err != nil {
		return err
	}
	if p.Progress != nil && p.Graph != nil {
		s.Weigh = flat.RootWeights(p.Graph)
	}
	return s.Run(ctx, lo, hi)
}

// Mirrored reports whether a search meets each cycle of 3 or more edges in both directions.
func (p *Plan) Mirrored() bool { return p.Source.Undirected() && p.ThroughEdge == nil }

// mayCloseLong reports whether a root may be the lowest vertex of a cycle of length 3 or more. Such a cycle
// leaves it for a higher vertex, and comes back from one.
func (p *Plan) mayCloseLong(root uint32) bool {
	return flat.ReachesAbove(p.Graph.Out(root), root) && flat.ReachesAbove(p.Graph.In(root), root) && (p.pruned == nil || p.pruned.Roots[root])
}
