package store

import (
	"slices"

	"github.com/cockroachdb/pebble/v2"
)

// Nearby is a [cycles.Source] that reads each list when it is first asked for. It is for one
// goroutine at a time, and must be closed before its view.
type Nearby struct {
	view     *View
	iterator *pebble.Iterator
	out, in  side
	both     map[uint32][]uint32 // undirected: the two sides merged
	room     []uint32            // where the next list goes, so that few need an allocation
	words    int                 // held in lists, roughly
	revision int64
	// Reads counts the lists read.
	Reads int
}

// side reads one table of pairs.
type side struct {
	table table
	lists map[uint32][]uint32
	// The last page read covers the pairs from low to high. Neighbors often share a page.
	page      []bundle
	low, high pair
}

// Nearby returns a source that reads no more than a search asks for. It starts with the lists that
// the last one read, if the graph has not changed since.
func (v *View) Nearby() *Nearby {
	n := v.cache.nearby.Swap(nil)
	if n == nil || n.revision != v.Revision || v.writing {
		n = &Nearby{revision: v.Revision, out: side{table: outTable, low: 1}, in: side{table: inTable, low: 1}}
	}
	n.view, n.Reads = v, 0
	return n
}

// mostKept bounds the words of memory that a closed Nearby keeps for the next.
const mostKept = 4 << 20

// Close ends the reading.
func (n *Nearby) Close() {
	v := n.view
	if n.iterator != nil {
		v.fail(classify(n.iterator.Close()))
	}
	if n.iterator, n.view = nil, nil; v.Err() == nil && !v.writing && n.words < mostKept {
		v.cache.nearby.Store(n)
	}
}

// Vertices returns one more than the highest id.
func (n *Nearby) Vertices() int { return int(n.view.IDs) }

// Undirected reports whether the graph is.
func (n *Nearby) Undirected() bool { return n.view.Undirected }

// Out returns the successors of v.
func (n *Nearby) Out(v uint32) []uint32 { return n.neighbors(&n.out, v) }

// In returns the predecessors of v.
func (n *Nearby) In(v uint32) []uint32 { return n.neighbors(&n.in, v) }

// Loop reports whether v has an edge to itself.
func (n *Nearby) Loop(v uint32) bool { return n.Count(v, v) > 0 }

// Count returns the number of edges that were given as from u to v.
func (n *Nearby) Count(u, v uint32) (count int64) {
	p := makePair(u, v)
	n.visit(&n.out, p, p, func(b []bundle) { count = b[0].count })
	return count
}

// Mutual returns the vertices that form a cycle of length 2 with v.
func (n *Nearby) Mutual(v uint32) []uint32 {
	var all, mutual []uint32
	for _, s := range []*side{&n.out, &n.in} {
		n.visitRow(s, v, func(b bundle) {
			if all = append(all, b.pair.neighbor()); b.count > 1 && n.view.Undirected {
				all = append(all, b.pair.neighbor())
			}
		})
	}
	slices.Sort(all)
	for i := 1; i < len(all); i++ {
		if all[i] == all[i-1] && all[i] != v {
			mutual = append(mutual, all[i])
		}
	}
	return slices.Compact(mutual)
}

func (n *Nearby) neighbors(s *side, v uint32) []uint32 {
	if !n.view.Undirected {
		return n.list(s, v)
	}
	list, ok := n.both[v]
	if !ok {
		list = slices.Concat(n.list(&n.out, v), n.list(&n.in, v))
		slices.Sort(list)
		list = slices.Compact(list)
		remember(&n.both, v, list)
	}
	return list
}

func (n *Nearby) list(s *side, v uint32) []uint32 {
	list, ok := s.lists[v]
	if !ok {
		n.Reads++
		list = n.room
		n.visit(s, makePair(v, 0), makePair(v+1, 0)-1, func(part []bundle) {
			if len(list)+len(part) > cap(list) {
				list = append(make([]uint32, 0, 2*(len(list)+len(part))+min(16*n.Reads, 8192)), list...)
			}
			for _, b := range part {
				if b.pair.neighbor() != v {
					list = append(list, b.pair.neighbor())
				}
			}
		})
		list, n.room = slices.Clip(list), list[len(list):]
		n.words += 16 + len(list)
		remember(&s.lists, v, list)
	}
	return list
}

func remember[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

func (n *Nearby) visitRow(s *side, v uint32, visit func(bundle)) {
	n.visit(s, makePair(v, 0), makePair(v+1, 0)-1, func(part []bundle) {
		for _, b := range part {
			visit(b)
		}
	})
}

// visit hands over the bundles from first to last, a page's worth at a time.
func (n *Nearby) visit(s *side, first, last pair, visit func([]bundle)) {
	for n.view.Err() == nil {
		if first < s.low || first > s.high {
			if err := n.seek(s, first); err != nil {
				n.view.fail(err)
				return
			}
		}
		begin, _ := findPair(s.page, first)
		if end, _ := findPair(s.page, last+1); begin < end {
			visit(s.page[begin:end])
		}
		if s.high >= last {
			return
		}
		first = s.high + 1
	}
}

func findPair(page []bundle, p pair) (int, bool) {
	low, high := 0, len(page)
	for low < high {
		if middle := (low + high) / 2; page[middle].pair < p {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low, low < len(page) && page[low].pair == p
}

// seek makes the page of a pair the side's current one.
func (n *Nearby) seek(s *side, p pair) (err error) {
	area := n.view.Area
	if n.iterator == nil {
		bounds := &pebble.IterOptions{LowerBound: area.prefix(), UpperBound: after(area.prefix())}
		if n.iterator, err = n.view.reader.NewIter(bounds); err != nil {
			return classify(err)
		}
	}
	s.low, s.high = 1, 0
	found := false
	err = scanFrom(n.iterator, area.key64(s.table, uint64(p)), func(key, value []byte) error {
		bound, err := pageBound(key)
		if err != nil || table(key[tablePrefixLength-1]) != s.table {
			return errStop
		}
		if s.page, err = decodePage(s.page[:0], value, n.view.IDs); err != nil {
			return err
		}
		if found, s.low, s.high = true, p, bound; len(s.page) > 0 {
			s.low = min(p, s.page[0].pair)
		}
		return errStop
	})
	if err == nil && !found {
		return damaged("the last page of edges is missing")
	}
	return err
}
