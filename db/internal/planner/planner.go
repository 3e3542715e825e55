// Package planner chooses how to answer a query on a view of a graph, and runs it: from an index,
// by a search near one vertex, or on the whole graph in memory.
package planner

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/db/internal/tangle"
	"github.com/lcdb-go/lcdb/query"
)

// Run is one execution of a query. It must be closed before its view.
type Run struct {
	// Naming turns the ids that the run hands out into names.
	Naming *Naming

	query query.Query
	rules cycles.Rules
	goal  *cycles.Goal // if the best by a measure of the edges come first
	// byChoice says that the cycles are choices, with their links, and not rings. byLinks says that it
	// takes the search of links to find them.
	byChoice, byLinks bool
	view              *store.View
	search            cycles.Search
	lens              *lens.Lens
	nearby            *store.Nearby
	seen              *surroundings      // nearby, through the lens
	graph             *cycles.Graph      // if local searches are to use it
	links             *cycles.Multigraph // once it has been read
	slicing           *slicing           // if the whole graph is to be taken in slices of time
	indexKeys         *store.Keys        // of the index that is being read
	// delta, if set, narrows the query to the cycles that some edges are responsible for.
	delta *delta
	// alteration, if set, does so for a change to vertices.
	alteration *alteration
	baseline   *baseline   // nil without one
	cut        *tangle.Set // if set, searches leave it out
	lastRecord []byte
	nets       bool // the run is for netting, which takes few rules
	// lacksName says that the graph lacks a vertex which the cycles must pass. Only a change allows that.
	lacksName    bool
	shown        map[string]map[string]string
	page         *paging
	attributesOf map[store.EdgeID]store.Attributes
	pairs        map[cycles.Edge][]cycles.Link // that storedBetween has read
	pairsKept    int

	// stopped is set once ctx has ended, if the run has made a ring. What those say from then on means nothing.
	ctx          context.Context
	stopped      atomic.Bool
	watchContext sync.Once
	unwatch      func() bool

	outgrown atomic.Bool // a local search has ended for lack of memory

	report   query.Report
	meter    meter
	censuses []*ringCensus
	began    time.Time
	prepared time.Time
}

// Start checks a query against a graph and looks up its names. ctx must last as long as the run.
func Start(ctx context.Context, view *store.View, q query.Query) (*Run, error) {
	if err := q.Validate(); err != nil {
		return nil, err
	}
	if err := lens.CheckAttributes(view, &q); err != nil {
		return nil, err
	}
	return startWhole(ctx, view, q)
}

// startWhole is start for a query about the graph as it is, and not about a change.
func startWhole(ctx context.Context, view *store.View, q query.Query) (*Run, error) {
	r, err := start(ctx, view, q, true)
	if err != nil {
		return nil, err
	}
	err = r.chooseSlices(ctx)
	if err == nil && q.Baseline != "" {
		err = r.narrowToNewPairs(ctx)
	}
	if err != nil {
		r.Close()
		return nil, err
	}
	r.fitSurroundings()
	return r, nil
}

// start is Start for a valid query that may have rules on attributes which no edge has any longer.
// Unless names must exist, one that the graph lacks is on no cycle.
func start(ctx context.Context, view *store.View, q query.Query, namesMustExist bool) (_ *Run, err error) {
	r := &Run{ctx: ctx, query: q, view: view, rules: pathRules(&q), began: time.Now()}
	r.byChoice = q.IsPerEdge() && !q.Distinct
	r.goal = r.newGoal()
	r.byLinks = r.byChoice || r.rules != cycles.Rules{} || r.goal != nil
	r.lens, err = lens.New(ctx, view, &r.query)
	if err != nil {
		return nil, err
	}
	r.search = cycles.Search{MinLength: max(1, q.MinLength), MaxLength: q.MaxLength, Chordless: q.Chordless, Threads: r.threads()}
	if q.Shard.Count > 1 {
		r.search.Shard = cycles.Shard{Index: q.Shard.Number - 1, Count: q.Shard.Count}
	}
	if err := r.lookUpNames(namesMustExist); err != nil {
		return nil, err
	}
	if q.HasEnds() {
		if err := r.lookUpEnds(); err != nil {
			return nil, err
		}
	}
	r.search.ThroughAny, err = r.lens.ThroughSets()
	if err != nil {
		return nil, err
	}
	if q.Progress != nil {
		r.search.Progress = r.meter.reporter(q.Progress)
	}
	r.Naming = &Naming{Names: view.Names(), Vertices: int(view.IDs), anchored: r.local(), ends: r.rules.Ends}
	r.Naming.mirrored = r.mirrors() && q.ThroughEdge == nil
	if m := r.lens.Merger; m != nil {
		r.Naming.Names = r.Naming.Names.WithAliases(m.Values)
	}
	return r, nil
}

func (r *Run) threads() int {
	switch q := &r.query; {
	case q.Limit > 0 && q.Limit <= 4096 && !r.sorted() && len(q.Through) == 1 && q.MinLength <= 3:
		return 1 // others would only run ahead of a search that is about to end
	case q.ThroughWhere != nil && r.view.InTransaction():
		return 1 // each would read the graph, and a transaction is for one goroutine
	}
	return cmp.Or(r.query.Threads, runtime.GOMAXPROCS(0))
}

// pathRules returns the rules of [query.KindPath] as the search takes them.
func pathRules(q *query.Query) cycles.Rules {
	return cycles.Rules{
		Chronological: q.Chronological, AllowTies: q.AllowTies, Window: (*int64)(q.Window), Ratio: (*cycles.Ratio)(q.Ratio), Same: q.Same != "",
		Sum: (*cycles.Range)(q.Sum), Product: (*cycles.Range)(q.Product),
	}
}

// Close ends the run and makes its report.
func (r *Run) Close() {
	r.lens.Close()
	if r.unwatch != nil {
		r.unwatch()
	}
	if r.alteration != nil {
		r.alteration.other.Close()
	}
	if r.indexKeys != nil {
		r.view.Fail(r.indexKeys.Close())
	}
	if r.nearby != nil {
		r.note("read %d edge lists", r.nearby.Reads())
		r.nearby.Close()
	}
	if r.query.Explain == nil {
		return
	}
	if r.prepared.IsZero() {
		r.prepared = r.began
	}
	r.report.Cycles = r.meter.total()
	r.report.Rings = r.ringsShown()
	r.report.Prepare, r.report.Search = r.prepared.Sub(r.began), time.Since(r.prepared)
	r.query.Explain(r.report)
}

func (r *Run) note(format string, args ...any) {
	if r.query.Explain != nil {
		r.report.Plan = append(r.report.Plan, fmt.Sprintf(format, args...))
	}
}

// local reports whether all cycles pass one place.
func (r *Run) local() bool {
	return len(r.search.Through) > 0 || r.search.ThroughEdge != nil || r.delta != nil || r.isPath()
}

// outcome adds the failure of any read to the result of a search.
func (r *Run) outcome(err error) error {
	if r.alteration != nil {
		err = r.alteration.other.outcome(err)
	}
	if r.stopped.Load() {
		return context.Cause(r.ctx)
	}
	if r.outgrown.Load() {
		return r.errSurroundings()
	}
	return cmp.Or(r.lens.Err(), err)
}
