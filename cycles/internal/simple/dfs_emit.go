package simple

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// blockCost is the price of handing out a block, counted in cycles.
const blockCost = 4

// sendSelected emits those cycles of a block that the search asks for.
func (d *dfs) sendSelected(last []uint32) {
	if len(d.path)+1 < d.minLength {
		return
	}
	for _, p := range d.Required {
		if d.stacked[p.Vertex] == 0 {
			last = slices.DeleteFunc(last, func(v uint32) bool { return v != d.Global[p.Vertex] })
		}
	}
	d.sendAfter(d.path, last)
}

// sendAfter emits the cycles that are path followed by one of last.
func (d *dfs) sendAfter(path, last []uint32) {
	d.makeRoom(len(last))
	next := d.scan.next[:len(last)]
	for i := range next {
		next[i] = path[len(path)-1]
	}
	d.send(path[:len(path)-1], next, last)
}

// send emits a block, unless it is empty or the search has been stopped.
func (d *dfs) send(prefix, next, last []uint32) {
	if len(last) == 0 || d.stop.Load() {
		return
	}
	b := &d.block
	b.Length = len(prefix) + 1 + flat.Bit(next[0] != last[0])
	b.Prefix = prefix
	b.Next = next
	b.Last = last
	if !d.emit(b) {
		d.stop.Store(true)
	}
}

// makeRoom lets a block take in a list of n vertices.
func (d *dfs) makeRoom(n int) {
	if e := &d.scan; len(e.last) < blockSize+n+padding {
		e.next = make([]uint32, blockSize+2*n+padding)
		e.last = make([]uint32, blockSize+2*n+padding)
	}
}
