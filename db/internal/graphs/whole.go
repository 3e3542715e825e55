package graphs

import (
	"context"
	"errors"
	"fmt"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// ReadWhole calls read, unless the whole graph needs too much memory. Meanwhile it ranks all names, if they will be written.
func (r *Reader) ReadWhole(read func() error) error {
	if err := r.Refuse("the whole graph", r.MemoryNeeded(r.HeldFor)); err != nil {
		return err
	}
	ranked := make(chan error, 1)
	rank := func() {
		var err error
		if r.HeldFor != plan.ToCount && r.HeldFor != plan.ToEstimate {
			r.Naming.Ranks, err = r.Naming.Names.Ranks()
		}
		ranked <- err
	}
	v := r.View
	if v.InTransaction() { // whose reads are for one goroutine
		rank()
	} else {
		go rank()
	}
	loads := v.Loads
	err := errors.Join(read(), <-ranked)
	r.Report.Prepared()
	if v.Loads > loads {
		r.Report.Note("whole graph: read %d vertices and %d edges from the store", v.Vertices, r.EdgesRead())
	} else {
		r.Report.Note("whole graph: %d vertices and %d edges, already in memory", v.Vertices, v.Edges)
	}
	return err
}

// Whole returns the whole graph of pairs.
func (r *Reader) Whole(ctx context.Context) (g *cycles.Graph, err error) {
	if r.pairs != nil {
		return r.pairs, nil
	}
	err = r.ReadWhole(func() error {
		if r.Lens.Clear() {
			g, err = r.View.Whole(ctx)
		} else {
			g, err = store.Derived(r.View, r.Lens.Key(), func() (*cycles.Graph, error) { return r.readFiltered(ctx) })
		}
		return err
	})
	return g, err
}

func (r *Reader) readFiltered(ctx context.Context) (*cycles.Graph, error) {
	if r.Lens.Merger != nil { // the links come in no order
		var edges []cycles.Edge
		if err := r.ScanSeen(ctx, func(links []cycles.Link) { edges = AppendPairs(edges, links) }); err != nil {
			return nil, err
		}
		return r.GraphOf(ctx, edges)
	}
	start, undirected := make([]uint32, r.View.IDs+1), r.View.Undirected
	var heads []uint32
	err := r.ScanSeen(ctx, func(links []cycles.Link) {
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
	return cancellable.Run(ctx, len(heads), func() *cycles.Graph { return kernel.FromLists(start, heads, undirected) })
}

// AppendPairs appends the ends of links.
func AppendPairs(dst []cycles.Edge, links []cycles.Link) []cycles.Edge {
	for i := range links {
		dst = append(dst, cycles.Edge{From: links[i].From, To: links[i].To})
	}
	return dst
}

// GraphOf returns the graph of some edges among the view's vertices.
func (r *Reader) GraphOf(ctx context.Context, edges []cycles.Edge) (*cycles.Graph, error) {
	vertices, undirected := int(r.View.IDs), r.View.Undirected
	return cancellable.Run(ctx, len(edges), func() *cycles.Graph {
		if undirected {
			return cycles.NewUndirected(vertices, edges)
		}
		return cycles.NewGraph(vertices, edges)
	})
}

// MultigraphOf returns the multigraph of some links among so many vertices.
func (r *Reader) MultigraphOf(ctx context.Context, vertices int, links []cycles.Link) (*cycles.Multigraph, error) {
	undirected := r.View.Undirected
	return cancellable.Run(ctx, len(links), func() *cycles.Multigraph { return cycles.NewMultigraph(vertices, links, undirected) })
}

// ScanSeen visits all links that the lens shows, in order of their ends unless it merges them. visit may
// change them.
func (r *Reader) ScanSeen(ctx context.Context, visit func([]cycles.Link)) error {
	if err := r.Lens.PrepareForAll(); err != nil {
		return err
	}
	var seen []cycles.Link
	throughLens := func(links []cycles.Link) error {
		seen = r.Lens.AppendSeen(seen[:0], links)
		visit(seen)
		return r.Lens.Err()
	}
	if r.ReadsPeriod() {
		return r.View.ScanLinksIn(ctx, r.Period(), r.Lens.Wanted(), throughLens)
	}
	return r.View.ScanLinks(ctx, r.Lens.Wanted(), throughLens)
}

// Multigraph returns the whole graph of links. The first call decides its columns.
func (r *Reader) Multigraph(ctx context.Context, kept plan.Columns) (_ *cycles.Multigraph, err error) {
	if r.links == nil {
		err = r.ReadWhole(func() (err error) {
			read := func() (*cycles.Multigraph, error) { return r.readMultigraph(ctx, kept) }
			r.links, err = store.Derived(r.View, fmt.Sprint(kept, r.Lens.Key()), read)
			return err
		})
	}
	return r.links, err
}

func (r *Reader) readMultigraph(ctx context.Context, kept plan.Columns) (*cycles.Multigraph, error) {
	fill := func(add func([]cycles.Link)) error {
		return r.ScanSeen(ctx, func(links []cycles.Link) { add(kept.ClearOthers(links)) })
	}
	if r.Lens.Merger == nil {
		return kernel.BuildMultigraph(ctx, int(r.View.IDs), int(r.EdgesRead()), r.View.Undirected, fill)
	}
	var all []cycles.Link
	if err := fill(func(links []cycles.Link) { all = append(all, links...) }); err != nil {
		return nil, err
	}
	return r.MultigraphOf(ctx, int(r.View.IDs), all)
}

// Weighted returns the whole graph of pairs, each with the number of its edges. It returns nil if the plan has a
// bound on the product that tests more than its sign.
func (r *Reader) Weighted(ctx context.Context) (g *kernel.Weighted, err error) {
	// The links come in no order of use, or a search will need them anyway.
	if product := r.Rules.Product; r.View.Undirected || r.Lens.Merger != nil || product != nil {
		links, err := r.Multigraph(ctx, r.ColumnsFor(r.HeldFor))
		if err != nil {
			return nil, err
		}
		if product == nil {
			return cancellable.Run(ctx, int(r.View.Edges), links.Weighted)
		}
		bound, minLength := *product, r.Search.MinLength
		return cancellable.Run(ctx, int(r.View.Edges), func() *kernel.Weighted { return links.WeightedBySigns(bound, minLength) })
	}
	// It is not kept for the next query, since it would push out the graph of links, which is dearer to read.
	err = r.ReadWhole(func() (err error) {
		g, err = kernel.BuildWeighted(int(r.View.IDs), func(add func([]cycles.Link)) error { return r.ScanSeen(ctx, add) })
		return err
	})
	return g, err
}
