package planner

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// surroundings is a graph as a lens shows it, read list by list. It is a [cycles.Source] and a
// [cycles.LinkSource].
type surroundings struct {
	stored *store.Nearby
	lens   *lens.Lens
	// since and until, both included, spare the lens the links that are of no use anyway.
	since, until      int64
	leaving, entering map[uint32][]cycles.Link
	kept, most        int64 // bytes of those lists, which are forgotten beyond most unless that is zero
}

func newSurroundings(stored *store.Nearby, l *lens.Lens, most int64) *surroundings {
	return &surroundings{stored, l, math.MinInt64, math.MaxInt64, map[uint32][]cycles.Link{}, map[uint32][]cycles.Link{}, 0, most}
}

func (s *surroundings) Vertices() int    { return s.stored.Vertices() }
func (s *surroundings) Undirected() bool { return s.stored.Undirected() }

func (s *surroundings) Leaving(v uint32) []cycles.Link  { return s.list(v, true) }
func (s *surroundings) Entering(v uint32) []cycles.Link { return s.list(v, false) }

func (s *surroundings) list(v uint32, leaving bool) []cycles.Link {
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
		slices.SortStableFunc(links, byTime)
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

func byTime(a, b cycles.Link) int { return cmp.Compare(a.Time, b.Time) }

func (s *surroundings) storedList(v uint32, leaving bool) (links []cycles.Link) {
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
func (s *surroundings) Between(u, v uint32) (links []cycles.Link) {
	if s.lens.Merger != nil {
		list := s.Leaving(u)
		if len(list) > longList && len(s.Entering(v)) < len(list) {
			list = s.Entering(v)
		}
		return slices.DeleteFunc(slices.Clone(list), func(l cycles.Link) bool { return l.From != u || l.To != v })
	}
	return leadingFrom(u, s.lens.AppendSeen(nil, s.stored.Between(u, v)))
}

// leadingFrom turns and sorts, in place, links that join a vertex to one other.
func leadingFrom(u uint32, links []cycles.Link) []cycles.Link {
	for i, l := range links {
		if l.From != u {
			links[i] = l.Reversed()
		}
	}
	slices.SortStableFunc(links, byTime)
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

func (s *surroundings) Out(v uint32) []uint32 { return slices.Compact(otherEnds(v, s.Leaving(v))) }
func (s *surroundings) In(v uint32) []uint32  { return slices.Compact(otherEnds(v, s.Entering(v))) }
func (s *surroundings) Loop(v uint32) bool    { return len(s.Between(v, v)) > 0 }

func (s *surroundings) Mutual(v uint32) []uint32 {
	if s.Undirected() {
		return store.Repeated(otherEnds(v, s.Leaving(v)))
	}
	return store.Repeated(append(s.Out(v), s.In(v)...))
}
