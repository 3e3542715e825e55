package formula

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// This file derives the counting formula; no term is written out by hand.
//
// A closed walk of n steps is a cycle if its n positions are all different vertices. By Möbius
// inversion, the number of such walks is a signed sum over all ways of merging positions, of the walks
// in which at least the merged positions coincide. Each merging folds the n-gon into a small pattern,
// whose occurrences are counted by taking the pattern apart: a leaf becomes a weight on its neighbor,
// and a path beside an edge becomes a weight on that edge. Up to seven steps, these moves take every
// pattern apart. At eight, two kinds are left and are counted as they are: paths of two steps side by
// side, and the complete graph on four vertices.
//
// With one edge of the n-gon kept, the same moves leave the number of cycles on each edge. With weights, the
// only change is that an edge which a pattern takes twice counts with the square of its weight.
//
// For example, a closed walk a b c d can repeat a vertex only by a = c, by b = d, or by both, since
// self-loops are left out. Let m(v) be the number of vertices joined to v in both directions. There
// are Σ m(v)² walks with a = c, as many with b = d, and Σ m(v) with both. A cycle is four walks, one
// from each of its vertices, so
//
//	4 × cycles = closed walks of 4 steps - 2 Σ m(v)² + Σ m(v)
//
// The complete directed graph on four vertices has 84 such walks and m(v) = 3, which gives (84 - 72 +
// 12) / 4 = 6 cycles.

const (
	// LongestCounted is the greatest length that the formula counts.
	LongestCounted = 8
	// LongestTallied is the greatest length that it counts for each edge.
	LongestTallied = 7
)

// formulaKind says which of the formulas for a length is meant.
type formulaKind struct {
	perEdge  bool
	weighted bool
	// symmetric is for a graph in which every edge has its reverse. Patterns that differ only in the
	// directions of their edges are then one term.
	symmetric bool
}

// pattern is a folded polygon being taken apart.
type pattern struct {
	edge   [LongestCounted][LongestCounted]*expression // edge[v][u] is the transpose of edge[u][v]
	weight [LongestCounted]*expression
	kept   int // the first so many vertices stay
	formulaKind
}

// basic returns one of the matrices that come straight from the graph.
func (p *pattern) basic(op operation, n int) *expression {
	e := newExpression(op, n)
	e.symmetric = p.symmetric
	return e
}

func (p *pattern) join(u, v int, m *expression) {
	p.edge[u][v] = m
	p.edge[v][u] = m.transposed()
}

func (p *pattern) neighbors(v int) (all []int) {
	for u, m := range p.edge[v] {
		if m != nil {
			all = append(all, u)
		}
	}
	return all
}

func (p *pattern) remove(v int) {
	for u := range p.edge {
		p.edge[u][v], p.edge[v][u] = nil, nil
	}
	p.weight[v] = nil
}

// foldLeaf turns a vertex with one neighbor into a weight on that neighbor.
func (p *pattern) foldLeaf(x int) bool {
	ends := p.neighbors(x)
	if len(ends) != 1 {
		return false
	}
	u := ends[0]
	p.weight[u] = product(opTimes, p.weight[u], newExpression(opApply, 0, p.edge[u][x], p.weight[x]))
	p.remove(x)
	return true
}

// passage returns the vertices before and after x, if a plain path leads through it.
func (p *pattern) passage(x int) (before, after int, ok bool) {
	ends := p.neighbors(x)
	if len(ends) != 2 || x < p.kept || p.weight[x] != nil {
		return 0, 0, false
	}
	before, after = ends[0], ends[1]
	if p.edge[before][x].op != opEdges {
		before, after = after, before
	}
	return before, after, p.edge[before][x].op == opEdges && p.edge[x][after].op == opEdges
}

// foldPath turns a plain path that starts through x into a weight on the edge that closes it, or on
// its end if it closes itself.
func (p *pattern) foldPath(x int) bool {
	before, after, ok := p.passage(x)
	return ok && (p.foldPathFrom(before, x, after) || (p.symmetric && p.foldPathFrom(after, x, before)))
}

