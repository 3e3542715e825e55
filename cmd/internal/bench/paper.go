package main

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
)

// lockSearch is Gupta and Suzumura's search, with the least change that makes it right: a vertex
// waits on its successors after every visit, not only after a fruitless one.
type lockSearch struct {
	ctx    context.Context
	k      int
	counts []uint64
	steps  int
	// vertices is the subgraph of the current root, which comes first.
	vertices []lockedVertex
}

type lockedVertex struct {
	successors []int32
	waiters    []int32 // the paper's Blist
	lock       int     // a path may enter only at a lower depth
	stacked    bool
	waiting    bool
}

const noWayHome = math.MaxInt32

func countByLocks(ctx context.Context, g *cycles.Graph, k int) (counts, error) {
	s := &lockSearch{ctx: ctx, k: k, counts: make([]uint64, k+1), vertices: make([]lockedVertex, g.Vertices())}
	place := make([]int32, g.Vertices()) // in the subgraph, plus one
	var members []uint32
	for root := uint32(0); int(root) < g.Vertices() && ctx.Err() == nil; root++ {
		members, place[root] = append(members[:0], root), 1
		for depth, at := 0, 0; at < len(members); depth++ {
			for end := len(members); at < end; at++ {
				v := &s.vertices[at]
				*v = lockedVertex{successors: v.successors[:0], waiters: v.waiters[:0], lock: noWayHome}
				out := g.Out(members[at])
				for i := len(out) - 1; i >= 0 && out[i] >= root; i-- {
					if place[out[i]] == 0 && depth < k-1 {
						members = append(members, out[i])
						place[out[i]] = int32(len(members))
					}
					if place[out[i]] != 0 {
						v.successors = append(v.successors, place[out[i]]-1)
					}
				}
			}
		}
		s.visit(0, 0)
		for _, v := range members {
			place[v] = 0
		}
	}
	return maps.Collect(slices.All(s.counts)), ctx.Err()
}

// visit returns the length of the shortest way home that it finds.
func (s *lockSearch) visit(at int32, depth int) int {
	s.steps++
	if s.steps%(1<<16) == 0 && s.ctx.Err() != nil {
		s.k = 0 // no further step is allowed
	}
	v, home := &s.vertices[at], noWayHome
	v.lock, v.stacked = depth, true
	for _, w := range v.successors {
		if w == 0 {
			s.counts[depth+1]++
			home = 1
		} else if depth+1 < s.k && depth+1 < s.vertices[w].lock {
			home = min(home, s.visit(w, depth+1)+1)
		}
	}
	if home < noWayHome {
		s.loosen(v, home)
	}
	if !v.waiting {
		for _, w := range v.successors {
			s.vertices[w].waiters = append(s.vertices[w].waiters, at)
		}
	}
	v.waiting, v.stacked = true, false
	return home
}

func (s *lockSearch) loosen(v *lockedVertex, home int) {
	if v.lock > s.k-home {
		return
	}
	v.lock = s.k - home + 1
	for _, u := range v.waiters {
		if !s.vertices[u].stacked {
			s.loosen(&s.vertices[u], home+1)
		}
	}
}
