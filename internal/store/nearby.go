package store

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/pairs"
)

// Nearby is a [cycles.Source] and a [cycles.LinkSource] that reads each list when it is first asked
// for. It is for one goroutine at a time, and must be closed before its view.
type Nearby struct {
	*neighborhood
	view    *View
	out, in pairs.Pager
	keys    *Keys // nil in a transaction
	// Reads counts the lists read.
	Reads int
}

// neighborhood is the lists that have been read at one revision of a graph.
type neighborhood struct {
	revision          int64
	heads, tails      map[uint32][]uint32
	both              map[uint32][]uint32 // undirected: heads and tails merged
	leaving, entering map[uint32][]cycles.Link
	room              []uint32 // where the next list goes, so that few need an allocation
	words             int      // of memory, roughly
}

// Nearby returns a source that reads no more than a search asks for. It starts with the lists that
// the last one read, if the graph has not changed since.
func (v *View) Nearby() *Nearby {
	if t := v.txn; t != nil {
		return &Nearby{neighborhood: &t.work.neighborhood, view: v, out: t.out, in: t.in}
	}
	known := v.cache.nearby.Swap(nil)
	if known == nil || known.revision != v.Revision {
		known = &neighborhood{revision: v.Revision}
	}
	n := &Nearby{neighborhood: known, view: v, keys: v.keys(v.Area)}
	n.out = pairs.NewReader(outTable.pairs(v.IDs), n.keys)
	n.in = pairs.NewReader(inTable.pairs(v.IDs), n.keys)
	return n
}

// mostKept bounds the words of memory that a closed Nearby keeps for the next.
const mostKept = 4 << 20

// Close ends the reading.
func (n *Nearby) Close() {
	v := n.view
	if v.txn != nil {
		return
	}
	v.Fail(n.keys.Close())
	if v.Err() == nil && n.words < mostKept {
		v.cache.nearby.Store(n.neighborhood)
	}
}

// Vertices returns one more than the highest id.
func (n *Nearby) Vertices() int { return int(n.view.IDs) }

// Undirected reports whether the graph is.
func (n *Nearby) Undirected() bool { return n.view.Undirected }

// Out returns the successors of v.
func (n *Nearby) Out(v uint32) []uint32 {
	if n.view.Undirected {
		return n.neighbors(v)
	}
	return n.list(n.out, &n.heads, v)
}

// In returns the predecessors of v.
func (n *Nearby) In(v uint32) []uint32 {
	if n.view.Undirected {
		return n.neighbors(v)
	}
	return n.list(n.in, &n.tails, v)
}

// Loop reports whether v has an edge to itself.
func (n *Nearby) Loop(v uint32) bool { return n.count(pairs.Make(v, v)) > 0 }

func (n *Nearby) count(p pairs.Pair) (count int64) {
	n.visit(n.out, p, p, func(b pairs.Entry) { count = b.Count })
	return count
}

// Count returns the number of edges from u to v, or in an undirected graph between them.
func (n *Nearby) Count(u, v uint32) int64 {
	if n.view.Undirected && u != v {
		return n.count(pairs.Make(u, v)) + n.count(pairs.Make(v, u))
	}
	return n.count(pairs.Make(u, v))
}

// Mutual returns the vertices that form a cycle of length 2 with v.
func (n *Nearby) Mutual(v uint32) []uint32 {
	all := slices.Concat(n.list(n.out, &n.heads, v), n.list(n.in, &n.tails, v))
	if first, last := pairs.Row(v); n.view.Undirected {
		for _, side := range []pairs.Pager{n.out, n.in} {
			n.visit(side, first, last, func(b pairs.Entry) {
				if b.Count > 1 && b.Pair.Neighbor() != v {
					all = append(all, b.Pair.Neighbor())
				}
			})
		}
	}
	return Repeated(all)
}

// Repeated sorts ids in place, and returns those that occur more than once.
func Repeated(ids []uint32) (repeated []uint32) {
	slices.Sort(ids)
	for i := 1; i < len(ids); i++ {
		if ids[i] == ids[i-1] {
			repeated = append(repeated, ids[i])
		}
	}
	return slices.Compact(repeated)
}

func (n *Nearby) neighbors(v uint32) []uint32 {
	list, ok := n.both[v]
	if !ok {
		list = slices.Concat(n.list(n.out, &n.heads, v), n.list(n.in, &n.tails, v))
		slices.Sort(list)
		list = slices.Compact(list)
		n.words += len(list)
		remember(&n.both, v, list)
	}
	return list
}

func (n *Nearby) list(side pairs.Pager, known *map[uint32][]uint32, v uint32) []uint32 {
	list, ok := (*known)[v]
	if ok || n.view.Err() != nil {
		return list
	}
	n.Reads++
	list = n.room
	first, last := pairs.Row(v)
	n.view.Fail(pairs.Visit(side, first, last, func(part []pairs.Entry) bool {
		if len(list)+len(part) > cap(list) {
			list = append(make([]uint32, 0, 2*(len(list)+len(part))+min(16*n.Reads, 8192)), list...)
		}
		for _, b := range part {
			if b.Pair.Neighbor() != v {
				list = append(list, b.Pair.Neighbor())
			}
		}
		return true
	}))
	list, n.room = slices.Clip(list), list[len(list):]
	n.words += 16 + len(list)
	remember(known, v, list)
	return list
}

func (n *Nearby) visit(side pairs.Pager, first, last pairs.Pair, visit func(pairs.Entry)) {
	n.view.Fail(pairs.Visit(side, first, last, func(part []pairs.Entry) bool {
		for _, b := range part {
			visit(b)
		}
		return true
	}))
}

func remember[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

// noteNew records that a new vertex has no edges, in those kinds of list that are in use.
func (n *neighborhood) noteNew(v uint32) {
	if n.heads != nil && n.tails != nil {
		n.heads[v], n.tails[v] = nil, nil
	}
	if n.leaving != nil && n.entering != nil {
		n.leaving[v], n.entering[v] = nil, nil
	}
}

// patchPair brings the known lists up to date with a pair that has come or gone.
func (n *neighborhood) patchPair(u, v uint32, present bool) {
	if u == v {
		return
	}
	patchList(n.heads, u, v, present, slices.BinarySearch)
	patchList(n.tails, v, u, present, slices.BinarySearch)
	if present {
		patchList(n.both, u, v, true, slices.BinarySearch)
		patchList(n.both, v, u, true, slices.BinarySearch)
	} else { // the reverse pair may still join them
		delete(n.both, u)
		delete(n.both, v)
	}
}

// patchList puts an item into a vertex's list, or takes it out, if the list is known.
func patchList[T any](known map[uint32][]T, v uint32, item T, present bool, find func([]T, T) (int, bool)) {
	list, ok := known[v]
	if !ok {
		return
	}
	switch at, found := find(list, item); {
	case present && !found:
		known[v] = slices.Insert(list, at, item)
	case !present && found && at == 0:
		known[v] = list[1:]
	case !present && found:
		known[v] = slices.Delete(list, at, at+1)
	}
}
