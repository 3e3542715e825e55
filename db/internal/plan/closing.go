package plan

import (
	"context"
	"math"

	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// The rules that the quick ways to count what each edge closes can do.
const (
	// A choice is credited to its latest link only if the rules judge it by its own links. A chord may come after it.
	crediting     Ability = lengths + onLinks + "PerEdge Through ThroughEdge ThroughWhere Avoid"
	arrivingPairs Ability = lengths + "PerEdge Distinct Through ThroughEdge ThroughWhere Avoid Chordless"
)

// Closing is the way to count what each edge closes.
type Closing int

// The ways.
const (
	ThroughEachLink Closing = iota // a search through each link among those before it, as for a stream
	ByCredit                       // one search of all links, in which a ring credits each choice to its latest link
	ByArrivingPairs                // package cycles counts what each new pair closes
)

// Replay is the plan for taking a graph's edges in order of time, to count what each closes. Package closing has the method.
type Replay struct {
	*Plan
	Closing Closing
	// Reach is how long before a link another can bear on what it closes.
	Reach int64
	// IsSliced says that the links are taken a slice at a time, with those within Reach before it.
	IsSliced bool
	// Sorting is the bytes for each of the sorts, by time and by row.
	Sorting int64
}

// NewReplay plans a valid query.
func NewReplay(ctx context.Context, request Request) (*Replay, error) {
	for rule := range request.Query.Given() {
		if !rule.IsForFeatures() {
			return nil, message.New("%w: features count all the cycles that each edge closes, and take no %v", query.ErrInvalid, message.Rule(rule.Field))
		}
	}
	p, err := bind(ctx, request, ToCount, true)
	if err != nil {
		return nil, err
	}
	r := &Replay{Plan: p, Reach: math.MaxInt64, Sorting: defaultSortMemory}
	switch {
	case p.Thresholds.AlwaysThroughEachLink:
	case !p.ByLinks && p.Suits(arrivingPairs):
		r.Closing = ByArrivingPairs
	case p.ByChoice && p.Suits(crediting):
		r.Closing = ByCredit
	}
	if window := p.Rules.Window; window != nil && !p.Query.Chordless { // a chord can be of any time
		r.Reach, r.IsSliced = *window, p.Query.Memory > 0 || p.View.Timed >= p.Thresholds.Sliced
		if !p.ByChoice { // a ring has not rested if it has a choice that ends within the window, and that starts within another
			r.Reach = WindowAfter(*window, *window)
		}
	}
	if p.Query.Memory > 0 {
		r.Sorting = p.Query.Memory / 16
	}
	return r, nil
}

// MemoryNeeded returns the bytes for holding so many links, of which trimming has left some for the search.
func (r *Replay) MemoryNeeded(held, left int) int64 {
	const perName, perCopy, perCounts = 40, 120, 48
	perLeft := perCopy + r.BytesPerLink(ToList) + perCounts*int64(r.Search.Threads)
	return r.MemoryOfVertices() + perName*int64(r.View.IDs) + 3*r.Sorting + BytesPerSliced*int64(held) + perLeft*int64(left)
}

// OnLinks returns the plan for the same cycles by the search of links.
func (r *Replay) OnLinks() *Plan {
	p := *r.Plan
	p.ByLinks = true
	return &p
}
