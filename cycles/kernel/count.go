package kernel

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/multi"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// The greatest lengths that formulas reach. Beyond them a search is needed.
const (
	LongestCounted = formula.LongestCounted // by [cycles.Count]
	LongestTallied = formula.LongestTallied // by [cycles.TallyVertices] and [cycles.TallyEdges]
)

// Weighted is a graph with the number of parallel edges of each pair. That is all that [CountChoices] and
// [TallyChoices] need of a multigraph, and it is much quicker to build.
type Weighted = simple.Weighted

// BuildWeighted returns the directed graph on n vertices of the links that fill hands to add, in rising
// order of From and then of To. add does not keep the slice.
func BuildWeighted(n int, fill func(add func([]cycles.Link)) error) (*Weighted, error) {
	return multi.BuildWeighted(n, fill)
}

// CountChoices counts by formula the cycles of a multigraph, where each choice of parallel edges is a cycle.
// It covers the lengths from the graph's Shortest to ByFormula, and leaves the others to
// [VisitRings]. ByFormula is zero if that is the better way for all, as it is for a search that stays near
// some vertices.
func CountChoices(ctx context.Context, g *Weighted, search cycles.Search) (cycles.Counts, error) {
	return simple.CountChoices(ctx, g, search)
}

// TallyChoices is [CountChoices] for each vertex, or with onEdges for each pair of vertices. It covers only
// lengths from 3.
func TallyChoices(ctx context.Context, g *Weighted, search cycles.Search, onEdges bool) (cycles.Tally, error) {
	return simple.TallyChoices(ctx, g, search, onEdges)
}
