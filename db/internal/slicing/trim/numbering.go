package trim

import "math/bits"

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

// OfThoseLeft returns the numbers of those of some vertices that are left, in their order.
func (n *Numbering) OfThoseLeft(vertices []uint32) (numbers []uint32) {
	for _, v := range vertices {
		if n.present.Of(v) == 1 {
			numbers = append(numbers, n.Of(v))
		}
	}
	return numbers
}
