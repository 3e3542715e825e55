package simple

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// This file finds the cycles that edges close as they arrive. An edge closes the cycles through it in the graph of
// itself and the edges before it, so each cycle belongs to the last of its edges, and is found once. The arrivals are
// the units of one search: every worker turns its own view of the graph to an arrival, and searches around that.

// Growth is a graph together with the order in which its latest edges came.
type Growth struct {
	// Graph is as it is after the last arrival.
	Graph    flat.Source
	Arrivals []Arrival
	// Reading, if set, is held whenever Graph is read, so that an encoder can take turns with that.
	Reading *sync.Mutex
}

// HeldSource is a [flat.Source] that may hold its lists in memory. A search of arrivals is quicker for knowing that.
type HeldSource interface {
	// Entries returns about how many the out-lists, or else the in-lists, of some vertices have, if it holds them.
	Entries(vertices []uint32, forward bool) (entries int, isHeld bool)
	// Prefetch brings those lists close to the processor, if it holds them.
	Prefetch(vertices []uint32, forward bool) (isHeld bool)
}

// Arrival is an edge that has come. With neither Joins nor Doubles it changes no ring, and closes none.
type Arrival struct {
	flat.Edge
	Joins   bool // it is the first edge of its pair
	Doubles bool // it is the second of an undirected pair that is no loop, and so makes a cycle of length 2
	// Unasked says that its own cycles are not wanted. Later arrivals see it all the same.
	Unasked bool
}

// growthPlan is what the workers of a search of arrivals share.
type growthPlan struct {
	Growth
	vertices   int
	undirected bool
	avoided    map[uint32]bool
	held       HeldSource // the graph, if it is one
	// joins holds, for the out-lists and the in-lists, vertex<<32 | arrival for each entry that an arrival makes, rising.
	joins  [2][]uint64
	joined [256]uint64 // a bit for each vertex of those, which other vertices share
	// step, if set, must be on each cycle. It is the search's own ThroughEdge, whose place each arrival takes in turn.
	step *flat.Edge
}

// newGrowthPlan checks a search of arrivals.
func newGrowthPlan(growth Growth, search Search) (*Plan, error) {
	g := &growthPlan{Growth: growth, vertices: growth.Graph.Vertices(), undirected: growth.Graph.Undirected(), step: search.ThroughEdge}
	search, err := search.Checked(g.vertices)
	switch {
	case err != nil:
		return nil, err
	case !RulesOf(&search).Within(RuleThrough | RuleThroughEdge | RuleThroughAny | RuleAvoid | RuleChordless):
		return nil, fmt.Errorf("%w: a search of arrivals has no shards", ErrInvalid)
	case len(g.Arrivals) >= math.MaxInt32:
		return nil, fmt.Errorf("%w: too many arrivals", ErrInvalid)
	}
	search.Through, search.ThroughEdge = search.Required(), nil
	g.held, _ = g.Graph.(HeldSource)
	if g.Reading == nil {
		g.Reading = new(sync.Mutex)
	}
	g.Graph, g.avoided = flat.Avoid(g.Graph, search.Avoid), map[uint32]bool{}
	for _, v := range search.Avoid {
		g.avoided[v] = true
	}
	for i, a := range g.Arrivals {
		if int(max(a.From, a.To)) >= g.vertices {
			return nil, fmt.Errorf("%w: no vertex %d in a graph of %d", ErrInvalid, max(a.From, a.To), g.vertices)
		}
		if i > 0 && a.Joins && a.From != a.To && !g.avoids(a.Edge) { // nothing comes before the first
			in := g.side(false)
			g.joins[0] = append(g.joins[0], uint64(a.From)<<32|uint64(i))
			g.joins[in] = append(g.joins[in], uint64(a.To)<<32|uint64(i))
			for _, v := range [...]uint32{a.From, a.To} {
				g.joined[v/64%uint32(len(g.joined))] |= 1 << (v % 64)
			}
		}
	}
	slices.Sort(g.joins[0])
	slices.Sort(g.joins[1])
	return &Plan{Search: search, Source: growth.Graph, sets: search.ThroughAny, growth: g}, nil
}

func (g *growthPlan) avoids(e flat.Edge) bool { return g.avoided[e.From] || g.avoided[e.To] }

func (g *growthPlan) mayHaveJoins(v uint32) bool {
	return g.joined[v/64%uint32(len(g.joined))]>>(v%64)&1 != 0
}

// side returns the position of the out-lists or of the in-lists. An undirected graph has only one kind.
func (g *growthPlan) side(forward bool) int { return flat.Bit(!forward && !g.undirected) }

// takingStep hands on the cycles that have the plan's step.
func (g *growthPlan) takingStep(visit Visitor) Visitor {
	var kept Block
	var cycle []uint32
	return func(b *Block) bool {
		kept = Block{b.Length, b.Prefix, kept.Next[:0], kept.Last[:0]}
		for i, last := range b.Last {
			cycle = b.AppendCycle(cycle[:0], i)
			n, at := len(cycle), slices.Index(cycle, g.step.From)
			if at >= 0 && (cycle[(at+1)%n] == g.step.To || (g.undirected && cycle[(at+n-1)%n] == g.step.To)) {
				kept.Next, kept.Last = append(kept.Next, b.Next[i]), append(kept.Last, last)
			}
		}
		return kept.Len() == 0 || visit(&kept)
	}
}

