package cycles

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// ErrTooLarge means that a count does not fit in 64 bits.
var ErrTooLarge = flat.ErrTooLarge

// Counts is the number of cycles.
//
//	ByLength  map[int]uint64  for each length that has any
//	ByFormula int             the greatest length that a formula counted with no search, or zero
type Counts = simple.Counts

// Count returns the number of cycles of each length. Up to length 8 it uses a formula wherever that
// seems faster than a search; for longer cycles it searches for their beginnings and counts the ways
// to end them. If ctx ends first, it returns lower bounds with the context's cause.
func Count(ctx context.Context, source Source, search Search) (Counts, error) {
	return simple.Count(ctx, source, search)
}

// Tally is the number of cycles on each vertex or on each edge.
//
//	Edges     []Edge            if they were asked for, with self-loops; an undirected one has its lower vertex first
//	ByLength  map[int][]uint64  for each length that has a cycle, a count for each vertex or for each of Edges
//	ByFormula int               as in Counts
type Tally = simple.Tally

// TallyVertices counts the cycles on each vertex. It can use a formula up to length 7, or 8 through an
// edge. Beyond that it lists the cycles.
func TallyVertices(ctx context.Context, source Source, search Search) (Tally, error) {
	return simple.TallyVertices(ctx, source, search)
}

// TallyEdges is [TallyVertices] for edges. It reads the whole source.
func TallyEdges(ctx context.Context, source Source, search Search) (Tally, error) {
	return simple.TallyEdges(ctx, source, search)
}
