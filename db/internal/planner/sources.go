package planner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// ErrMemory is exported and documented by package db.
var ErrMemory = errors.New("not enough memory")

// purpose is what a graph is read for.
type purpose int

const (
	toList purpose = iota
	toCount
	toEstimate
	toRank
	toRankPairs
	toGroup
	toCut
	toNet
	toPack
)

func (r *Run) readNearby() *store.Nearby {
	if r.nearby == nil {
		r.note("local search: reads only the edge lists that it reaches")
		r.nearby, r.prepared = r.view.Nearby(), time.Now()
		r.nearby.KeepAtMost(r.memoryOfLists())
	}
	return r.nearby
}

// readSeen is readNearby through the lens.
func (r *Run) readSeen() *surroundings {
	if r.seen == nil {
		r.seen = newSurroundings(r.readNearby(), r.lens, r.memoryOfLists())
	}
	return r.seen
}

// source returns as much of the graph of vertices as the query needs.
func (r *Run) source(ctx context.Context, p purpose) (cycles.Source, error) {
	source, err := r.openSource(ctx, p)
	if err != nil {
		return nil, err
	}
	return r.closed(ctx, source)
}

// openSource is source without the steps that close paths.
func (r *Run) openSource(ctx context.Context, p purpose) (cycles.Source, error) {
	switch held := r.view.Held(); {
	case r.cut != nil:
		return without{r.graph, r.cut.Severs, r.cut.Touches}, nil
	case r.graph != nil:
		return r.graph, nil
	case !r.staysNearby():
		return r.whole(ctx, p)
	case !r.lens.Clear():
		return r.readSeen(), nil
	case held != nil:
		r.note("local search, on the graph already in memory")
		r.prepared = time.Now()
		return held, nil
	}
	return r.readNearby(), nil
}

// whole returns the whole graph of pairs.
func (r *Run) whole(ctx context.Context, p purpose) (g *cycles.Graph, err error) {
	if r.graph != nil {
		return r.graph, nil
	}
	err = r.readWhole(p, func() error {
		if r.lens.Clear() {
			g, err = r.view.Whole(ctx)
		} else {
			g, err = store.Derived(r.view, r.lens.Key(), func() (*cycles.Graph, error) { return r.readFiltered(ctx) })
		}
		return err
	})
	return g, err
}

func (r *Run) readFiltered(ctx context.Context) (*cycles.Graph, error) {
	if r.lens.Merger != nil {
		return r.readMerged(ctx)
	}
	start, undirected := make([]uint32, r.view.IDs+1), r.view.Undirected
	var heads []uint32
	err := r.scanSeen(ctx, func(links []cycles.Link) {
		for i := range links {
			heads = append(heads, links[i].To)
			start[links[i].From+1] = uint32(len(heads))
		}
	})
	if err != nil {
		return nil, err
	}
	for v := 1; v < len(start); v++ {
		start[v] = max(start[v], start[v-1])
	}
	return cancellable.Run(ctx, len(heads), func() *cycles.Graph { return cycles.FromLists(start, heads, undirected) })
}

// readMerged is readFiltered for links that come in no order.
func (r *Run) readMerged(ctx context.Context) (*cycles.Graph, error) {
	var edges []cycles.Edge
	if err := r.scanSeen(ctx, func(links []cycles.Link) { edges = appendPairs(edges, links) }); err != nil {
		return nil, err
	}
	vertices, undirected := int(r.view.IDs), r.view.Undirected
	return cancellable.Run(ctx, len(edges), func() *cycles.Graph { return graphOfPairs(vertices, edges, undirected) })
}

func appendPairs(dst []cycles.Edge, links []cycles.Link) []cycles.Edge {
	for i := range links {
		dst = append(dst, cycles.Edge{From: links[i].From, To: links[i].To})
	}
	return dst
}

func graphOfPairs(vertices int, edges []cycles.Edge, undirected bool) *cycles.Graph {
	if undirected {
		return cycles.NewUndirected(vertices, edges)
	}
	return cycles.NewGraph(vertices, edges)
}

// scanSeen visits all links that the lens shows, in order of their ends unless it merges them. visit may
// change them.
func (r *Run) scanSeen(ctx context.Context, visit func([]cycles.Link)) error {
	if err := r.lens.PrepareForAll(); err != nil {
		return err
	}
	var seen []cycles.Link
	throughLens := func(links []cycles.Link) error {
		seen = r.lens.AppendSeen(seen[:0], links)
		visit(seen)
		return r.lens.Err()
	}
	if r.readsPeriod() {
		return r.view.ScanLinksIn(ctx, r.period(), r.lens.Wanted(), throughLens)
	}
	return r.view.ScanLinks(ctx, r.lens.Wanted(), throughLens)
}

// edgesRead estimates how many edges lie in the query's period.
func (r *Run) edgesRead() int64 {
	if period := r.period(); period != store.AllTime {
		return min(r.view.Edges, r.view.EdgesIn(period))
	}
	return r.view.Edges
}

// linkColumns says which fields of its links a multigraph keeps, besides their ends and times.
type linkColumns struct{ amounts, serials, labels bool }

