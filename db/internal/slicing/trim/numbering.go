package trim

import (
	"math/bits"

	"github.com/lcdb-go/lcdb/cycles"
)

// Numbering gives the vertices that trimming has left numbers of their own, in the same order.
type Numbering struct {
	// IDs has the graph's vertex for each of those.
	IDs     []uint32
	present Bits
	before  []uint32 // for each word of present, the vertices in those before it
}

// Number numbers the ends of some links among so many vertices.
func Number(vertices uint32, left []Ends) *Numbering {
	n := &Numbering{present: NewBits(vertices)}
	for _, e := range left {
		n.present.Or(e.From, 1)
		n.present.Or(e.To, 1)
	}
	n.before = make([]uint32, len(n.present))
	for i, word := range n.present {
		n.before[i] = uint32(len(n.IDs))
		for ; word != 0; word &= word - 1 {
			n.IDs = append(n.IDs, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return n
}

// Of returns the number of a vertex that is left.
func (n *Numbering) Of(v uint32) uint32 {
	return n.before[v/64] + uint32(bits.OnesCount64(n.present[v/64]&(1<<(v%64)-1)))
}

// Renumber puts the vertices that a search names into these numbers. It returns false if no cycle can pass the
// search's places, since one of them is gone.
func (n *Numbering) Renumber(search *cycles.Search) (mayHaveCycles bool) {
	required, sets := len(search.Through), search.ThroughAny
	search.Through, search.Avoid, search.ThroughAny = n.ofThoseLeft(search.Through), n.ofThoseLeft(search.Avoid), nil
	mayHaveCycles = len(search.Through) == required
	for _, set := range sets {
		set = n.ofThoseLeft(set)
		search.ThroughAny, mayHaveCycles = append(search.ThroughAny, set), mayHaveCycles && len(set) > 0
	}
	if e := search.ThroughEdge; e != nil {
		ends := n.ofThoseLeft([]uint32{e.From, e.To})
		if len(ends) < 2 {
			return false
		}
		search.ThroughEdge = &cycles.Edge{From: ends[0], To: ends[1]}
	}
	return mayHaveCycles
}

// ofThoseLeft returns the numbers of those of some vertices that are left, in their order.
func (n *Numbering) ofThoseLeft(vertices []uint32) (numbers []uint32) {
	for _, v := range vertices {
		if n.present.Of(v) == 1 {
			numbers = append(numbers, n.Of(v))
		}
	}
	return numbers
}
