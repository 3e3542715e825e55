package cycles

import "slices"

// adjacency holds one rising list of vertices for each vertex, end to end (compressed sparse rows).
type adjacency struct {
	start []uint32 // one longer than the number of vertices
	items []uint32
}

func (l *adjacency) len() int { return len(l.start) - 1 }

func (l *adjacency) of(v uint32) []uint32 { return l.items[l.start[v]:l.start[v+1]] }

func (l *adjacency) degree(v uint32) int { return int(l.start[v+1] - l.start[v]) }

// groupByTail sorts edges into lists of heads. Grouping by head and transposing sorts each list.
func groupByTail(n int, edges []Edge) adjacency {
	byHead := adjacency{make([]uint32, n+2), make([]uint32, len(edges))}
	for _, e := range edges {
		byHead.start[e.To+2]++
	}
	runningSum(byHead.start)
	for _, e := range edges {
		byHead.items[byHead.start[e.To+1]] = e.From
		byHead.start[e.To+1]++
	}
	byHead.start = byHead.start[:n+1]
	return byHead.transpose()
}

func runningSum(values []uint32) {
	var sum uint32
	for i, v := range values {
		sum += v
		values[i] = sum
	}
}

// transpose returns the lists of the reversed edges.
func (l *adjacency) transpose() adjacency {
	n := l.len()
	start, items := make([]uint32, n+2), make([]uint32, len(l.items))
	for _, w := range l.items {
		start[w+2]++
	}
	runningSum(start)
	next := start[1:]
	for v := range uint32(n) {
		for _, w := range l.of(v) {
			items[next[w]] = v
			next[w]++
		}
	}
	return adjacency{start[:n+1], items}
}

// simplify removes repeats and self-loops in place, and notes the self-loops in loops.
func (l *adjacency) simplify(loops []bool) adjacency {
	var kept, begin uint32
	for v := range uint32(l.len()) {
		end, previous := l.start[v+1], none
		for _, w := range l.items[begin:end] {
			if w == v {
				loops[v] = true
			} else if w != previous {
				l.items[kept] = w
				kept++
			}
			previous = w
		}
		l.start[v+1], begin = kept, end
	}
	return adjacency{l.start, l.items[:kept]}
}

// buildAdjacency makes n lists, each by one call of fill.
func buildAdjacency(n, capacity int, fill func(dst []uint32, v uint32) []uint32) adjacency {
	l := adjacency{make([]uint32, n+1), make([]uint32, 0, capacity)}
	for v := range uint32(n) {
		l.items = fill(l.items, v)
		l.start[v+1] = uint32(len(l.items))
	}
	return l
}

// merge joins the two lists of each vertex and keeps repeats.
func (l *adjacency) merge(other adjacency) adjacency {
	return buildAdjacency(l.len(), len(l.items)+len(other.items), func(dst []uint32, v uint32) []uint32 {
		a, b := l.of(v), other.of(v)
		for len(a) > 0 && len(b) > 0 {
			if a[0] <= b[0] {
				dst, a = append(dst, a[0]), a[1:]
			} else {
				dst, b = append(dst, b[0]), b[1:]
			}
		}
		return append(append(dst, a...), b...)
	})
}

// repeated returns, once each, the other vertices that a list holds more than once.
func (l *adjacency) repeated() adjacency {
	return buildAdjacency(l.len(), 0, func(dst []uint32, v uint32) []uint32 {
		list := l.of(v)
		for i := 1; i < len(list); i++ {
			if w := list[i]; w != v && w == list[i-1] && (i == 1 || w != list[i-2]) {
				dst = append(dst, w)
			}
		}
		return dst
	})
}

func (l *adjacency) filter(keep func(v, w uint32) bool) adjacency {
	return buildAdjacency(l.len(), len(l.items), func(dst []uint32, v uint32) []uint32 {
		for _, w := range l.of(v) {
			if keep(v, w) {
				dst = append(dst, w)
			}
		}
		return dst
	})
}

// atLeast returns the part of a rising list that is at least floor.
func atLeast(list []uint32, floor uint32) []uint32 {
	if len(list) == 0 || list[len(list)-1] < floor {
		return nil
	}
	i, _ := slices.BinarySearch(list, floor)
	return list[i:]
}

func contains(list []uint32, v uint32) bool {
	_, found := slices.BinarySearch(list, v)
	return found
}

// appendCommon appends the vertices that are in both rising lists.
func appendCommon(dst, a, b []uint32) []uint32 {
	for i, j := 0, 0; i < len(a) && j < len(b); {
		x, y := a[i], b[j]
		if x == y {
			dst = append(dst, x)
		}
		i += bit(x <= y)
		j += bit(y <= x)
	}
	return dst
}

// prefetch reads the end of each vertex's list, in a graph too large for the cache. These reads overlap,
// whereas a loop that works through the lists would wait for each in turn.
//
//go:noinline
func (l *adjacency) prefetch(vertices []uint32) (ignored uint32) {
	const fitsInCache, perLine = 1 << 20, 16
	if len(l.items) > fitsInCache {
		for _, v := range vertices {
			begin, end := int(l.start[v]), int(l.start[v+1])
			ignored += l.items[max(0, end-1)] + l.items[max(0, begin-1, end-1-perLine)] + l.items[max(0, begin-1, end-1-2*perLine)]
		}
	}
	return ignored
}

// listCost is the price of starting on a list, counted in entries read.
const listCost = 4
