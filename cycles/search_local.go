package cycles

import "slices"

// searchAround finds the cycles of a search that has a home, in the finder's source.
func (w *searchWorker) searchAround(s *Search, source Source) []task {
	if start, _ := w.owns(0); start {
		loop, partners := s.shortCycles(source)
		w.emitShort(s.home(), loop)
		w.emitShort(s.home(), partners)
	}
	if r := s.regionAround(w.finder); r != nil {
		return w.searchRegion(r, 0)
	}
	return nil
}

// shortCycles returns the last vertices of a local search's cycles of length 1 and of length 2.
func (s *Search) shortCycles(source Source) (loop, partners []uint32) {
	home, edge := s.home(), s.ThroughEdge
	others := slices.DeleteFunc(s.required(), func(v uint32) bool { return v == home })
	if s.allows(1) && len(others) == 0 && source.Loop(home) {
		loop = []uint32{home}
	}
	switch {
	case !s.allows(2) || len(others) > 1 || (edge != nil && edge.From == edge.To):
	case len(others) == 0:
		partners = source.Mutual(home)
	case !contains(source.Out(home), others[0]) || !contains(source.In(home), others[0]):
	case !source.Undirected() || contains(source.Mutual(home), others[0]):
		partners = others
	}
	return loop, partners
}

// regionAround returns the region of the cycles of length 3 or more of a local search, or nil.
func (s *Search) regionAround(finder *regionFinder) *region {
	if s.MaxLength < max(3, s.MinLength) {
		return nil
	}
	home := s.home()
	start, maxEdges := home, s.MaxLength
	if e := s.ThroughEdge; e != nil {
		if !contains(finder.source.Out(home), e.To) {
			return nil
		}
		start, maxEdges = e.To, maxEdges-1
	}
	r := finder.find(start, home, 0, maxEdges)
	if r == nil || !r.require(slices.DeleteFunc(s.required(), func(v uint32) bool { return v == home || v == start })) {
		return nil
	}
	if start != home {
		r.prefix = []uint32{home}
	}
	r.mirrored = start == home && finder.source.Undirected()
	return r
}
