package slicing

import (
	"context"
	"slices"
	"sort"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/slicing/trim"
)

// slice is what trimming has left of a slice of time, with vertex numbers of its own.
type slice struct {
	*graphs.Reader
	links rings.Links
	graph *cycles.Multigraph
	ids   []uint32 // the plan's vertex for each of the slice's; they rise
	since int64    // where its own time starts
}

// newSlice returns nil if the links can hold none of the query's cycles.
// That is so if trimming has left nothing, or no vertex of a set that they must pass.
func newSlice(ctx context.Context, r *graphs.Reader, search rings.Search, links []cycles.Link, left []trim.Ends, since int64) (s *slice, err error) {
	if len(left) == 0 {
		return nil, nil
	}
	numbers := trim.Number(r.View.IDs, left)
	s = &slice{Reader: r, since: since, ids: numbers.IDs}
	own := make([]cycles.Link, len(left))
	for i, e := range left {
		own[i] = links[e.Position]
		own[i].From, own[i].To = numbers.Of(e.From), numbers.Of(e.To)
	}
	search.Progress = nil
	if !numbers.Renumber(&search.Search) {
		return nil, nil
	}
	s.graph, err = r.MultigraphOf(ctx, len(s.ids), r.ColumnsFor(plan.ToList).ClearOthers(own))
	s.links = search.OnLinks(r.Plan, s.graph)
	return s, err
}

// appendRing appends the plan's vertices for some of the slice's.
func (s *slice) appendRing(dst, ring []uint32) []uint32 {
	for _, v := range ring {
		dst = append(dst, s.ids[v])
	}
	return dst
}

// appendChoice is appendRing for links. It appends nothing if the choice has no own link.
func (s *slice) appendChoice(dst, choice []cycles.Link) []cycles.Link {
	if !slices.ContainsFunc(choice, func(l cycles.Link) bool { return l.Time >= s.since }) {
		return dst
	}
	for _, l := range choice {
		l.From, l.To = s.ids[l.From], s.ids[l.To]
		dst = append(dst, l)
	}
	return dst
}

// before returns those of some links, which are in order, that come before the slice's own time.
func (s *slice) before(links []cycles.Link) []cycles.Link {
	return links[:sort.Search(len(links), func(i int) bool { return links[i].Time >= s.since })]
}

// beyond judges rings by what lies outside a slice. It reads the store, so it is for one goroutine.
type beyond struct {
	*slice
	earlier *kernel.Ring
	// The ring that was last tested for chords, whose choices come one after the other.
	tested  []uint32
	chorded bool
}

func (s *slice) beyond() *beyond {
	return &beyond{slice: s, earlier: s.NewRing(func(u, v uint32) []cycles.Link { return s.before(s.StoredBetween(u, v)) })}
}

// hasChord reports whether the query wants no chords, and a ring of the plan's vertices has one at any time.
// A chord within the slice is one of the whole graph too, so the slice's search has refused nothing that would pass here.
func (b *beyond) hasChord(ring []uint32) bool {
	if b.Query.Chordless && !slices.Equal(ring, b.tested) {
		b.tested = append(b.tested[:0], ring...)
		b.chorded = kernel.HasChord(ring, b.View.Undirected, func(u, v uint32) bool { return len(b.StoredBetween(u, v)) > 0 })
	}
	return b.chorded
}
