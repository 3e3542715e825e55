// Package naming writes cycles as users see them: by name, from the right vertex, in the right direction, and with their edges.
package naming

import (
	"cmp"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
	"github.com/lcdb-go/lcdb/query"
)

// Naming writes the vertices of a plan's cycles. It outlives the plan's view, and is safe for
// concurrent use.
type Naming struct {
	Names    *store.Names
	Vertices int
	// Ranks gives each id's position in name order. A local search does without.
	Ranks []uint32

	anchored   bool // cycles keep the vertex that they start with
	mirrored   bool // cycles may be written in either direction
	undirected bool
	ends       *cycles.Ends // of paths
}

// New returns the naming of a plan's cycles, without ranks.
func New(p *plan.Plan) *Naming {
	n := &Naming{
		Names: p.View.Names(), Vertices: int(p.View.IDs),
		anchored: p.IsAnchored(), mirrored: p.Mirrors() && p.Query.ThroughEdge == nil, undirected: p.View.Undirected, ends: p.Rules.Ends,
	}
	if m := p.Lens.Merger; m != nil {
		n.Names = n.Names.WithAliases(m.Values)
	}
	return n
}

// AsGiven returns a naming for cycles that are arranged already.
func (n Naming) AsGiven() *Naming {
	n.anchored, n.mirrored = true, false
	return &n
}

// Unanchored returns a naming that writes a ring from its least name, whatever the query names.
func (n Naming) Unanchored() *Naming {
	n.anchored, n.mirrored = false, n.undirected
	return &n
}

// Anchored reports whether cycles start with the vertex that they are found with.
func (n *Naming) Anchored() bool { return n.anchored }

// Mirrored reports whether a cycle's direction has to be chosen.
func (n *Naming) Mirrored() bool { return n.mirrored }

// IsOfPaths reports whether no step leads from the last vertex back to the first.
func (n *Naming) IsOfPaths() bool { return n.ends != nil }

// IsLast reports whether a vertex ends every path. The search of pairs hands a path over from there.
func (n *Naming) IsLast(v uint32) bool { return n.ends != nil && v == n.ends.To }

// Compare orders two vertices by their names.
func (n *Naming) Compare(u, v uint32) int {
	if n.Ranks != nil {
		return cmp.Compare(n.Ranks[u], n.Ranks[v])
	}
	// A merged vertex may have the name of one that stays itself.
	return cmp.Or(nameorder.Compare(n.Names.Name(u), n.Names.Name(v)), cmp.Compare(u, v))
}

// Sort puts vertices in the order of their names.
func (n *Naming) Sort(vertices []uint32) {
	if n.Ranks == nil || len(vertices) < 64 {
		slices.SortFunc(vertices, n.Compare)
		return
	}
	keys := make([]uint64, len(vertices)) // plain numbers sort several times faster
	for i, v := range vertices {
		keys[i] = uint64(n.Ranks[v])<<32 | uint64(v)
	}
	slices.Sort(keys)
	for i, key := range keys {
		vertices[i] = uint32(key)
	}
}

// Before reports whether one vertex comes before another in the order of names.
func (n *Naming) Before(u, v uint32) bool { return n.Compare(u, v) < 0 }

// Arrange puts a cycle's vertices in the order in which they are written. An undirected cycle
// goes towards the smaller of its first vertex's neighbors.
func (n *Naming) Arrange(cycle []uint32) []uint32 {
	if n.IsLast(cycle[0]) {
		Rotate(cycle, 1)
	}
	if !n.anchored {
		first := 0
		for i := 1; i < len(cycle); i++ {
			if n.Before(cycle[i], cycle[first]) {
				first = i
			}
		}
		Rotate(cycle, first)
	}
	if n.mirrored && len(cycle) > 2 && n.Before(cycle[len(cycle)-1], cycle[1]) {
		slices.Reverse(cycle[1:])
	}
	return cycle
}

// Rotate moves s[first] to the front.
func Rotate[T any](s []T, first int) {
	if first > 0 {
		slices.Reverse(s[:first])
		slices.Reverse(s[first:])
		slices.Reverse(s)
	}
}

// AppendVertices appends those of a cycle or of a path.
func AppendVertices(dst []uint32, links []cycles.Link) []uint32 {
	for _, l := range links {
		dst = append(dst, l.From)
	}
	if n := len(links); n > 0 && links[n-1].To != links[0].From {
		dst = append(dst, links[n-1].To)
	}
	return dst
}

// NamesOf returns the names of some vertices, or nil for nil.
func (n *Naming) NamesOf(vertices []uint32) []string {
	if vertices == nil {
		return nil
	}
	names := make([]string, len(vertices))
	for i, v := range vertices {
		names[i] = n.Names.Name(v)
	}
	return names
}

// ArrangePair returns a pair as it is written: in an undirected graph with its smaller name first.
func (n *Naming) ArrangePair(p cycles.Edge) cycles.Edge {
	if n.undirected && n.Before(p.To, p.From) {
		p.From, p.To = p.To, p.From
	}
	return p
}

// ComparePairs orders two pairs by their names.
func (n *Naming) ComparePairs(a, b cycles.Edge) int {
	return cmp.Or(n.Compare(a.From, b.From), n.Compare(a.To, b.To))
}

// PairOf returns the names of a pair.
func (n *Naming) PairOf(p cycles.Edge) query.Pair {
	return query.Pair{From: n.Names.Name(p.From), To: n.Names.Name(p.To)}
}
