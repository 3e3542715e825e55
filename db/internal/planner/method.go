package planner

import (
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/store"
)

// method is a way to get a query's answer. This file chooses it. Package cycles then chooses between its own
// searches and formulas, and slices.go decides beforehand whether the graph is taken in slices of time.
// All methods that serve a query give the same answer, so a wrong guess at a cost loses only time.
type method int

const (
	bySearchOfPairs  method = iota // parallel edges count as one
	bySearchOfLinks                // rings, with their choices of edges
	bySlices                       // that search, in one slice of time after another
	fromIndex                      // read stored cycles
	fromStoredCounts               // read the numbers that an index keeps
	byListing                      // count what a listing hands over
	byDifference                   // all cycles, less those of the baseline
	aroundNewPairs                 // a search through each pair that the baseline lacks
)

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
)

func (r *Run) listingMethod() (method, error) {
	x, err := r.indexToList()
	switch {
	case x != nil:
		return fromIndex, err
	case r.sliced():
		return bySlices, err
	case r.byLinks:
		return bySearchOfLinks, err
	}
	return bySearchOfPairs, err
}

func (r *Run) countingMethod() method {
	// A search through a new pair can have no other edge of its own, and must see every chord.
	deltaNeedsRings := r.delta != nil && (r.search.ThroughEdge != nil || r.search.Chordless)
	switch {
	case r.query.Limit > 0:
		return byListing
	case r.hasStoredCounts() && len(r.required()) <= 1:
		return fromStoredCounts
	case r.subtractsBaseline():
		return byDifference
	case r.byLinks || r.filtersByBaseline() || deltaNeedsRings:
		return bySearchOfLinks
	case r.delta != nil:
		return aroundNewPairs
	}
	return bySearchOfPairs
}

// tallyingMethod is for the cycles on each vertex or each pair. all says that those on none are wanted too.
func (r *Run) tallyingMethod(onPairs, all bool) method {
	switch {
	case !onPairs && r.hasStoredCounts() && !r.local():
		return fromStoredCounts
	case r.sliced() && (!onPairs || !all):
		return bySlices
	case r.subtractsBaseline():
		return byDifference
	case r.byLinks || r.delta != nil || r.baseline != nil:
		return bySearchOfLinks
	}
	return bySearchOfPairs
}

// hasStoredCounts reports whether an index has the counts ready. It has them by length, in all and through each one
// vertex, so they cannot tell which cycles avoid a vertex or meet a set.
func (r *Run) hasStoredCounts() bool {
	return r.coveringIndex() != nil && len(r.search.Avoid)+len(r.search.ThroughAny) == 0
}

// indexToList returns a covering index, unless it holds so many cycles to read that a search, which
// finds them ten times faster than they can be decoded, is the quicker way. The choice depends only
// on the query and the stored data, so that the order of the cycles does too.
func (r *Run) indexToList() (*store.IndexRecord, error) {
	x := r.coveringIndex()
	if r.page == nil && !r.local() && r.staysNearby() {
		return nil, nil // the index would be read whole
	}
	if x == nil || r.byLinks || r.page != nil {
		return x, nil
	}
	stored, searchCost := x.Counts.Total(), storedCyclesPerPair*r.view.Pairs
	for _, v := range r.required() {
		counts, err := r.readIndex(x).CountsAt(v)
		if err != nil {
			return nil, err
		}
		stored, searchCost = min(stored, counts.Total()), 0
	}
	whole := r.search.MinLength == max(1, x.Definition.MinLength) && r.search.MaxLength == x.Definition.MaxLength
	if stored <= fewStoredCycles+searchCost || (whole && r.query.Limit > 0 && r.query.Limit <= fewStoredCycles && !r.sorted()) {
		return x, nil
	}
	return nil, nil
}

// subtractsBaseline reports whether the new cycles are best counted as all cycles less the old ones.
// A ring is old just if it is one of the graph without the new pairs. But a new pair may be the chord of an old
// ring, and the two graphs are cut into different shards.
func (r *Run) subtractsBaseline() bool {
	return r.filtersByBaseline() && !r.byLinks && !r.query.Chordless && r.query.Shard.Count <= 1 && r.search.ThroughEdge == nil
}

// staysNearby reports whether reading lists as the search reaches them is quicker than reading all.
func (r *Run) staysNearby() bool {
	few := fewPlaces + int(r.view.IDs)/verticesPerPlace
	return r.local() || slices.ContainsFunc(r.search.ThroughAny, func(set []uint32) bool { return len(set) <= few })
}

// readsPeriod reports whether reading just the query's period, and sorting that, beats reading all edges.
func (r *Run) readsPeriod() bool {
	return r.period() != store.AllTime && (r.edgesRead()*sortingCost < r.view.Edges || r.view.Thresholds().AlwaysSlice)
}
