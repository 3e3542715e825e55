// Package planner chooses how to answer a query on a view of a graph, and runs it: from an index,
// by a search near one vertex, or on the whole graph in memory.
package planner

import (
	"fmt"
	"runtime"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// Run is one execution of a query. It must be closed before its view.
type Run struct {
	// Naming turns the ids that the run hands out into names.
	Naming *Naming

	query     query.Query
	perEdge   bool
	view      *store.View
	search    cycles.Search
	filter    *filter
	nearby    *store.Nearby
	indexKeys *store.Keys // of the index that is being read
	// delta, if set, narrows the query to the cycles that some edges are responsible for.
	delta        *delta
	page         *paging
	attributesOf map[store.EdgeID]store.Attributes // by serial

	report   query.Report
	meter    meter
	began    time.Time
	prepared time.Time
}

// Start checks a query against a graph and looks up its names.
func Start(view *store.View, q query.Query) (*Run, error) {
	if err := CheckAttributes(view, &q); err != nil {
		return nil, err
	}
	return startUnchecked(view, q)
}

// startUnchecked is Start for a query that may have rules on attributes which no edge has any longer.
func startUnchecked(view *store.View, q query.Query) (*Run, error) {
	return start(view, q, func(view *store.View, name string) (uint32, error) { return LookUp(view, name, true) })
}

func start(view *store.View, q query.Query, lookUp func(*store.View, string) (uint32, error)) (_ *Run, err error) {
	if err := q.Validate(); err != nil {
		return nil, err
	}
	r := &Run{query: q, view: view, perEdge: q.IsPerEdge(), began: time.Now()}
	r.filter = newFilter(view, &r.query)
	r.search = cycles.Search{MinLength: max(1, q.MinLength), MaxLength: q.MaxLength, Threads: q.Threads}
	if q.Shard.Count > 1 {
		r.search.Shard = cycles.Shard{Index: q.Shard.Number - 1, Count: q.Shard.Count}
	}
	if q.Limit > 0 && q.Limit <= 4096 && !q.Sort && len(q.Through) == 1 && q.MinLength <= 3 {
		r.search.Threads = 1 // others would only run ahead of a search that is about to end
	} else if q.Threads == 0 {
		r.search.Threads = runtime.GOMAXPROCS(0)
	}
	ids := func(names ...string) (ids []uint32) {
		for i := 0; i < len(names) && err == nil; i++ {
			var id uint32
			id, err = lookUp(view, names[i])
			if id != absent {
				ids = append(ids, id)
			}
		}
		return ids
	}
	r.search.Through, r.search.Avoid = ids(q.Through...), ids(q.Avoid...)
	if e := q.ThroughEdge; e != nil {
		if ends := ids(e.From, e.To); len(ends) == 2 {
			r.search.ThroughEdge = &cycles.Edge{From: ends[0], To: ends[1]}
		}
	}
	if err != nil {
		return nil, err
	}
	if q.Progress != nil {
		r.search.Progress = r.meter.reporter(q.Progress)
	}
	r.Naming = &Naming{Names: view.Names(), Vertices: int(view.IDs), anchored: r.local()}
	r.Naming.mirrored = view.Undirected && q.ThroughEdge == nil
	return r, nil
}

// Close ends the run and makes its report.
func (r *Run) Close() {
	if r.indexKeys != nil {
		r.view.Fail(r.indexKeys.Close())
	}
	if r.nearby != nil {
		r.note("read %d edge lists", r.nearby.Reads)
		r.nearby.Close()
	}
	if r.query.Explain == nil {
		return
	}
	if r.prepared.IsZero() {
		r.prepared = r.began
	}
	r.report.Cycles = r.meter.total()
	r.report.Prepare, r.report.Search = r.prepared.Sub(r.began), time.Since(r.prepared)
	r.query.Explain(r.report)
}

func (r *Run) note(format string, args ...any) {
	if r.query.Explain != nil {
		r.report.Plan = append(r.report.Plan, fmt.Sprintf(format, args...))
	}
}

// local reports whether the query stays near some vertices.
func (r *Run) local() bool {
	return len(r.search.Through) > 0 || r.search.ThroughEdge != nil || r.delta != nil
}

// outcome adds the view's failure, if any, to the result of a search.
func (r *Run) outcome(err error) error {
	if failure := r.view.Err(); failure != nil {
		return failure
	}
	return err
}
