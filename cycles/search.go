package cycles

import (
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// Unbounded as a maximum length lifts the bound.
const Unbounded = simple.Unbounded

// ErrInvalid is wrapped by the error for a [Search] that makes no sense.
var ErrInvalid = simple.ErrInvalid

// Search says which cycles to find. A cycle starts at the tail of ThroughEdge, or else at the
// first vertex of Through, or else at a vertex of ThroughAny, or else at its lowest vertex.
//
//	MinLength   int         at least this many edges
//	MaxLength   int         at most this many edges; required
//	Through     []uint32    contains all of these vertices
//	ThroughEdge *Edge       uses this edge
//	ThroughAny  [][]uint32  contains a vertex of each of these sets, which must rise strictly
//	Avoid       []uint32    contains none of these vertices
//	Chordless   bool        no edge joins two of its vertices, except from each to the next
//	Shard       Shard       if its Count is above 1, selects a part of the cycles
//
// The other fields say how to work:
//
//	Threads  int             the most goroutines to use; zero means GOMAXPROCS
//	Memory   int64           if above zero, a long formula that needs more bytes gives way to a search
//	Progress func(Progress)  if set, is often called on the calling goroutine
type Search = simple.Search

// Shard is part Index, from 0, of a search divided into Count parts of about equal cost. On the same
// graph the parts are disjoint, and one after the other give the result of the whole.
type Shard = simple.Shard

// Progress is the state of a running search.
//
//	Done   float64  rough part of the work that is done, from 0 to 1
//	Cycles uint64   found so far, if they are being counted by search
type Progress = schedule.Progress
