// Package layers keeps the edges of a graph that changes, so that a change costs what it changes.
//
// Nothing stored is ever edited. A [Run] is edges in sorted tables. A [Layer] is a run of edges that were
// added and a run of edges that were removed. The [Log] holds the latest changes in memory. The graph is
// their sum, a [Stack]: all that was added, less all that was removed.
//
//	layer 1   added a→b b→c c→a
//	layer 2   added c→d          removed a→b
//	log       added a→b          removed c→d
//	graph     a→b b→c c→a, where a→b is the edge of the log
//
// A removal names its edge by id, and no two edges of a stack have the same id unless they are bare. So
// the order of the layers does not matter, an edge that is added later is never hidden, and any layers
// can be merged into one, in which an edge and its removal cancel.
package layers

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// MaxEdges is the most edges in a graph.
const MaxEdges = math.MaxInt32

// Run describes edges that never change. The zero value is no run.
type Run struct {
	Area uint32 // where its tables are
	// Edges counts them all, Rows those that have attributes, and Timed those that have a time.
	Edges, Rows, Timed int64
	Pairs              int64 // distinct
	Keys               int64 // in its key table
	// Earliest and Latest bound the times, if there are any.
	Earliest, Latest int64
	// Timeline and Sheets say whether it has those tables. A small run does without a timeline.
	Timeline, Sheets bool
	// Legacy is set if the run stands for a graph of an earlier format.
	Legacy *Legacy
}

// Count enters a row in the run's counts, all but that of the pairs.
func (r *Run) Count(row *columns.Row) {
	r.Edges++
	if IsBare(row) {
		return
	}
	r.Rows++
	if row.Time != columns.NoTime {
		r.CountTime(row.Time)
	}
}

// CountTime enters the time of an edge.
func (r *Run) CountTime(time int64) {
	if r.Timed == 0 {
		r.Earliest, r.Latest = time, time
	}
	r.Timed++
	r.Earliest, r.Latest = min(r.Earliest, time), max(r.Latest, time)
}

// reaches reports whether the run may have an edge in a period.
func (r *Run) reaches(p Period) bool {
	return r.Timed > 0 && !p.And(Period{r.Earliest, r.Latest}).Empty()
}

// mayHold reports whether the run may have the row of an id.
func (r *Run) mayHold(id columns.ID) bool {
	if id.Time == columns.NoTime {
		return r.Rows > r.Timed
	}
	return r.reaches(Period{id.Time, id.Time})
}

// Period is the times from Since to Until, both included.
type Period struct{ Since, Until int64 }

// AllTime holds every edge that has a time.
var AllTime = Period{columns.NoTime + 1, math.MaxInt64}

// And returns the times that are in both periods.
func (p Period) And(other Period) Period {
	return Period{max(p.Since, other.Since), min(p.Until, other.Until)}
}

// Empty reports whether the period holds no time.
func (p Period) Empty() bool { return p.Since > p.Until }

// Length returns the last time less the first, of a period that is not empty.
func (p Period) Length() uint64 { return uint64(p.Until - p.Since) }

// Has reports whether a time lies in the period.
func (p Period) Has(time int64) bool { return p.Since <= time && time <= p.Until }

// Side tells the two runs of a layer apart.
type Side int

// The sides.
const (
	Added Side = iota
	Removed
)

func (s Side) other() Side { return 1 - s }

// Layer has a run for each [Side].
type Layer [2]Run

// Size returns the edges of both runs.
func (l *Layer) Size() int64 { return l[Added].Edges + l[Removed].Edges }

// Layout ties a layer to its bytes.
func (l *Layer) Layout() codec.Value {
	return codec.Record(
		codec.Field{Name: "added", Value: l[Added].layout()},
		codec.Field{Name: "removed", Value: l[Removed].layout()},
	)
}

func (r *Run) layout() codec.Value {
	count := func(x *int64) codec.Value { return codec.Int(x, 0, math.MaxInt64/1024) }
	time := func(x *int64) codec.Value { return codec.Int(x, math.MinInt64, math.MaxInt64) }
	return codec.Record(
		codec.Field{Name: "area", Value: codec.Int(&r.Area, 0, math.MaxUint32-1)},
		codec.Field{Name: "edges", Value: count(&r.Edges)},
		codec.Field{Name: "rows", Value: count(&r.Rows)},
		codec.Field{Name: "timed", Value: count(&r.Timed)},
		codec.Field{Name: "pairs", Value: codec.Int(&r.Pairs, 0, math.MaxInt64/1024)},
		codec.Field{Name: "earliest", Value: time(&r.Earliest)},
		codec.Field{Name: "latest", Value: time(&r.Latest)},
		codec.Field{Name: "timeline", Value: codec.Bool(&r.Timeline)},
		codec.Field{Name: "sheets", Value: codec.Bool(&r.Sheets)},
		codec.Field{Name: "keys", Value: codec.Int(&r.Keys, 0, 4*MaxEdges), Optional: true},
	)
}

