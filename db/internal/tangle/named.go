package tangle

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/tally"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
	"github.com/lcdb-go/lcdb/query"
)

// Groups returns the connected parts of the union of a query's cycles, the largest first.
func Groups(ctx context.Context, request plan.Request, grouping query.Grouping) ([]query.Group, error) {
	if err := plan.RefuseEnds(&request.Query, "a group"); err != nil {
		return nil, err
	}
	source, err := start(ctx, request, plan.ToGroup)
	if err != nil {
		return nil, err
	}
	r := source.Run
	defer r.Close()
	found, err := findGroups(ctx, source.Rings, grouping.Examples, grouping.Pairs)
	if err := r.Outcome(err); err != nil {
		return nil, err
	}
	names, search := r.Naming, r.All()
	for _, g := range found {
		names.Sort(g.Vertices)
	}
	slices.SortFunc(found, func(a, b Group) int {
		if len(a.Vertices) != len(b.Vertices) {
			return len(b.Vertices) - len(a.Vertices)
		}
		return names.Compare(a.Vertices[0], b.Vertices[0])
	})
	groups := make([]query.Group, len(found))
	for i, g := range found {
		if g.Example != nil {
			search.Refit(r.Plan, g.Example)
			names.Arrange(g.Example)
		}
		groups[i] = query.Group{Vertices: names.NamesOf(g.Vertices), Example: names.NamesOf(g.Example)}
		for j, p := range g.Pairs {
			g.Pairs[j] = names.ArrangePair(p)
		}
		slices.SortFunc(g.Pairs, names.ComparePairs)
		for _, p := range g.Pairs {
			groups[i].Pairs = append(groups[i].Pairs, names.PairOf(p))
		}
	}
	return groups, r.View.Err()
}

// FindCut returns a set of pairs or of vertices that meets every cycle of a query.
func FindCut(ctx context.Context, request plan.Request, cutting query.Cutting) (query.Cut, error) {
	if err := plan.RefuseEnds(&request.Query, "a cut"); err != nil {
		return query.Cut{}, err
	}
	if request.Query.Chordless {
		return query.Cut{}, message.New("%w: a cut takes no %v, since cutting makes new chordless cycles", query.ErrInvalid, message.Rule("Chordless"))
	}
	source, err := start(ctx, request, plan.ToCut)
	if err != nil {
		return query.Cut{}, err
	}
	r := source.Run
	defer r.Close()
	found, err := findCut(ctx, source.Rings, cutting.ByVertex)
	cut := query.Cut{LowerBound: found.LowerBound}
	if err == nil && found.Rings == nil {
		found.Rings, cut.CountedUpTo, err = countShortRings(ctx, source.Run, found.Items, cutting.ByVertex)
	}
	if err := r.Outcome(err); err != nil {
		return query.Cut{}, err
	}
	items := make([]tally.Item, len(found.Items))
	for i, p := range found.Items {
		items[i] = tally.Item{Edge: r.Naming.ArrangePair(p), Total: found.Rings[i]}
	}
	tally.Sort(items, r.Naming)
	for _, item := range items {
		if ctx.Err() != nil {
			return query.Cut{}, context.Cause(ctx)
		}
		part := query.CutPart{Pair: r.Naming.PairOf(item.Edge), Rings: item.Total}
		if cutting.ByVertex {
			part.Vertex, part.Pair = part.Pair.From, query.Pair{}
		}
		if r.Lens.Merger != nil {
			part.Members = membersOfPart(r, item.Edge, cutting.ByVertex)
		}
		cut.Parts = append(cut.Parts, part)
	}
	return cut, r.Outcome(nil)
}

// countShortRings counts the rings on each item, up to a length at which that is quick.
func countShortRings(ctx context.Context, r *engine.Run, items []cycles.Edge, byVertex bool) (counts []uint64, upTo int, err error) {
	const large = 200_000
	counts, upTo = make([]uint64, len(items)), 4
	if r.View.Pairs > large {
		upTo = 3
	}
	task, longest := plan.ToRankAllPairs, upTo
	if byVertex {
		task = plan.ToRank
	}
	if r.Search.MaxLength <= upTo {
		longest, upTo = r.Search.MaxLength, 0
	} else if upTo < r.Search.MinLength {
		return counts, -1, nil
	}
	t, err := tally.Of(ctx, r.On(r.With(r.ForRanking(task, longest))))
	for i := 0; i < len(items) && err == nil; i++ {
		number := int(items[i].From)
		if !byVertex {
			number, _ = slices.BinarySearchFunc(t.Edges, items[i], graphs.CompareEnds)
		}
		for _, ofLength := range t.ByLength {
			counts[i] += ofLength[number]
		}
	}
	return counts, upTo, err
}

// membersOfPart returns the stored vertices of a merged one, or the stored pairs between two, by name.
func membersOfPart(r *engine.Run, part cycles.Edge, byVertex bool) (members []query.CutPart) {
	names := r.Naming.Names.WithAliases(nil)
	if byVertex {
		for _, v := range r.Lens.MembersOf(part.From) {
			if r.Lens.Exists(v) && !r.Lens.Avoids(v) {
				members = append(members, query.CutPart{Vertex: names.Name(v)})
			}
		}
	} else {
		for _, l := range r.Seen().Between(part.From, part.To) {
			l = r.Lens.Original(l)
			members = append(members, query.CutPart{Pair: query.Pair{From: names.Name(l.From), To: names.Name(l.To)}})
		}
	}
	compare := func(a, b query.CutPart) int {
		return cmp.Or(nameorder.Compare(a.Vertex+a.Pair.From, b.Vertex+b.Pair.From), nameorder.Compare(a.Pair.To, b.Pair.To))
	}
	slices.SortFunc(members, compare)
	return slices.CompactFunc(members, func(a, b query.CutPart) bool { return compare(a, b) == 0 })
}
