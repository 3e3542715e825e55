package db

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/planner"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Graph is a named graph in a database. Each call sees the graph as it was last committed.
//
// Its own methods change it. The queries are those of the embedded [Reader]:
//
//   - [Reader.Cycles] lists cycles, [Reader.Paths] lists paths, and [Reader.Count] counts either;
//   - [Reader.Top], [Reader.Groups] and [Reader.Cut] sum them up;
//   - [Reader.Net] clears debts round them, and [Reader.Pack] chooses disjoint ones;
//   - [Reader.Info] describes the graph, and [Reader.Edges] and [Reader.Vertices] read it back.
type Graph struct {
	Reader
	store *store.Store
	name  string
}

func newGraph(s *store.Store, name string) *Graph {
	return &Graph{store: s, name: name, Reader: Reader{func(ctx context.Context, use viewUser) error {
		view, err := s.View(name)
		if err != nil {
			return err
		}
		defer view.Close()
		ctx, release := s.Bind(ctx)
		defer release()
		return use(ctx, view)
	}}}
}

// Reader asks questions of a [Graph], or of a [Tx] with its changes so far.
type Reader struct {
	// read calls use with a view, and a context that also ends when the database is closed.
	read func(ctx context.Context, use viewUser) error
}

type (
	viewUser func(context.Context, *store.View) error
	runUser  func(context.Context, *planner.Run) error
)

// run calls use with the query made ready.
func (r *Reader) run(ctx context.Context, q query.Query, use runUser) error {
	return r.runMixing(ctx, q, planner.MixesNone, func(ctx context.Context, run *planner.Run, _ bool) error { return use(ctx, run) })
}

// runMixing is run for work that mixes amounts of itself. use learns whether Query.Same keeps currencies apart.
func (r *Reader) runMixing(ctx context.Context, q query.Query, mixing planner.Mixing, use func(context.Context, *planner.Run, bool) error) error {
	return r.read(ctx, func(ctx context.Context, view *store.View) error {
		run, err := planner.Start(ctx, view, q)
		if err != nil {
			return err
		}
		defer run.Close()
		keptApart, err := planner.CheckCurrencies(ctx, view, &q, mixing)
		if err != nil {
			return err
		}
		return use(ctx, run, keptApart)
	})
}

// Info describes a graph.
type Info struct {
	Name string
	Schema
	Vertices int64
	Edges    int64 // parallel edges and self-loops included
	Keyed    bool  // every edge has a key
	// How many edges have a time, an amount and a label.
	WithTime, WithAmount, WithLabel int64
	// Properties names, in order, the properties that edges have had since the last load or Optimize.
	Properties []string
	// VertexProperties does so for the vertices.
	VertexProperties []string
	Indexes          []IndexInfo // in order of name, as last committed
	// DiskBytes is an estimate that leaves out indexes and the latest changes.
	DiskBytes int64
}

// Info describes the graph.
func (r *Reader) Info() (info Info, err error) {
	err = r.read(context.Background(), func(_ context.Context, v *store.View) error {
		info = Info{
			Name: v.Name, Schema: schemaOf(&v.Schema), Keyed: isKeyed(v.Record), Vertices: v.Vertices, Edges: v.Edges,
			WithTime: v.Timed, WithAmount: v.Valued, WithLabel: v.Labeled,
			Properties: slices.Clone(v.Properties), VertexProperties: slices.Clone(v.VertexProperties), DiskBytes: v.DiskSize(),
		}
		for i := range v.Indexes {
			info.Indexes = append(info.Indexes, indexInfo(v, &v.Indexes[i]))
		}
		return nil
	})
	return info, err
}

// Period returns the earliest and the latest time of the edges, or zero times if none has one.
func (r *Reader) Period(ctx context.Context) (first, last time.Time, err error) {
	err = r.read(ctx, func(ctx context.Context, view *store.View) error {
		span, err := view.Span(ctx)
		if err == nil && !span.Empty() {
			first, last = time.Unix(0, span.Since).UTC(), time.Unix(0, span.Until).UTC()
		}
		return err
	})
	return first, last, err
}

// Edges yields every edge, in no meaningful order.
func (r *Reader) Edges(ctx context.Context) iter.Seq2[Edge, error] {
	return scanning(ctx, r, func(ctx context.Context, view *store.View, yield func(Edge) error) error {
		// A caller that looks at only a few edges is spared the reading of all names.
		const few = 256
		names, seen := view.Names(), 0
		return view.ScanEdges(ctx, func(l cycles.Link, d *store.Attributes) error {
			seen++
			if seen == few {
				view.Fail(names.ReadAll())
			}
			e := newEdge(names.Name(l.From), names.Name(l.To), d)
			if err := view.Err(); err != nil {
				return err
			}
			return yield(e)
		})
	})
}

