package simple

import (
	"math"
	"slices"
	"sync"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// growingView is the graph as it was just after one arrival, for one goroutine. It reads each list of the final graph
// once, and keeps it. A list that arrivals have added to is copied, and is brought to the present only when it is asked
// for. So turning to another arrival, forward or back, costs nothing by itself.
type growingView struct {
	*growthPlan
	now uint32

	slots           [2][]uint32 // for each vertex, the position of its list in lists, or zero
	lists           []viewedList
	entries         int // in those, as they were read
	most            int // bytes that they may take
	changed, unread []uint32

	marks []uint32 // for countByMarks, over all vertices; zero between counts
}

// viewedList is one vertex's list for the arrivals from one up to another.
type viewedList struct {
	items       []uint32
	from, until uint32
	// The vertex's entries in joins lie from first up to end, and the list has those before shown.
	first, shown, end uint32
	vertex            uint32
}

var viewPool = sync.Pool{New: func() any { return new(growingView) }}

// newGrowingView returns a view that forgets its lists, between two arrivals, once they take more than so many bytes.
func newGrowingView(g *growthPlan, most int) *growingView {
	v := viewPool.Get().(*growingView)
	v.growthPlan, v.most = g, most
	if n := g.vertices; len(v.slots[0]) < n {
		v.slots = [2][]uint32{make([]uint32, n+n/16), make([]uint32, n+n/16)}
	}
	v.lists = append(v.lists[:0], viewedList{}) // which serves no arrival
	return v
}

func (v *growingView) release() {
	v.forget()
	v.growthPlan = nil
	viewPool.Put(v)
}

func (v *growingView) forget() {
	for i := 1; i < len(v.lists); i++ {
		u := v.lists[i].vertex
		v.slots[0][u], v.slots[1][u] = 0, 0
	}
	clear(v.lists)
	v.lists, v.entries = v.lists[:1], 0
}

// turnTo ends the validity of all lists that have been handed out.
func (v *growingView) turnTo(arrival int) {
	const bytesPerList = 48
	if v.now = uint32(arrival); bytesPerList*len(v.lists)+4*v.entries > v.most {
		v.forget()
	}
}

func (v *growingView) Vertices() int         { return v.vertices }
func (v *growingView) Undirected() bool      { return v.undirected }
func (v *growingView) Out(u uint32) []uint32 { return v.list(0, u) }
func (v *growingView) In(u uint32) []uint32  { return v.list(v.side(false), u) }

// Loop knows only of the present arrival, which is all that a search through that asks about.
func (v *growingView) Loop(u uint32) bool {
	a := &v.Arrivals[v.now]
	return a.Joins && a.From == u && a.To == u
}

// Mutual, likewise, knows only of the undirected pair that the present arrival doubles.
func (v *growingView) Mutual(u uint32) []uint32 {
	if a := &v.Arrivals[v.now]; a.Doubles && a.From == u {
		return []uint32{a.To}
	}
	return nil
}

func (v *growingView) list(side int, u uint32) []uint32 {
	if l := &v.lists[v.slots[side][u]]; l.from <= v.now && v.now < l.until {
		return l.items
	}
	return v.update(side, u)
}

// entriesOf estimates the entries in the lists of some vertices, from a sample. It reads no list for that, and takes one
// whose length nobody knows for an average one.
func (v *growingView) entriesOf(vertices []uint32, forward bool) (entries int) {
	slots, stride := v.slots[v.side(forward)], 1+len(vertices)/32
	unread := v.unread[:0]
	for i := stride / 2; i < len(vertices); i += stride {
		if slot := slots[vertices[i]]; slot != 0 {
			entries += len(v.lists[slot].items)
		} else {
			unread = append(unread, vertices[i])
		}
	}
	if v.unread = unread; len(unread) > 0 && v.held != nil {
		v.Reading.Lock()
		defer v.Reading.Unlock()
		if further, known := v.held.Entries(unread, forward); known {
			return stride * (entries + further)
		}
	}
	return stride * (entries + len(unread)*v.entries/len(v.lists))
}

// prefetch takes in the lists of some vertices together, if the graph holds them in memory, so that the waits for it overlap.
func (v *growingView) prefetch(vertices []uint32, forward bool) {
	if v.held == nil {
		return
	}
	side, unread := v.side(forward), v.unread[:0]
	for _, u := range vertices {
		if v.slots[side][u] == 0 {
			unread = append(unread, u)
		}
	}
	if v.unread = unread; len(unread) == 0 {
		return
	}
	v.Reading.Lock()
	defer v.Reading.Unlock()
	if v.held.Prefetch(unread, forward) {
		for _, u := range unread {
			v.read(side, u)
		}
	}
}

// update brings a list to the present.
func (v *growingView) update(side int, u uint32) []uint32 {
	if v.slots[side][u] == 0 {
		v.readInTurn(side, u)
	}
	l, joins := &v.lists[v.slots[side][u]], v.joins[side]
	was := l.shown
	for l.shown > l.first && uint32(joins[l.shown-1]) > v.now {
		l.shown--
	}
	for l.shown < l.end && uint32(joins[l.shown]) <= v.now {
		l.shown++
	}
	v.changed = v.changed[:0]
	for _, join := range joins[min(was, l.shown):max(was, l.shown)] {
		a := &v.Arrivals[uint32(join)]
		v.changed = append(v.changed, a.From^a.To^u)
	}
	slices.Sort(v.changed)
	if l.shown < was {
		l.items = removeSorted(l.items, v.changed)
	} else {
		l.items = insertSorted(l.items, v.changed)
	}
	l.from, l.until = 0, math.MaxUint32
	if l.shown > l.first {
		l.from = uint32(joins[l.shown-1])
	}
	if l.shown < l.end {
		l.until = uint32(joins[l.shown])
	}
	return l.items
}

// read takes in a list of the final graph. The caller holds the lock.
func (v *growingView) read(side int, u uint32) {
	l := viewedList{vertex: u, until: math.MaxUint32}
	if side == 0 {
		l.items = v.Graph.Out(u)
	} else {
		l.items = v.Graph.In(u)
	}
	if v.mayHaveJoins(u) {
		joins := v.joins[side]
		first, _ := slices.BinarySearch(joins, uint64(u)<<32)
		end := first
		for end < len(joins) && uint32(joins[end]>>32) == u {
			end++
		}
		if end > first {
			l.items, l.from = slices.Clone(l.items), uint32(joins[end-1])
			l.first, l.shown, l.end = uint32(first), uint32(end), uint32(end)
		}
	}
	v.entries += len(l.items)
	v.slots[side][u] = uint32(len(v.lists))
	v.lists = append(v.lists, l)
}

func (v *growingView) readInTurn(side int, u uint32) {
	v.Reading.Lock()
	defer v.Reading.Unlock()
	v.read(side, u)
}

// removeSorted takes some rising items out of a rising list, in place.
func removeSorted(list, gone []uint32) []uint32 {
	if len(gone) == 0 {
		return list
	}
	rest := flat.AtLeast(list, gone[0])
	kept := list[:len(list)-len(rest)]
	for _, u := range gone {
		at, found := slices.BinarySearch(rest, u)
		kept, rest = append(kept, rest[:at]...), rest[at+flat.Bit(found):]
	}
	return append(kept, rest...)
}

// insertSorted puts some rising items into a rising list that lacks them, in place if it has the room.
func insertSorted(list, added []uint32) []uint32 {
	end := len(list)
	list = append(list, added...)
	for i, u := range slices.Backward(added) {
		at, _ := slices.BinarySearch(list[:end], u)
		copy(list[at+i+1:], list[at:end])
		list[at+i], end = u, at
	}
	return list
}
