package planner

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
)

// without is a view of a source that lacks some pairs.
type without struct {
	cycles.Source
	lacks func(u, v uint32) bool
	// touches is false for a vertex that is in none of them.
	touches func(v uint32) bool
}

func (s without) Out(v uint32) []uint32 {
	return s.strip(v, s.Source.Out(v), func(w uint32) bool { return s.lacks(v, w) })
}

func (s without) In(v uint32) []uint32 {
	return s.strip(v, s.Source.In(v), func(w uint32) bool { return s.lacks(w, v) })
}

func (s without) Mutual(v uint32) []uint32 {
	return s.strip(v, s.Source.Mutual(v), func(w uint32) bool { return s.lacks(v, w) || s.lacks(w, v) })
}

func (s without) Loop(v uint32) bool { return s.Source.Loop(v) && !s.lacks(v, v) }

func (s without) strip(v uint32, list []uint32, gone func(w uint32) bool) []uint32 {
	if !s.touches(v) {
		return list
	}
	return slices.DeleteFunc(slices.Clone(list), gone)
}
