package query

import (
	"math/big"
	"time"
)

// Counts is the number of cycles of each length.
type Counts struct {
	// ByLength holds the number of cycles of each length that has any.
	ByLength map[int]uint64
	// Complete is false if a limit or the context cut the count short. The figures are then
	// lower bounds.
	Complete bool
}

// Total returns the number of cycles of all lengths.
func (c Counts) Total() *big.Int {
	total := new(big.Int)
	for _, n := range c.ByLength {
		total.Add(total, new(big.Int).SetUint64(n))
	}
	return total
}

// Progress is the state of a running query.
type Progress struct {
	Cycles uint64  // found so far
	Done   float64 // rough part of the work that is done, from 0 to 1
}

// Report says how a query ran.
type Report struct {
	// Plan describes the method in words for people, a step to a string. The wording may change.
	Plan []string
	// Cycles is the number found.
	Cycles uint64
	// Limited is set if the query stopped at its limit, so that there may be more cycles.
	Limited bool
	// Prepare is the time spent before the search began, and Search the rest.
	Prepare, Search time.Duration
}