// followGrowth gives a worker its own view of the graph, and a plan of its own in which to name each arrival.
func (w *searchWorker) followGrowth() {
	own := *w.Plan
	w.view = newGrowingView(w.growth, int(cmp.Or(w.Memory, 1<<30)/4/int64(w.Threads)))
	own.Source, w.Plan = w.view, &own
	if w.growth.step != nil {
		w.emit = w.growth.takingStep(w.emit)
	}
}

// turnTo makes the cycles from now on those of an arrival.
func (w *searchWorker) turnTo(arrival int) {
	if w.output.turnTo != nil {
		w.output.turnTo(arrival)
	}
}

// searchArrivals is runBatch for a range of arrivals.
func (w *searchWorker) searchArrivals(t schedule.Task) (rest []schedule.Task) {
	const costOfStart = 256
	next := t.Lo
	for ; next < t.Hi && w.workLeft > 0 && !w.stop.Load(); next++ {
		a := &w.growth.Arrivals[next]
		if w.workLeft--; a.Unasked || (!a.Joins && !a.Doubles) || w.growth.avoids(a.Edge) {
			continue
		}
		w.turnTo(next)
		w.view.turnTo(next)
		w.ThroughEdge = &a.Edge
		search, byMarks := w.Search, w.countsByMarks()
		if !a.Joins || byMarks { // a longer ring had an edge for a doubled step before
			search.MaxLength = min(2, search.MaxLength)
		}
		if rest = w.searchAround(&search, w.view); len(rest) > 0 {
			rest[0].Checkpoint.(*checkpoint).region.arrival = next // which all of them share
		}
		if byMarks && a.Joins && a.From != a.To {
			w.countByMarks(a.Edge)
		}
		w.workLeft -= costOfStart + w.finder.work
		w.finder.work = 0
	}
	if next < t.Hi {
		rest = append(rest, schedule.Task{Lo: next, Hi: t.Hi})
	}
	return rest
}

// EncodeClosed is [Encode] for the cycles that arrivals close, in their order. A cycle starts at its arrival's tail.
func EncodeClosed[T any](ctx context.Context, growth Growth, search Search, newEncoder func() Encoder[T], deliver func(chunk []T) bool) error {
	p, err := newGrowthPlan(growth, search)
	if err != nil {
		return err
	}
	return p.Run(ctx, func(workLeft *int) Output { return inChunks(newEncoder(), workLeft) }, Delivering(deliver))
}

// closedCount is some of the cycles of one length that an arrival closes.
type closedCount struct {
	arrival, length int32
	cycles          flat.Uint128
}

// CountClosed calls visit, in order and on the calling goroutine, for each arrival that closes a cycle. byLength has at
// index k those of k edges, and is valid during the call. If ctx ends first, the last call may give lower bounds.
func CountClosed(ctx context.Context, growth Growth, search Search, visit func(arrival int, byLength []uint64) bool) error {
	p, err := newGrowthPlan(growth, search)
	if err != nil {
		return err
	}
	return p.countClosed(ctx, visit)
}

func (p *Plan) countClosed(ctx context.Context, visit func(arrival int, byLength []uint64) bool) error {
	var counters []*counter
	var sums []uint64
	var tooLarge error
	arrival, more := 0, true
	handOver := func() {
		if len(sums) > 0 && more && tooLarge == nil {
			more = visit(arrival, sums)
		}
		sums = sums[:0]
	}
	err := p.Run(ctx, func(*int) Output {
		c := &counter{ctx: ctx, force: p.Force}
		counters = append(counters, c)
		output := countingByArrival(c)
		if p.countable() && len(p.sets) == 0 && p.growth.step == nil { // the others look at each cycle
			output.counter = c
		}
		return output
	}, func(result any) bool {
		for _, part := range result.([]closedCount) {
			if int(part.arrival) != arrival {
				handOver()
				arrival = int(part.arrival)
			}
			sums = append(sums, make([]uint64, max(0, int(part.length)+1-len(sums)))...)
			sum, carry := bits.Add64(sums[part.length], part.cycles.Low, 0)
			if sums[part.length] = sum; carry|part.cycles.High != 0 {
				tooLarge = flat.ErrTooLarge
			}
		}
		return more && tooLarge == nil
	})
	handOver()
	for _, c := range counters {
		err = cmp.Or(err, c.failure)
	}
	return cmp.Or(tooLarge, err)
}

// countingByArrival returns an output that empties a counter into its result whenever the worker turns to another arrival.
func countingByArrival(c *counter) Output {
	var counts []closedCount
	current := 0
	turnTo := func(arrival int) {
		for length := 0; c.total > 0 && length < len(c.byLength); length++ {
			if n := &c.byLength[length]; *n != (flat.Uint128{}) {
				counts, *n = append(counts, closedCount{int32(current), int32(length), *n}), flat.Uint128{}
			}
		}
		current, c.total = arrival, 0
	}
	return Output{Visit: c.visit, turnTo: turnTo, TakeResult: func() any {
		turnTo(current)
		result := counts
		if counts = nil; result == nil {
			return nil
		}
		return result
	}}
}
