package kernel

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/internal/multi"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// Encoder appends a block of cycles to dst.
type Encoder[T any] = simple.Encoder[T]

// Encode is [cycles.List] for output that takes work to make. Each goroutine encodes cycles with an Encoder
// of its own, and deliver gets the chunks in List's order on the calling goroutine. A chunk is valid
// only during the call. deliver returns false to end the search.
func Encode[T any](
	ctx context.Context, source cycles.Source, search cycles.Search, newEncoder func() Encoder[T], deliver func(chunk []T) bool,
) error {
	return simple.Encode(ctx, source, search, newEncoder, deliver)
}

// Ring is a cycle of Vertices. Its methods count and list its choices: the ways to pick a link for each step so
// that the rules hold. It is for one goroutine, and is valid only during the call that receives it.
type Ring = multi.Ring

// RingVisitor receives a ring that has a choice. It returns false to end the search.
type RingVisitor = multi.RingVisitor

// NewRing returns a ring with all of its choices, for looking at cycles that have not come from a
// search. The caller sets Vertices, again and again if it likes. between returns the links from u to v
// in order of time, and must give the same links each time.
func NewRing(rules cycles.Rules, undirected bool, between func(u, v uint32) []cycles.Link) *Ring {
	return multi.NewRing(rules, undirected, between)
}

// VisitRings is [cycles.Visit] for rings, whose choices it does not spell out. Its time grows with the number of
// rings, however many choices they have.
func VisitRings(ctx context.Context, source cycles.LinkSource, search cycles.LinkSearch, newVisitor func() RingVisitor) error {
	return multi.VisitRings(ctx, source, search, newVisitor)
}

// EncodeRings is [Encode] for rings. Each goroutine gets a visitor of its own from newEncoder, which
// appends to the given output. deliver gets the items in an order that does not depend on the threads.
func EncodeRings[T any](
	ctx context.Context, source cycles.LinkSource, search cycles.LinkSearch, newEncoder func(*Output[T]) RingVisitor, deliver func(chunk []T) bool,
) error {
	return multi.EncodeRings(ctx, source, search, newEncoder, deliver)
}

// Output gathers what one goroutine of [EncodeRings] makes. An encoder appends to Items, and calls HandOn after each cycle.
type Output[T any] = multi.Output[T]

// OrderedSearch finds rings in the order of a sorted listing. Its method Encode is as [EncodeRings].
type OrderedSearch = multi.OrderedSearch

// OrderedVisitor receives a ring and the number of its choices. It returns false to end the search.
type OrderedVisitor = multi.OrderedVisitor

// NewOrderedSearch takes each vertex's place in the wanted order. It returns nil if the search is not one that can go in
// order within so many bytes, or if sorting its cycles is likely to be quicker.
func NewOrderedSearch(ctx context.Context, g *cycles.Multigraph, search cycles.LinkSearch, places []uint32, memory int64) (*OrderedSearch, error) {
	return multi.NewOrderedSearch(ctx, g, search, places, memory)
}

// Goal tells a search that only the cycles with the highest Measure are wanted, or with Lowest the lowest. Its user
// calls Raise or Exceed as good ones come in, and the search then passes over what cannot reach that bar.
type Goal = multi.Goal

// Measure is a number that the links of a cycle have together. Its method Of works it out.
type Measure = multi.Measure

// The measures.
const (
	Sum       = multi.Sum       // of the amounts
	Product   = multi.Product   // of the amounts
	MinAmount = multi.MinAmount // the least amount
	Span      = multi.Span      // the latest time less the earliest
)
