package multi

import (
	"math"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// linkRegion is the links that lie on a short walk from the start back home which obeys the rules. If
// no walk obeys them, no cycle does, and unlike cycles walks can be found in polynomial time.
//
// A chronological cycle need not begin at the pivot. Its times rise from the pivot to the latest link,
// fall once to the earliest, and rise again to the pivot. Links after that fall are called wrapped. The
// window is then a rule on one step like any other: the fall may be no deeper than it. With the pivot
// at 10 and a window of 6, the times 12, 14 can go on with the wrapped 8 or 9, but not with 7.
//
// Two breadth-first searches find the region, and the one with the cheaper next level grows. The
// backward one admits each link that may precede a link admitted before, which makes its depth the
// fewest links home. The forward one only notes the links that it passes, by their times alone. Once
// the two meet, the backward one goes on along the noted links in place of the graph's lists.
type linkRegion struct {
	worker *linkWorker
	rules  *Rules
	// local holds one more than each vertex's number in the region, or zero, or avoided.
	local    []uint32
	vertices []linkVertex
	links    []regionLink // the first is unused, so that zero ends a list
	inUse    bool         // local is not clean

	homesAvoided int // how many of the search's homes, from the first, are marked as avoided

	leastRank    uint32
	label        uint32 // of the pivot
	amounts      Range  // that a link may have
	readsAmounts bool
	// phases holds the range of times of the links before and after the fall. Without the
	// chronological rule all links count as before it.
	phases        [2]timeRange
	ahead, behind frontier
	admitted      uint32 // vertices that the backward search has reached

	sifted    []uint32
	listsLeft int // for a probe

	// A source that is not in memory has its lists converted here.
	arcs       []arc
	arcAmounts []float64
}

const avoided = math.MaxUint32

type linkVertex struct {
	global uint32
	// entering and leaving start the lists of the noted links into the vertex, and of the admitted links
	// out of it. Each has its deepest links first.
	entering, leaving uint32
	fromStart, toHome uint32 // fewest links, or none
	order             uint32 // in which the backward search reached it
	// The times in each phase whose links out of and into the vertex each search has looked at.
	seenOut, seenIn [2]timeRange
}

// regionLink is a link in the list of one of its ends.
type regionLink struct {
	time    int64
	amount  float64
	other   uint32 // the other end
	next    uint32
	depth   uint32 // links from the start, or links home; this one included
	wrapped bool
}

func (r *linkRegion) attach(w *linkWorker) {
	r.worker, r.rules = w, &w.Rules
	if n := w.source.Vertices(); len(r.local) < n {
		r.local = make([]uint32, n+n/16)
	}
	for _, v := range w.Avoid {
		r.local[v] = avoided
	}
}

// detach reports whether the region can serve another search. It cannot after a visitor's panic.
func (r *linkRegion) detach() bool {
	for _, v := range r.worker.Avoid {
		r.local[v] = 0
	}
	r.avoidHomesBefore(0)
	r.worker, r.rules = nil, nil
	return !r.inUse
}

func (r *linkRegion) avoids(v uint32) bool {
	return len(r.worker.Avoid)+r.homesAvoided > 0 && r.local[v] == avoided
}

// avoidHomesBefore marks the search's homes below the given one as avoided, and unmarks the others.
func (r *linkRegion) avoidHomesBefore(home uint32) {
	homes := r.worker.homes
	for ; r.homesAvoided < len(homes) && homes[r.homesAvoided] < home; r.homesAvoided++ {
		r.local[homes[r.homesAvoided]] = avoided
	}
	for ; r.homesAvoided > 0 && homes[r.homesAvoided-1] >= home; r.homesAvoided-- {
		r.local[homes[r.homesAvoided-1]] = 0
	}
}

// suits reports whether a link's label and amount let it share a cycle with the pivot.
func (r *linkRegion) suits(label uint32, amount float64) bool {
	return (!r.rules.Same || label == r.label) && !(amount < r.amounts.Low || amount > r.amounts.High)
}

// choosy reports whether suits can fail.
func (r *linkRegion) choosy() bool { return r.rules.Same || r.amounts != anyNumber }

// rankSuits is suits for an edge of a whole graph.
func (r *linkRegion) rankSuits(rank uint32) bool {
	g := r.worker.whole
	return r.suits(valueAt(g.labels, rank), valueAt(g.amounts, rank))
}

func (r *linkRegion) clear() {
	for i := range r.vertices {
		r.local[r.vertices[i].global] = 0
	}
	r.vertices, r.inUse = r.vertices[:0], false
}

// addVertex and addLink write fields in place. A literal would be put together and then copied, and
// the copy would wait for every write before it.
func (r *linkRegion) addVertex(global uint32) uint32 {
	r.vertices = append(r.vertices, unreached)
	r.vertices[len(r.vertices)-1].global = global
	r.local[global] = uint32(len(r.vertices))
	return uint32(len(r.vertices) - 1)
}

var unreached = linkVertex{fromStart: flat.None, toHome: flat.None, seenOut: [2]timeRange{noTime, noTime}, seenIn: [2]timeRange{noTime, noTime}}

// addLink puts a link at the front of a list.
func (r *linkRegion) addLink(list *uint32, time int64, amount float64, wrapped bool, other, depth uint32) {
	r.links = append(r.links, regionLink{})
	l := &r.links[len(r.links)-1]
	l.time, l.amount, l.wrapped = time, amount, wrapped
	l.other, l.next, l.depth = other, *list, depth
	*list = uint32(len(r.links) - 1)
}
