package simple

// Block is cycles of one length that differ only in their last two vertices. Cycle i is Prefix,
// then Next[i], then Last[i]. A self-loop has an empty Prefix and its vertex in both Next and Last.
//
// A block is valid only during the call that receives it, and must not be changed.
type Block struct {
	Length     int // edges in each cycle
	Prefix     []uint32
	Next, Last []uint32
}

// Len returns the number of cycles.
func (b *Block) Len() int { return len(b.Last) }

// AppendCycle appends the vertices of cycle i.
func (b *Block) AppendCycle(dst []uint32, i int) []uint32 {
	if b.Length == 1 {
		return append(dst, b.Last[i])
	}
	return append(append(dst, b.Prefix...), b.Next[i], b.Last[i])
}

// Set makes the block hold just the given cycle, whose memory it shares.
func (b *Block) Set(cycle []uint32) {
	n := len(cycle)
	split := max(0, n-2)
	b.Length, b.Prefix, b.Next, b.Last = n, cycle[:split], cycle[split:split+1], cycle[n-1:]
}

// pack appends the block in the form that unpack reads.
func pack(dst []uint32, b *Block) []uint32 {
	dst = append(append(dst, uint32(b.Length), uint32(b.Len())), b.Prefix...)
	return append(append(dst, b.Next...), b.Last...)
}

// unpack sets the block to the first one in packed, and returns the rest.
func (b *Block) unpack(packed []uint32) []uint32 {
	b.Length = int(packed[0])
	n, split := int(packed[1]), max(2, b.Length)
	b.Prefix, b.Next, b.Last = packed[2:split], packed[split:split+n], packed[split+n:split+2*n]
	return packed[split+2*n:]
}
