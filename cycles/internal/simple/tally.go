package simple

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// Tally is the number of cycles on each vertex or on each edge.
type Tally struct {
	// Edges lists the edges if they were asked for, self-loops included. An undirected edge stands
	// once, with its lower vertex first.
	Edges []flat.Edge
	// ByLength holds, for each length that has a cycle, a count for each vertex or for each of Edges.
	ByLength map[int][]uint64
	// ByFormula is the greatest length that a formula counted with no search, or zero.
	ByFormula int
}

// TallyVertices counts the cycles on each vertex. Over a whole graph it can use a formula up to
// length 7. Beyond that it lists the cycles.
func TallyVertices(ctx context.Context, source flat.Source, search Search) (Tally, error) {
	return tally(ctx, source, search, nil)
}

// TallyEdges is [TallyVertices] for edges. It reads the whole source.
func TallyEdges(ctx context.Context, source flat.Source, search Search) (Tally, error) {
	g := flat.Load(source)
	index := newEdgeIndex(g)
	t, err := tally(ctx, g, search, index)
	t.Edges = index.edges
	return t, err
}

// edgeIndex numbers a graph's edges.
type edgeIndex struct {
	flat.Lists
	edges      []flat.Edge
	undirected bool
}

func newEdgeIndex(g *flat.Graph) *edgeIndex {
	x := &edgeIndex{undirected: g.IsUndirected}
	x.Lists = flat.BuildLists(g.Vertices(), len(g.OutLists.Items), func(dst []uint32, v uint32) []uint32 {
		out, above := g.Out(v), flat.AtLeast(g.Out(v), v)
		if !g.IsUndirected {
			dst = append(dst, out[:len(out)-len(above)]...)
		}
		if g.Loops[v] {
			dst = append(dst, v)
		}
		return append(dst, above...)
	})
	x.edges = make([]flat.Edge, 0, len(x.Items))
	for v := range uint32(g.Vertices()) {
		for _, w := range x.Of(v) {
			x.edges = append(x.edges, flat.Edge{From: v, To: w})
		}
	}
	return x
}

func (x *edgeIndex) number(u, v uint32) int {
	if x.undirected && v < u {
		u, v = v, u
	}
	at, _ := slices.BinarySearch(x.Of(u), v)
	return int(x.Start[u]) + at
}

func tally(ctx context.Context, source flat.Source, search Search, edges *edgeIndex) (Tally, error) {
	p, err := NewPlan(ctx, source, search)
	if err != nil {
		return Tally{}, err
	}
	total := &tallier{size: source.Vertices(), edges: edges, byLength: map[int][]uint64{}}
	if edges != nil {
		total.size = len(edges.edges)
	}
	t := Tally{ByLength: total.byLength}
	searches := []Plan{*p}
	r := &formula.Reach{PerEdge: true, Shortest: max(3, p.MinLength), Longest: min(p.MaxLength, formula.LongestTallied)}
	whole := RulesOf(&p.Search).Within(RuleAvoid)
	if whole {
		if err := setGraph(ctx, r, p); err != nil {
			return t, err
		}
	}
	if whole && r.Choose(ctx, p.work()) {
		if err := total.addFormula(ctx, r, &p.Search); err != nil {
			return t, err
		}
		t.ByFormula = r.Longest
		searches = append(searches, *p)
		searches[0].MaxLength = 2
		searches[1].MinLength = r.Longest + 1
	}
	for _, p := range searches {
		var parts []*tallier
		err := p.visit(ctx, func() Visitor {
			parts = append(parts, &tallier{size: total.size, edges: edges, byLength: map[int][]uint64{}})
			return parts[len(parts)-1].visit
		})
		if err != nil {
			return t, err
		}
		for _, part := range parts {
			for length, counts := range part.byLength {
				sums := total.of(length)
				for i, n := range counts {
					sums[i] += n
				}
			}
		}
	}
	return t, nil
}

// tallier adds up cycles by vertex, or by edge if it has an index.
type tallier struct {
	size     int
	edges    *edgeIndex
	byLength map[int][]uint64
}

func (t *tallier) of(length int) []uint64 {
	counts := t.byLength[length]
	if counts == nil {
		counts = make([]uint64, t.size)
		t.byLength[length] = counts
	}
	return counts
}

func (t *tallier) addFormula(ctx context.Context, r *formula.Reach, search *Search) error {
	byEdge, err := r.Tally(ctx, search.work())
	if err != nil {
		return err
	}
	for length, counts := range byEdge {
		t.addDirected(r.Graph, length, counts)
	}
	return nil
}

// addDirected takes in the counts of the formula, to which an undirected cycle is two.
func (t *tallier) addDirected(g *flat.Graph, length int, byEdge []uint64) {
	for v := range uint32(g.Vertices()) {
		for i, w := range g.Out(v) {
			n := byEdge[int(g.OutLists.Start[v])+i]
			switch {
			case n == 0:
			case t.edges == nil:
				t.of(length)[v] += n
			case !g.IsUndirected || v < w:
				t.of(length)[t.edges.number(v, w)] = n
			}
		}
	}
	if counts := t.byLength[length]; g.IsUndirected && t.edges == nil {
		for v := range counts {
			counts[v] /= 2
		}
	}
}

func (t *tallier) visit(b *Block) bool {
	counts, n := t.of(b.Length), uint64(b.Len())
	if t.edges == nil {
		for _, v := range b.Prefix {
			counts[v] += n
		}
		for i, v := range b.Last {
			counts[v]++
			counts[b.Next[i]] += uint64(flat.Bit(b.Length > 1))
		}
		return true
	}
	for i := 1; i < len(b.Prefix); i++ {
		counts[t.edges.number(b.Prefix[i-1], b.Prefix[i])] += n
	}
	for i, last := range b.Last {
		next := b.Next[i]
		counts[t.edges.number(next, last)]++
		switch {
		case b.Length > 2:
			counts[t.edges.number(b.Prefix[len(b.Prefix)-1], next)]++
			counts[t.edges.number(last, b.Prefix[0])]++
		case b.Length == 2 && !t.edges.undirected:
			counts[t.edges.number(last, next)]++
		}
	}
	return true
}

// setGraph takes a plan's graph. The many matrices of a long ranking make it worth leaving out edges on no cycle.
func setGraph(ctx context.Context, r *formula.Reach, p *Plan) (err error) {
	g := p.Graph
	r.Graph = g
	if r.PerEdge && r.Longest > formula.LongestDetailed && p.pruned == nil {
		r.Graph, err = cancellable.Run(ctx, len(g.OutLists.Items), func() *flat.Graph { return flat.WithinComponents(g) })
	}
	return err
}
