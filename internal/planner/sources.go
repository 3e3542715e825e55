package planner

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/cancellable"
	"github.com/lcdb-go/lcdb/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// ErrMemory is exported and documented by package db.
var ErrMemory = errors.New("not enough memory")

// purpose is what a graph is read for.
type purpose int

const (
	toList purpose = iota
	toCount
	toRank
)

func (r *Run) readNearby() *store.Nearby {
	if r.nearby == nil {
		r.note("local search: reads only the edge lists that it reaches")
		r.nearby, r.prepared = r.view.Nearby(), time.Now()
	}
	return r.nearby
}

// source returns as much of the graph of vertices as the query needs.
func (r *Run) source(ctx context.Context, p purpose) (cycles.Source, error) {
	switch held := r.view.Held(); {
	case !r.local():
		return r.whole(ctx, p)
	case r.filter != nil:
		return filtered{r.readNearby(), r.filter}, nil
	case held != nil:
		r.note("local search, on the graph already in memory")
		r.prepared = time.Now()
		return held, nil
	}
	return r.readNearby(), nil
}

// whole returns the whole graph of pairs.
func (r *Run) whole(ctx context.Context, p purpose) (g *cycles.Graph, err error) {
	err = r.readWhole(p, func() error {
		if r.filter == nil {
			g, err = r.view.Whole(ctx)
		} else {
			g, err = store.Derived(r.view, r.filter.key(), func() (*cycles.Graph, error) { return r.readFiltered(ctx) })
		}
		return err
	})
	return g, err
}

func (r *Run) readFiltered(ctx context.Context) (*cycles.Graph, error) {
	start, undirected := make([]uint32, r.view.IDs+1), r.view.Undirected
	var heads []uint32
	err := r.scanAdmitted(ctx, func(links []cycles.Link) {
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

// scanAdmitted visits the admitted links in order of their ends, with their times and whatever else the
// query reads. visit may change them.
func (r *Run) scanAdmitted(ctx context.Context, visit func([]cycles.Link)) error {
	var wanted query.Attributes
	if r.query.IsPerEdge() {
		wanted = query.Time // it is part of an edge's identity
	}
	for rule := range r.query.Given() {
		wanted |= rule.Reads
	}
	var kept []cycles.Link
	return r.view.ScanLinks(ctx, wanted, func(links []cycles.Link) error {
		kept = r.filter.appendKept(kept[:0], links)
		visit(kept)
		return nil
	})
}

// multigraph returns the whole graph of links, with only the columns that the search needs.
func (r *Run) multigraph(ctx context.Context, p purpose) (_ *cycles.Multigraph, err error) {
	amounts, serials := r.rules.Ratio != nil, p == toList || r.view.Undirected
	read := func() (*cycles.Multigraph, error) {
		return cycles.BuildMultigraph(ctx, int(r.view.IDs), int(r.view.Edges), r.view.Undirected, func(add func([]cycles.Link)) error {
			return r.scanAdmitted(ctx, func(links []cycles.Link) {
				for i := range links {
					l := &links[i]
					l.Label = 0
					if !amounts {
						l.Amount = 0
					}
					if !serials {
						l.Serial = 0
					}
				}
				add(links)
			})
		})
	}
	if r.links == nil {
		err = r.readWhole(p, func() (err error) {
			r.links, err = store.Derived(r.view, fmt.Sprint(amounts, serials, r.filter.key()), read)
			return err
		})
	}
	return r.links, err
}

// linkSource returns as much of the multigraph as the query needs, and the search to run on it.
func (r *Run) linkSource(ctx context.Context, p purpose) (source cycles.LinkSource, search cycles.LinkSearch, err error) {
	if r.local() {
		source = r.readNearby()
		if r.filter != nil {
			search.Admit = r.filter.admits
		}
	} else {
		source, err = r.multigraph(ctx, p)
	}
	r.note("search for rings, and carry their choices of edges along")
	search.Search, search.Rules, search.Distinct = r.search, r.rules, !r.byChoice
	return source, search, err
}

// readWhole calls read, and meanwhile reads all names unless they are not needed.
func (r *Run) readWhole(p purpose, read func() error) error {
	// Fewer threads are better than an error that depends on their number.
	for r.query.Memory > 0 && r.search.Threads > 1 && r.memoryNeeded(p) > r.query.Memory {
		r.search.Threads--
	}
	if need := r.memoryNeeded(p); r.query.Memory > 0 && need > r.query.Memory {
		return fmt.Errorf("%w: this query holds the whole graph, needs about %s, and is allowed %s; "+
			"allow more with Query.Memory, or ask about one vertex with Query.Through", ErrMemory,
			humanize.IBytes(uint64(need)), humanize.IBytes(uint64(r.query.Memory)))
	}
	ranked := make(chan error, 1)
	rank := func() {
		var err error
		if p != toCount {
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
		r.note("whole graph: read %d vertices and %d edges from the store", r.view.Vertices, r.view.Edges)
	} else {
		r.note("whole graph: %d vertices and %d edges, already in memory", r.view.Vertices, r.view.Edges)
	}
	return err
}

// memoryNeeded adds up the large arrays of a whole-graph query, in bytes.
func (r *Run) memoryNeeded(p purpose) int64 {
	vertices, pairs, edges := int64(r.view.IDs), r.view.Pairs, r.view.Edges
	threads, length := int64(r.search.Threads), int64(min(r.search.MaxLength, 8))
	if r.view.Undirected {
		pairs, edges = 3*pairs, 2*edges
	}
	need := 8*pairs + (9+6*threads)*vertices
	if r.byLinks || (r.query.IsPerEdge() && p == toList) {
		need = r.bytesPerLink(p)*edges + (12+10*threads)*vertices
	} else if r.filter != nil {
		need += 8 * edges
	}
	if r.byLinks && p == toCount {
		return need
	}
	if len(r.search.Avoid) > 0 || r.search.MaxLength > 8 {
		need += 8 * pairs
	}
	formula := 12 * (length - 1) * threads * vertices
	switch {
	case p == toList:
		need += (36 + 16*threads) * vertices
	case p == toRank:
		need += formula + 24*length*pairs + (36+8*length*threads)*vertices
	case length > 4:
		need += formula + (8+20*(length-4))*pairs
	default:
		need += formula
	}
	return need
}

// bytesPerLink is what a multigraph and the lists that its search derives take.
func (r *Run) bytesPerLink(p purpose) int64 {
	const lists, copyByPairs, amountsInOrder = 32, 64, 72
	need := int64(lists)
	if p == toList || r.query.Distinct || r.rules.Window == nil || r.view.Undirected {
		need += copyByPairs
	}
	if r.rules.Ratio != nil {
		need += amountsInOrder
	}
	return need
}
