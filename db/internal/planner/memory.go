package planner

import (
	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/packing"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// memoryNeeded adds up the large arrays of a whole-graph query, in bytes.
func (r *Run) memoryNeeded(p purpose) int64 {
	need := r.memoryOfSearch(p)
	if r.readsPeriod() {
		need += store.BytesToSort * r.edgesRead()
	}
	if r.query.Baseline != "" { // which is taken to be about as large as the graph
		need += 20*r.view.Pairs + 150*int64(r.view.IDs)
	}
	return need
}

// memoryOfVertices is what a run that goes by slices takes besides those.
func (r *Run) memoryOfVertices() int64 {
	perVertex := 1 + 48*int64(len(r.lens.Columns))
	if r.lens.Merger != nil || r.lens.Names != nil {
		perVertex += 64
	}
	if r.query.Baseline != "" {
		return (150+perVertex)*int64(r.view.IDs) + 32*r.view.Pairs
	}
	return perVertex * int64(r.view.IDs)
}

// memoryOfLists is what each store of lists that are read on demand may keep, or zero for no bound. The search needs the rest.
func (r *Run) memoryOfLists() int64 {
	const shares = 16
	return (r.query.Memory + shares - 1) / shares
}

// fitSurroundings bounds a search that stays nearby. What that will reach cannot be foreseen, so the search asks as it goes.
func (r *Run) fitSurroundings() {
	if r.query.Memory == 0 || !r.staysNearby() {
		return
	}
	const (
		buffers        = 8 << 20  // that any work may take besides its bound
		aheadOfOutput  = 16 << 20 // what a further thread may have found before its turn
		marks, stacks  = 7, 13    // for each vertex of the graph
		shareOfThreads = 4
	)
	vertices := int64(r.view.IDs)
	r.search.Threads = int(min(int64(r.search.Threads), 1+r.query.Memory/shareOfThreads/(aheadOfOutput+stacks*vertices)))
	room := max(0, r.query.Memory-r.memoryOfLists()-marks*vertices)
	if r.sorted() {
		room = max(0, room-r.sortMemory())
	}
	if !r.local() { // each thread has a place of its own
		room /= int64(r.search.Threads)
	}
	r.search.MayHold = func(bytes int64) bool {
		if bytes-buffers > room {
			r.outgrown.Store(true)
		}
		return !r.outgrown.Load()
	}
}

func (r *Run) errSurroundings() error {
	return message.New("%w: what this query's search reaches needs more than the %s that it is allowed; allow more with %v, or lower %v",
		ErrMemory, humanize.IBytes(uint64(r.query.Memory)), message.Rule("Memory"), message.Rule("MaxLength"))
}

// fits reports whether the query allows so many bytes.
func (r *Run) fits(need int64) bool { return r.query.Memory == 0 || need <= r.query.Memory }

func (r *Run) errMemory(held string, need int64) error {
	cure := message.New("ask about one vertex with %v", message.Rule("Through"))
	if r.nets {
		cure = message.New("net a part of the graph from a file of its own")
	}
	return message.New("%w: this query holds %s, needs about %s, and is allowed %s; allow more with %v, or %v",
		ErrMemory, held, humanize.IBytes(uint64(need)), humanize.IBytes(uint64(r.query.Memory)), message.Rule("Memory"), cure)
}

func (r *Run) memoryOfSearch(p purpose) int64 {
	vertices, edges := int64(r.view.IDs), r.edgesRead()
	pairs := min(r.view.Pairs, edges)
	threads, length := int64(r.search.Threads), int64(min(r.search.MaxLength, cycles.LongestCounted))
	if r.view.Undirected {
		pairs, edges = 3*pairs, 2*edges
	}
	if p == toNet {
		return 56*edges + 128*pairs + 160*vertices
	}
	need := 8*pairs + (9+6*threads)*vertices
	if r.byLinks || (r.query.IsPerEdge() && p == toList) {
		need = r.bytesPerLink(p)*edges + (12+10*threads)*vertices
	} else if !r.lens.Clear() {
		need += 8 * edges
	}
	if r.byLinks && p == toCount {
		return need
	}
	if len(r.search.Avoid) > 0 || r.search.MaxLength > cycles.LongestCounted { // a longer search works on a pruned copy
		need += 8 * pairs
	}
	formula := 12 * (length - 1) * threads * vertices
	switch {
	case p == toList:
		need += (36 + 16*threads) * vertices
	case p == toEstimate:
	case p == toGroup:
		need += 160 * vertices
	case p == toPack:
		need += 160*vertices + packing.PoolBytes
	case p == toCut:
		need += 64*pairs + 300*vertices
	case p == toRank:
		need += formula + 4*pairs + (36+8*length*threads)*vertices
	case p == toRankPairs:
		need += formula + 16*length*pairs + 36*vertices
	case length > 4:
		need += formula + (8+20*(length-4))*pairs
	default:
		need += formula
	}
	return need
}

// bytesPerLink is what a multigraph and the lists that its search derives take.
func (r *Run) bytesPerLink(p purpose) int64 {
	const lists, column, copyByPairs, amountsInOrder, copiesAsLinks = 32, 12, 84, 72, 120
	need, columns := int64(lists), r.columnsFor(p)
	for _, held := range []bool{columns.amounts, columns.serials, columns.labels} {
		if held {
			need += column
		}
	}
	if r.rules.Window == nil || r.view.Undirected {
		need += copyByPairs
	}
	if r.lens.Merger != nil || r.search.ThroughAny != nil {
		need += copiesAsLinks
	}
	if r.rules.Ratio != nil && r.rules.Window == nil && !r.rules.Chronological {
		need += amountsInOrder
	}
	return need
}
