package cycles

import (
	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// Unbounded as a maximum length lifts the bound.
const Unbounded = simple.Unbounded

// ErrInvalid is wrapped by the error for a [Search] that makes no sense.
var ErrInvalid = simple.ErrInvalid

// Search says which cycles to find. A cycle starts at the tail of ThroughEdge, or else at the
// first vertex of Through, or else at a vertex of ThroughAny, or else at its lowest vertex.
type Search struct {
	MinLength int // at least this many edges
	MaxLength int // at most this many edges; required

	Through     []uint32 // contains all of these vertices
	ThroughEdge *Edge    // uses this edge
	Avoid       []uint32 // contains none of these vertices
	// ThroughAny holds sets, each in strictly rising order. A cycle contains a vertex of each.
	ThroughAny [][]uint32
	// Chordless keeps the cycles in which no edge joins two vertices, except from each to the next.
	Chordless bool

	// Threads is the most goroutines to use. Zero means GOMAXPROCS.
	Threads int
	// Memory, if above zero, is the most bytes for a formula beyond length 7, or 5 in a tally, or with weights.
	// One that needs more gives way to a shorter formula and a search.
	Memory int64
	// MayHold, if set, is asked again and again whether a search through a place may take so many bytes on one goroutine,
	// before it takes them. If it says no, the search ends, and what it has found is incomplete.
	MayHold func(bytes int64) bool
	// Shard, if its Count is above 1, selects a part of the cycles.
	Shard Shard
	// Progress, if set, is often called on the calling goroutine.
	Progress func(Progress)
}

// Shard is part Index, from 0, of a search divided into Count parts of about equal cost. On the same
// graph the parts are disjoint, and one after the other give the result of the whole.
type Shard struct{ Index, Count int }

// Progress is the state of a running search.
type Progress struct {
	Done   float64 // rough part of the work that is done, from 0 to 1
	Cycles uint64  // found so far, if they are being counted by search
}

func (s *Search) core() simple.Search {
	core := simple.Search{
		MinLength: s.MinLength, MaxLength: s.MaxLength, Through: s.Through, ThroughEdge: (*flat.Edge)(s.ThroughEdge), Avoid: s.Avoid,
		ThroughAny: s.ThroughAny, Chordless: s.Chordless, Threads: s.Threads, Memory: s.Memory, Shard: simple.Shard(s.Shard),
		MayHold: s.MayHold,
	}
	if tell := s.Progress; tell != nil {
		core.Progress = func(p schedule.Progress) { tell(Progress(p)) }
	}
	return core
}
