// Package query says which cycles to ask a graph for, and describes the answers. A [Query] is
// plain data; package db runs it.
package query

import (
	"errors"
	"fmt"
	"math"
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

	// Sort orders cycles by length, then by names. It uses scratch files when they outgrow Memory.
	Sort bool
	// Limit, if positive, ends the query after this many cycles. With Sort, they are the first
	// of the whole order.
	Limit int64
	// Threads is the most goroutines that search. Zero means GOMAXPROCS.
	Threads int
	// Memory, if positive, bounds the bytes used for sorting.
	Memory int64

	// Progress, if set, is called now and then on the goroutine that runs the query.
	Progress func(Progress)
	// Explain, if set, is called once when a query that has begun ends, however it ends.
	Explain func(Report)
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
