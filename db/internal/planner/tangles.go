package planner

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/tangle"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
	"github.com/lcdb-go/lcdb/query"
)

// ForRings returns the query whose run gives the groups or the cut of another. Those depend only on which
// rings have a choice, unless the query takes just a part of its choices.
func ForRings(q query.Query) query.Query {
	q.NoIndex = true
	if !isPart(&q) {
		q.Sort, q.Distinct = false, q.IsPerEdge()
	}
	return q
}

func isPart(q *query.Query) bool { return q.Limit > 0 || q.Shard.Count > 1 }

// rings gives package tangle the run's cycles.
func (r *Run) rings(ctx context.Context, p purpose) *tangle.Rings {
	s := r.search
	rings := &tangle.Rings{
		Vertices: int(r.view.IDs), Pairs: int(r.view.Pairs), Undirected: r.view.Undirected, MinLength: s.MinLength, MaxLength: s.MaxLength,
		Budget: r.view.Thresholds().Listed,
	}
	if isPart(&r.query) {
		rings.Each = func(_ tangle.Scope, visit func([]uint32) bool) error {
			return r.Each(ctx, func(c index.Cycle) bool { return visit(c.Vertices) })
		}
		return rings
	}
	r.goal, r.byLinks = nil, r.rules != cycles.Rules{}
	if r.delta != nil && !r.byLinks {
		r.deltaOfPairs()
	}
	rings.Plain = !r.byLinks && !r.local() && s.ThroughAny == nil && !s.Chordless && r.baseline == nil
	rings.Each = func(scope tangle.Scope, visit func([]uint32) bool) error { return r.eachRing(ctx, scope, visit) }
	rings.Gates = r.gates
	if r.sliced() && r.query.Memory > 0 && r.memoryNeeded(p) > r.query.Memory {
		return rings // all of them must be listed
	}
	read := false
	rings.Graph = func() (_ *cycles.Graph, err error) {
		if !read {
			read = true
			r.graph, err = r.whole(ctx, p)
			if err == nil && r.byLinks {
				_, err = r.multigraph(ctx, toCount)
			}
			if err == nil {
				r.graph = r.graph.Without(s.Avoid)
			}
		}
		return r.graph, err
	}
	return rings
}

// eachRing runs the search once more, within a scope.
// Where the search cannot be held to the scope's pair, it is held to both ends, and the rings are sifted.
func (r *Run) eachRing(ctx context.Context, scope tangle.Scope, visit func([]uint32) bool) error {
	whole, notes := r.search, len(r.report.Plan)
	defer func() { r.search, r.cut = whole, nil }()
	s := &r.search
	s.MaxLength, r.cut = cmp.Or(scope.MaxLength, s.MaxLength), scope.Without
	narrowed := scope.Pair != nil || scope.Among != nil
	if narrowed {
		s.Threads, s.Progress = 1, nil
		defer func() { r.report.Plan = r.report.Plan[:notes] }()
	}
	if scope.Among != nil {
		s.ThroughAny = append(slices.Clip(s.ThroughAny), scope.Among)
	}
	if p := scope.Pair; p != nil && s.ThroughEdge == nil && r.delta == nil {
		s.ThroughEdge = p
	} else if p != nil {
		s.Through = append(slices.Clip(s.Through), p.From, p.To)
	}
	produce, err := r.producer(ctx, toCount)
	if err != nil {
		return err
	}
	return r.outcome(produce(s.MinLength, s.MaxLength, func(c index.Cycle) bool {
		return (scope.Pair != nil && !r.hasPair(c.Vertices, *scope.Pair)) || visit(c.Vertices)
	}))
}

func (r *Run) hasPair(ring []uint32, p cycles.Edge) bool {
	at, n := slices.Index(ring, p.From), len(ring)
	return ring[(at+1)%n] == p.To || (r.view.Undirected && ring[(at+n-1)%n] == p.To)
}

// gates returns the pairs by which cycles pass the place that the query names, or nil.
// A cycle through a vertex leaves it by one of its pairs, and a new cycle has a new pair.
func (r *Run) gates() (gates []cycles.Edge) {
	s := &r.search
	places := s.Through[:min(1, len(s.Through))]
	switch {
	case s.ThroughEdge != nil:
		return []cycles.Edge{*s.ThroughEdge}
	case r.delta != nil:
		return r.baseline.newPairs
	case len(places) == 0 && s.ThroughAny != nil:
		places = slices.MinFunc(s.ThroughAny, func(a, b []uint32) int { return len(a) - len(b) })
	}
	for _, v := range places {
		for _, w := range r.graph.Out(v) {
			gates = append(gates, cycles.Edge{From: v, To: w})
		}
		if r.graph.Loop(v) {
			gates = append(gates, cycles.Edge{From: v, To: v})
		}
	}
	return gates
}

func (r *Run) namesOf(vertices []uint32) []string {
	if vertices == nil {
		return nil
	}
	names := make([]string, len(vertices))
	for i, v := range vertices {
		names[i] = r.Naming.Names.Name(v)
	}
	return names
}

// written returns a pair as it is shown: in an undirected graph with its smaller name first.
func (r *Run) written(p cycles.Edge) cycles.Edge {
	if r.view.Undirected && r.Naming.Before(p.To, p.From) {
		p.From, p.To = p.To, p.From
	}
	return p
}

