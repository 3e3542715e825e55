package plan

import (
	"errors"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// ErrMemory is exported and documented by package db.
var ErrMemory = errors.New("not enough memory")

const defaultSortMemory = 512 << 20

// Fits reports whether the query allows so many bytes.
func (p *Plan) Fits(need int64) bool { return p.Query.Memory == 0 || need <= p.Query.Memory }

// Refuse returns an error unless the query allows the bytes that it needs to hold something.
func (p *Plan) Refuse(held string, need int64) error {
	if p.Fits(need) {
		return nil
	}
	cure := message.New("ask about one vertex with %v", message.Rule("Through"))
	if p.Task == ToNet {
		cure = message.New("net a part of the graph from a file of its own")
	}
	return message.New("%w: this query holds %s, needs about %s, and is allowed %s; allow more with %v, or %v",
		ErrMemory, held, humanize.IBytes(uint64(need)), humanize.IBytes(uint64(p.Query.Memory)), message.Rule("Memory"), cure)
}

// ErrRoom is the error of a search that has outgrown [Plan.Room].
func (p *Plan) ErrRoom() error {
	return message.New("%w: what this query's search reaches needs more than the %s that it is allowed; allow more with %v, or lower %v",
		ErrMemory, humanize.IBytes(uint64(p.Query.Memory)), message.Rule("Memory"), message.Rule("MaxLength"))
}

func (p *Plan) fitMemory() {
	if p.Query.Memory == 0 {
		return
	}
	if p.StaysNearby() {
		p.fitSurroundings()
	}
	if (!p.StaysNearby() && p.Slices == nil) || (p.Task != ToRank && p.ranks() && p.Summing != ByFewRings) {
		p.fitWhole()
	}
}

// fitWhole gives up threads until the whole graph fits, which is better than an error that depends on their number.
func (p *Plan) fitWhole() {
	if p.Query.Memory == 0 || p.Slices != nil && p.HeldFor != ToRankAllPairs {
		return
	}
	for p.Search.Threads > 1 && !p.Fits(p.MemoryNeeded(p.HeldFor)) {
		p.Search.Threads--
	}
	p.Search.Memory = max(1, p.Query.Memory-p.MemoryNeeded(p.HeldFor))
}

// fitSurroundings bounds a search that stays nearby. What that will reach cannot be foreseen, so the search asks as it goes.
func (p *Plan) fitSurroundings() {
	const (
		buffers        = 8 << 20  // that any work may take besides its bound
		aheadOfOutput  = 16 << 20 // what a further thread may have found before its turn
		marks, stacks  = 7, 13    // for each vertex of the graph
		shareOfThreads = 4
	)
	vertices := int64(p.View.IDs)
	p.Search.Threads = int(min(int64(p.Search.Threads), 1+p.Query.Memory/shareOfThreads/(aheadOfOutput+stacks*vertices)))
	room := max(0, p.Query.Memory-p.MemoryOfLists()-marks*vertices)
	if p.isSorted() {
		room = max(0, room-p.MemoryOfSorting())
	}
	if !p.isLocal() { // each thread has a place of its own
		room /= int64(p.Search.Threads)
	}
	p.Room, p.Search.Memory = new(room+buffers), max(1, room/2) // a formula's region takes less than the formula
}

// MemoryOfSorting returns the bytes that sorting may take. It can do with little, by way of the disk, and the search cannot.
func (p *Plan) MemoryOfSorting() int64 {
	switch bound := p.Query.Memory; {
	case bound == 0:
		return defaultSortMemory
	case p.StaysNearby() || p.Slices != nil: // which take what they can get
		return bound / 8
	default:
		return min(max(bound-p.MemoryNeeded(ToList), bound/8), bound/2)
	}
}

// MemoryOfVertices is what going by slices takes besides those.
func (p *Plan) MemoryOfVertices() int64 {
	perVertex := 1 + 48*int64(len(p.Lens.Columns))
	if p.Lens.Merger != nil || p.Lens.Names != nil {
		perVertex += 64
	}
	if p.Query.Baseline != "" {
		return (150+perVertex)*int64(p.View.IDs) + 32*p.View.Pairs
	}
	return perVertex * int64(p.View.IDs)
}

// MemoryOfLists is what each store of lists that are read on demand may keep, or zero for no bound. The search needs the rest.
func (p *Plan) MemoryOfLists() int64 {
	const shares = 16
	return (p.Query.Memory + shares - 1) / shares
}

// MemoryNeeded adds up the large arrays of a task on the whole graph, in bytes.
func (p *Plan) MemoryNeeded(task Task) int64 {
	need := p.memoryOfSearch(task)
	if p.ReadsPeriod() {
		need += store.BytesToSort * p.EdgesRead()
	}
	if p.Query.Baseline != "" { // which is taken to be about as large as the graph
		need += 20*p.View.Pairs + 150*int64(p.View.IDs)
	}
	return need
}

func (p *Plan) memoryOfSearch(task Task) int64 {
	vertices, edges := int64(p.View.IDs), p.EdgesRead()
	pairs := min(p.View.Pairs, edges)
	threads, length := int64(p.Search.Threads), int64(min(p.Search.MaxLength, kernel.LongestCounted))
	if p.View.Undirected {
		pairs, edges = 3*pairs, 2*edges
	}
	if task == ToNet {
		return 56*edges + 128*pairs + 160*vertices
	}
	need := 8*pairs + (9+6*threads)*vertices
	if p.ByLinks || (p.Query.IsPerEdge() && task == ToList) {
		need = p.BytesPerLink(task)*edges + (12+10*threads)*vertices
	} else if !p.Lens.Clear() {
		need += 8 * edges
	}
	if p.ByLinks && task == ToCount {
		return need
	}
	if len(p.Search.Avoid) > 0 || p.Search.MaxLength > kernel.LongestCounted { // a longer search works on a pruned copy
		need += 8 * pairs
	}
	formula := 12 * (length - 1) * threads * vertices
	switch task {
	case ToList:
		need += (36 + 16*threads) * vertices
	case ToGroup, ToPack:
		need += 160 * vertices
	case ToCut:
		need += 64*pairs + 300*vertices
	case ToRank:
		need += formula + 4*pairs + (36+8*length*threads)*vertices
	case ToRankPairs, ToRankAllPairs:
		need += formula + 16*length*pairs + 36*vertices
	case ToCount:
		if need += formula; length > 4 {
			need += (8 + 20*(length-4)) * pairs
		}
	}
	return need
}

// Columns says which fields of its links a multigraph keeps, besides their ends and times.
type Columns struct{ Amounts, Serials, Labels bool }

// ColumnsFor returns those that a task's search needs.
func (p *Plan) ColumnsFor(task Task) Columns {
	return Columns{
		Amounts: p.Rules.Ratio != nil || p.Rules.Sum != nil || p.Rules.Product != nil || (p.Measure != 0 && p.Measure != kernel.Span),
		Serials: task == ToList || p.View.Undirected || p.Scope == AroundEdges,
		Labels:  p.Rules.Same,
	}
}

// ClearOthers sets the other fields to zero, in place.
func (c Columns) ClearOthers(links []cycles.Link) []cycles.Link {
	for i := range links {
		l := &links[i]
		if !c.Amounts {
			l.Amount = 0
		}
		if !c.Serials {
			l.Serial = 0
		}
		if !c.Labels {
			l.Label = 0
		}
	}
	return links
}

// BytesPerLink is what a multigraph and the lists that its search derives take.
func (p *Plan) BytesPerLink(task Task) int64 {
	const lists, column, copyByPairs, amountsInOrder, copiesAsLinks = 32, 12, 84, 72, 120
	need, kept := int64(lists), p.ColumnsFor(task)
	for _, isKept := range []bool{kept.Amounts, kept.Serials, kept.Labels} {
		if isKept {
			need += column
		}
	}
	if p.Rules.Window == nil || p.View.Undirected {
		need += copyByPairs
	}
	if p.Lens.Merger != nil || p.Search.ThroughAny != nil {
		need += copiesAsLinks
	}
	if p.Rules.Ratio != nil && p.Rules.Window == nil && !p.Rules.Chronological {
		need += amountsInOrder
	}
	return need
}
