package db

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/delta"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/db/internal/tally"
	"github.com/lcdb-go/lcdb/db/internal/tangle"
	"github.com/lcdb-go/lcdb/query"
)

// Graph is a named graph in a database. Each call sees the graph as it was last committed.
//
// Its own methods change it. The queries are those of the embedded [Reader]:
//
//   - [Reader.Cycles] lists cycles or paths, and [Reader.Count] counts them;
//   - [Reader.Top], [Reader.Groups] and [Reader.Cut] sum them up;
//   - [Reader.Features] counts those that each edge closes;
//   - [Reader.Net] clears debts round them, and [Reader.Pack] chooses disjoint ones;
//   - [Reader.Info] describes the graph, and [Reader.Edges] and [Reader.Vertices] read it back.
type Graph struct {
	Reader
	store *store.Store
	name  string
}

func (d *DB) graph(name string) *Graph {
	s := d.store
	return &Graph{store: s, name: name, Reader: Reader{d.thresholds, func(ctx context.Context, use viewUser) error {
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

// AwaitChange waits until any process has made the graph's [Info.Revision] another than the given one, and returns that.
// It looks twenty times a second.
func (g *Graph) AwaitChange(ctx context.Context, revision string) (string, error) {
	now, err := g.store.Await(ctx, g.name, func(r *store.Record) bool { return r.Identity() != revision })
	if err != nil {
		return "", err
	}
	return now.Identity(), nil
}

// Reader asks questions of a [Graph], or of a [Tx] with its changes so far.
type Reader struct {
	thresholds *plan.Thresholds
	// read calls use with a view, and a context that also ends when the database is closed.
	read func(ctx context.Context, use viewUser) error
}

type (
	viewUser    func(context.Context, *store.View) error
	listingUser func(context.Context, *listing.Listing) error
)

func (r *Reader) request(view *store.View, q query.Query) plan.Request {
	return plan.Request{View: view, Query: q, Thresholds: r.thresholds}
}

// ask puts a query to the graph as it is.
func ask[T any](ctx context.Context, r *Reader, q query.Query, answer func(context.Context, plan.Request) (T, error)) (result T, err error) {
	err = r.read(ctx, func(ctx context.Context, view *store.View) (err error) {
		result, err = answer(ctx, r.request(view, q))
		return err
	})
	return result, err
}

// askWith is ask for an answer that takes options.
func askWith[O, T any](ctx context.Context, r *Reader, q query.Query, options O, answer func(context.Context, plan.Request, O) (T, error)) (T, error) {
	return ask(ctx, r, q, func(ctx context.Context, request plan.Request) (T, error) { return answer(ctx, request, options) })
}

// list calls use with the listing of a query.
func (r *Reader) list(ctx context.Context, q query.Query, task plan.Task, use listingUser) error {
	return r.read(ctx, func(ctx context.Context, view *store.View) error {
		run, err := engine.Start(ctx, r.request(view, q), task)
		if err != nil {
			return err
		}
		defer run.Close()
		return use(ctx, listing.Of(run))
	})
}

// Info describes a graph.
type Info struct {
	Name string
	// Revision is another after each commit that changes the edges, the properties or the numbering of the vertices.
	// A transaction has the one that it began with.
	Revision string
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
			Name: v.Name, Revision: v.CommittedIdentity(), Schema: schemaOf(&v.Schema), Keyed: isKeyed(v.Record), Vertices: v.Vertices, Edges: v.Edges,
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
	return ask(ctx, r, q, tally.Count)
}

// Estimate samples the number of cycles, for a query that would take too long to count. The maximum
// length may be at most 64, and the query may not be per-edge.
func (r *Reader) Estimate(ctx context.Context, q query.Query, s query.Sampling) (estimate query.Estimate, err error) {
	return askWith(ctx, r, q, s, tally.Estimate)
}

// Top ranks vertices or edges by the number of the query's cycles that they lie on, and by name
// among equals. The query may have no limit.
func (r *Reader) Top(ctx context.Context, q query.Query, ranking query.Ranking) (scores []query.Score, err error) {
	return askWith(ctx, r, q, ranking, tally.Top)
}

// Groups returns the connected parts of the union of a query's cycles, the largest first. Without a bound
// on the length or any rule, they are the strongly connected components that hold a cycle.
func (r *Reader) Groups(ctx context.Context, q query.Query, grouping query.Grouping) (groups []query.Group, err error) {
	return askWith(ctx, r, q, grouping, tangle.Groups)
}

// Cut returns few pairs of vertices, or few vertices, of which each of a query's cycles has one. None of
// them can be left out. The query may not be chordless, since cutting makes new chordless cycles.
func (r *Reader) Cut(ctx context.Context, q query.Query, cutting query.Cutting) (cut query.Cut, err error) {
	return askWith(ctx, r, q, cutting, tangle.FindCut)
}

// Adjacency returns which vertices the graph joins, to serve as the [query.Query.ReadBaseline] of q on another graph.
// With [query.Query.FilterBaseline] it also gives the pairs that q's filters admit; otherwise q plays no part.
func (r *Reader) Adjacency(ctx context.Context, q query.Query) (query.Adjacency, error) {
	return ask(ctx, r, q, delta.Adjacency)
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
