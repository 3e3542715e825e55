package multi

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// chordTest looks for chords in a search of links, among all the links of its source.
type chordTest struct {
	source LinkSource
	heads  map[uint32][]uint32
}

func (t *chordTest) leads(u, v uint32) bool {
	if g, inMemory := t.source.(*Multigraph); inMemory {
		return flat.Contains(g.pairGraph().Out(u), v)
	}
	heads, known := t.heads[u]
	if !known {
		for _, l := range t.source.Leaving(u) {
			heads = append(heads, l.To)
		}
		slices.Sort(heads)
		t.heads[u] = heads
	}
	return flat.Contains(heads, v)
}

func (t *chordTest) joins(u, v uint32) bool { return t.leads(u, v) || t.leads(v, u) }

// barsStep reports whether every ring that goes on from a path to a further vertex has a chord. The step would
// make an inner vertex of one that is joined to home, or have an edge against it, or reach a vertex that is joined to an
// inner one. The ring then has three vertices or more, and none of those edges is a step of it.
func (t *chordTest) barsStep(path []uint32, next uint32) bool {
	last := len(path) - 1
	return (last > 1 && t.joins(path[last], path[0])) ||
		(!t.source.Undirected() && t.leads(next, path[last])) ||
		slices.ContainsFunc(path[1:last], func(v uint32) bool { return t.joins(v, next) })
}

// HasChord reports whether an edge joins two vertices of a ring, other than from each to the next. leads
// says whether there is an edge from u to v.
func HasChord(ring []uint32, undirected bool, leads func(u, v uint32) bool) bool {
	n := len(ring)
	for i, u := range ring {
		for ahead := 2; ahead < n-flat.Bit(undirected); ahead++ {
			if leads(u, ring[(i+ahead)%n]) {
				return true
			}
		}
	}
	return false
}
