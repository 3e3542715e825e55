package multi

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// narrow applies to the region what its searches could not, and reports whether a cycle is still possible.
// A cycle has only home and the vertices that the backward search has admitted. So those must be enough, and must
// include the required ones and one of each set.
func (s *pivotSearcher) narrow() bool {
	// Barriers do little under a ratio, but a region as small as this has few paths anyway.
	const smallRegion = 64
	if int(s.admitted)+1 < s.MinLength {
		return false
	}
	for _, set := range s.sets {
		if !slices.ContainsFunc(s.vertices, func(v linkVertex) bool { return v.toHome != flat.None && flat.Contains(set, v.global) }) {
			return false
		}
	}
	s.needed = s.needed[:0]
	for _, v := range s.required {
		mark := s.local[v]
		if mark == 0 || mark == avoided || s.vertices[mark-1].toHome == flat.None {
			return false
		}
		if mark-1 > simple.StartLocal {
			s.needed = append(s.needed, mark-1)
		}
	}
	s.states = flat.Resized(s.states, len(s.vertices))
	clear(s.states)
	if s.Window != nil && !s.Chronological && !s.findWindows() {
		return false
	}
	if !s.findTotals() {
		return false
	}
	if s.MinLength >= simple.ComponentsFromLength || len(s.needed) > 0 || (s.Ratio != nil && len(s.links) > smallRegion) {
		return s.keepComponent()
	}
	return true
}

// keepComponent rules out the vertices outside the pivot's biconnected component, as
// simple/region_components.go explains.
func (s *pivotSearcher) keepComponent() bool {
	var edges []flat.Edge
	for v := range uint32(len(s.vertices)) {
		for i := s.vertices[v].leaving; i != 0; i = s.links[i].next {
			edges = append(edges, flat.Edge{From: v, To: s.links[i].other})
		}
	}
	s.workLeft -= 64 * len(edges)
	component, size := simple.ComponentsAtHome(len(s.vertices), edges)
	own := component[simple.StartLocal]
	for v := range s.states {
		s.states[v].ruledOut = uint32(v) != simple.HomeLocal && component[v] != own
	}
	for _, v := range s.needed {
		if s.states[v].ruledOut {
			return false
		}
	}
	return size[own] >= s.MinLength
}

// A window without the chronological rule is no rule on single steps. But a cycle obeys it just if some
// moment, the opening of the window, is at most the window's length before each of its links. With a
// window of 6, a link at 5 allows the openings -1 to 5, and one at 10 those from 4 to 10. A walk that
// has both can open at 4 or 5, and so cannot have a link at 0.

// openings returns the moments at which a window with a time in it can open.
func (s *pivotSearcher) openings(time int64) timeRange {
	since, _ := s.around(time)
	return timeRange{since, time}
}

// findWindows gives each vertex a range that holds the openings of all its walks home, and reports
// whether the start has any. Each pass takes in the walks of one more link, and a way home has fewer than MaxLength.
func (s *pivotSearcher) findWindows() bool {
	s.windows = flat.Resized(s.windows, len(s.vertices))
	for v := range s.windows {
		s.windows[v] = noTime
	}
	s.windows[simple.HomeLocal] = s.openings(s.pivot[0].Time)
	byDistance := make([]uint32, s.admitted+1)
	for v := range s.vertices {
		if s.vertices[v].toHome != flat.None {
			byDistance[s.vertices[v].order] = uint32(v)
		}
	}
	for pass, changed := 1, true; changed && pass < s.MaxLength && !s.stop.Load(); pass++ {
		changed = false
		for _, v := range byDistance[1:] {
			window := s.windows[v]
			for i := s.vertices[v].leaving; i != 0; i = s.links[i].next {
				if common := s.openings(s.links[i].time).and(s.windows[s.links[i].other]); !common.empty() {
					window = window.span(common)
				}
			}
			changed = changed || window != s.windows[v]
			s.windows[v] = window
		}
		s.workLeft -= 8 * len(s.links)
	}
	return !s.windows[simple.StartLocal].empty()
}
