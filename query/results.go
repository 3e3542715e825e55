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

// Ranking says what to rank by the cycles that it lies on.
type Ranking struct {
	Edges bool // rank pairs of vertices joined by an edge, not vertices
	N     int  // keep the first so many; zero keeps all, those on no cycle too
}

// Score is the number of cycles that a vertex or an edge lies on.
type Score struct {
	Vertex string // empty for an edge
	Edge   Pair   // zero for a vertex
	Total  uint64
	// ByLength holds the number for each length that has any.
	ByLength map[int]uint64
	// Properties holds what [Query.Show] asks for: of the vertex, or of each end of the edge.
	Properties []map[string]string
}

// Grouping says what to find out about groups besides their vertices.
type Grouping struct {
	Examples bool
	Pairs    bool
}

// Group is vertices that cycles join to each other.
type Group struct {
	Vertices []string // in the order of names
	// Example is one of the shortest cycles, if asked for.
	Example []string
	// Pairs holds those that lie on a cycle, in the order of names, if asked for.
	Pairs []Pair
}

// Cutting says what a cut is made of.
type Cutting struct {
	ByVertex bool // vertices, not pairs
}

// Cut is pairs or vertices without which a query has no cycle.
type Cut struct {
	// Parts has first those that lie on the most rings.
	Parts []CutPart
	// LowerBound is a number of parts that every cut must have. If Parts has no more, none is smaller.
	LowerBound int
	// CountedUpTo is zero if the parts' Rings are of any length. Where those are too many to count, it is the
	// greatest length counted, and -1 if there is none.
	CountedUpTo int
}

// CutPart is a pair or a vertex of a cut.
type CutPart struct {
	Pair   Pair   // zero for a vertex
	Vertex string // empty for a pair
	Rings  uint64 // that it lies on
	// Members holds what a part stands for under [Query.MergeBy]: the graph's own pairs or vertices.
	Members []CutPart
}

// Sampling says how to estimate a count.
type Sampling struct {
	// Seed and the number of samples fix the result, whatever the threads.
	Seed uint64
	// Samples, if positive, is the number to take. Otherwise they are taken until Budget is
	// over, or if that is zero too, 8 are.
	Samples int
	Budget  time.Duration
}

// Interval is an estimate with its 95% confidence interval.
type Interval struct{ Value, Low, High float64 }

// Estimate is a sampled number of cycles. Few cycles are counted in place of sampled, and then each
// interval is a single number. The fewer samples meet a cycle, the wider the interval. It can still
// be too narrow if most cycles lie among a few vertices of low degree that no sample has met.
type Estimate struct {
	Total Interval
	// ByLength holds the estimate for each length at which a cycle was met.
	ByLength map[int]Interval
	Samples  int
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
	// Rings is the number of different rings among the listed cycles of a per-edge query that is not
	// distinct. It is zero if they were too many to keep track of.
	Rings uint64
	// Limited is set if the query stopped at its limit, so that there may be more cycles.
	Limited bool
	// Prepare is the time spent before the search began, and Search the rest.
	Prepare, Search time.Duration
}

// Netted is what netting does to some debts. Its figures are exact decimal numbers.
type Netted struct{ Owed, Cleared, Left string }

// Flow is a ring of debts, and the amount that is cleared all round it.
type Flow struct {
	Vertices []string // from the smallest name
	Amount   string
	Same     string // the value of [Query.Same] that its debts have
}

// Packing says what the cycles of a packing must not share, and what they are worth.
type Packing struct {
	// ByEdge lets cycles share vertices, but no edge. It makes the query per-edge.
	ByEdge bool
	// ByAmount makes a cycle worth the sum of its amounts, and not its number of edges. It makes the query per-edge.
	ByAmount bool
	// Effort bounds the work, in millions of steps. Zero means [DefaultEffort].
	Effort int
}

// DefaultEffort is a few seconds of work.
const DefaultEffort = 2000