// Direction chooses between the two tables of a run's pairs. It is the first byte of their keys.
type Direction byte

// In the in-lists each pair is reversed.
const (
	Out Direction = 'o'
	In  Direction = 'i'
)

// Table describes the direction's table, whose vertices are below a limit.
func (d Direction) Table(limit uint32) pairs.Table { return pairs.Table{Prefix: byte(d), Limit: limit} }

// A bare edge has no attributes, and is stored only in the count of its pair. On its way through this
// package it is a row, which equals the other bare rows of its pair and comes after the pair's real rows.
const bareMark = math.MaxInt64

// Bare returns the row that stands for a bare edge.
func Bare(p pairs.Pair) columns.Row {
	return columns.Row{ID: columns.ID{Pair: p, Time: bareMark, Serial: bareMark}}
}

// IsBare reports whether a row stands for a bare edge.
func IsBare(row *columns.Row) bool { return row.Serial == bareMark }

// Storage holds the tables of one run. It is for one goroutine at a time.
type Storage interface {
	pairs.Seeker
	Close() error
}

// Disk holds runs.
type Disk interface {
	Open(area uint32) Storage
	// Size estimates the bytes that the keys of an area take, from first to last.
	Size(area uint32, first, last []byte) int64
}

// Stack is some layers and a log.
type Stack struct {
	Disk    Disk
	Layers  []Layer
	Log     Log
	Limit   uint32      // all vertices are below this
	Scratch spill.Space // for sorting
	// Partial says that there are other layers too, so a removal need not find its edge here.
	Partial bool
	// Uncounted makes reads go by what they find, whatever a run's counts say there should be.
	Uncounted bool
}

// runs yields the runs of a side that hold anything.
func (s *Stack) runs(side Side) iter.Seq[*Run] {
	return func(yield func(*Run) bool) {
		for i := range s.Layers {
			if run := &s.Layers[i][side]; run.Area != 0 && !yield(run) {
				return
			}
		}
	}
}

// Bounds returns a period that holds every time of the stack, even those of removed edges. Without any it is empty.
func (s *Stack) Bounds() Period {
	bounds := Period{math.MaxInt64, columns.NoTime}
	for run := range s.runs(Added) {
		if run.Timed > 0 {
			bounds = Period{min(bounds.Since, run.Earliest), max(bounds.Until, run.Latest)}
		}
	}
	for i := range s.Log.Changes {
		if row := &s.Log.Changes[i].Row; !IsBare(row) && row.Time != columns.NoTime {
			bounds = Period{min(bounds.Since, row.Time), max(bounds.Until, row.Time)}
		}
	}
	return bounds
}

// EdgesIn estimates how many edges a scan of a period reads.
func (s *Stack) EdgesIn(p Period) int64 {
	edges := int64(len(s.Log.Changes))
	for run := range s.runs(Added) {
		switch {
		case !run.reaches(p):
		case !run.Timeline:
			edges += run.Edges
		default:
			size := func(p Period) float64 {
				return float64(1 + s.Disk.Size(run.Area, columns.TimelineKey(p.Since), append(columns.TimelineKey(p.Until), 0xff)))
			}
			edges += int64(float64(run.Timed) * size(p) / size(AllTime))
		}
	}
	return edges
}

// mergeRatio is how many times larger a layer must be than all smaller ones together, to be left alone. A
// graph then has a layer for each factor of this in its size, and a read seldom has more than three to look at.
const mergeRatio = 8

// DueForMerge returns the layers that should become one, or nil.
func DueForMerge(all []Layer) (due []Layer) {
	bySize := slices.SortedFunc(slices.Values(all), func(a, b Layer) int { return cmp.Compare(a.Size(), b.Size()) })
	var smaller int64
	for i, layer := range bySize {
		if i > 0 && smaller*mergeRatio >= layer.Size() {
			due = bySize[:i+1]
		}
		smaller += layer.Size()
	}
	return due
}

func errStrayAttributes() error {
	return codec.Damaged("there are attributes for an edge that does not exist")
}

func errStrayRemoval() error { return codec.Damaged("an edge is removed that does not exist") }

// With returns a new list with one more layer, unless that is empty.
func With(all []Layer, layer Layer) []Layer {
	if layer.Size() == 0 {
		return all
	}
	return append(slices.Clip(all), layer)
}
