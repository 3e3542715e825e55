// Package order puts the cycles of a run in the order that its query asks for: by the measure, then by length, then by names,
// then by the times of the edges.
//
// Each cycle becomes a record whose bytes compare so. Under a limit only the best records so far are kept, and the worst of them
// is the bar that a search by a measure prunes by.
package order

import (
	"context"
	"errors"
	"math"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// Visitor receives a cycle with its record. Both are valid only during the call. It returns false to end the listing.
type Visitor func(c index.Cycle, record []byte) bool

// sorting is one listing in order.
type sorting struct {
	*engine.Run
	measure
	wanted uint64 // how many of the first cycles, or zero for all
	visit  Visitor
}

// Each hands over the cycles of a run whose plan has an order. Unless wanted is zero, it may end after so many.
//
// Under a limit on an order by length it takes a few lengths at a time, so that it need not find the far more
// numerous cycles of the others only to drop them.
func Each(ctx context.Context, r *engine.Run, wanted uint64, visit Visitor) error {
	s := &sorting{r, measureOf(r.Plan), wanted, visit}
	defer r.Report.Note("sort by length and names")
	if r.Order == plan.ShortestPath {
		return rings.WithoutEnough(s.listShortestPath(ctx))
	}
	shortest, longest := r.Search.MinLength, min(r.Search.MaxLength, int(r.View.IDs))
	for shortest <= longest {
		from, to := shortest, longest
		switch {
		case wanted == 0 || r.Measure != 0:
			shortest = longest + 1
		case s.isHighest:
			from = max(shortest, to-to/8)
			longest = from - 1
		default:
			to = min(longest, from+from/8)
			shortest = to + 1
		}
		if err := s.sort(ctx, s.ofLengths(ctx, from, to)); err != nil {
			return rings.WithoutEnough(err)
		}
	}
	return nil
}

func (s *sorting) ofLengths(ctx context.Context, shortest, longest int) index.Search {
	search := s.All()
	search.MinLength, search.MaxLength = shortest, longest
	return func(visit func(index.Cycle) bool) error { return s.Source.Each(ctx, search, visit) }
}

// sorter takes records, and gives them back in order.
type sorter interface {
	Add(record []byte) error
	Drain(visit func(record []byte) error) error
	Close()
}

// newSorter keeps only as many records as are wanted, if those fit in memory.
func (s *sorting) newSorter(ctx context.Context) sorter {
	const bytesPerRecord = 256
	space := spill.Space{Memory: s.MemoryOfSorting(), Context: ctx}
	if s.wanted > 0 && s.wanted <= uint64(space.Memory/bytesPerRecord) {
		return &leastRecords{most: int(s.wanted), known: map[string]bool{}}
	}
	return spill.NewRecords(space, true)
}

// sort hands over the cycles of a search in order. It returns [rings.ErrEnough] if the visitor ends that.
func (s *sorting) sort(ctx context.Context, search index.Search) (err error) {
	records := s.newSorter(ctx)
	defer records.Close()
	if best, isLimited := records.(*leastRecords); isLimited && s.Order == plan.BestFirst {
		err = s.findBest(ctx, best)
	} else {
		err = s.addAll(records, search)
	}
	if err := s.Outcome(err); err != nil {
		return err
	}
	var c index.Cycle
	return records.Drain(func(record []byte) error {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		readRecord(s.Plan, record[measureSize:], &c)
		if !s.visit(c, record) {
			return rings.ErrEnough
		}
		return nil
	})
}

func (s *sorting) addAll(records sorter, search index.Search) error {
	writer, goal := recordWriter{Run: s.Run}, s.newGoal()
	var ring *kernel.Ring
	var best []cycles.Link
	var failure error
	err := search(func(c index.Cycle) bool {
		var key uint64
		if s.Measure == 0 || s.ByChoice {
			key = s.keyOf(len(c.Vertices), c.Links)
		} else {
			if ring == nil { // the links have been read only now
				ring = s.NewRing(s.Between())
			}
			ring.Vertices = c.Vertices
			best, key = s.bestChoice(best[:0], ring, goal, math.NaN())
		}
		failure = records.Add(writer.record(key, c))
		return failure == nil
	})
	return errors.Join(err, failure)
}
