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

// Search is the twin of the type that package cycles describes.
type Search struct {
	MinLength   int
	MaxLength   int
	Through     []uint32
	ThroughEdge *flat.Edge
	Avoid       []uint32
	ThroughAny  [][]uint32
	Chordless   bool
	Shard       Shard
	Threads     int
	Memory      int64
	MayHold     func(bytes int64) bool
	Progress    func(schedule.Progress)
	Force       schedule.Method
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
	return &schedule.Work{Threads: s.Threads, Memory: s.Memory, Progress: s.Progress, Force: s.Force}
}
