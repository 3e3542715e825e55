package cycles

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles/internal/multi"
)

// Link is one edge of a multigraph, in the direction in which it is travelled.
type Link struct {
	From, To uint32
	Time     int64
	Amount   float64
	// Serial tells apart the links that have the same ends and time.
	Serial int64
	// Label is the caller's own. [Rules.Same] compares it.
	Label uint32
}

// Reversed returns the link as travelled the other way.
func (l Link) Reversed() Link { return Link(multi.Link(l).Reversed()) }

// Mirror turns a cycle round in place. It starts at the same vertex as before.
func Mirror(cycle []Link) { multi.Mirror(twins[multi.Link](cycle)) }

// LinkSource is a multigraph whose lists are read on demand, from one goroutine.
//
// Lists are in order of time and stay unchanged until the search ends. In an undirected graph each
// edge both leaves and enters each of its ends.
type LinkSource interface {
	// Vertices returns one more than the highest vertex.
	Vertices() int
	// Undirected reports whether a cycle and its mirror image are one.
	Undirected() bool
	// Leaving returns the links from v.
	Leaving(v uint32) []Link
	// Entering returns the links to v.
	Entering(v uint32) []Link
}

// Multigraph is a [LinkSource] held in flat arrays. It never changes and is safe for concurrent use.
type Multigraph struct{ core *multi.Multigraph }

// NewMultigraph returns the multigraph on n vertices with the given links.
func NewMultigraph(n int, links []Link, undirected bool) *Multigraph {
	return &Multigraph{multi.NewMultigraph(n, twins[multi.Link](links), undirected)}
}

// BuildMultigraph is [NewMultigraph] for a graph too large to be held as links first. fill must hand
// about so many links to add, in rising order of From and then of To. add does not keep the slice.
func BuildMultigraph(ctx context.Context, n, links int, undirected bool, fill func(add func([]Link)) error) (*Multigraph, error) {
	core, err := multi.BuildMultigraph(ctx, n, links, undirected, coreFill(fill))
	if err != nil {
		return nil, err
	}
	return &Multigraph{core}, nil
}

// Vertices returns the number of vertices.
func (g *Multigraph) Vertices() int { return g.core.Vertices() }

// Undirected reports whether the edges have no direction.
func (g *Multigraph) Undirected() bool { return g.core.Undirected() }

// Leaving returns the links from v in order of time. The caller must not change the list.
func (g *Multigraph) Leaving(v uint32) []Link { return twins[Link](g.core.Leaving(v)) }

// Entering returns the links to v in order of time. The caller must not change the list.
func (g *Multigraph) Entering(v uint32) []Link { return twins[Link](g.core.Entering(v)) }

// Between returns the links from u to v in order of time. The caller must not change the list.
func (g *Multigraph) Between(u, v uint32) []Link { return twins[Link](g.core.Between(u, v)) }

// Weighted returns the graph's pairs, each with the number of its edges.
func (g *Multigraph) Weighted() *Weighted { return &Weighted{g.core.Weighted()} }
