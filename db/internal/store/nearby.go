package store

import (
	"cmp"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/resident"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// Nearby is a [cycles.Source] and a [cycles.LinkSource] that reads each list when it is first asked
// for. It is for one goroutine at a time, and must be closed before its view.
type Nearby struct {
	*neighborhood
	view  *View
	since int64 // the links before this time may be left out of its lists
	most  int64 // bytes of lists that it keeps, unless zero
}

// neighborhood is the lists that have been read at one revision of a graph. Where there are two of a kind,
// the first leads out of a vertex and the second into it.
type neighborhood struct {
	revision int64
	reads    int
	ends     [2]map[uint32][]uint32
	both     map[uint32][]uint32 // undirected: the two merged
	links    [2]map[uint32][]cycles.Link
	room     []uint32 // where the next list goes, so that few need an allocation
	words    int      // of memory, roughly

	// Only a writer has these.
	pairReads, linkReads readCount
	allPairs             *resident.Pairs
	allLinks             *resident.Links
}

// The positions of the two lists of a kind.
const outward, inward = resident.Outward, resident.Inward

// Nearby returns a source that reads no more than a search asks for. It starts with the lists that
// the last one read, if the graph has not changed since.
func (v *View) Nearby() *Nearby {
	if v.txn != nil {
		return &Nearby{neighborhood: &v.txn.work.neighborhood, view: v, since: NoTime}
	}
	return v.nearbyOfSnapshot()
}

func (v *View) nearbyOfSnapshot() *Nearby {
	known := v.cache.nearby.Swap(nil)
	if known == nil || known.revision != v.Revision {
		known = &neighborhood{revision: v.Revision}
	}
	known.reads = 0
	return &Nearby{neighborhood: known, view: v, since: NoTime}
}

// Since returns the same source, with leave to drop the links before a time from Leaving and Entering.
// It needs no closing.
func (n *Nearby) Since(time int64) *Nearby { return &Nearby{n.neighborhood, n.view, time, n.most} }

// KeepAtMost bounds the bytes of the lists that are kept, unless that is zero. Beyond it they are forgotten, and read again if
// they are asked for. A list that has been handed out stays valid.
func (n *Nearby) KeepAtMost(bytes int64) { n.most = bytes }

// makeRoom counts the words of a list that is about to be kept.
func (n *Nearby) makeRoom(words int) {
	const perList = 16
	if n.most > 0 && 4*int64(n.words+words) > n.most {
		n.forgetLists()
	}
	n.words += perList + words
}

// Forget drops the lists that have been read one by one.
func (n *Nearby) Forget() {
	n.forgetLists()
	n.reads = 0
}

// Reads returns how many lists have been read from the store.
func (n *Nearby) Reads() int { return n.reads }

// mostKept bounds the words of memory that a closed Nearby keeps for the next.
const mostKept = 4 << 20

// Close ends the reading.
func (n *Nearby) Close() {
	switch v := n.view; {
	case v.txn != nil:
		n.reads = 0
	case v.Err() == nil && n.words < mostKept:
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
	return n.list(outward, v)
}

// In returns the predecessors of v.
func (n *Nearby) In(v uint32) []uint32 {
	if n.view.Undirected {
		return n.neighbors(v)
	}
	return n.list(inward, v)
}

var _ kernel.HeldSource = (*Nearby)(nil)

// Entries is that of [kernel.HeldSource].
func (n *Nearby) Entries(vertices []uint32, forward bool) (entries int, isHeld bool) {
	for _, side := range n.heldSides(forward) {
		for _, v := range vertices {
			entries += len(n.allPairs.Of(side, v))
		}
	}
	return entries, n.allPairs != nil
}

// Prefetch is that of [kernel.HeldSource].
func (n *Nearby) Prefetch(vertices []uint32, forward bool) (isHeld bool) {
	if n.allPairs != nil && !n.view.Undirected { // whose merged lists lie elsewhere
		n.allPairs.Prefetch(n.heldSides(forward)[0], vertices)
	}
	return n.allPairs != nil
}

var bothSides = []int{outward, inward}

// heldSides returns those of the resident lists that make up Out, or else In.
func (n *Nearby) heldSides(forward bool) []int {
	switch {
	case n.allPairs == nil:
		return nil
	case n.view.Undirected:
		return bothSides
	case forward:
		return bothSides[:1]
	}
	return bothSides[1:]
}

// Loop reports whether v has an edge to itself.
func (n *Nearby) Loop(v uint32) bool { return n.count(pairs.Make(v, v)) > 0 }

func (n *Nearby) count(p pairs.Pair) (count int64) {
	if n.allPairs != nil {
		return n.allPairs.Count(p)
	}
	n.visit(layers.PairOf(p.Vertex(), p.Neighbor()), func(entries []pairs.Entry) {
		for _, e := range entries {
			count = e.Count
		}
	})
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
	all := slices.Concat(n.list(outward, v), n.list(inward, v))
	for side := 0; side < 2 && n.view.Undirected; side++ {
		n.visit(layers.ListOf(resident.Directions[side], v), func(entries []pairs.Entry) {
			for _, e := range entries {
				if e.Count > 1 && e.Pair.Neighbor() != v {
					all = append(all, e.Pair.Neighbor())
				}
			}
		})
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
		list = slices.Concat(n.list(outward, v), n.list(inward, v))
		slices.Sort(list)
		list = slices.Compact(list)
		n.makeRoom(len(list))
		remember(&n.both, v, list)
	}
	return list
}

func (n *Nearby) list(side int, v uint32) []uint32 {
	if n.allPairs != nil {
		return n.allPairs.Of(side, v)
	}
	list, ok := n.ends[side][v]
	if ok || n.view.Err() != nil {
		return list
	}
	n.reads++
	n.visit(layers.ListOf(resident.Directions[side], v), func(entries []pairs.Entry) {
		list = n.room
		if len(entries) > cap(list) {
			list = make([]uint32, 0, len(entries)+min(16*n.reads, 8192))
		}
		for _, e := range entries {
			if e.Pair.Neighbor() != v {
				list = append(list, e.Pair.Neighbor())
			}
		}
		list, n.room = slices.Clip(list), list[len(list):]
		n.makeRoom(len(list))
		remember(&n.ends[side], v, list)
	})
	return list
}

// visit reads some pairs from the store.
func (n *Nearby) visit(s layers.Selection, visit func([]pairs.Entry)) {
	v := n.view
	v.lookups.Lock()
	entries, err := v.lookups.edges.Entries(s)
	v.Fail(err)
	visit(entries)
	v.lookups.Unlock()
	n.countPairRead(len(entries))
}

func remember[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

// forgetLists drops the lists that were read one by one.
func (n *neighborhood) forgetLists() {
	n.ends, n.both, n.links, n.words = [2]map[uint32][]uint32{}, nil, [2]map[uint32][]cycles.Link{}, 0
}

// noteNew records that a new vertex has no edges, in those kinds of list that are in use.
func (n *neighborhood) noteNew(v uint32) {
	if n.ends[outward] != nil && n.ends[inward] != nil {
		n.ends[outward][v], n.ends[inward][v] = nil, nil
	}
	if n.links[outward] != nil && n.links[inward] != nil {
		n.links[outward][v], n.links[inward][v] = nil, nil
	}
}

// patch brings the known lists up to date with a change that the log has taken.
func (n *Nearby) patch(c *layers.Change) {
	n.patchPair(c.Pair, c.Side)
	n.patchLinks(c)
}

func (n *neighborhood) patchPair(p pairs.Pair, side layers.Side) {
	if n.allPairs != nil && n.allPairs.Patch(p, side) {
		n.allPairs, n.pairReads = nil, overdue
	}
	if n.words == 0 || p.Vertex() == p.Neighbor() {
		return
	}
	for i, end := range [2]pairs.Pair{p, p.Reversed()} {
		for _, known := range [2]map[uint32][]uint32{n.ends[i], n.both} {
			list, ok := known[end.Vertex()]
			if ok && side == layers.Added {
				known[end.Vertex()] = patched(list, end.Neighbor(), side, cmp.Compare)
				n.words++
			} else { // only a read could tell whether other edges still join the two
				delete(known, end.Vertex())
			}
		}
	}
}

// patched returns a sorted list with an item that has been added, or without one that has been removed.
func patched[T any](list []T, item T, side layers.Side, compare func(a, b T) int) []T {
	switch at, found := slices.BinarySearchFunc(list, item, compare); {
	case side == layers.Added && !found:
		return slices.Insert(list, at, item)
	case side == layers.Added || !found:
		return list
	case len(list) == 1:
		return nil
	case at == 0:
		return list[1:]
	default:
		return slices.Delete(list, at, at+1)
	}
}
