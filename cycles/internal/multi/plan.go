package multi

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// longListsFrom is the usual length of lists from which pivots under a window are taken in order of time.
const longListsFrom = 32

// linkPlan is a checked search of links, made ready for its workers.
type linkPlan struct {
	LinkSearch
	given      simple.RuleSet
	source     LinkSource
	undirected bool
	required   []uint32
	homes      []uint32   // if the search takes several in turn
	sets       [][]uint32 // those of ThroughAny that only turn cycles away

	whole  *Multigraph // nil for a local search
	pivots []Link      // of a local search; in a whole graph each arc of the out-lists is one
	// sparse says that a whole graph has only short lists.
	sparse bool
	// order, if set, is the order in which those arcs are taken.
	order []arcPlace
	// reversedFrom is where the pivots begin that are earlier ones the other way round.
	reversedFrom int
	// bundles holds, by pairKey, those of a local search whose rings are known.
	bundles map[uint64]bundle

	// For paths: whether the search starts at their last vertex, and the end at which it does not start.
	backward bool
	farEnd   uint32
}

func newLinkPlan(ctx context.Context, source LinkSource, search LinkSearch) (p *linkPlan, err error) {
	search.Search, err = search.Checked(source.Vertices())
	if err != nil {
		return nil, err
	}
	if (search.Window != nil && *search.Window < 0) || (search.Ratio != nil && !(search.Ratio.Low <= search.Ratio.High)) {
		return nil, fmt.Errorf("%w: the window is negative, or the ratio's range is empty", simple.ErrInvalid)
	}
	if search.Goal != nil && search.Distinct {
		return nil, fmt.Errorf("%w: a search with a Goal cannot be Distinct", simple.ErrInvalid)
	}
	p = &linkPlan{LinkSearch: search, source: source, undirected: source.Undirected(), required: search.Required(), sets: search.ThroughAny}
	p.given = search.ruleSet()
	whole, inMemory := source.(*Multigraph)
	if !inMemory {
		p.Threads = 1
	}
	switch {
	case search.Ends != nil:
		if err := p.choosePivotsOfPaths(); err != nil {
			return nil, err
		}
	case search.ThroughLink != nil || search.Local():
		p.choosePivots()
	case !inMemory:
		return nil, fmt.Errorf("%w: a search of the whole graph needs a Multigraph", simple.ErrInvalid)
	case search.Admit == nil:
		p.whole = whole
	default:
		admitted := slices.DeleteFunc(slices.Clone(whole.leaving()), func(l Link) bool {
			return (p.undirected && l.To < l.From) || !search.Admit(&l)
		})
		p.whole = NewMultigraph(whole.Vertices(), admitted, p.undirected)
	}
	if p.ThroughLink == nil && !p.Hopeless(source.Vertices()) {
		p.findBundles(ctx)
	}
	return p, context.Cause(ctx)
}

// choosePivots lists the links by which a cycle can pass the place that a local search names.
func (p *linkPlan) choosePivots() {
	var links []Link
	e := p.ThroughEdge
	switch {
	case p.ThroughLink != nil:
		links, e = []Link{*p.ThroughLink}, &flat.Edge{From: p.ThroughLink.From, To: p.ThroughLink.To}
	case p.HasHome():
		links = p.source.Leaving(p.Home())
	default:
		p.homes, p.sets = simple.NewHomeSet(p.sets[0], p.Avoid, p.source.Vertices()).Homes, p.sets[1:]
		for _, home := range p.homes {
			links = append(links, p.source.Leaving(home)...)
		}
	}
	for i := range links {
		if (e == nil || links[i].To == e.To) && p.admits(&links[i]) {
			p.pivots = append(p.pivots, links[i])
		}
	}
	p.directPivots()
}

func (p *linkPlan) admits(l *Link) bool { return p.Admit == nil || p.Admit(l) }

