// Package resident holds all lists of a graph in memory, and keeps them true as edges come and go.
package resident

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/parallel"
)

// Outward and Inward are the two lists of a vertex: the one that leads out of it, and the one that leads into it.
const (
	Outward = iota
	Inward
)

// Directions has the table of each.
var Directions = [2]layers.Direction{layers.Out, layers.In}

// Pairs is all lists of neighbors.
type Pairs struct {
	ends [2]lists[uint32]
	// unlisted counts the edges that the lists do not show: self-loops, and all but one of each pair.
	unlisted map[pairs.Pair]int64
}

// ReadPairs reads a graph that has at most so many pairs, and leaves room for at least spare more.
func ReadPairs(ctx context.Context, edges *layers.Stack, most, spare int64) (*Pairs, error) {
	r := &Pairs{unlisted: map[pairs.Pair]int64{}}
	return r, parallel.InTurns(2, 2, func(side int) error { return r.read(ctx, edges, side, newLists[uint32](edges.Limit, most, spare)) })
}

// Of returns the other ends of one of a vertex's lists, in order and without itself.
func (r *Pairs) Of(side int, v uint32) []uint32 { return r.ends[side].of(v) }

// Prefetch brings some lists close to the processor.
func (r *Pairs) Prefetch(side int, vertices []uint32) { r.ends[side].prefetch(vertices) }

func (r *Pairs) read(ctx context.Context, edges *layers.Stack, side int, all lists[uint32]) error {
	err := edges.ScanPairs(ctx, Directions[side], func(page []pairs.Entry) error {
		for _, e := range page {
			if v := e.Pair.Vertex(); e.Pair.Neighbor() != v {
				s, end := &all.spans[v], uint32(len(all.items)+1)
				if s.end == 0 {
					s.start = end - 1
				}
				s.end, s.limit = end, end
				all.items = append(all.items, e.Pair.Neighbor())
				e.Count--
			}
			if e.Count > 0 && side == Outward {
				r.unlisted[e.Pair] = e.Count
			}
		}
		return nil
	})
	r.ends[side] = all
	return err
}

func (r *Pairs) listed(p pairs.Pair) bool {
	_, found := slices.BinarySearch(r.ends[Outward].of(p.Vertex()), p.Neighbor())
	return found
}

// Count returns the number of edges of a pair.
func (r *Pairs) Count(p pairs.Pair) int64 {
	if r.listed(p) {
		return 1 + r.unlisted[p]
	}
	return r.unlisted[p]
}

// Patch enters an edge that has come or gone. Once it reports that the lists are full, they must be read anew.
func (r *Pairs) Patch(p pairs.Pair, side layers.Side) (full bool) {
	switch {
	case side == layers.Added && (p.Vertex() == p.Neighbor() || r.listed(p)):
		r.unlisted[p]++
	case side == layers.Removed && r.unlisted[p] > 1:
		r.unlisted[p]--
	case side == layers.Removed && r.unlisted[p] == 1:
		delete(r.unlisted, p)
	default:
		r.ends[Outward].patch(p.Vertex(), p.Neighbor(), side, cmp.Compare)
		r.ends[Inward].patch(p.Neighbor(), p.Vertex(), side, cmp.Compare)
	}
	return r.ends[Outward].full() || r.ends[Inward].full()
}

// Links is all lists of the links from a time on. If that is NoTime, they hold every edge. Building them
// anew sheds the links that a window has left behind.
type Links struct {
	Since      int64
	undirected bool
	lists      [2]lists[cycles.Link]
}

// GroupLinks makes lists of the links since a time, which unless that is NoTime are in order of time. It leaves room
// for at least spare more.
func GroupLinks(ctx context.Context, links []cycles.Link, since int64, ids uint32, undirected bool, spare int64) (*Links, error) {
	r := &Links{Since: since, undirected: undirected}
	return r, parallel.InTurns(2, 2, func(side int) error {
		r.lists[side] = r.group(ctx, links, side, ids, spare)
		return context.Cause(ctx)
	})
}

// group returns one side's lists. If the context ends, they are of no use.
func (r *Links) group(ctx context.Context, links []cycles.Link, side int, ids uint32, spare int64) lists[cycles.Link] {
	inOrder := r.Since != columns.NoTime && !r.undirected
	goesOn := func(i int) bool { return i%4096 != 0 || ctx.Err() == nil }
	each := func(visit func(v uint32, l cycles.Link)) {
		for i := 0; i < len(links) && goesOn(i); i++ {
			InLists(links[i], r.undirected, func(in int, v uint32, l cycles.Link) {
				if in == side {
					visit(v, l)
				}
			})
		}
	}
	listed := int64(len(links))
	if r.undirected {
		listed *= 2
	}
	all := newLists[cycles.Link](ids, listed, spare)
	each(func(v uint32, _ cycles.Link) { all.spans[v].limit++ })
	var used uint32
	for v, s := range all.spans {
		all.spans[v] = span{used, used, used + s.limit}
		used += s.limit
	}
	all.items = all.items[:used]
	if ctx.Err() != nil {
		return all
	}
	each(func(v uint32, l cycles.Link) {
		all.items[all.spans[v].end] = l
		all.spans[v].end++
	})
	for v := 0; v < len(all.spans) && !inOrder && goesOn(v); v++ {
		slices.SortFunc(all.of(uint32(v)), CompareByTime)
	}
	return all
}

// Of returns one of a vertex's lists, in order of time.
func (r *Links) Of(side int, v uint32) []cycles.Link { return r.lists[side].of(v) }

// Patch is as [Pairs.Patch].
func (r *Links) Patch(l cycles.Link, side layers.Side) (full bool) {
	if l.Time < r.Since {
		return false
	}
	InLists(l, r.undirected, func(in int, v uint32, l cycles.Link) { r.lists[in].patch(v, l, side, CompareByTime) })
	return r.lists[Outward].full() || r.lists[Inward].full()
}

// InLists visits each list that holds a link, with the link as it lies there.
func InLists(l cycles.Link, undirected bool, visit func(side int, v uint32, l cycles.Link)) {
	visit(Outward, l.From, l)
	visit(Inward, l.To, l)
	if undirected && l.From != l.To {
		visit(Outward, l.To, l.Reversed())
		visit(Inward, l.From, l.Reversed())
	}
}

// CompareByTime is the order of a list of links: by time, tail, head and serial.
func CompareByTime(a, b cycles.Link) int {
	if a.Time != b.Time {
		return cmp.Compare(a.Time, b.Time)
	}
	return cmp.Or(cmp.Compare(pairs.Make(a.From, a.To), pairs.Make(b.From, b.To)), cmp.Compare(a.Serial, b.Serial))
}
