package simple

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// searchAround finds the cycles of a search that has a home, in the finder's source.
func (w *searchWorker) searchAround(s *Search, source flat.Source) []schedule.Task {
	if start, _ := w.owns(0); start {
		loop, partners := s.shortCycles(source)
		w.emitShort(s.Home(), loop)
		w.emitShort(s.Home(), partners)
	}
	r := w.region
	if !w.hasRegion {
		r = s.RegionAround(w.finder)
	}
	if r != nil {
		return w.searchRegion(r, 0)
	}
	return nil
}

// shortCycles returns the last vertices of a local search's cycles of length 1 and of length 2.
func (s *Search) shortCycles(source flat.Source) (loop, partners []uint32) {
	home, edge := s.Home(), s.ThroughEdge
	others := slices.DeleteFunc(s.Required(), func(v uint32) bool { return v == home })
	if s.allows(1) && len(others) == 0 && source.Loop(home) {
		loop = []uint32{home}
	}
	switch {
	case !s.allows(2) || len(others) > 1 || (edge != nil && edge.From == edge.To):
	case len(others) == 0:
		partners = source.Mutual(home)
	case !flat.Contains(source.Out(home), others[0]) || !flat.Contains(source.In(home), others[0]):
	case !source.Undirected() || flat.Contains(source.Mutual(home), others[0]):
		partners = others
	}
	return loop, partners
}

// RegionAround returns the region of the cycles of length 3 or more of a local search, or nil.
func (s *Search) RegionAround(finder *RegionFinder) *Region {
	if s.MaxLength < max(3, s.MinLength) {
		return nil
	}
	home := s.Home()
	start, maxEdges := home, s.MaxLength
	if e := s.ThroughEdge; e != nil {
		if !flat.Contains(finder.source.Out(home), e.To) {
			return nil
		}
		start, maxEdges = e.To, maxEdges-1
	}
	finder.mayHold = s.MayHold
	r := finder.Find(start, home, 0, maxEdges)
	if s.MayHold != nil { // the memory is worth more than its reuse
		finder.found = nil
	}
	if r == nil || !r.require(slices.DeleteFunc(s.Required(), func(v uint32) bool { return v == home || v == start })) {
		return nil
	}
	if start != home {
		r.Prefix = []uint32{home}
	}
	r.mirrored = start == home && finder.source.Undirected()
	return r
}