func (c linkColumns) clearOthers(links []cycles.Link) []cycles.Link {
	for i := range links {
		l := &links[i]
		if !c.amounts {
			l.Amount = 0
		}
		if !c.serials {
			l.Serial = 0
		}
		if !c.labels {
			l.Label = 0
		}
	}
	return links
}

// multigraph returns the whole graph of links, with only the columns that the search needs.
func (r *Run) multigraph(ctx context.Context, p purpose) (_ *cycles.Multigraph, err error) {
	columns := r.columnsFor(p)
	if r.links == nil {
		err = r.readWhole(p, func() (err error) {
			read := func() (*cycles.Multigraph, error) { return r.readMultigraph(ctx, columns) }
			r.links, err = store.Derived(r.view, fmt.Sprint(columns, r.lens.Key()), read)
			return err
		})
	}
	return r.links, err
}

func (r *Run) columnsFor(p purpose) linkColumns {
	return linkColumns{amounts: r.searchesAmounts(), serials: p == toList || r.view.Undirected || r.delta != nil, labels: r.rules.Same}
}

func (r *Run) searchesAmounts() bool {
	return r.rules.Ratio != nil || r.rules.Sum != nil || r.rules.Product != nil || (r.goal != nil && r.goal.Measure != cycles.Span)
}

func (r *Run) readMultigraph(ctx context.Context, columns linkColumns) (*cycles.Multigraph, error) {
	vertices, undirected := int(r.view.IDs), r.view.Undirected
	fill := func(add func([]cycles.Link)) error {
		return r.scanSeen(ctx, func(links []cycles.Link) { add(columns.clearOthers(links)) })
	}
	if r.lens.Merger == nil {
		return cycles.BuildMultigraph(ctx, vertices, int(r.edgesRead()), undirected, fill)
	}
	var all []cycles.Link
	if err := fill(func(links []cycles.Link) { all = append(all, links...) }); err != nil {
		return nil, err
	}
	return cancellable.Run(ctx, len(all), func() *cycles.Multigraph { return cycles.NewMultigraph(vertices, all, undirected) })
}

// linkSource returns as much of the multigraph as the query needs, and the search to run on it.
func (r *Run) linkSource(ctx context.Context, p purpose) (source cycles.LinkSource, search cycles.LinkSearch, err error) {
	switch {
	case !r.staysNearby() || r.links != nil:
		source, err = r.multigraph(ctx, p)
	case r.delta != nil && len(r.delta.links) > 0 && r.rules.Window != nil && !r.query.Chordless:
		source = r.seenAroundDelta()
	case r.lens.Clear():
		source = r.readNearby()
	default:
		source = r.readSeen()
	}
	r.note("search for rings, and carry their choices of edges along")
	return source, r.linkSearch(), err
}

func (r *Run) linkSearch() cycles.LinkSearch {
	search := cycles.LinkSearch{Search: r.search, Rules: r.rules, Distinct: !r.byChoice}
	if cut := r.cut; cut != nil {
		search.Admit = func(l *cycles.Link) bool { return !cut.Severs(l.From, l.To) }
	}
	return search
}

// seenAroundDelta is readSeen for just the links that are within the window of one of the delta's.
// Each of the delta's cycles has one of those, and so no link outside its window. A chord can be of any time.
func (r *Run) seenAroundDelta() cycles.LinkSource {
	links, window := r.delta.links, *r.rules.Window
	since := windowBefore(slices.MinFunc(links, byTime).Time, window)
	recent := r.readNearby().Since(since)
	if r.lens.Clear() {
		return recent
	}
	s := newSurroundings(recent, r.lens, r.memoryOfLists())
	s.since, s.until = since, windowAfter(slices.MaxFunc(links, byTime).Time, window)
	return s
}

// readWhole calls read, and meanwhile reads all names unless they are not needed.
func (r *Run) readWhole(p purpose, read func() error) error {
	// Fewer threads are better than an error that depends on their number.
	for r.query.Memory > 0 && r.search.Threads > 1 && r.memoryNeeded(p) > r.query.Memory {
		r.search.Threads--
	}
	if need := r.memoryNeeded(p); r.query.Memory > 0 && need > r.query.Memory {
		return r.errMemory("the whole graph", need)
	}
	if r.query.Memory > 0 {
		r.search.Memory = max(1, r.query.Memory-r.memoryNeeded(p))
	}
	ranked := make(chan error, 1)
	rank := func() {
		var err error
		if p != toCount && p != toEstimate {
			r.Naming.Ranks, err = r.Naming.Names.Ranks()
		}
		ranked <- err
	}
	if r.view.InTransaction() { // whose reads are for one goroutine
		rank()
	} else {
		go rank()
	}
	loads := r.view.Loads
	err := errors.Join(read(), <-ranked)
	r.prepared = time.Now()
	if r.view.Loads > loads {
		r.note("whole graph: read %d vertices and %d edges from the store", r.view.Vertices, r.edgesRead())
	} else {
		r.note("whole graph: %d vertices and %d edges, already in memory", r.view.Vertices, r.view.Edges)
	}
	return err
}