// scanning is yielding for a scan of the graph as it is when the loop starts.
func scanning[T any](ctx context.Context, r *Reader, scan func(context.Context, *store.View, func(T) error) error) iter.Seq2[T, error] {
	return yielding(ctx, func(yield func(T) error) error {
		return r.read(ctx, func(ctx context.Context, view *store.View) error { return scan(ctx, view, yield) })
	})
}

// yielding makes a sequence of a scan, to which yield returns an error when no more is wanted.
func yielding[T any](ctx context.Context, scan func(yield func(T) error) error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		more, err := true, context.Cause(ctx)
		if err == nil {
			err = scan(func(item T) error {
				more = yield(item, nil)
				if !more {
					return context.Canceled
				}
				return nil
			})
		}
		if err != nil && more {
			yield(*new(T), err)
		}
	}
}

// Count returns the number of cycles of each length. If ctx ends first, it returns the cycles
// counted so far, marked as incomplete, together with the context's error.
func (r *Reader) Count(ctx context.Context, q query.Query) (counts query.Counts, err error) {
	err = r.run(ctx, q, func(ctx context.Context, run *planner.Run) (err error) {
		counts, err = run.Count(ctx)
		return err
	})
	return counts, err
}

// Estimate samples the number of cycles, for a query that would take too long to count. The maximum
// length may be at most 64, and the query may not be per-edge.
func (r *Reader) Estimate(ctx context.Context, q query.Query, s query.Sampling) (estimate query.Estimate, err error) {
	err = r.run(ctx, q, func(ctx context.Context, run *planner.Run) (err error) {
		estimate, err = run.Estimate(ctx, s)
		return err
	})
	return estimate, err
}

// Top ranks vertices or edges by the number of the query's cycles that they lie on, and by name
// among equals. The query may have no limit.
func (r *Reader) Top(ctx context.Context, q query.Query, ranking query.Ranking) (scores []query.Score, err error) {
	err = r.run(ctx, q, func(ctx context.Context, run *planner.Run) (err error) {
		scores, err = run.Top(ctx, ranking)
		return err
	})
	return scores, err
}

// Groups returns the connected parts of the union of a query's cycles, the largest first. Without a bound
// on the length or any rule, they are the strongly connected components that hold a cycle.
func (r *Reader) Groups(ctx context.Context, q query.Query, grouping query.Grouping) (groups []query.Group, err error) {
	if err := planner.RefuseEnds(&q, "a group"); err != nil {
		return nil, err
	}
	err = r.run(ctx, planner.ForRings(q), func(ctx context.Context, run *planner.Run) (err error) {
		groups, err = run.Groups(ctx, grouping)
		return err
	})
	return groups, err
}

// Cut returns few pairs of vertices, or few vertices, of which each of a query's cycles has one. None of
// them can be left out. The query may not be chordless, since cutting makes new chordless cycles.
func (r *Reader) Cut(ctx context.Context, q query.Query, cutting query.Cutting) (cut query.Cut, err error) {
	if err := planner.RefuseEnds(&q, "a cut"); err != nil {
		return cut, err
	}
	if q.Chordless {
		return cut, message.New("%w: a cut takes no %v, since cutting makes new chordless cycles", query.ErrInvalid, message.Rule("Chordless"))
	}
	err = r.run(ctx, planner.ForRings(q), func(ctx context.Context, run *planner.Run) (err error) {
		cut, err = run.Cut(ctx, cutting)
		return err
	})
	return cut, err
}

// Adjacency returns which vertices the graph joins, to serve another as its [query.Query.ReadBaseline].
func (r *Reader) Adjacency(ctx context.Context) (a query.Adjacency, err error) {
	err = r.read(ctx, func(ctx context.Context, view *store.View) (err error) {
		a, err = planner.Adjacency(ctx, view, nil)
		return err
	})
	return a, err
}

// FilteredAdjacency is [Reader.Adjacency] for a query with [query.Query.FilterBaseline].
func (r *Reader) FilteredAdjacency(ctx context.Context, q query.Query) (a query.Adjacency, err error) {
	err = r.read(ctx, func(ctx context.Context, view *store.View) (err error) {
		a, err = planner.Adjacency(ctx, view, &q)
		return err
	})
	return a, err
}

// Fingerprint returns a digest of the vertices, edges and properties, and of the order in which they are stored.
// Graphs with the same fingerprint divide a query into the same shards. It reads the whole graph.
func (r *Reader) Fingerprint(ctx context.Context) (digest string, err error) {
	err = r.read(ctx, func(ctx context.Context, view *store.View) (err error) {
		digest, err = view.Fingerprint(ctx)
		return err
	})
	return digest, err
}
