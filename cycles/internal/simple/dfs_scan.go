package simple

import "github.com/lcdb-go/lcdb/cycles/internal/flat"

// lastTwoScan expands a list of middle vertices into the ways home through them: each middle that is
// not stacked, followed by each of its near successors that is not. The assembly code reads its fields
// by name.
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
	portable bool // a test wants no vector code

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

// gatherPortable fills the output until the middles are used up or blockSize is reached. The first n
// entries are cycles. Every candidate is written at n, and n moves on only if it is one, which saves a
// branch that would be hard to predict.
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
			n += int(stacked[u]^1) & flat.Bit(heads[i] >= e.least)
		}
	}
	e.count = n
}

// scanLastTwo tries the last two vertices of each cycle by a plain scan, in which most cycles are
// found. The frame f is the top of the stack and has three edges left.
//
// The scan notes no obstacles, so it may run only where no barrier can come to rest on its result:
// when every vertex below the top of the stack is fruitful. The top then counts as fruitful too. To
// call a visit fruitful is always safe, since that only keeps barriers from rising.
func (d *dfs) scanLastTwo(f *frame) {
	if d.counter != nil {
		d.countLastTwo(f)
		return
	}
	f.fruitful = true
	e := &d.scan
	end := min(f.end, d.spans[f.vertex].second)
	if f.next >= end || len(d.path)+2 < d.minLength {
		f.next = f.end
		return
	}
	e.barred = [...]uint32{flat.None, flat.None, flat.None, flat.None}
	e.overflow = false
	e.least = 0
	barred := 0
	nearEnd := d.endWithin(1)
	for i := 1; i < len(d.frames); i++ {
		if v := d.frames[i].vertex; barred < len(e.barred) {
			e.barred[barred] = d.Global[v] // if it is not near it does no harm, and the next may replace it
			barred += flat.Bit(v < nearEnd)
		} else if v < nearEnd {
			e.overflow = true
		}
	}
	// In a mirrored triangle the middle vertex is the second, so each needs a block of its own.
	stop := end
	if d.mirrored && len(d.path) == 1 {
		stop = f.next + 1
		e.least = d.heads[f.next]
	} else if d.mirrored {
		e.least = d.path[1]
	}
	e.middles = d.succ[f.next:stop]
	e.gather()
	scanned := stop - uint32(len(e.middles)) - f.next
	d.workLeft -= (e.count + int(scanned) + blockCost) * (len(d.path) + 1)
	f.next += scanned
	if f.next == end {
		f.next = f.end
	}
	d.send(d.path, e.next[:e.count], e.last[:e.count])
}
