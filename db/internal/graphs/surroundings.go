package graphs

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// Surroundings is a graph as a lens shows it, read list by list. It is a [cycles.Source] and a
// [cycles.LinkSource].
type Surroundings struct {
	stored *store.Nearby
	lens   *lens.Lens
	// since and until, both included, spare the lens the links that are of no use anyway.
	since, until      int64
	leaving, entering map[uint32][]cycles.Link
	kept, most        int64 // bytes of those lists, which are forgotten beyond most unless that is zero
}

func newSurroundings(stored *store.Nearby, l *lens.Lens, most int64) *Surroundings {
	return &Surroundings{stored, l, math.MinInt64, math.MaxInt64, map[uint32][]cycles.Link{}, map[uint32][]cycles.Link{}, 0, most}
}

// Vertices returns one more than the highest vertex.
func (s *Surroundings) Vertices() int { return s.stored.Vertices() }

// Undirected reports whether the edges have no direction.
func (s *Surroundings) Undirected() bool { return s.stored.Undirected() }

// Leaving returns the links from v in order of time.
func (s *Surroundings) Leaving(v uint32) []cycles.Link { return s.list(v, true) }

// Entering returns the links to v in order of time.
func (s *Surroundings) Entering(v uint32) []cycles.Link { return s.list(v, false) }

func (s *Surroundings) list(v uint32, leaving bool) []cycles.Link {
	known := s.entering
	if leaving {
		known = s.leaving
	}
	links, ok := known[v]
	if ok {
		return links
	}
	members := s.lens.MembersOf(v)
	for _, member := range members {
		links = s.lens.AppendSeen(links, s.storedList(member, leaving))
	}
	for i, l := range links {
		if s.Undirected() && (l.From == v) != leaving {
			links[i] = l.Reversed()
		}
	}
	if len(members) > 1 || s.Undirected() {
		slices.SortStableFunc(links, ByTime)
	}
	const perList, perLink = 64, 40
	size := perList + perLink*int64(cap(links))
	if s.kept += size; s.most > 0 && s.kept > s.most {
		clear(s.leaving)
		clear(s.entering)
		s.kept = size
	}
	known[v] = links
	return links
}

// ByTime orders two links by their times.
func ByTime(a, b cycles.Link) int { return cmp.Compare(a.Time, b.Time) }

func (s *Surroundings) storedList(v uint32, leaving bool) (links []cycles.Link) {
	switch {
	case s.Undirected() && s.lens.ReadsEnds:
		return s.stored.Touching(v)
	case leaving:
		links = s.stored.Leaving(v)
	default:
		links = s.stored.Entering(v)
	}
	links = links[sort.Search(len(links), func(i int) bool { return links[i].Time >= s.since }):]
	return links[:sort.Search(len(links), func(i int) bool { return links[i].Time > s.until })]
}

// longList is the links of a merged vertex from which those of the other end are worth a look.
const longList = 256

// Between returns the links from u to v in order of time.
func (s *Surroundings) Between(u, v uint32) (links []cycles.Link) {
	if s.lens.Merger != nil {
		list := s.Leaving(u)
		if len(list) > longList && len(s.Entering(v)) < len(list) {
			list = s.Entering(v)
		}
		return slices.DeleteFunc(slices.Clone(list), func(l cycles.Link) bool { return l.From != u || l.To != v })
	}
	return LeadingFrom(u, s.lens.AppendSeen(nil, s.stored.Between(u, v)))
}

// LeadingFrom turns and sorts, in place, links that join a vertex to one other.
func LeadingFrom(u uint32, links []cycles.Link) []cycles.Link {
	for i, l := range links {
		if l.From != u {
			links[i] = l.Reversed()
		}
	}
	slices.SortStableFunc(links, ByTime)
	return links
}

func otherEnds(v uint32, links []cycles.Link) (ends []uint32) {
	for i := range links {
		if l := &links[i]; l.From != l.To {
			ends = append(ends, l.From^l.To^v)
		}
	}
	slices.Sort(ends)
	return ends
}

// Out returns the successors of v.
func (s *Surroundings) Out(v uint32) []uint32 { return slices.Compact(otherEnds(v, s.Leaving(v))) }

// In returns the predecessors of v.
func (s *Surroundings) In(v uint32) []uint32 { return slices.Compact(otherEnds(v, s.Entering(v))) }

// Loop reports whether v has an edge to itself.
func (s *Surroundings) Loop(v uint32) bool { return len(s.Between(v, v)) > 0 }

// Mutual returns the vertices that form a cycle of length 2 with v.
func (s *Surroundings) Mutual(v uint32) []uint32 {
	if s.Undirected() {
		return store.Repeated(otherEnds(v, s.Leaving(v)))
	}
	return store.Repeated(append(s.Out(v), s.In(v)...))
}
