// Package query says which cycles to ask a graph for, and describes the answers. A [Query] is
// plain data; package db runs it.
//
// Each field of a Query is a [Rule] in one table. The table says how the field is named, parsed,
// printed and checked, and what it means for an edge and for an index. Flags, HTTP fields, cache
// keys and stored index definitions all come from it.
package query

import (
	"context"
	"errors"
	"math"
	"time"
)

// Unbounded as a MaxLength lifts the bound.
const Unbounded = math.MaxInt32

// ErrInvalid is wrapped by the error for a query that makes no sense, or that asks for an
// attribute which the graph lacks.
var ErrInvalid = errors.New("invalid query")

// Query selects simple cycles: closed paths that repeat no vertex. A cycle's length is its number
// of edges, so a self-loop has length 1. Only MaxLength is required.
//
// A cycle is written from the tail of ThroughEdge, or else from the first vertex of Through, or else
// from its smallest name: whole numbers by value, then other names by bytes. The same query on the
// same database gives the same cycles in the same order, with any number of threads.
type Query struct {
	MinLength int // at least this many edges
	MaxLength int // at most this many edges, or Unbounded

	// From and To ask for simple paths in place of cycles: from the one vertex to the other, or from or to any
	// if one is empty. A path has at least one edge, and is written from its first vertex to its last. The rules
	// mean what they do on a cycle, without the step that would close it. Chordless and Baseline are refused.
	From, To string

	Through     []string // contains all of these vertices
	ThroughEdge *Pair    // uses an edge between these vertices
	Avoid       []string // contains none of these vertices

	// These choose the edges that a cycle may use. An edge that lacks an attribute fails its rule.
	Since, Until         time.Time // Since <= time < Until; zero for no bound
	MinAmount, MaxAmount *float64  // both included
	Labels               []string  // has one of these labels
	// AvoidLabels leaves out the edges with these labels. One without a label passes.
	AvoidLabels []string

	// These are expressions, which docs/properties.md describes. One on edges sees from, to, time, amount,
	// label, the edge's properties, and those of its ends as source.X and target.X. One on vertices
	// sees name and the vertex's properties.
	Where        []string // uses only edges for which all of these hold
	AvoidWhere   []string // contains no vertex for which one of these holds
	ThroughWhere []string // contains, for each of these, a vertex for which it holds
	// MergeBy makes one vertex of those that have the same value, and names it by the value. A vertex
	// without a value stays itself. Edges inside a vertex are left out, and the others keep their own ends.
	MergeBy string

	// Chordless keeps the rings in which no admitted edge joins two vertices, except from each to the next.
	// Self-loops and parallel edges are no chords.
	Chordless bool
	// Baseline keeps the rings that use a pair of vertices which another graph does not join. It names a
	// graph of the same database, unless ReadBaseline is set.
	Baseline     string
	ReadBaseline func(context.Context) (Adjacency, error)
	// FilterBaseline makes only those edges of the baseline count that pass [Query.EdgeFilters].
	FilterBaseline bool

	// PerEdge makes each choice among parallel edges a cycle of its own, which comes with its edges.
	// Otherwise a cycle is a sequence of vertices. Each of the rules below, to Distinct, implies it.
	PerEdge bool
	// Chronological makes times rise strictly along the cycle, which is written from its earliest edge.
	Chronological bool
	// AllowTies, with Chronological, lets times stay level. A cycle whose times are all equal comes once,
	// if it obeys the rules from any of its edges.
	AllowTies bool
	// Window is the most by which the latest time may exceed the earliest.
	Window *time.Duration
	// Ratio bounds each amount divided by the one before it; both must be positive. It also holds
	// from the last edge to the first, unless Chronological is set.
	Ratio *Ratio
	// Sum and Product bound those of the amounts. One that misses a bound only by rounding is within it.
	Sum, Product *Range
	// Same names a property, or is "label" or "amount", or joins several as in "contract+token". All edges
	// of a cycle have one value of it.
	Same string
	// Distinct makes each ring, which is a sequence of vertices, one cycle if some choice of its edges
	// obeys the rules. It is written as if the query were not per-edge, and comes with one such choice.
	Distinct bool

	// Highest or Lowest puts the best cycles first, and equal ones as Sort does. With Limit they are the
	// best so many, and take little time and memory. A distinct ring counts by its best choice, and comes
	// with that. Each measure but Length makes the query per-edge.
	Highest, Lowest Measure

	// MixCurrencies takes amounts as they stand. Otherwise whatever would add up or compare amounts of
	// different currencies is refused.
	MixCurrencies bool

	// Show names properties of vertices, or is just "all". Cycles and scores then come with them.
	Show []string

	// Shard selects a part of the cycles, so that several machines can share a query.
	Shard Shard
	// NoIndex keeps the query from using stored cycles. The same cycles come, maybe in another order.
	NoIndex bool
	// Sort orders cycles by length, then by names. It uses scratch files when they outgrow Memory.
	Sort bool
	// Limit, if positive, ends the query after this many cycles. With Sort, they are the first
	// of the whole order.
	Limit int64
	// Threads is the most goroutines that search. Zero means GOMAXPROCS.
	Threads int
	// Memory, if positive, bounds the bytes used for sorting. A query on the whole graph that needs
	// more than this goes by slices of time if it has a Window, and otherwise fails before it starts.
	Memory int64

	// Progress, if set, is called now and then on the goroutine that runs the query.
	Progress func(Progress)
	// Explain, if set, is called once when a query that has begun ends, however it ends.
	Explain func(Report)
}

// Ratio is a range of quotients, both ends included.
type Ratio struct{ Low, High float64 }

// Range is the numbers from Low to High, both included. Either may be infinite.
type Range struct{ Low, High float64 }

// Measure is a number by which cycles can be ordered.
type Measure string

// The measures.
const (
	Sum       Measure = "sum"        // of the amounts
	Product   Measure = "product"    // of the amounts
	MinAmount Measure = "min-amount" // the least amount
	Span      Measure = "span"       // the latest time less the earliest
	Length    Measure = "length"
)

// reads returns the attribute that a measure is of.
func (m Measure) reads() Attributes {
	return map[Measure]Attributes{Sum: Amount, Product: Amount, MinAmount: Amount, Span: Time}[m]
}

// Adjacency says which vertices of a graph are joined by edges.
type Adjacency struct {
	Names []string
	// Successors returns the vertices that edges lead to from one. All are positions in Names.
	Successors func(v uint32) []uint32
	// Admitted is Successors for the edges that pass a query's filters. Only [Query.FilterBaseline] needs it.
	Admitted func(v uint32) []uint32
}

// Shard is part Number, from 1, of a query divided into Count parts of about equal cost. On copies of
// one database the parts are disjoint and together complete. Under a Window they may be ranges of time.
// The zero value is the whole query.
type Shard struct{ Number, Count int }

// Pair names the two ends of an edge.
type Pair struct{ From, To string }
