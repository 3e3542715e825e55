package cycles

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
)

// Unbounded as a maximum length lifts the bound.
const Unbounded = math.MaxInt32

// ErrInvalid is wrapped by the error for a [Search] that makes no sense.
var ErrInvalid = errors.New("invalid search")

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

	// Shard, if its Count is above 1, selects a part of the cycles.
	Shard Shard
	// Threads, Memory and Progress are as package cycles describes them.
	Threads  int
	Memory   int64
	Progress func(Progress)
	Force    Method
}

// Shard is part Index, from 0, of a search divided into Count parts of about equal cost. On the same
// graph the parts are disjoint, and one after the other give the result of the whole.
type Shard struct{ Index, Count int }

// local reports whether the search stays near some vertices.
func (s *Search) local() bool { return s.hasHome() || len(s.ThroughAny) > 0 }

// hasHome reports whether all cycles start at one vertex.
func (s *Search) hasHome() bool { return s.ThroughEdge != nil || len(s.Through) > 0 }

// home returns that vertex.
func (s *Search) home() uint32 {
	if s.ThroughEdge != nil {
		return s.ThroughEdge.From
	}
	return s.Through[0]
}

// required returns the vertices that cycles must contain.
func (s *Search) required() []uint32 {
	all := slices.Clone(s.Through)
	if e := s.ThroughEdge; e != nil {
		all = append(all, e.From, e.To)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (s *Search) allows(length int) bool { return s.MinLength <= length && length <= s.MaxLength }

// checked returns the search with its defaults filled in.
func (s Search) checked(vertices int) (Search, error) {
	if s.MaxLength < 1 {
		return s, fmt.Errorf("%w: MaxLength is %d; set it to 1 or more, or to Unbounded", ErrInvalid, s.MaxLength)
	}
	named := append(s.required(), s.Avoid...)
	for _, set := range s.ThroughAny {
		named = append(named, set[max(0, len(set)-1):]...)
	}
	for _, v := range named {
		if int(v) >= vertices {
			return s, fmt.Errorf("%w: no vertex %d in a graph of %d", ErrInvalid, v, vertices)
		}
	}
	if s.Shard.Count > 1 && (s.Shard.Index < 0 || s.Shard.Index >= s.Shard.Count) {
		return s, fmt.Errorf("%w: no shard %d among %d", ErrInvalid, s.Shard.Index, s.Shard.Count)
	}
	s.MaxLength = min(s.MaxLength, Unbounded)
	s.simplifySets()
	if s.Threads <= 0 {
		s.Threads = runtime.GOMAXPROCS(0)
	}
	return s, nil
}

func (s *Search) work() *Work {
	return &Work{Threads: s.Threads, Memory: s.Memory, Progress: s.Progress, Force: s.Force}
}
