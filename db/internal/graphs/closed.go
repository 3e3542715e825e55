package graphs

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// Closed returns the graph in which the plan's paths are cycles. No simple path enters its first vertex or leaves its
// last, so the edges that give way to the closing steps are on none. An open end lies within k edges of the fixed one.
func (r *Reader) Closed(ctx context.Context, open cycles.Source) (cycles.Source, error) {
	if !r.IsPath() {
		return open, nil
	}
	ends := r.Rules.Ends
	g := &closedGraph{open: open, home: ends.To, reversed: true, far: []uint32{ends.From}}
	switch {
	case ends.From == cycles.Anywhere:
		g.far = r.within(ctx, open.In, ends.To, open.Vertices(), r.Search.MaxLength-1)
	case ends.To == cycles.Anywhere:
		g.home, g.reversed = ends.From, false
		g.far = r.within(ctx, open.Out, ends.From, open.Vertices(), r.Search.MaxLength-1)
	}
	return g, r.Outcome(context.Cause(ctx))
}

// bytesPerFarEnd is the least that the search takes for each vertex at which a path may end.
const bytesPerFarEnd = 100

// within returns, in order, the other vertices that are at most so many steps from one.
func (r *Reader) within(ctx context.Context, next func(uint32) []uint32, start uint32, vertices, steps int) []uint32 {
	isReached := make([]bool, vertices)
	isReached[start] = true
	reached := []uint32{start}
	for done := 0; steps > 0 && done < len(reached); steps-- {
		for end := len(reached); done < end && ctx.Err() == nil; done++ {
			if !r.mayHold(bytesPerFarEnd * int64(len(reached))) {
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