// run searches with one output for each goroutine. newOutput is called by one at a time.
func (p *linkPlan) run(ctx context.Context, newOutput func() RingOutput, deliver func(any) bool) error {
	if p.Hopeless(p.source.Vertices()) {
		return context.Cause(ctx)
	}
	var mu sync.Mutex
	nextOutput := func() RingOutput {
		mu.Lock()
		defer mu.Unlock()
		return newOutput()
	}
	method, pairs, err := p.chooseMethod(ctx)
	if err != nil {
		return err
	}
	if method == schedule.AmongPlainRings {
		return p.runPlain(ctx, pairs, nextOutput, deliver)
	}
	p.sparse = p.whole != nil && p.whole.meanDegree <= cmp.Or(p.tuning.longListsFrom, longListsFrom)
	if g := p.whole; g != nil && p.Window != nil && !p.sparse {
		p.order, err = cancellable.Run(ctx, len(g.out.arcs), g.byPeriod)
		if err != nil {
			return err
		}
	}
	newSearcher := newPivotSearcher
	if method == schedule.MeetInTheMiddle {
		g, ratio := p.whole, *p.Ratio
		lists, err := cancellable.Run(ctx, len(g.out.arcs), func() *ratioLists { return g.ratioLists(ratio) })
		if err != nil {
			return err
		}
		newSearcher = lists.newSearcher
	}
	s := &schedule.Scheduler{Threads: p.Threads, Deliver: deliver, Progress: p.Progress}
	s.NewWorker = func(stop *atomic.Bool) schedule.Worker {
		own := *p // a goal narrows its window
		w := &linkWorker{linkPlan: &own, output: nextOutput(), stop: stop}
		w.searcher = newSearcher(w)
		return w
	}
	lo, hi := p.shardUnits()
	return s.Run(ctx, lo, hi)
}

// runPlain finds the rings of the graph of pairs, and hands on those that have a choice.
func (p *linkPlan) runPlain(ctx context.Context, pairs *flat.Graph, newOutput func() RingOutput, deliver func(any) bool) error {
	plain, err := simple.NewPlan(ctx, pairs, p.Search)
	if err != nil {
		return err
	}
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	lists := p.whole.byPair()
	receive := func(result any) bool {
		if !deliver(result) {
			stop.Store(true)
		}
		return !stop.Load()
	}
	err = plain.Run(ctx, func(*int) simple.Output {
		out := newOutput()
		rising := &risingCounter{pairs: lists.newMemo()}
		ring := newRing(p.Rules, p.undirected, &stop, rising.pairs.between)
		ring.sides, ring.Vertices = eitherWay, make([]uint32, 0, 32)
		return simple.Output{TakeResult: out.TakeResult, StreamTo: out.StreamTo, Visit: func(b *simple.Block) bool {
			if p.onlyRising() && !p.undirected {
				if !rising.visit(b, ring, p.Distinct || p.Goal != nil, out.Visit) {
					stop.Store(true)
				}
				return !stop.Load()
			}
			for i := 0; i < b.Len() && !stop.Load(); i++ {
				ring.Vertices = b.AppendCycle(ring.Vertices[:0], i)
				if ring.prepare(p.Distinct || p.Goal != nil) && !out.Visit(ring) {
					stop.Store(true)
				}
			}
			return !stop.Load()
		}}
	}, receive)
	if err == nil && stop.Load() {
		return context.Cause(ctx)
	}
	return err
}

// prepare reports whether the ring has a choice. It counts them on the way if that is likely to be
// wanted, and is quick.
func (r *Ring) prepare(distinct bool) bool {
	r.known = 0
	if distinct || r.undirected {
		return r.hasChoice()
	}
	const quickly = 1 << 14 // steps
	n, isKnown := r.CountWithin(quickly)
	r.known = n
	return n > 0 || (!isKnown && r.hasChoice())
}

// shardUnits returns the range of pivots in the shard. A pivot's cost is guessed from the links that
// could come just before and just after it.
func (p *linkPlan) shardUnits() (lo, hi int) {
	g, cache, units := p.whole, new(flat.StartsCache), len(p.pivots)
	if g != nil {
		cache, units = &g.shardStarts, len(g.out.arcs)
	}
	if p.Shard.Count <= 1 {
		return 0, units
	}
	starts, _ := simple.CachedStartsOf(cache, fmt.Sprint(p.window()), func() ([]float64, error) { // this cannot fail
		costs := slices.Repeat([]float64{1}, units)
		for v := uint32(0); g != nil && int(v) < g.Vertices(); v++ {
			for i, a := range g.out.of(v) {
				since, until := p.around(a.time)
				near := func(list []arc) float64 {
					return float64(1 + len(arcsFrom(list, since)) - len(arcsFrom(list, min(until, math.MaxInt64-1)+1)))
				}
				higher := float64(units-int(a.rank)) / float64(units) // the share of the edges that it may use
				costs[int(g.out.start[v])+i] += float64(float64(near(g.out.of(a.other))*near(g.in.of(v))) * float64(higher*higher))
			}
		}
		if p.order == nil {
			return costs, nil
		}
		inOrder := make([]float64, units)
		for unit, place := range p.order {
			inOrder[unit] = costs[place.position]
		}
		return inOrder, nil
	})
	own := p.Shard.CostRange()
	return simple.FirstFromPosition(starts, own.Lo), simple.FirstFromPosition(starts, own.Hi)
}
