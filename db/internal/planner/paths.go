package planner

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// A path is a cycle with its closing step left out. So a run counts the length of a path in vertices, one more than
// its edges, until the results leave it. The search of links knows of ends itself. The search of pairs gets a graph
// in which that step exists, and looks for the cycles that take it.

func (r *Run) isPath() bool { return r.rules.Ends != nil }

// gap is 1 for paths, which have a vertex more than they have edges, and 0 for cycles.
func (r *Run) gap() int {
	if r.isPath() {
		return 1
	}
	return 0
}

// mirrors reports whether the run's cycles are the same either way round.
func (r *Run) mirrors() bool { return r.view.Undirected && !r.isPath() }

// lookUpEnds turns the search for cycles into one for the query's paths.
func (r *Run) lookUpEnds() error {
	ends, s := &cycles.Ends{From: cycles.Anywhere, To: cycles.Anywhere}, &r.search
	for i, name := range []string{r.query.From, r.query.To} {
		if name == "" {
			continue
		}
		v, _, err := r.lookUp(name, true)
		if err != nil {
			return err
		}
		*[]*uint32{&ends.From, &ends.To}[i] = r.lens.MergedOf(v)
	}
	if ends.From == ends.To {
		return message.New("%w: %v and %v are merged into one vertex; for the cycles that come back to it, ask for cycles with %v",
			query.ErrInvalid, message.Rule("From"), message.Rule("To"), message.Rule("Through"))
	}
	r.rules.Ends = ends
	s.MinLength, s.MaxLength = min(s.MinLength, cycles.Unbounded-1)+1, min(s.MaxLength, cycles.Unbounded-1)+1
	r.byLinks = r.byLinks || s.ThroughEdge != nil // the search of pairs needs that rule for the closing step
	switch {
	case r.byLinks:
	case ends.From == cycles.Anywhere:
		s.Through = slices.Insert(s.Through, 0, ends.To)
	case ends.To == cycles.Anywhere:
		s.Through = slices.Insert(s.Through, 0, ends.From)
	default:
		s.ThroughEdge = &cycles.Edge{From: ends.To, To: ends.From}
	}
	return nil
}

// closed returns the graph in which the run's paths are cycles. No simple path enters its first vertex or leaves its
// last, so the edges that give way to the closing steps are on none. An open end lies within k edges of the fixed one.
func (r *Run) closed(ctx context.Context, open cycles.Source) (cycles.Source, error) {
	if !r.isPath() {
		return open, nil
	}
	ends := r.rules.Ends
	g := &closedGraph{open: open, home: ends.To, reversed: true, far: []uint32{ends.From}}
	switch {
	case ends.From == cycles.Anywhere:
		g.far = r.within(ctx, open.In, ends.To, open.Vertices(), r.search.MaxLength-1)
	case ends.To == cycles.Anywhere:
		g.home, g.reversed = ends.From, false
		g.far = r.within(ctx, open.Out, ends.From, open.Vertices(), r.search.MaxLength-1)
	}
	return g, r.outcome(context.Cause(ctx))
}

// bytesPerFarEnd is the least that the search takes for each vertex at which a path may end.
const bytesPerFarEnd = 100

// within returns, in order, the other vertices that are at most so many steps from one.
func (r *Run) within(ctx context.Context, next func(uint32) []uint32, start uint32, vertices, steps int) []uint32 {
	isReached := make([]bool, vertices)
	isReached[start] = true
	reached := []uint32{start}
	for done := 0; steps > 0 && done < len(reached); steps-- {
		for end := len(reached); done < end && ctx.Err() == nil; done++ {
			if may := r.search.MayHold; may != nil && !may(bytesPerFarEnd*int64(len(reached))) {
				return nil
			}
			for _, v := range next(reached[done]) {
				if !isReached[v] {
					isReached[v] = true
					reached = append(reached, v)
				}
			}
		}
		if ctx.Err() != nil {
			return nil
		}
	}
	slices.Sort(reached[1:])
	return reached[1:]
}

// closedGraph is a directed graph in which the edges into home are replaced by one from each far end. If it is
// reversed, the edges out of home are replaced by one to each.
type closedGraph struct {
	open     cycles.Source
	home     uint32
	far      []uint32
	reversed bool
}

func (g *closedGraph) Vertices() int    { return g.open.Vertices() }
func (g *closedGraph) Undirected() bool { return false }
func (g *closedGraph) Loop(uint32) bool { return false }

func (g *closedGraph) Out(v uint32) []uint32 { return g.list(v, g.open.Out, !g.reversed) }
func (g *closedGraph) In(v uint32) []uint32  { return g.list(v, g.open.In, g.reversed) }

// list returns a vertex's neighbors on one side. farHasHome says that home is on that side of the far ends.
func (g *closedGraph) list(v uint32, openList func(uint32) []uint32, farHasHome bool) []uint32 {
	if !farHasHome && v == g.home {
		return g.far
	}
	list := openList(v)
	if !farHasHome {
		return list
	}
	_, isFar := slices.BinarySearch(g.far, v)
	switch at, hasHome := slices.BinarySearch(list, g.home); {
	case isFar && !hasHome:
		return slices.Concat(list[:at], []uint32{g.home}, list[at:])
	case hasHome && !isFar:
		return slices.Concat(list[:at], list[at+1:])
	}
	return list
}

func (g *closedGraph) Mutual(v uint32) []uint32 {
	return store.Repeated(slices.Concat(g.Out(v), g.In(v)))
}

// byEdges gives figures by the number of edges, where a run has them by the number of vertices.
func byEdges[T any](r *Run, byVertices map[int]T) map[int]T {
	shifted := make(map[int]T, len(byVertices))
	for length, figure := range byVertices {
		shifted[length-r.gap()] = figure
	}
	return shifted
}

// tallyPairsOfPaths counts the paths on each pair of the whole graph.
func (r *Run) tallyPairsOfPaths(ctx context.Context, whole *cycles.Graph) (cycles.Tally, error) {
	closed, err := r.closed(ctx, whole)
	if err != nil {
		return cycles.Tally{}, err
	}
	steps, err := cycles.TallyEdges(ctx, closed, r.search)
	numbers := numberPairs(whole)
	pairs := cycles.Tally{Edges: numbers.pairs, ByLength: map[int][]uint64{}}
	for length, counts := range steps.ByLength {
		for i, n := range counts {
			if e := steps.Edges[i]; n > 0 && e.From != r.rules.Ends.To && (e.To != r.rules.Ends.From || r.rules.Ends.To != cycles.Anywhere) {
				number, _ := numbers.find(e.From, e.To)
				if !addTo(&column(pairs, length, len(pairs.Edges))[number], n) {
					return pairs, cycles.ErrTooLarge
				}
			}
		}
	}
	return pairs, err
}

// RefuseEnds fails for a query of paths, in work that is only about cycles.
func RefuseEnds(q *query.Query, work string) error {
	if q.HasEnds() {
		return message.New("%w: %s is about cycles, and takes no %v or %v", query.ErrInvalid, work, message.Rule("From"), message.Rule("To"))
	}
	return nil
}
