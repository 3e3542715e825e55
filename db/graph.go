package db

import (
	"context"

	"github.com/lcdb-go/lcdb/internal/planner"
	"github.com/lcdb-go/lcdb/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// Graph is a named graph in a database. Each call sees the graph as it was last committed.
type Graph struct {
	store *store.Store
	name  string
}

// Info describes a graph.
type Info struct {
	Name string
	Schema
	Vertices int64
	Edges    int64 // parallel edges and self-loops included
	// How many edges have a time, an amount and a label.
	WithTime, WithAmount, WithLabel int64
	// DiskBytes is an estimate that leaves out indexes and the latest changes.
	DiskBytes int64
}

// Info describes the graph.
func (g *Graph) Info() (Info, error) {
	v, err := g.store.View(g.name)
	if err != nil {
		return Info{}, err
	}
	defer v.Close()
	return Info{
		Name: v.Name, Schema: Schema(v.Schema).clone(), Vertices: v.Vertices, Edges: v.Edges,
		WithTime: v.Timed, WithAmount: v.Valued, WithLabel: v.Labeled, DiskBytes: v.DiskSize(),
	}, nil
}

// read calls use with a snapshot, and a context that also ends when the database is closed.
func (g *Graph) read(ctx context.Context, use func(context.Context, *store.View) error) error {
	view, err := g.store.View(g.name)
	if err != nil {
		return err
	}
	defer view.Close()
	ctx, release := g.store.Bind(ctx)
	defer release()
	return use(ctx, view)
}

// run calls use with the query made ready.
func (g *Graph) run(ctx context.Context, q query.Query, use func(context.Context, *planner.Run) error) error {
	return g.read(ctx, func(ctx context.Context, view *store.View) error {
		run, err := planner.Start(view, q)
		if err != nil {
			return err
		}
		defer run.Close()
		return use(ctx, run)
	})
}

// Count returns the number of cycles of each length. If ctx ends first, it returns the cycles
// counted so far, marked as incomplete, together with the context's error.
func (g *Graph) Count(ctx context.Context, q query.Query) (counts query.Counts, err error) {
	err = g.run(ctx, q, func(ctx context.Context, run *planner.Run) (err error) {
		counts, err = run.Count(ctx)
		return err
	})
	return counts, err
}

// Estimate samples the number of cycles, for a query that would take too long to count. The maximum
// length may be at most 64, and the query may have no rule that makes it per-edge.
func (g *Graph) Estimate(ctx context.Context, q query.Query, s query.Sampling) (estimate query.Estimate, err error) {
	err = g.run(ctx, q, func(ctx context.Context, run *planner.Run) (err error) {
		estimate, err = run.Estimate(ctx, s)
		return err
	})
	return estimate, err
}

// Top ranks vertices or edges by the number of the query's cycles that they lie on, and by name
// among equals. The query may have no limit.
func (g *Graph) Top(ctx context.Context, q query.Query, r query.Ranking) (scores []query.Score, err error) {
	err = g.run(ctx, q, func(ctx context.Context, run *planner.Run) (err error) {
		scores, err = run.Top(ctx, r)
		return err
	})
	return scores, err
}
