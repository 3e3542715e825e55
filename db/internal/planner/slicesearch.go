package planner

import (
	"context"
	"errors"
	"math/bits"
	"slices"
	"sort"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// slice is what trimming has left of a slice of time, with vertex numbers of its own.
type slice struct {
	run    *Run
	graph  *cycles.Multigraph
	search cycles.LinkSearch
	ids    []uint32 // the run's vertex for each of the slice's; they rise
	since  int64    // where its own time starts
}

// newSlice returns nil if the links can hold none of the query's cycles.
// That is so if trimming has left nothing, or no vertex of a set that they must pass.
func (r *Run) newSlice(ctx context.Context, links []cycles.Link, left []trimmed, since int64) (s *slice, err error) {
	if len(left) == 0 {
		return nil, nil
	}
	s = &slice{run: r, since: since, search: r.linkSearch()}
	local := s.number(left)
	own := make([]cycles.Link, len(left))
	for i, e := range left {
		own[i] = links[e.position]
		own[i].From, own[i].To = local(e.from), local(e.to)
	}
	s.search.Progress, s.search.Avoid, s.search.ThroughAny = nil, s.localSet(slices.Sorted(slices.Values(r.search.Avoid))), nil
	for _, set := range r.search.ThroughAny {
		present := s.localSet(set)
		if len(present) == 0 {
			return nil, nil
		}
		s.search.ThroughAny = append(s.search.ThroughAny, present)
	}
	own = r.columnsFor(toList).clearOthers(own)
	vertices, undirected := len(s.ids), r.view.Undirected
	s.graph, err = cancellable.Run(ctx, len(own), func() *cycles.Multigraph { return cycles.NewMultigraph(vertices, own, undirected) })
	return s, err
}

// number sets the slice's vertices, and returns the way from the run's to those.
func (s *slice) number(left []trimmed) (local func(uint32) uint32) {
	present := newBitSet(s.run.view.IDs)
	for _, e := range left {
		present.set(e.from, 1)
		present.set(e.to, 1)
	}
	before := make([]uint32, len(present))
	for i, word := range present {
		before[i] = uint32(len(s.ids))
		for ; word != 0; word &= word - 1 {
			s.ids = append(s.ids, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return func(v uint32) uint32 { return before[v/64] + uint32(bits.OnesCount64(present[v/64]&(1<<(v%64)-1))) }
}

// localSet returns the slice's vertices among some of the run's, which rise.
func (s *slice) localSet(set []uint32) (local []uint32) {
	for v := 0; v < len(s.ids) && len(set) > 0; v++ {
		if _, found := slices.BinarySearch(set, s.ids[v]); found {
			local = append(local, uint32(v))
		}
	}
	return local
}

// appendRing appends the run's vertices for some of the slice's.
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
	earlier *cycles.Ring
	// The ring that was last tested for chords, whose choices come one after the other.
	tested  []uint32
	chorded bool
}

func (s *slice) beyond() *beyond {
	return &beyond{slice: s, earlier: s.run.newRing(func(u, v uint32) []cycles.Link { return s.before(s.run.storedBetween(u, v)) })}
}

// hasChord reports whether the query wants no chords, and a ring of the run's vertices has one at any time.
// A chord within the slice is one of the whole graph too, so the slice's search has refused nothing that would pass here.
func (b *beyond) hasChord(ring []uint32) bool {
	r := b.run
	if r.query.Chordless && !slices.Equal(ring, b.tested) {
		b.tested = append(b.tested[:0], ring...)
		b.chorded = cycles.HasChord(ring, r.view.Undirected, func(u, v uint32) bool { return len(r.storedBetween(u, v)) > 0 })
	}
	return b.chorded
}

// storedBetween is [surroundings.Between] for the rings of slices, which share many of their pairs. It forgets
// what it has read before that takes much memory.
func (r *Run) storedBetween(u, v uint32) []cycles.Link {
	const usuallyKept, bytesPerKept = 1 << 18, 64
	pair := cycles.Edge{From: u, To: v}
	links, known := r.pairs[pair]
	if known {
		return links
	}
	kept := r.pairsKept + r.readNearby().Reads()
	if most := r.memoryOfLists(); r.pairs == nil || kept > usuallyKept || (most > 0 && bytesPerKept*int64(kept) > most) {
		r.pairs, r.pairsKept, r.seen = map[cycles.Edge][]cycles.Link{}, 0, nil
		r.readNearby().Forget()
	}
	links = r.readSeen().Between(u, v)
	r.pairs[pair] = links
	r.pairsKept += 2 + len(links)
	return links
}

// sliceProducer is linkProducer by slices. A distinct ring comes from the first slice in which it has a choice.
// That is the slice which has a choice of it while the edges before its own time have none: such a choice has an
// own edge, and lies before the own time of every later slice.
func (r *Run) sliceProducer(ctx context.Context) producer {
	return func(shortest, longest int, visit func(index.Cycle) bool) error {
		var c index.Cycle
		more := true
		err := r.eachSlice(ctx, func(s *slice) (err error) {
			s.search.MinLength, s.search.MaxLength = shortest, longest
			b := s.beyond()
			if r.byChoice {
				err = cycles.ListLinks(ctx, s.graph, s.search, func(choice []cycles.Link) bool {
					c.Links = s.appendChoice(c.Links[:0], choice)
					c.Vertices = appendVertices(c.Vertices[:0], c.Links)
					more = len(c.Links) == 0 || b.hasChord(c.Vertices) || visit(c)
					return more
				})
			} else {
				err = r.listRingsAsFound(ctx, s.graph, s.search, func(ring []uint32) bool {
					c.Vertices = s.appendRing(c.Vertices[:0], ring)
					more = hasChoice(b.earlier, c.Vertices) || b.hasChord(c.Vertices) || !r.refit(c.Vertices) || visit(c)
					return more
				})
			}
			if err == nil && !more {
				return errEnough
			}
			return r.outcome(err)
		})
		if errors.Is(err, errEnough) {
			return nil
		}
		return err
	}
}

// weighSlices is weigh for the choices of slices. A ring's own choices are all that the slice has, less those
// that the earlier links have by themselves.
func (r *Run) weighSlices(ctx context.Context, newAdder func() func(ring []uint32, n uint64, err error) bool) error {
	var adders []func([]uint32, uint64, error) bool // each slice's goroutines take them over in turn
	return r.eachSlice(ctx, func(s *slice) error {
		s.search.Distinct = true
		if r.query.Chordless {
			s.search.Threads = 1
		}
		b, taken := s.beyond(), 0
		return r.outcome(cycles.VisitRings(ctx, s.graph, s.search, func() cycles.RingVisitor {
			if taken == len(adders) {
				adders = append(adders, newAdder())
			}
			add := adders[taken]
			taken++
			earlier := r.newRing(func(u, v uint32) []cycles.Link { return s.before(s.graph.Between(u, v)) })
			var vertices []uint32
			return func(ring *cycles.Ring) bool {
				earlier.Vertices, vertices = ring.Vertices, s.appendRing(vertices[:0], ring.Vertices)
				all, err := ring.Count()
				foreign, _ := earlier.Count() // too many only if all are
				return (err == nil && foreign >= all) || b.hasChord(vertices) || add(vertices, all-foreign, err)
			}
		}))
	})
}