func (r *Run) comparePairs(a, b cycles.Edge) int {
	return cmp.Or(r.Naming.compare(a.From, b.From), r.Naming.compare(a.To, b.To))
}

func (r *Run) pairOfNames(p cycles.Edge) query.Pair {
	return query.Pair{From: r.Naming.Names.Name(p.From), To: r.Naming.Names.Name(p.To)}
}

// Groups returns the connected parts of the union of the cycles, the largest first.
func (r *Run) Groups(ctx context.Context, grouping query.Grouping) ([]query.Group, error) {
	found, err := tangle.Groups(ctx, r.rings(ctx, toGroup), grouping.Examples, grouping.Pairs)
	if err := r.outcome(err); err != nil {
		return nil, err
	}
	for _, g := range found {
		r.Naming.sort(g.Vertices)
	}
	slices.SortFunc(found, func(a, b tangle.Group) int {
		if len(a.Vertices) != len(b.Vertices) {
			return len(b.Vertices) - len(a.Vertices)
		}
		return r.Naming.compare(a.Vertices[0], b.Vertices[0])
	})
	groups := make([]query.Group, len(found))
	for i, g := range found {
		if g.Example != nil {
			r.refit(g.Example)
			r.Naming.Arrange(g.Example)
		}
		groups[i] = query.Group{Vertices: r.namesOf(g.Vertices), Example: r.namesOf(g.Example)}
		for j, p := range g.Pairs {
			g.Pairs[j] = r.written(p)
		}
		slices.SortFunc(g.Pairs, r.comparePairs)
		for _, p := range g.Pairs {
			groups[i].Pairs = append(groups[i].Pairs, r.pairOfNames(p))
		}
	}
	return groups, r.view.Err()
}

// Cut returns a set of pairs or of vertices that meets every cycle.
func (r *Run) Cut(ctx context.Context, cutting query.Cutting) (query.Cut, error) {
	found, err := tangle.FindCut(ctx, r.rings(ctx, toCut), cutting.ByVertex)
	cut := query.Cut{LowerBound: found.LowerBound}
	if err == nil && found.Rings == nil {
		found.Rings, cut.CountedUpTo, err = r.countShortRings(ctx, found.Items, cutting.ByVertex)
	}
	if err := r.outcome(err); err != nil {
		return query.Cut{}, err
	}
	items := make([]item, len(found.Items))
	for i, p := range found.Items {
		items[i] = item{Edge: r.written(p), total: found.Rings[i]}
	}
	slices.SortFunc(items, r.compareItems)
	for _, item := range items {
		if ctx.Err() != nil {
			return query.Cut{}, context.Cause(ctx)
		}
		part := query.CutPart{Pair: r.pairOfNames(item.Edge), Rings: item.total}
		if cutting.ByVertex {
			part.Vertex, part.Pair = part.Pair.From, query.Pair{}
		}
		if r.lens.Merger != nil {
			part.Members = r.membersOfPart(item.Edge, cutting.ByVertex)
		}
		cut.Parts = append(cut.Parts, part)
	}
	return cut, r.outcome(nil)
}

// countShortRings counts the rings on each item, up to a length at which that is quick.
func (r *Run) countShortRings(ctx context.Context, items []cycles.Edge, byVertex bool) (rings []uint64, upTo int, err error) {
	const large = 200_000
	rings, upTo = make([]uint64, len(items)), 4
	if r.view.Pairs > large {
		upTo = 3
	}
	switch longest := r.search.MaxLength; {
	case longest <= upTo:
		upTo = 0
	case upTo < r.search.MinLength:
		return rings, -1, nil
	default:
		r.search.MaxLength = upTo
	}
	tally, err := r.tally(ctx, !byVertex, true)
	for i := 0; i < len(items) && err == nil; i++ {
		number := int(items[i].From)
		if !byVertex {
			number, _ = slices.BinarySearchFunc(tally.Edges, items[i], compareEnds)
		}
		for _, counts := range tally.ByLength {
			rings[i] += counts[number]
		}
	}
	return rings, upTo, err
}

// membersOfPart returns the stored vertices of a merged one, or the stored pairs between two, by name.
func (r *Run) membersOfPart(part cycles.Edge, byVertex bool) (members []query.CutPart) {
	names := r.Naming.Names.WithAliases(nil)
	if byVertex {
		for _, v := range r.lens.MembersOf(part.From) {
			if r.lens.Exists(v) && !r.lens.Avoids(v) {
				members = append(members, query.CutPart{Vertex: names.Name(v)})
			}
		}
	} else {
		for _, l := range r.readSeen().Between(part.From, part.To) {
			l = r.lens.Original(l)
			members = append(members, query.CutPart{Pair: query.Pair{From: names.Name(l.From), To: names.Name(l.To)}})
		}
	}
	compare := func(a, b query.CutPart) int {
		return cmp.Or(nameorder.Compare(a.Vertex+a.Pair.From, b.Vertex+b.Pair.From), nameorder.Compare(a.Pair.To, b.Pair.To))
	}
	slices.SortFunc(members, compare)
	return slices.CompactFunc(members, func(a, b query.CutPart) bool { return compare(a, b) == 0 })
}
