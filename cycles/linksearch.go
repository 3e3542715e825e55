package cycles

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// LinkSearch says which cycles of links to find: each choice among parallel links is a cycle of its
// own. Unless it names a vertex, an edge or a link, the source must be a [Multigraph]. An undirected
// cycle is found once if either of its directions obeys the rules, in a direction that does.
type LinkSearch struct {
	Search
	Rules
	// ThroughLink, if set, is a link of the source that the cycles must use.
	ThroughLink *Link
	// Admit, if set, says which links to consider. It may be called from several goroutines.
	Admit func(*Link) bool
}

// LinkVisitor receives a cycle, which may start at any of its links and is valid only during the
// call. It returns false to end the search.
type LinkVisitor func(cycle []Link) bool

// ListLinks is [List] for cycles of links.
func ListLinks(ctx context.Context, source LinkSource, search LinkSearch, visit LinkVisitor) error {
	l, err := newLinkListing(source, search)
	if err != nil {
		return err
	}
	if l.Threads == 1 {
		return l.run(ctx, func() (LinkVisitor, func() any) { return visit, nil }, nil)
	}
	// In a chunk, a link that holds only a length comes before each cycle.
	return l.run(ctx, func() (LinkVisitor, func() any) {
		var chunk []Link
		return func(cycle []Link) bool {
				chunk = append(append(chunk, Link{Serial: int64(len(cycle))}), cycle...)
				return true
			}, func() (full any) {
				if len(chunk) > 0 {
					full, chunk = chunk, nil
				}
				return full
			}
	}, func(result any) bool {
		for chunk := result.([]Link); len(chunk) > 0; chunk = chunk[1+chunk[0].Serial:] {
			if !visit(chunk[1 : 1+chunk[0].Serial]) {
				return false
			}
		}
		return true
	})
}

// VisitLinks is [Visit] for cycles of links.
func VisitLinks(ctx context.Context, source LinkSource, search LinkSearch, newVisitor func() LinkVisitor) error {
	l, err := newLinkListing(source, search)
	if err != nil {
		return err
	}
	return l.run(ctx, func() (LinkVisitor, func() any) { return newVisitor(), nil }, nil)
}

// linkListing is a search of links made ready for its workers. Each cycle is found from one link,
// its pivot: in a whole graph its earliest, and otherwise the one by which it passes the given place.
type linkListing struct {
	LinkSearch
	source     LinkSource
	undirected bool
	required   []uint32
	whole      *Multigraph // nil for a local search
	pivots     []Link      // of a local search
}

func newLinkListing(source LinkSource, search LinkSearch) (l *linkListing, err error) {
	if search.Search, err = search.checked(source.Vertices()); err != nil {
		return nil, err
	}
	if (search.Window != nil && *search.Window < 0) || (search.Ratio != nil && !(search.Ratio.Low <= search.Ratio.High)) {
		return nil, fmt.Errorf("%w: the window is negative, or the ratio's range is empty", ErrInvalid)
	}
	l = &linkListing{LinkSearch: search, source: source, undirected: source.Undirected(), required: search.Through}
	whole, inMemory := source.(*Multigraph)
	if !inMemory {
		l.Threads = 1
	}
	switch e := search.ThroughEdge; {
	case search.ThroughLink != nil:
		l.pivots = []Link{*search.ThroughLink}
	case e != nil:
		l.pivots = slices.DeleteFunc(slices.Clone(source.Leaving(e.From)), func(l Link) bool { return l.To != e.To })
	case len(search.Through) > 0:
		l.pivots = source.Leaving(search.Through[0])
		return l, nil
	case inMemory:
		l.whole = whole
	default:
		return nil, fmt.Errorf("%w: a search of the whole graph needs a Multigraph", ErrInvalid)
	}
	for _, p := range l.pivots {
		if l.undirected && p.From != p.To {
			l.pivots = append(l.pivots, p.Reversed())
		}
	}
	return l, nil
}

func (l *linkListing) pivot(i int) *Link {
	if l.whole != nil {
		return &l.whole.leaving[l.whole.byTime[i]]
	}
	return &l.pivots[i]
}

func (l *linkListing) run(ctx context.Context, newOutput func() (LinkVisitor, func() any), deliver func(any) bool) error {
	var mu sync.Mutex
	s := &scheduler{threads: l.Threads, deliver: deliver, progress: l.Progress}
	s.newWorker = func(stop *atomic.Bool) worker {
		mu.Lock()
		defer mu.Unlock()
		w := newLinkWalker(l, stop)
		w.emit, w.take = newOutput()
		return w
	}
	lo, hi := 0, len(l.pivots)
	if l.whole != nil {
		hi = len(l.whole.byTime)
	}
	if l.Shard.Count > 1 {
		lo, hi = l.shardPivots(hi)
	}
	return s.run(ctx, lo, hi)
}

// selects applies the conditions that the walker does not check as it goes.
func (l *linkListing) selects(cycle []Link) bool {
	if len(cycle) < l.MinLength {
		return false
	}
	for _, v := range l.required {
		if !slices.ContainsFunc(cycle, func(link Link) bool { return link.From == v }) {
			return false
		}
	}
	if e := l.ThroughEdge; e != nil && l.ThroughLink != nil && !slices.ContainsFunc(cycle, func(link Link) bool {
		return *e == Edge{link.From, link.To} || (l.undirected && *e == Edge{link.To, link.From})
	}) {
		return false
	}
	return !l.undirected || len(cycle) == 1 || l.isChosenImage(cycle)
}

// isChosenImage picks one of the ways in which an undirected cycle is met.
func (l *linkListing) isChosenImage(cycle []Link) bool {
	first := &cycle[0]
	for i := range cycle {
		if compareLinks(&cycle[i], first, true) < 0 {
			first = &cycle[i]
		}
	}
	if len(cycle) == 2 { // the rules cannot tell its images apart
		switch order := compareLinks(&cycle[0], &cycle[1], true); {
		case order == 0:
			return false // one edge, there and back
		case l.ThroughLink != nil:
			return cycle[0].From < cycle[0].To
		case l.ThroughEdge == nil && l.whole == nil:
			return order < 0
		default:
			return order < 0 && cycle[0].From < cycle[0].To
		}
	}
	if first.From < first.To {
		return true
	}
	Mirror(cycle)
	defer Mirror(cycle)
	return !l.Hold(cycle)
}

// shardPivots returns the range of pivots in the shard. A pivot's cost is guessed from the links
// that could come just before and just after it.
func (l *linkListing) shardPivots(pivots int) (lo, hi int) {
	costs := func() ([]float64, error) {
		all := make([]float64, pivots)
		for i := range all {
			p, until := l.pivot(i), int64(math.MaxInt64)
			if l.Window != nil {
				until = shifted(p.Time, *l.Window)
			}
			within := func(list []Link) float64 { return float64(1 + firstFrom(list, until, 0) - firstFrom(list, p.Time, 0)) }
			all[i] = 1
			if l.whole != nil {
				all[i] = float64(within(l.whole.Leaving(p.To)) * within(l.whole.Entering(p.From)))
			}
		}
		return all, nil
	}
	cache, key := new(startsCache), ""
	if l.whole != nil {
		cache = &l.whole.shardStarts
	}
	if l.Window != nil {
		key = fmt.Sprint(*l.Window)
	}
	starts, _ := cache.starts(key, costs) // costs cannot fail
	own := l.Shard.costRange()
	return firstFromPosition(starts, own.lo), firstFromPosition(starts, own.hi)
}
