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

// whole returns the whole graph of vertices.
func (r *Run) whole(ctx context.Context, p purpose) (g *cycles.Graph, err error) {
	err = r.readWhole(p, func() error {
		if r.filter == nil {
			g, err = r.view.Whole(ctx)
			return err
		}
		g, err = store.Derived(r.view, r.filter.key(), func() (*cycles.Graph, error) {
			links, err := r.view.Links(ctx)
			if err != nil {
				return nil, err
			}
			n, undirected := int(r.view.IDs), r.view.Undirected
			return cancellable.Run(ctx, len(links), func() *cycles.Graph {
				var edges []cycles.Edge
				for _, l := range r.filter.keep(links) {
					edges = append(edges, cycles.Edge{From: l.From, To: l.To})
				}
				if undirected {
					return cycles.NewUndirected(n, edges)
				}
				return cycles.NewGraph(n, edges)
			})
		})
		return err
	})
	return g, err
}

// linkSource returns as much of the multigraph as the query needs, and the search to run on it.
func (r *Run) linkSource(ctx context.Context, p purpose) (source cycles.LinkSource, search cycles.LinkSearch, err error) {
	search = cycles.LinkSearch{Search: r.search, Rules: pathRules(&r.query)}
	if r.local() {
		if r.filter != nil {
			search.Admit = r.filter.admits
		}
		return r.readNearby(), search, nil
	}
	err = r.readWhole(p, func() error {
		source, err = store.Derived(r.view, r.filter.key(), func() (*cycles.Multigraph, error) {
			links, err := r.view.Links(ctx)
			if err != nil {
				return nil, err
			}
			n, undirected := int(r.view.IDs), r.view.Undirected
			return cancellable.Run(ctx, len(links), func() *cycles.Multigraph { return cycles.NewMultigraph(n, r.filter.keep(links), undirected) })
		})
		return err
	})
	search.Threads = r.search.Threads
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
	if r.perEdge {
		need = 150*edges + (8+48*threads)*vertices
	} else if r.filter != nil {
		need += 90 * edges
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
