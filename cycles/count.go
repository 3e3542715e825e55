package cycles

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/multi"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// ErrTooLarge means that a count does not fit in 64 bits.
var ErrTooLarge = flat.ErrTooLarge

// Counts is the number of cycles of each length that has any.
type Counts struct {
	ByLength map[int]uint64
	// ByFormula is the greatest length that a formula counted with no search, or zero.
	ByFormula int
}

// Count returns the number of cycles of each length. Up to length 8 it uses a formula wherever that
// seems faster than a search; for longer cycles it searches for their beginnings and counts the ways
// to end them. If ctx ends first, it returns lower bounds with the context's cause.
func Count(ctx context.Context, source Source, search Search) (Counts, error) {
	counts, err := simple.Count(ctx, coreOf(source), search.core())
	return Counts(counts), err
}

// Tally is the number of cycles on each vertex or on each edge.
type Tally struct {
	// Edges lists the edges if they were asked for, self-loops included. An undirected edge stands
	// once, with its lower vertex first.
	Edges []Edge
	// ByLength holds, for each length that has a cycle, a count for each vertex or for each of Edges.
	ByLength map[int][]uint64
	// ByFormula is the greatest length that a formula counted with no search, or zero.
	ByFormula int
}

func tallyOf(t simple.Tally, err error) (Tally, error) {
	return Tally{Edges: twins[Edge](t.Edges), ByLength: t.ByLength, ByFormula: t.ByFormula}, err
}

// TallyVertices counts the cycles on each vertex. Over a whole graph it can use a formula up to
// length 7. Beyond that it lists the cycles.
func TallyVertices(ctx context.Context, source Source, search Search) (Tally, error) {
	return tallyOf(simple.TallyVertices(ctx, coreOf(source), search.core()))
}

// TallyEdges is [TallyVertices] for edges. It reads the whole source.
func TallyEdges(ctx context.Context, source Source, search Search) (Tally, error) {
	return tallyOf(simple.TallyEdges(ctx, coreOf(source), search.core()))
}

// Weighted is a graph with the number of parallel edges of each pair. That is all that [CountChoices] and
// [TallyChoices] need of a multigraph, and it is much quicker to build.
type Weighted struct{ core *simple.Weighted }

// BuildWeighted returns the directed graph on n vertices of the links that fill hands to add, in rising
// order of From and then of To. add does not keep the slice.
func BuildWeighted(n int, fill func(add func([]Link)) error) (*Weighted, error) {
	core, err := multi.BuildWeighted(n, coreFill(fill))
	if err != nil {
		return nil, err
	}
	return &Weighted{core}, nil
}

// CountChoices counts by formula the cycles of a multigraph, where each choice of parallel edges is a cycle.
// It covers the lengths up to ByFormula, in an undirected graph only those from 3, and leaves the others to
// [VisitRings]. ByFormula is zero if that is the better way for all, as it is for a search that stays near
// some vertices.
func CountChoices(ctx context.Context, g *Weighted, search Search) (Counts, error) {
	counts, err := simple.CountChoices(ctx, g.core, search.core())
	return Counts(counts), err
}

// TallyChoices is [CountChoices] for each vertex, or with onEdges for each pair of vertices. It covers only
// lengths from 3.
func TallyChoices(ctx context.Context, g *Weighted, search Search, onEdges bool) (Tally, error) {
	return tallyOf(simple.TallyChoices(ctx, g.core, search.core(), onEdges))
}

// The greatest lengths that formulas reach. Beyond them a search is needed.
const (
	LongestCounted = formula.LongestCounted // by [Count]
	LongestTallied = formula.LongestTallied // by [TallyVertices] and [TallyEdges]
)
