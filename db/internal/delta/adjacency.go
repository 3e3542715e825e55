package delta

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/report"
	"github.com/lcdb-go/lcdb/internal/text/expression"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Adjacency returns a view's pairs. Under Query.FilterBaseline, it also returns those that pass the query's filters on edges.
// It stays valid after the view is closed.
func Adjacency(ctx context.Context, request plan.Request) (a query.Adjacency, err error) {
	g, err := request.View.Whole(ctx)
	if err != nil {
		return a, err
	}
	a.Successors = successorsIn(g)
	a.Names, err = request.View.Names().All()
	if err != nil || !request.Query.FilterBaseline {
		return a, err
	}
	request.Query, _ = request.Query.EdgeFilters()
	request.Query.MaxLength = 1
	if err := cmp.Or(request.Query.Validate(), lens.CheckAttributes(request.View, &request.Query)); err != nil {
		return a, err
	}
	p, err := plan.New(ctx, request, plan.ToCount)
	if err != nil {
		return a, err
	}
	r := graphs.New(ctx, p, report.New(&p.Query))
	defer r.Close()
	g, err = r.Whole(ctx)
	a.Admitted = successorsIn(g)
	return a, err
}

func successorsIn(g *cycles.Graph) func(v uint32) []uint32 {
	return func(v uint32) []uint32 {
		if g.Loop(v) {
			return append(slices.Clip(g.Out(v)), v)
		}
		return g.Out(v)
	}
}

func readAdjacency(ctx context.Context, request plan.Request) (a query.Adjacency, err error) {
	if read := request.Query.ReadBaseline; read != nil {
		return read(ctx)
	}
	if request.View, err = request.View.Sibling(request.Query.Baseline); err == nil {
		defer request.View.Close()
		a, err = Adjacency(ctx, request)
	}
	if err != nil {
		return a, message.New("%v: %w", message.Rule("Baseline"), err)
	}
	return a, nil
}

// eachBaselinePair visits the pairs of the baseline whose ends the plan's graph has, and returns a digest of them.
func eachBaselinePair(ctx context.Context, r *plan.Plan, visit func(u, v uint32)) (digest uint64, err error) {
	other, err := readAdjacency(ctx, r.Request)
	if err != nil {
		return 0, err
	}
	if _, hasFilters := r.Query.EdgeFilters(); hasFilters && r.Query.FilterBaseline {
		if other.Admitted == nil {
			return 0, message.New("%w: %v needs to know which of the baseline's edges are admitted", query.ErrInvalid, message.Rule("FilterBaseline"))
		}
		other.Successors = other.Admitted
	}
	ids, err := idsOf(r, other.Names)
	if err != nil {
		return 0, err
	}
	for v, from := range ids {
		for _, w := range other.Successors(uint32(v)) {
			if from != lens.Absent && ids[w] != lens.Absent {
				visit(from, ids[w])
				high, low := bits.Mul64(uint64(from)<<32^uint64(ids[w])^0xa0761d6478bd642f, 0xe7037ed1a0b428db)
				digest += high ^ low
			}
		}
		if ctx.Err() != nil {
			return 0, context.Cause(ctx)
		}
	}
	return digest, nil
}

// idsOf returns the vertex of the search for each name of another graph, or absent. Under a merge, a vertex
// that is avoided lends its merged vertex no pair, and one that this graph lacks is judged by its name alone.
func idsOf(r *plan.Plan, names []string) ([]uint32, error) {
	own, err := r.View.Names().All()
	if err != nil {
		return nil, err
	}
	idOf := make(map[string]uint32, len(own))
	for id, name := range own { // a vertex that has come back follows the one that was removed
		idOf[name] = uint32(id)
	}
	ids, l := make([]uint32, len(names)), r.Lens
	for i, name := range names {
		id, known := idOf[name]
		switch {
		case known && (l.Merger == nil || !l.Avoids(id)):
			id = l.MergedOf(id)
		case !known && l.Merger != nil:
			id = mergedOfStranger(l, name)
		default:
			id = lens.Absent
		}
		ids[i] = id
	}
	return ids, nil
}

// mergedOfStranger returns the merged vertex that a vertex without properties would join, or absent.
func mergedOfStranger(l *lens.Lens, name string) uint32 {
	row := &expression.Row{Ends: [2]uint32{lens.Absent}, Cells: []string{name}}
	merged, known := l.Merger.ByValue[l.MergeBy(row)]
	if !known || slices.ContainsFunc(l.AvoidWhere, func(holds func(*expression.Row) bool) bool { return holds(row) }) {
		return lens.Absent
	}
	return merged
}
