package flat

import "slices"

// Source is a graph whose lists are read on demand. A search through a vertex or an edge asks only
// for the lists near it, from one goroutine at a time.
//
// Lists rise strictly, leave out the vertex itself and stay unchanged until the search ends.
// In an undirected graph Out and In are the same list.
type Source interface {
	// Vertices returns one more than the highest vertex.
	Vertices() int
	// Undirected reports whether a cycle and its mirror image are one.
	Undirected() bool
	// Out returns the successors of v.
	Out(v uint32) []uint32
	// In returns the predecessors of v.
	In(v uint32) []uint32
	// Mutual returns the vertices that form a cycle of length 2 with v.
	Mutual(v uint32) []uint32
	// Loop reports whether v has an edge to itself.
	Loop(v uint32) bool
}

// Load returns a copy of the source in flat arrays, or the source itself if it is a [Graph].
func Load(source Source) *Graph {
	if g, ok := source.(*Graph); ok {
		return g
	}
	n := source.Vertices()
	copyOf := func(list func(uint32) []uint32) Lists {
		return BuildLists(n, 0, func(dst []uint32, v uint32) []uint32 { return append(dst, list(v)...) })
	}
	g := &Graph{IsUndirected: source.Undirected(), Loops: make([]bool, n), OutLists: copyOf(source.Out)}
	g.InLists = g.OutLists.Transpose()
	if g.IsUndirected {
		g.mutual = copyOf(source.Mutual)
	}
	for v := range g.Loops {
		g.Loops[v] = source.Loop(uint32(v))
	}
	return g
}

// avoiding is a view of a source in which some vertices have no edges.
type avoiding struct {
	Source
	avoid map[uint32]bool
}

// Avoid returns a source in which the given vertices have no edges.
func Avoid(source Source, vertices []uint32) Source {
	if len(vertices) == 0 {
		return source
	}
	a := avoiding{source, map[uint32]bool{}}
	for _, v := range vertices {
		a.avoid[v] = true
	}
	return a
}

func (a avoiding) Out(v uint32) []uint32    { return a.strip(v, a.Source.Out) }
func (a avoiding) In(v uint32) []uint32     { return a.strip(v, a.Source.In) }
func (a avoiding) Mutual(v uint32) []uint32 { return a.strip(v, a.Source.Mutual) }
func (a avoiding) Loop(v uint32) bool       { return !a.avoid[v] && a.Source.Loop(v) }

func (a avoiding) strip(v uint32, list func(uint32) []uint32) []uint32 {
	if a.avoid[v] {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(list(v)), func(w uint32) bool { return a.avoid[w] })
}
