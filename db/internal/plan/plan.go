// Package plan decides how a query is answered. It looks up the query's names in a view of a graph, and chooses
// where the cycles come from, how they are put in order or summed up, and what memory that may take.
//
// A [Plan] never changes. Work that needs another one derives it, and choose.go makes every choice.
package plan

import (
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// Request is a query put to one state of a graph.
type Request struct {
	View       *store.View
	Query      query.Query
	Thresholds *Thresholds
}

// Task is what a query's cycles are wanted for.
type Task int

// The tasks.
const (
	ToList  Task = iota
	ToWrite      // as lines of text
	ToPage
	ToCount
	ToEstimate
	ToRank         // the vertices
	ToRankPairs    // those that lie on a cycle
	ToRankAllPairs // and those on none
	ToGroup
	ToCut
	ToPack
	ToNet
)

// Scope says which of a query's cycles a plan is after, where only those are wanted that another graph lacks.
type Scope int

// The scopes.
const (
	AllCycles      Scope = iota
	Sifted               // all are found, and those of the baseline are dropped
	AroundEdges          // a search through each edge that the other graph lacks
	AroundVertices       // those through some changed vertices are found, and looked up in the other graph
)

// Order is the way to put cycles in the query's order.
type Order int

// The ways to an order.
const (
	AsFound      Order = iota
	ByRecords          // sort them all, on disk if need be
	ByKeys             // sort them all, packed into words, on every thread
	BestFirst          // branch and bound
	ShortestPath       // breadth-first search
)

// Summing is the way to count cycles, in all or on each vertex or pair.
type Summing int

// The ways to a sum.
const (
	OnPairs          Summing = iota // package cycles counts them, by formula or by search
	FromStoredCounts                // an index has the numbers
	ByListing                       // count what a listing hands over
	ByDifference                    // all cycles, less those of the baseline
	AroundNewPairs                  // count through each pair that the baseline lacks
	ByRings                         // add up the choices of each ring
	ByFewRings                      // so, without a number for every vertex or pair
	ByWeights                       // a formula on the sizes of the pairs, and ByRings for the lengths that it leaves
)

// Plan is how a request will be answered. Whoever makes one must close its lens.
type Plan struct {
	Request
	Task Task
	Lens *lens.Lens

	// Search and Rules are the query as package cycles takes it. The length of a path is its number of vertices.
	Search cycles.Search
	Rules  cycles.Rules
	// Measure is that of the edges by which the best come first, or zero.
	Measure kernel.Measure
	// ByChoice says that the cycles are choices, with their links, and not rings. ByLinks says that it
	// takes the search of links to find them.
	ByChoice, ByLinks bool
	// LacksName says that the graph lacks a vertex which the cycles must pass. Only [Bind] allows that.
	LacksName bool

	Scope   Scope
	Index   *store.IndexRecord // if that is read in place of a search
	Slices  *Slices            // if the graph is taken in slices of time
	Order   Order
	Summing Summing
	// IsDirect says that what the search finds is the answer as it stands, so that each thread can hand out its own.
	IsDirect bool
	// HeldFor is the task by which the whole graph is read and its memory reckoned, if it comes to that.
	HeldFor Task
	// Room, if set, is the bytes that a search which stays nearby may take on each goroutine.
	Room *int64
}

// IsPath reports whether the plan is for paths.
func (p *Plan) IsPath() bool { return p.Rules.Ends != nil }

// Gap is 1 for paths, which have a vertex more than they have edges, and 0 for cycles.
func (p *Plan) Gap() int {
	if p.IsPath() {
		return 1
	}
	return 0
}

// Mirrors reports whether the cycles are the same either way round.
func (p *Plan) Mirrors() bool { return p.View.Undirected && !p.IsPath() }

// IsAnchored reports whether the query names a place at which its cycles start.
func (p *Plan) IsAnchored() bool {
	return len(p.Search.Through) > 0 || p.Search.ThroughEdge != nil || p.IsPath()
}

// isLocal reports whether each search passes one place.
func (p *Plan) isLocal() bool { return p.IsAnchored() || p.Scope == AroundEdges }

// isSorted reports whether the query asks for an order.
func (p *Plan) isSorted() bool { return p.Query.Sort || p.Query.Highest != "" || p.Query.Lowest != "" }

// Avoids reports whether the search leaves out an end of a link.
func (p *Plan) Avoids(l *cycles.Link) bool {
	return slices.Contains(p.Search.Avoid, l.From) || slices.Contains(p.Search.Avoid, l.To)
}

// Required returns the vertices that every cycle of a search must have.
func Required(search *cycles.Search) []uint32 {
	if e := search.ThroughEdge; e != nil {
		return append([]uint32{e.From, e.To}, search.Through...)
	}
	return search.Through
}

// Period returns the times that the query's filters admit.
func (p *Plan) Period() store.Period {
	period := store.AllTime
	if !p.Query.Since.IsZero() {
		period.Since = lens.Nanoseconds(p.Query.Since)
	}
	if until := lens.Nanoseconds(p.Query.Until); !p.Query.Until.IsZero() && until < math.MaxInt64 {
		period.Until = until - 1
	}
	return period
}

// EdgesRead estimates how many edges lie in the query's period.
func (p *Plan) EdgesRead() int64 {
	if period := p.Period(); period != store.AllTime {
		return min(p.View.Edges, p.View.EdgesIn(period))
	}
	return p.View.Edges
}

// WindowBefore returns the earliest time that can share a window with another.
func WindowBefore(time, window int64) int64 { return max(time, math.MinInt64+window) - window }

// WindowAfter returns the latest time that can share a window with another.
func WindowAfter(time, window int64) int64 { return min(time, math.MaxInt64-window) + window }
