package simple

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// countPaths counts by formula the paths home from a vertex of the region that contain its required
// vertices and none of the vertices that gone marks, by their number of edges. See longestPaths.
func (r *Region) countPaths(ctx context.Context, work *schedule.Work, start uint32, gone []uint8, shortest, longest int) (*formula.LengthCounts, error) {
	g, through, _ := r.pathsAsCycles(start, gone)
	return formula.CountThrough(ctx, g, work, through, shortest, longest)
}

// pathsAsCycles returns a graph in which a start and home are one vertex. Its cycles through that and the required
// vertices, which through lists in this order, are the paths home. rank has the graph's number for each of the region's.
func (r *Region) pathsAsCycles(start uint32, gone []uint8) (g *flat.Graph, through, rank []uint32) {
	inner := func(v uint32) bool { return v > StartLocal && v != start && (gone == nil || gone[v] == 0) }
	var edges []flat.Edge
	for v := StartLocal; int(v) < len(r.Global); v++ {
		if v != start && !inner(v) {
			continue
		}
		if v != start && v < r.endWithin(1) {
			edges = append(edges, flat.Edge{From: v, To: start})
		}
		for _, w := range r.Successors(v) {
			if inner(w) {
				edges = append(edges, flat.Edge{From: v, To: w})
			}
		}
	}
	rank = flat.RankByDegree(len(r.Global), edges)
	for i, e := range edges {
		edges[i] = flat.Edge{From: rank[e.From], To: rank[e.To]}
	}
	through = []uint32{rank[start]}
	for _, p := range r.Required {
		through = append(through, rank[p.Vertex])
	}
	return flat.NewGraph(len(r.Global), edges), through, rank
}

// pathFormulaPays reports whether countPaths beats a search among so many walks. Unlike the search,
// it has to look around every vertex of the region, once for each subset of the fixed ones.
func (r *Region) pathFormulaPays(walks float64, longest int) bool {
	around := float64(len(r.succ)) * float64(min(len(r.Global), 1<<longest))
	return len(r.Required) < 6 && walks*formula.CostPerWalk > float64(int(2)<<len(r.Required))*(formula.Cost(len(r.succ), longest)+around)
}

// longestPaths returns the greatest length, up to a limit, to which countPaths is exact. It is given the region's
// walks home by their steps, which bound the paths. The formula of length 8 works modulo 2^64, and counts each path
// up to 8 times.
func longestPaths(walks [][]float64, limit int) int {
	for _, ofSteps := range walks {
		if len(ofSteps) > 0 && slices.Max(ofSteps)*formula.LongestCounted >= formula.ExactBelow {
			return min(limit, formula.LongestChecked)
		}
	}
	return limit
}
