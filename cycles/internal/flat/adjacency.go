package flat

import "slices"

// Lists holds one rising list of vertices for each vertex, end to end (compressed sparse rows).
type Lists struct {
	Start []uint32 // one longer than the number of vertices
	Items []uint32
}

// Len returns the number of lists.
func (l *Lists) Len() int { return len(l.Start) - 1 }

// Of returns the list of a vertex.
func (l *Lists) Of(v uint32) []uint32 { return l.Items[l.Start[v]:l.Start[v+1]] }

// Degree returns the length of a vertex's list.
func (l *Lists) Degree(v uint32) int { return int(l.Start[v+1] - l.Start[v]) }

// groupByTail sorts edges into lists of heads. Grouping by head and transposing sorts each list.
func groupByTail(n int, edges []Edge) Lists {
	byHead := Lists{make([]uint32, n+2), make([]uint32, len(edges))}
	for _, e := range edges {
		byHead.Start[e.To+2]++
	}
	RunningSum(byHead.Start)
	for _, e := range edges {
		byHead.Items[byHead.Start[e.To+1]] = e.From
		byHead.Start[e.To+1]++
	}
	byHead.Start = byHead.Start[:n+1]
	return byHead.Transpose()
}

// RunningSum adds to each value those before it.
func RunningSum(values []uint32) {
	var sum uint32
	for i, v := range values {
		sum += v
		values[i] = sum
	}
}

// Transpose returns the lists of the reversed edges.
func (l *Lists) Transpose() Lists {
	n := l.Len()
	start, items := make([]uint32, n+2), make([]uint32, len(l.Items))
	for _, w := range l.Items {
		start[w+2]++
	}
	RunningSum(start)
	next := start[1:]
	for v := range uint32(n) {
		for _, w := range l.Of(v) {
			items[next[w]] = v
			next[w]++
		}
	}
	return Lists{start[:n+1], items}
}

// simplify removes repeats and self-loops in place, and notes the self-loops in loops.
func (l *Lists) simplify(loops []bool) Lists {
	var kept, begin uint32
	for v := range uint32(l.Len()) {
		end, previous := l.Start[v+1], None
		for _, w := range l.Items[begin:end] {
			if w == v {
				loops[v] = true
			} else if w != previous {
				l.Items[kept] = w
				kept++
			}
			previous = w
		}
		l.Start[v+1], begin = kept, end
	}
	return Lists{l.Start, l.Items[:kept]}
}

// BuildLists makes n lists, each by one call of fill.
func BuildLists(n, capacity int, fill func(dst []uint32, v uint32) []uint32) Lists {
	l := Lists{make([]uint32, n+1), make([]uint32, 0, capacity)}
	for v := range uint32(n) {
		l.Items = fill(l.Items, v)
		l.Start[v+1] = uint32(len(l.Items))
	}
	return l
}

// merge joins the two lists of each vertex and keeps repeats.
func (l *Lists) merge(other Lists) Lists {
	return BuildLists(l.Len(), len(l.Items)+len(other.Items), func(dst []uint32, v uint32) []uint32 {
		a, b := l.Of(v), other.Of(v)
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
func (l *Lists) repeated() Lists {
	return BuildLists(l.Len(), 0, func(dst []uint32, v uint32) []uint32 {
		list := l.Of(v)
		for i := 1; i < len(list); i++ {
			if w := list[i]; w != v && w == list[i-1] && (i == 1 || w != list[i-2]) {
				dst = append(dst, w)
			}
		}
		return dst
	})
}

func (l *Lists) filter(keep func(v, w uint32) bool) Lists {
	return BuildLists(l.Len(), len(l.Items), func(dst []uint32, v uint32) []uint32 {
		for _, w := range l.Of(v) {
			if keep(v, w) {
				dst = append(dst, w)
			}
		}
		return dst
	})
}

// AtLeast returns the part of a rising list that is at least floor.
func AtLeast(list []uint32, floor uint32) []uint32 {
	if len(list) == 0 || list[len(list)-1] < floor {
		return nil
	}
	i, _ := slices.BinarySearch(list, floor)
	return list[i:]
}

// Contains searches a rising list.
func Contains(list []uint32, v uint32) bool {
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
		i += Bit(x <= y)
		j += Bit(y <= x)
	}
	return dst
}

// Prefetch reads the end of each vertex's list, in a graph too large for the cache. These reads overlap,
// whereas a loop that works through the lists would wait for each in turn.
//
//go:noinline
func (l *Lists) Prefetch(vertices []uint32) (ignored uint32) {
	const fitsInCache, perLine = 1 << 20, 16
	if len(l.Items) > fitsInCache {
		for _, v := range vertices {
			begin, end := int(l.Start[v]), int(l.Start[v+1])
			ignored += l.Items[max(0, end-1)] + l.Items[max(0, begin-1, end-1-perLine)] + l.Items[max(0, begin-1, end-1-2*perLine)]
		}
	}
	return ignored
}

// ListCost is the price of starting on a list, counted in entries read.
const ListCost = 4