func (p *pattern) foldPathFrom(first, x, last int) bool {
	inner := []int{x}
	for before, after, ok := p.passage(last); ok && last != first; before, after, ok = p.passage(last) {
		next := before + after - inner[len(inner)-1]
		inner = append(inner, last)
		last = next
	}
	back := p.edge[last][first]
	switch {
	case last == first:
		p.weight[first] = product(opTimes, p.weight[first], newExpression(opVertexWalks, len(inner)+1))
	case back.hasFactor(opEdges):
		p.join(last, first, product(opHadamard, back, p.basic(opEdgeWalks, len(inner)+2)))
	default:
		return false
	}
	for _, v := range inner {
		p.remove(v)
	}
	return true
}

// foldCorner turns any corner of a triangle into a weight on the opposite edge.
func (p *pattern) foldCorner(x int) bool {
	ends := p.neighbors(x)
	if len(ends) != 2 || p.edge[ends[0]][ends[1]] == nil {
		return false
	}
	p.foldInto(opMaskedProduct, []int{ends[0], x, ends[1]})
	return true
}

// foldChain turns any path that starts through x into a weight on the edge between its ends.
func (p *pattern) foldChain(x int) bool {
	isInner := func(v int) bool { return v >= p.kept && len(p.neighbors(v)) == 2 }
	if !isInner(x) {
		return false
	}
	for _, first := range p.neighbors(x) {
		path := []int{first, x}
		for v := x; v != first && isInner(v); {
			ends := p.neighbors(v)
			v = ends[0] + ends[1] - path[len(path)-2]
			path = append(path, v)
			if p.edge[first][v] != nil {
				p.foldInto(opMaskedPath, path)
				return true
			}
		}
	}
	return false
}

// foldInto removes the inner vertices of a path, and gives the edge between its ends their weight. In a symmetric
// graph a path and its mirror image are written alike, so that one is computed and the other is its transpose.
func (p *pattern) foldInto(op operation, path []int) {
	along := func(path []int) *expression {
		last := len(path) - 1
		args := []*expression{p.edge[path[0]][path[last]]}
		for i := 1; i < last; i++ {
			args = append(args, scaled(p.edge[path[i-1]][path[i]], nil, p.weight[path[i]]))
		}
		return newExpression(op, 0, append(args, p.edge[path[last-1]][path[last]])...)
	}
	mirror := slices.Clone(path)
	slices.Reverse(mirror)
	if p.symmetric && along(mirror).key < along(path).key {
		path = mirror
	}
	p.join(path[0], path[len(path)-1], along(path))
	for _, v := range path[1 : len(path)-1] {
		p.remove(v)
	}
}

// core returns the number of occurrences of a pattern that no move applies to. It has used all eight steps,
// so its vertices have no weights.
func (p *pattern) core(vertices []int) *expression {
	slices.SortStableFunc(vertices, func(u, v int) int { return len(p.neighbors(v)) - len(p.neighbors(u)) })
	u, v, e := vertices[0], vertices[1], &p.edge
	if e[u][v] != nil {
		x, y := vertices[2], vertices[3]
		return newExpression(opClique, 0, e[u][v], e[u][x], e[u][y], e[v][x], e[v][y], e[x][y])
	}
	middles := vertices[2:]
	slices.SortFunc(middles, func(x, y int) int { return strings.Compare(e[u][x].key+e[x][v].key, e[u][y].key+e[y][v].key) })
	var paths []*expression
	for _, x := range middles {
		paths = append(paths, e[u][x], e[x][v])
	}
	return newExpression(opFan, 0, paths...)
}

