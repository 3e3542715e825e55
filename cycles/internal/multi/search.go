package multi

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// LinkSearch says which cycles of links to find: each choice among parallel links is a cycle of its
// own. Unless it names a vertex, an edge or a link, the source must be a [Multigraph]. An undirected
// cycle is found once if either of its directions obeys the rules, in a direction that does.
type LinkSearch struct {
	simple.Search
	Rules
	// ThroughLink, if set, is a link of the source that the cycles must use.
	ThroughLink *Link
	// Admit, if set, says which links to consider. It may be called from several goroutines.
	// The others can still be chords.
	Admit func(*Link) bool
	// Goal, if set, lets the search pass over choices that cannot reach its bar. It cannot be distinct.
	Goal *Goal
	// Distinct makes a search of rings hand over each ring once, with all its choices. Otherwise it
	// may come several times, each time with other choices, which is less work.
	Distinct bool

	tuning tuning
}

// tuning lets tests reach on small graphs what takes large ones. Each field, unless zero, stands in for a constant.
// None can change an answer.
type tuning struct {
	longListsFrom float64
	mostStored    int
	leastBundle   int // for leastCrowdingForRings
}

// LinkVisitor receives a cycle, which may start at any of its links and is valid only during the
// call. It returns false to end the search.
type LinkVisitor func(cycle []Link) bool

// RingVisitor receives a ring that has a choice. It returns false to end the search.
type RingVisitor func(*Ring) bool

// RingOutput receives one worker's rings. The last two are as in [simple.Output].
type RingOutput struct {
	Visit      RingVisitor
	TakeResult func() any
	StreamTo   func(handOn func(result any) bool)
}

// Run searches with an output for each goroutine. deliver, if set, gets their results in an order that
// does not depend on the threads.
func Run(ctx context.Context, source LinkSource, search LinkSearch, newOutput func() RingOutput, deliver func(any) bool) error {
	p, err := newLinkPlan(ctx, source, search)
	if err != nil {
		return err
	}
	return p.run(ctx, newOutput, deliver)
}
