package tangle

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/query"
)

// ForRings returns the query for just the rings of another, each once.
func ForRings(q query.Query) query.Query {
	q.NoIndex, q.Sort, q.Distinct = true, false, q.IsPerEdge()
	return q
}

// Source gives the cycles of a run as [Rings].
type Source struct {
	// Run is the one that is searched now. It holds the whole graph once that has been asked for.
	Run   *engine.Run
	Rings *Rings
	graph *cycles.Graph
}

// start opens the source of a query's groups or cut. Those depend only on which rings have a choice, unless the query
// takes just a part of its choices. The caller must close the run.
func start(ctx context.Context, request plan.Request, task plan.Task) (*Source, error) {
	if q := &request.Query; q.Limit > 0 || q.Shard.Count > 1 {
		q.NoIndex, task = true, plan.ToList
	} else {
		*q = ForRings(*q)
	}
	r, err := engine.Start(ctx, request, task)
	if err != nil {
		return nil, err
	}
	return NewSource(ctx, r), nil
}

// NewSource returns the rings of a run for a query from [ForRings], or of one that lists.
func NewSource(ctx context.Context, r *engine.Run) *Source {
	s := &Source{Run: r, Rings: &Rings{
		Vertices: int(r.View.IDs), Pairs: int(r.View.Pairs), Undirected: r.View.Undirected,
		MinLength: r.Search.MinLength, MaxLength: r.Search.MaxLength, Budget: r.Thresholds.Listed,
	}}
	if r.Task == plan.ToList {
		s.Rings.Each = func(_ Scope, visit func([]uint32) bool) error {
			return listing.Of(r).Each(ctx, func(c index.Cycle) bool { return visit(c.Vertices) })
		}
		return s
	}
	s.Rings.Plain, s.Rings.Gates = r.Suits(plan.Plain), s.gates
	s.Rings.Each = func(scope Scope, visit func([]uint32) bool) error { return s.each(ctx, scope, visit) }
	if r.Slices == nil || r.Fits(r.MemoryNeeded(r.Task)) { // or else all of them must be listed
		s.Rings.Graph = func() (*cycles.Graph, error) { return s.hold(ctx) }
	}
	return s
}

// hold reads the whole graph for the many searches that are to come.
func (s *Source) hold(ctx context.Context) (*cycles.Graph, error) {
	if s.graph != nil {
		return s.graph, nil
	}
	r := s.Run.With(s.Run.InMemory())
	g, err := r.Whole(ctx)
	if err == nil && r.ByLinks {
		_, err = r.Multigraph(ctx, r.ColumnsFor(plan.ToCount))
	}
	if err != nil {
		return nil, err
	}
	s.graph = g.Without(r.Search.Avoid)
	s.Run = s.Run.On(r.Holding(s.graph, nil))
	return s.graph, nil
}

// each searches within a scope. Where the search cannot be held to the scope's pair, it is held to both ends, and the rings are sifted.
func (s *Source) each(ctx context.Context, scope Scope, visit func([]uint32) bool) error {
	r, search := s.Run, s.Run.All()
	search.MaxLength = cmp.Or(scope.MaxLength, search.MaxLength)
	if scope.Without != nil {
		search.Without = scope.Without
	}
	if scope.IsQuiet || scope.Pair != nil || scope.Among != nil {
		search.Progress = nil
	}
	if scope.IsBrief || scope.Pair != nil || scope.Among != nil {
		search.Threads = 1
	}
	if scope.Among != nil {
		search.ThroughAny = append(slices.Clip(search.ThroughAny), scope.Among)
	}
	p := scope.Pair
	if p != nil && search.ThroughEdge == nil && r.Scope != plan.AroundEdges {
		search.ThroughEdge = p
	} else if p != nil {
		search.Through = append(slices.Clip(search.Through), p.From, p.To)
	}
	return r.Outcome(r.Source.Each(ctx, search, func(c index.Cycle) bool {
		return (p != nil && !hasPair(c.Vertices, *p, r.View.Undirected)) || visit(c.Vertices)
	}))
}

func hasPair(ring []uint32, p cycles.Edge, undirected bool) bool {
	at, n := slices.Index(ring, p.From), len(ring)
	return ring[(at+1)%n] == p.To || (undirected && ring[(at+n-1)%n] == p.To)
}

// gates returns the pairs by which cycles pass the place that the query names, or nil.
// A cycle through a vertex leaves it by one of its pairs, and a new cycle has a new pair.
func (s *Source) gates() (gates []cycles.Edge) {
	search := &s.Run.Search
	places := search.Through[:min(1, len(search.Through))]
	switch {
	case search.ThroughEdge != nil:
		return []cycles.Edge{*search.ThroughEdge}
	case s.Run.Scope == plan.AroundEdges:
		return s.Run.Baseline.NewPairs
	case len(places) == 0 && search.ThroughAny != nil:
		places = slices.MinFunc(search.ThroughAny, func(a, b []uint32) int { return len(a) - len(b) })
	}
	for _, v := range places {
		for _, w := range s.graph.Out(v) {
			gates = append(gates, cycles.Edge{From: v, To: w})
		}
		if s.graph.Loop(v) {
			gates = append(gates, cycles.Edge{From: v, To: v})
		}
	}
	return gates
}
