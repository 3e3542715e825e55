package plan

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// All methods that serve a query give the same answer, so a wrong guess at a cost loses only time. Each choice depends
// only on the query and the stored data, so that the order of the cycles does too.

// What the choices weigh.
const (
	// fewStoredCycles are read from an index in about the time that starting a search takes.
	fewStoredCycles = 50_000
	// storedCyclesPerPair are read from an index in the time that reading a pair of the whole graph takes.
	storedCyclesPerPair = 2
	// A search through a set stays nearby if that has at most fewPlaces, and one more for each verticesPerPlace.
	fewPlaces, verticesPerPlace = 16, 5000
	// sortingCost is what an edge of a period costs, in edges read in the order in which they lie.
	sortingCost = 8
	// fewNames are all ranked in no time, even for a search that stays nearby.
	fewNames = 1 << 15
)

// New returns the plan for a valid query about a graph as it is. If the query has a baseline, the plan is only one for
// reading the graph's pairs, and [Plan.WithBaseline] gives the rest.
func New(ctx context.Context, request Request, task Task) (*Plan, error) {
	bound, err := bind(ctx, request, task, true)
	if err != nil {
		return nil, err
	}
	p := *bound
	p.Slices, err = p.chooseSlices(ctx)
	if p.Slices != nil { // a shard is then a range of times
		p.Search.Shard = cycles.Shard{}
	}
	switch {
	case err != nil:
	case p.Query.Baseline != "":
		p.HeldFor = ToList
		p.fitWhole()
	default:
		err = p.chooseIndex()
		p.chooseMethods()
	}
	if err != nil {
		p.Lens.Close()
		return nil, err
	}
	return &p, nil
}

// WithBaseline completes a plan, now that its baseline is known. listsRead is what the first steps of the searches around
// the new pairs would read, in a graph of so many pairs.
func (p Plan) WithBaseline(listsRead, pairs int64) *Plan {
	p.Scope = Sifted
	if p.Slices == nil && listsRead <= pairs/2+p.Thresholds.Sliced/16 {
		p.Scope, p.Search.Shard = AroundEdges, cycles.Shard{} // a shard is then some of the pairs
	}
	p.chooseMethods()
	return &p
}

// ForGainedEdges narrows a plan from [Bind] to the cycles through the edges of a change.
func (p Plan) ForGainedEdges() *Plan {
	p.Scope = AroundEdges
	p.Order = p.chooseOrder()
	return &p
}

// ForChangedVertices narrows a plan from [Bind] to the cycles through one of some vertices, which rise.
func (p Plan) ForChangedVertices(vertices []uint32) *Plan {
	p.Scope, p.Search.ThroughAny = AroundVertices, append(slices.Clip(p.Search.ThroughAny), vertices)
	p.Search.Threads = 1 // a transaction is for one goroutine
	p.Order = p.chooseOrder()
	return &p
}

// InMemory returns the plan for searching the whole graph again and again.
func (p Plan) InMemory() *Plan {
	p.Slices, p.HeldFor = nil, p.Task
	p.fitWhole()
	return &p
}

// ForRanking turns a plan from [Plan.InMemory] into one that ranks by the cycles of up to some length.
func (p Plan) ForRanking(task Task, longest int) *Plan {
	p.Task, p.Search.MaxLength = task, longest
	p.Summing = p.chooseSumming()
	return &p
}

// Unordered returns the plan for the same cycles as they are found.
func (p Plan) Unordered() *Plan {
	p.Order = AsFound
	p.IsDirect = p.isDirect()
	return &p
}

// MaySearchInOrder reports whether a search of the whole graph of links could find the cycles sorted. Its graph decides the rest.
func (p *Plan) MaySearchInOrder() bool {
	return p.Order == ByKeys && p.Rules.Ratio != nil && p.Suits(searchingInOrder) && p.Unordered().IsDirect
}

func (p *Plan) chooseMethods() {
	p.HeldFor = p.Task
	switch {
	case p.lists():
		p.HeldFor = ToList
	case p.Task.wantsRings(): // until they turn out to be too many to list
		p.HeldFor = ToCount
	}
	p.Order, p.Summing = p.chooseOrder(), p.chooseSumming()
	p.IsDirect = p.isDirect()
	p.fitMemory()
	if p.countsInOneSlice() {
		p.Slices = &Slices{Window: math.MaxInt64, Period: p.Period(), Own: p.Period(), Most: math.MaxInt32}
	}
}

// lists reports whether it matters which cycles come first.
func (p *Plan) lists() bool {
	countsTheBest := p.Task == ToCount && p.Query.Limit > 0 && cmp.Or(p.Query.Highest, p.Query.Lowest) != ""
	return p.Task == ToList || p.Task == ToWrite || p.Task == ToPage || countsTheBest
}

func (p *Plan) ranks() bool {
	return p.Task == ToRank || p.Task == ToRankPairs || p.Task == ToRankAllPairs
}

func (p *Plan) threads() int {
	switch q := &p.Query; {
	case q.Limit > 0 && q.Limit <= 4096 && !p.isSorted() && len(q.Through) == 1 && q.MinLength <= 3:
		return 1 // others would only run ahead of a search that is about to end
	case q.ThroughWhere != nil && p.View.InTransaction():
		return 1 // each would read the graph, and a transaction is for one goroutine
	}
	return cmp.Or(p.Query.Threads, runtime.GOMAXPROCS(0))
}

// StaysNearby reports whether reading lists as the search reaches them is quicker than reading all.
func (p *Plan) StaysNearby() bool {
	few := fewPlaces + int(p.View.IDs)/verticesPerPlace
	return p.isLocal() || slices.ContainsFunc(p.Search.ThroughAny, func(set []uint32) bool { return len(set) <= few })
}

