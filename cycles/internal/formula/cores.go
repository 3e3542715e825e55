package formula

import "sync/atomic"

// At length 8, two kinds of pattern have no path beside an edge, and so cannot be folded. This file
// counts them as they are. All sums wrap round at 2^64.

// fan counts the patterns in which several paths of two steps join the same two vertices. It is given the
// first and the second matrix of each path.
func (a *algebra) fan(matrices []*matrix) uint64 {
	var total atomic.Uint64
	a.inStripes(stripes(&matrices[0].Lists), func() func(int, uint32, uint32) {
		var paths []front
		var counts [][]uint64 // for each path; equal paths share theirs
		var own []int         // for each of paths, its first matrix
		for i := 0; i < len(matrices); i += 2 {
			if i == 0 || matrices[i] != matrices[i-2] || matrices[i+1] != matrices[i-1] {
				paths, own = append(paths, newFront(matrices[0].Len())), append(own, i)
			}
			counts = append(counts, paths[len(paths)-1].count)
		}
		return func(_ int, lo, hi uint32) {
			for u := lo; u < hi && !a.stop.Load(); u++ {
				for p, i := range own {
					paths[p].clear()
					first := matrices[i]
					for slot := first.Start[u]; slot < first.Start[u+1]; slot++ {
						paths[p].addRow(matrices[i+1], first.Items[slot], 0, first.at(slot))
					}
				}
				total.Add(sumOfProducts(paths[0].reached, counts))
			}
		}
	})
	return total.Load()
}

func sumOfProducts(at []uint32, vectors [][]uint64) (sum uint64) {
	for _, v := range at {
		product := uint64(1)
		for _, vector := range vectors {
			product *= vector[v]
		}
		sum += product
	}
	return sum
}

// clique counts the complete patterns on the vertices u, v, x and y. For each edge from u to v, it finds
// the candidates for x and for y among their common neighbors, and adds up the edges between those.
func (a *algebra) clique(uv, ux, uy, vx, vy, xy *matrix) uint64 {
	var total atomic.Uint64
	a.inStripes(stripes(&uv.Lists), func() func(int, uint32, uint32) {
		xOfU, yOfU, yOfBoth := newFront(uv.Len()), newFront(uv.Len()), newFront(uv.Len())
		onEdge := func(v uint32) (sum uint64) {
			yOfBoth.clear()
			for slot := vy.Start[v]; slot < vy.Start[v+1]; slot++ {
				if y := vy.Items[slot]; yOfU.isIn[y] != 0 {
					yOfBoth.set(y, yOfU.count[y]*vy.at(slot))
				}
			}
			for slot := vx.Start[v]; slot < vx.Start[v+1] && len(yOfBoth.reached) > 0; slot++ {
				if x := vx.Items[slot]; xOfU.isIn[x] != 0 {
					sum += xOfU.count[x] * vx.at(slot) * creditRow(xy, x, 0, 0, yOfBoth.count, nil)
				}
			}
			return sum
		}
		return func(_ int, lo, hi uint32) {
			for u := lo; u < hi; u++ {
				xOfU.clear()
				yOfU.clear()
				xOfU.addRow(ux, u, 0, 1)
				yOfU.addRow(uy, u, 0, 1)
				for slot := uv.Start[u]; slot < uv.Start[u+1] && !a.stop.Load(); slot++ {
					total.Add(uv.at(slot) * onEdge(uv.Items[slot]))
				}
			}
		}
	})
	return total.Load()
}
