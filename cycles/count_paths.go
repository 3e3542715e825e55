package cycles

import (
	"context"
	"slices"
)

// countPaths counts by formula the paths home from a vertex of the region that contain its required
// vertices and none of the vertices that gone marks, by their number of edges. See longestPaths.
func (r *region) countPaths(ctx context.Context, work *Work, start uint32, gone []uint8, shortest, longest int) (*lengthCounts, error) {
	// With start and home as one vertex, the paths are the cycles through it.
	inner := func(v uint32) bool { return v > startLocal && v != start && (gone == nil || gone[v] == 0) }
	var edges []Edge
	for v := startLocal; int(v) < len(r.global); v++ {
		if v != start && !inner(v) {
			continue
		}
		if v != start && v < r.endWithin(1) {
			edges = append(edges, Edge{v, start})
		}
		for _, w := range r.successors(v) {
			if inner(w) {
				edges = append(edges, Edge{v, w})
			}
		}
	}
	rank := RankByDegree(len(r.global), edges)
	for i, e := range edges {
		edges[i] = Edge{rank[e.From], rank[e.To]}
	}
	through := []uint32{rank[start]}
	for _, p := range r.required {
		through = append(through, rank[p.vertex])
	}
	return countThrough(ctx, NewGraph(len(r.global), edges), work, through, shortest, longest)
}

// pathFormulaPays reports whether countPaths beats a search among so many walks. Unlike the search,
// it has to look around every vertex of the region, once for each subset of the fixed ones.
func (r *region) pathFormulaPays(walks float64, longest int) bool {
	around := float64(len(r.succ)) * float64(min(len(r.global), 1<<longest))
	return len(r.required) < 6 && walks*costPerWalk > float64(int(2)<<len(r.required))*(formulaCost(len(r.succ), longest)+around)
}

// longestPaths returns the greatest length, up to a limit, to which countPaths is exact. It is given the region's
// walks home by their steps, which bound the paths.
func longestPaths(walks [][]float64, limit int) int {
	for _, ofSteps := range walks {
		if len(ofSteps) > 0 && slices.Max(ofSteps)*longestCounted >= exactBelow {
			return min(limit, longestChecked)
		}
	}
	return limit
}
