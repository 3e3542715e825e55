package planner

import (
	"maps"

	"github.com/lcdb-go/lcdb/internal/engine/planner/lens"
)

// Shown returns the properties that Query.Show asks for, of a vertex of the run's results. A merged vertex
// has those on which all its members agree.
func (r *Run) Shown(name string) map[string]string {
	const mostKept = 1 << 16
	properties, known := r.shown[name]
	if known {
		return maps.Clone(properties)
	}
	v, _, err := r.lookUp(name, false)
	r.view.Fail(err)
	properties = map[string]string{}
	if v != lens.Absent && err == nil {
		for _, property := range r.lens.Shown {
			if value := r.commonValue(r.lens.MembersOf(r.lens.MergedOf(v)), property); value != "" {
				properties[property] = value
			}
		}
	}
	if r.shown == nil || len(r.shown) > mostKept {
		r.shown = map[string]map[string]string{}
	}
	r.shown[name] = properties
	return maps.Clone(properties)
}

func (r *Run) commonValue(members []uint32, property string) string {
	value := r.view.VertexValue(members[0], property)
	for _, member := range members[1:] {
		if r.view.VertexValue(member, property) != value {
			return ""
		}
	}
	return value
}
