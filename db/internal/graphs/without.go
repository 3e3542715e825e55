package graphs

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
)

// Cut is pairs that a search leaves out.
type Cut interface {
	// Severs reports whether the edges from u to v are left out.
	Severs(u, v uint32) bool
	// Touches is false for a vertex that loses no edge.
	Touches(v uint32) bool
}

// Without returns a view of a source that lacks the pairs of a cut, which may be nil.
func Without(source cycles.Source, cut Cut) cycles.Source {
	if cut == nil {
		return source
	}
	return without{source, cut}
}

type without struct {
	cycles.Source
	Cut
}

func (s without) Out(v uint32) []uint32 {
	return s.strip(v, s.Source.Out(v), func(w uint32) bool { return s.Severs(v, w) })
}

func (s without) In(v uint32) []uint32 {
	return s.strip(v, s.Source.In(v), func(w uint32) bool { return s.Severs(w, v) })
}

func (s without) Mutual(v uint32) []uint32 {
	return s.strip(v, s.Source.Mutual(v), func(w uint32) bool { return s.Severs(v, w) || s.Severs(w, v) })
}

func (s without) Loop(v uint32) bool { return s.Source.Loop(v) && !s.Severs(v, v) }

func (s without) strip(v uint32, list []uint32, gone func(w uint32) bool) []uint32 {
	if !s.Touches(v) {
		return list
	}
	return slices.DeleteFunc(slices.Clone(list), gone)
}
