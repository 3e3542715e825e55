// Package query says which cycles to ask a graph for, and describes the answers. A [Query] is
// plain data; package db runs it.
package query

import (
	"errors"
	"fmt"
	"math"
	"slices"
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

	Through     []string // contains all of these vertices
	ThroughEdge *Pair    // uses an edge between these vertices
	Avoid       []string // contains none of these vertices

	// These choose the edges that a cycle may use. An edge that lacks an attribute fails its rule.
	Since, Until         time.Time // Since <= time < Until; zero for no bound
	MinAmount, MaxAmount *float64  // both included
	Labels               []string  // has one of these labels

	// PerEdge makes each choice among parallel edges a cycle of its own, which comes with its edges.
	// Otherwise a cycle is a sequence of vertices. Each of the next three rules implies it.
	PerEdge bool
	// Chronological makes times rise strictly along the cycle, which is written from its earliest edge.
	Chronological bool
	// Window is the most by which the latest time may exceed the earliest.
	Window *time.Duration
	// Ratio bounds each amount divided by the one before it; both must be positive. It also holds
	// from the last edge to the first, unless Chronological is set.
	Ratio *Ratio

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
	// more than this fails before it starts.
	Memory int64

	// Progress, if set, is called now and then on the goroutine that runs the query.
	Progress func(Progress)
	// Explain, if set, is called once when a query that has begun ends, however it ends.
	Explain func(Report)
}

// Ratio is a range of quotients, both ends included.
type Ratio struct{ Low, High float64 }

// Shard is part Number, from 1, of a query divided into Count parts of about equal cost. On copies of
// one database the parts are disjoint and together complete. The zero value is the whole query.
type Shard struct{ Number, Count int }

// IsPerEdge reports whether PerEdge is set or implied.
func (q *Query) IsPerEdge() bool {
	return q.PerEdge || q.Chronological || q.Window != nil || q.Ratio != nil
}

// Pair names the two ends of an edge.
type Pair struct{ From, To string }

// Validate reports what is wrong with the query, whatever the graph.
func (q *Query) Validate() error {
	for _, check := range []struct {
		wrong  bool
		reason string
	}{
		{q.MaxLength < 1, "the maximum length must be 1 or more"},
		{q.MinLength < 0, "the minimum length must not be negative"},
		{q.MinLength > q.MaxLength, "the minimum length is above the maximum length"},
		{!q.Since.IsZero() && !q.Until.IsZero() && !q.Since.Before(q.Until), "since must be before until"},
		{q.Since.Year() > 9999 || q.Until.Year() > 9999 || q.Since.Year() < 0 || q.Until.Year() < 0, "a time must lie in the years 0 to 9999"},
		{(q.MinAmount != nil && math.IsNaN(*q.MinAmount)) || (q.MaxAmount != nil && math.IsNaN(*q.MaxAmount)), "an amount must be a number"},
		{q.MinAmount != nil && q.MaxAmount != nil && *q.MinAmount > *q.MaxAmount, "the minimum amount is above the maximum amount"},
		{slices.Contains(q.Labels, ""), "a label must not be empty"},
		{q.Window != nil && *q.Window < 0, "the window must not be negative"},
		{q.Ratio != nil && !(0 <= q.Ratio.Low && q.Ratio.Low <= q.Ratio.High && q.Ratio.High > 0), "the ratio needs the lower bound first, and neither may be negative nor both zero"},
		{q.Shard != Shard{} && (q.Shard.Number < 1 || q.Shard.Number > q.Shard.Count), "a shard's number must be from 1 to the number of shards"},
		{q.Limit < 0, "the limit must not be negative"},
		{q.Threads < 0, "the number of threads must not be negative"},
		{q.Memory < 0, "the memory must not be negative"},
	} {
		if check.wrong {
			return fmt.Errorf("%w: %s", ErrInvalid, check.reason)
		}
	}
	return nil
}
