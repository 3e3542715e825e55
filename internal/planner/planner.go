// Package planner chooses how to answer a query on a view of a graph, and runs it.
package planner

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// Run is one execution of a query. It must be closed before its view.
type Run struct {
	// Naming turns the blocks that the run hands out into names.
	Naming *Naming

	query  query.Query
	view   *store.View
	search cycles.Search
	nearby *store.Nearby

	report   query.Report
	meter    meter
	began    time.Time
	prepared time.Time
}

// Start checks a query against a graph and looks up its names.
func Start(view *store.View, q query.Query) (*Run, error) {
	if err := q.Validate(); err != nil {
		return nil, err
	}
	r := &Run{query: q, view: view, began: time.Now()}
	r.search = cycles.Search{MinLength: q.MinLength, MaxLength: q.MaxLength, Threads: q.Threads}
	if q.Threads == 0 {
		r.search.Threads = runtime.GOMAXPROCS(0)
	}
	if q.Limit > 0 && q.Limit <= 4096 && !q.Sort && len(q.Through) == 1 && q.MinLength <= 3 {
		r.search.Threads = 1 // others would only run ahead of a search that is about to end
	}
	var err error
	if r.search.Through, err = lookUpAll(view, q.Through); err != nil {
		return nil, err
	}
	if r.search.Avoid, err = lookUpAll(view, q.Avoid); err != nil {
		return nil, err
	}
	if e := q.ThroughEdge; e != nil {
		ends, err := lookUpAll(view, []string{e.From, e.To})
		if err != nil {
			return nil, err
		}
		r.search.ThroughEdge = &cycles.Edge{From: ends[0], To: ends[1]}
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
	if r.nearby != nil {
		r.note("read %d edge lists", r.nearby.Reads)
		r.nearby.Close()
	}
	if r.query.Explain == nil {
		return
	}
	if r.prepared.IsZero() {
		r.prepared = time.Now()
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

// local reports whether the query stays near one vertex.
func (r *Run) local() bool { return len(r.search.Through) > 0 || r.search.ThroughEdge != nil }

// source returns as much of the graph as the query needs. With names, it also readies the Naming.
func (r *Run) source(ctx context.Context, names bool) (cycles.Source, error) {
	defer func() { r.prepared = time.Now() }()
	if g := r.view.Held(); g != nil && r.local() {
		r.note("local search, on the graph already in memory")
		return g, nil
	} else if r.local() {
		r.note("local search: reads only the edge lists that it reaches")
		r.nearby = r.view.Nearby()
		return r.nearby, nil
	}
	return r.whole(ctx, names)
}

// whole returns the whole graph.
func (r *Run) whole(ctx context.Context, names bool) (*cycles.Graph, error) {
	defer func() { r.prepared = time.Now() }()
	r.note("whole graph: %d vertices and %d distinct edges in memory", r.view.Vertices, r.view.Pairs)
	ranked := make(chan error, 1)
	go func() {
		var err error
		if names {
			r.Naming.Ranks, err = r.Naming.Names.Ranks()
		}
		ranked <- err
	}()
	g, err := r.view.Whole(ctx)
	if namesErr := <-ranked; err == nil {
		err = namesErr
	}
	return g, err
}

// outcome adds the view's failure, if any, to the result of a search.
func (r *Run) outcome(err error) error {
	if failure := r.view.Err(); failure != nil {
		return failure
	}
	return err
}
