package simple

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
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

	Through     []uint32   // contains all of these vertices
	ThroughEdge *flat.Edge // uses this edge
	Avoid       []uint32   // contains none of these vertices
	// ThroughAny holds sets, each in strictly rising order. A cycle contains a vertex of each.
	ThroughAny [][]uint32
	// Chordless keeps the cycles in which no edge joins two vertices, except from each to the next.
	Chordless bool

	// Threads is the most goroutines to use. Zero means GOMAXPROCS.
	Threads int
	// Memory, if above zero, is the most bytes for a formula beyond length 7, or 5 in a tally, or with weights,
	// or in a tally through a place. One that needs more gives way to a shorter formula and a search.
	Memory int64
	// MayHold, if set, is asked again and again whether a search through a place may take so many bytes on one goroutine,
	// before it takes them. If it says no, the search ends, and what it has found is incomplete.
	MayHold func(bytes int64) bool
	// Shard, if its Count is above 1, selects a part of the cycles.
	Shard Shard
	// Progress, if set, is often called on the calling goroutine.
	Progress func(schedule.Progress)

	schedule.Tuning
}

// Shard is part Index, from 0, of a search divided into Count parts of about equal cost. On the same
// graph the parts are disjoint, and one after the other give the result of the whole.
type Shard struct{ Index, Count int }

// Local reports whether the search stays near some vertices.
func (s *Search) Local() bool { return s.HasHome() || len(s.ThroughAny) > 0 }

// HasHome reports whether all cycles start at one vertex.
func (s *Search) HasHome() bool { return s.ThroughEdge != nil || len(s.Through) > 0 }

// Home returns that vertex.
func (s *Search) Home() uint32 {
	if s.ThroughEdge != nil {
		return s.ThroughEdge.From
	}
	return s.Through[0]
}

// Required returns the vertices that cycles must contain.
func (s *Search) Required() []uint32 {
	all := slices.Clone(s.Through)
	if e := s.ThroughEdge; e != nil {
		all = append(all, e.From, e.To)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (s *Search) allows(length int) bool { return s.MinLength <= length && length <= s.MaxLength }

// Checked returns the search with its defaults filled in.
func (s Search) Checked(vertices int) (Search, error) {
	if s.MaxLength < 1 {
		return s, fmt.Errorf("%w: MaxLength is %d; set it to 1 or more, or to Unbounded", ErrInvalid, s.MaxLength)
	}
	named := append(s.Required(), s.Avoid...)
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

func (s *Search) work() *schedule.Work {
	return &schedule.Work{Threads: s.Threads, Memory: s.Memory, Progress: s.Progress, Tuning: s.Tuning}
}