// reduce returns the number of occurrences of a pattern on n vertices, or if the first two vertices
// are kept, the matrix of that number for each edge between them.
func (p *pattern) reduce(n int) *expression {
	polygon := true
	for v := range n {
		_, _, ok := p.passage(v)
		polygon = polygon && ok
	}
	if polygon {
		return newExpression(opTrace, n)
	}
	for p.fold(p.foldLeaf) || p.fold(p.foldPath) || p.fold(p.foldCorner) || p.fold(p.foldChain) {
	}
	var left []int
	for v := p.kept; v < n; v++ {
		if p.weight[v] != nil || p.neighbors(v) != nil {
			left = append(left, v)
		}
	}
	switch {
	case p.kept == 2 && len(left) == 0:
		return scaled(p.edge[0][1], p.weight[0], p.weight[1])
	case p.kept == 0 && len(left) == 1:
		return total(p.weight[left[0]])
	case p.kept == 0:
		return p.core(left)
	}
	panic("cycles: a pattern cannot be taken apart")
}

// fold makes a move at the first vertex that allows it.
func (p *pattern) fold(move func(x int) bool) bool {
	for x := p.kept; x < len(p.edge); x++ {
		if move(x) {
			return true
		}
	}
	return false
}

// term is a summand of the formula.
type term struct {
	length int // of the cycles
	factor int64
	*expression
}

// deriveTerms returns the terms whose sum is the number of cycles of a length times that length, or,
// with perEdge, the matrix of the number of cycles on each edge.
func deriveTerms(length int, kind formulaKind) (terms []term) {
	sums, reduced := map[string]term{}, map[[LongestCounted]int]*expression{}
	forEachMerging(make([]int, 1, length), length, 1, func(walk []int, factor int64) {
		if !kind.perEdge {
			walk = leastRotation(walk) // the same number, with fewer different expressions
		}
		var key [LongestCounted]int
		copy(key[:], walk)
		if reduced[key] == nil {
			p := &pattern{kept: 2 * flat.Bit(kind.perEdge), formulaKind: kind}
			for i, u := range walk {
				v := walk[(i+1)%length]
				p.join(u, v, product(opHadamard, p.edge[u][v], p.basic(opEdges, flat.Bit(kind.weighted))))
			}
			reduced[key] = p.reduce(slices.Max(walk) + 1)
		}
		e := reduced[key]
		sums[e.key] = term{length, sums[e.key].factor + factor, e}
	})
	for _, key := range slices.Sorted(maps.Keys(sums)) {
		if sums[key].factor != 0 {
			terms = append(terms, sums[key])
		}
	}
	return terms
}

// forEachMerging extends a walk, whose vertices are numbered as they first appear, in every way that
// has no self-loop. A position that joins j earlier ones multiplies the Möbius factor by -j.
func forEachMerging(walk []int, length int, factor int64, visit func(walk []int, factor int64)) {
	if len(walk) == length {
		if walk[length-1] != walk[0] {
			visit(walk, factor)
		}
		return
	}
	fresh := slices.Max(walk) + 1
	forEachMerging(append(walk, fresh), length, factor, visit)
	for v := range fresh {
		earlier := 0
		for _, u := range walk {
			earlier += flat.Bit(u == v)
		}
		if v != walk[len(walk)-1] {
			forEachMerging(append(walk, v), length, -factor*int64(earlier), visit)
		}
	}
}

// leastRotation returns the first in lexical order of the rotations of a walk, each with its vertices
// numbered as they first appear.
func leastRotation(walk []int) (least []int) {
	for start := range walk {
		var order, rotated []int
		for i := range walk {
			v := walk[(start+i)%len(walk)]
			if !slices.Contains(order, v) {
				order = append(order, v)
			}
			rotated = append(rotated, slices.Index(order, v))
		}
		if least == nil || slices.Compare(rotated, least) < 0 {
			least = rotated
		}
	}
	return least
}

// derived holds, for the arguments of each call of termsOf, a function that derives the terms once.
var derived sync.Map

// termsOf is deriveTerms for several lengths.
func termsOf(shortest, longest int, kind formulaKind) (terms []term) {
	type arguments struct {
		length int
		kind   formulaKind
	}
	for length := shortest; length <= longest; length++ {
		derive := sync.OnceValue(func() []term { return deriveTerms(length, kind) })
		once, _ := derived.LoadOrStore(arguments{length, kind}, derive)
		terms = append(terms, once.(func() []term)()...)
	}
	return terms
}