// ReadsPeriod reports whether reading just the query's period, and sorting that, beats reading all edges.
func (p *Plan) ReadsPeriod() bool {
	return p.Period() != store.AllTime && (p.EdgesRead()*sortingCost < p.View.Edges || p.Thresholds.AlwaysSlice)
}

// coveringIndex returns the smallest index that holds all of the query's cycles under the same rules.
// The query may narrow only the lengths and the vertices, which a stored cycle shows. No index serves a member
// that is avoided, which takes edges from its merged vertex, or a transaction whose changes it has not seen.
func (p *Plan) coveringIndex() (best *store.IndexRecord) {
	if p.Query.NoIndex || p.Lens.AvoidedMembers != nil || p.View.Changed() || p.Query.Shard.Count > 1 {
		return nil
	}
	for i := range p.View.Indexes {
		x := &p.View.Indexes[i]
		if (best == nil || x.Counts.Total() < best.Counts.Total()) && x.Covers(&p.Query) && !x.IsOutdated() {
			best = x
		}
	}
	return best
}

// chooseIndex takes a covering index, unless it holds so many cycles to read that a search, which
// finds them ten times faster than they can be decoded, is the quicker way.
func (p *Plan) chooseIndex() (err error) {
	x, q := p.coveringIndex(), &p.Query
	switch {
	case x == nil:
		return nil
	case p.Task == ToPage || p.readsStoredCounts():
	case !p.isLocal() && p.StaysNearby(): // the index would be read whole
		return nil
	case p.ByLinks:
	case !p.lists() && q.Limit == 0: // the pairs are counted without a listing
		return nil
	default:
		isWhole := p.Search.MinLength == max(1, x.Definition.MinLength) && p.Search.MaxLength == x.Definition.MaxLength
		endsSoon := isWhole && q.Limit > 0 && q.Limit <= fewStoredCycles && !p.isSorted()
		if isQuicker, err := p.isQuickerThanSearch(x); err != nil || (!isQuicker && !endsSoon) {
			return err
		}
	}
	p.Index = x
	return nil
}

func (p *Plan) isQuickerThanSearch(x *store.IndexRecord) (_ bool, err error) {
	keys := p.View.IndexKeys(x)
	defer func() { err = cmp.Or(err, keys.Close()) }()
	stored, searchCost := x.Counts.Total(), storedCyclesPerPair*p.View.Pairs
	for _, v := range Required(&p.Search) {
		counts, err := x.View(keys, p.View.IDs).CountsAt(v)
		if err != nil {
			return false, err
		}
		stored, searchCost = min(stored, counts.Total()), 0
	}
	return stored <= fewStoredCycles+searchCost, nil
}

// readsStoredCounts reports whether a covering index would have the answer ready.
func (p *Plan) readsStoredCounts() bool {
	through := len(p.Search.Through)
	return ((p.Task == ToCount && through <= 1) || (p.Task == ToRank && through == 0)) && p.Suits(storedCounts)
}

func (p *Plan) chooseOrder() Order {
	q := &p.Query
	switch {
	case !p.isSorted() || !p.lists():
		return AsFound
	case q.Limit == 1 && q.From != "" && q.To != "" && p.Measure == 0 && (q.Window == nil || q.Chronological) && p.Suits(walking):
		return ShortestPath
	case q.Limit > 0 && p.Measure != 0 && (p.Scope == AllCycles || q.Baseline != ""):
		return BestFirst
	case p.Task == ToWrite && q.Limit == 0 && q.Highest == "" && p.Measure == 0 && (!p.StaysNearby() || p.View.IDs <= fewNames):
		return ByKeys
	}
	return ByRecords
}

func (p *Plan) chooseSumming() Summing {
	switch {
	case p.Query.Limit > 0 || (p.Task != ToCount && !p.ranks()):
		return ByListing
	case p.Index != nil && p.readsStoredCounts():
		return FromStoredCounts
	case p.Slices != nil && (p.Task == ToRank || p.Task == ToRankPairs):
		return ByFewRings
	case !p.ByLinks && p.Scope == AllCycles:
		return OnPairs
	case !p.ByLinks && p.Scope == Sifted && p.Suits(difference):
		return ByDifference
	case !p.ByLinks && p.Scope == AroundEdges && p.Task == ToCount && p.Suits(countingAround):
		return AroundNewPairs
	case p.ByChoice && p.Measure == 0 && p.Search.MaxLength >= 3 && !p.StaysNearby() && p.Index == nil && p.Suits(weights):
		return ByWeights
	}
	return ByRings
}

func (p *Plan) isDirect() bool {
	if p.Order != AsFound || p.Index != nil || p.Slices != nil {
		return false
	}
	if !p.ByLinks {
		return (p.Task == ToList || p.Task == ToWrite) && (p.Scope == AllCycles || p.Scope == Sifted)
	}
	return p.Task == ToWrite && p.Scope == AllCycles && !p.StaysNearby() && p.Query.Limit == 0 && (!p.View.Undirected || !p.ByChoice)
}

// countsInOneSlice reports whether the query's period has fewer edges than the graph has vertices. Going
// through those would then be most of the work. It is only for sums, since it changes the order of the cycles.
// Every admitted edge is the slice's own, so nothing but trimming leaves any out.
func (p *Plan) countsInOneSlice() bool {
	isOfWholeGraph := p.Slices == nil && p.Index == nil && !p.StaysNearby()
	return (p.Summing == ByRings || p.Summing == ByWeights) && p.ByChoice && isOfWholeGraph && p.ReadsPeriod() && !p.Period().Empty() &&
		(p.EdgesRead() < int64(p.View.IDs) || p.Thresholds.AlwaysSlice) && p.Suits(oneSlice)
}
