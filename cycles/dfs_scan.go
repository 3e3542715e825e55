package cycles

// endings expands a list of vertices into the ways home through them: each vertex that is not
// stacked, followed by each of its near successors that is not. Most cycles are found here.
type lastTwoScan struct {
	// Input. gather consumes middles from the front.
	middles []uint32 // local numbers
	spans   []span
	global  []uint32
	succ    []uint32
	heads   []uint32 // succ in the graph's numbers, with padding after it
	stacked []uint8
	least   uint32 // last vertices below this are left out

	// barred holds the stacked near vertices in the graph's numbers, filled up with none.
	// If there are more, overflow is set.
	barred   [4]uint32
	overflow bool

	// Output, in the graph's numbers: room for blockSize entries, one more list, and padding.
	next, last []uint32
	count      int
}

const (
	// blockSize is the number of cycles at which a block is handed out, so that it stays in cache.
	blockSize = 2048
	// padding is how far vector code may read and write past the end of a list.
	padding = 16
)

// gatherPortable fills the output until the middles are used up or blockSize is reached.
func (e *lastTwoScan) gatherPortable() {
	n, next, last, stacked := 0, e.next, e.last, e.stacked
	for ; len(e.middles) > 0 && n < blockSize; e.middles = e.middles[1:] {
		v := e.middles[0]
		if stacked[v] != 0 {
			continue
		}
		s, middle := e.spans[v], e.global[v]
		heads := e.heads[s.begin:s.near]
		for i, u := range e.succ[s.begin:s.near][:len(heads)] {
			next[n], last[n] = middle, heads[i]
			n += int(stacked[u]^1) & bit(heads[i] >= e.least)
		}
	}
	e.count = n
}
