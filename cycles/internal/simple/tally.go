package simple

import (
	"context"
	"sync/atomic"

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

// TallyVertices counts the cycles on each vertex. It can use a formula up to length 7, or 8 through an
// edge. Beyond that it lists the cycles.
func TallyVertices(ctx context.Context, source flat.Source, search Search) (Tally, error) {
	return tally(ctx, source, search, nil)
}

// TallyEdges is [TallyVertices] for edges. It reads the whole source.
func TallyEdges(ctx context.Context, source flat.Source, search Search) (Tally, error) {
	g := flat.Load(source)
	return tally(ctx, g, search, flat.NumberPairs(g))
}

func tally(ctx context.Context, source flat.Source, search Search, edges *flat.PairNumbers) (Tally, error) {
	p, err := NewPlan(ctx, source, search)
	if err != nil {
		return Tally{}, err
	}
	total := newTallier(source.Vertices(), edges)
	shortest := 3
	switch rules := RulesOf(&p.Search); {
	case rules.Within(RuleAvoid):
		err = total.addWhole(ctx, p)
	case rules.Within(RuleAvoid | RuleThrough | RuleThroughEdge):
		var stop atomic.Bool
		defer context.AfterFunc(ctx, func() { stop.Store(true) })()
		finder := NewRegionFinder(p.Source, &stop)
		defer finder.Release()
		shortest, err = total.addAround(ctx, p, finder)
	}
	if err != nil {
		return total.Tally, err
	}
	searches := []Plan{*p}
	if total.ByFormula > 0 {
		searches = append(searches, *p)
		searches[0].MaxLength = shortest - 1
		searches[1].MinLength = total.ByFormula + 1
	}
	for _, p := range searches {
		var parts []*tallier
		err := p.visit(ctx, func() Visitor {
			parts = append(parts, newTallier(source.Vertices(), edges))
			return parts[len(parts)-1].visit
		})
		if err != nil {
			return total.Tally, err
		}
		for _, part := range parts {
			for length, counts := range part.ByLength {
				sums := total.of(length)
				for i, n := range counts {
					sums[i] += n
				}
			}
		}
	}
	return total.Tally, nil
}

// tallier adds up cycles by vertex, or by edge if it has their numbers.
type tallier struct {
	Tally
	size  int
	edges *flat.PairNumbers
}

func newTallier(vertices int, edges *flat.PairNumbers) *tallier {
	t := &tallier{Tally{ByLength: map[int][]uint64{}}, vertices, edges}
	if edges != nil {
		t.Edges, t.size = edges.Pairs, len(edges.Pairs)
	}
	return t
}

func (t *tallier) of(length int) []uint64 {
	counts := t.ByLength[length]
	if counts == nil {
		counts = make([]uint64, t.size)
		t.ByLength[length] = counts
	}
	return counts
}

// addWhole tallies by formula the lengths of a whole graph from 3 to ByFormula, if that pays.
func (t *tallier) addWhole(ctx context.Context, p *Plan) error {
	r := &formula.Reach{PerEdge: true, Shortest: max(3, p.MinLength), Longest: min(p.MaxLength, formula.LongestTallied)}
	if err := setGraph(ctx, r, p); err != nil || !r.Choose(ctx, p.work()) {
		return err
	}
	return t.addFormula(ctx, r, &p.Search)
}

func (t *tallier) addFormula(ctx context.Context, r *formula.Reach, search *Search) error {
	byEdge, err := r.Tally(ctx, search.work())
	if err != nil {
		return err
	}
	t.ByFormula = r.Longest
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
				t.of(length)[t.edges.Of(v, w)] = n
			}
		}
	}
	if counts := t.ByLength[length]; g.IsUndirected && t.edges == nil {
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
		counts[t.edges.Of(b.Prefix[i-1], b.Prefix[i])] += n
	}
	for i, last := range b.Last {
		next := b.Next[i]
		counts[t.edges.Of(next, last)]++
		switch {
		case b.Length > 2:
			counts[t.edges.Of(b.Prefix[len(b.Prefix)-1], next)]++
			counts[t.edges.Of(last, b.Prefix[0])]++
		case b.Length == 2 && !t.edges.Undirected:
			counts[t.edges.Of(last, next)]++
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
