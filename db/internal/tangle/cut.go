package tangle

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
)

// Cut is a set that meets every ring, and from which nothing can be left out.
type Cut struct {
	Items []cycles.Edge // a vertex is a pair with itself
	// Rings holds the number that each item is on. It is nil if they were too many to list.
	Rings []uint64
	// LowerBound is a size that every cut has.
	LowerBound int
}

// findCut returns a small cut, of pairs or of vertices. Finding the smallest is NP-hard, so it proves that
// only where the rings are few.
func findCut(ctx context.Context, rings *Rings, byVertex bool) (Cut, error) {
	const shortEnough, smallEnough = 7, 20_000
	budget := rings.Budget
	if rings.byPaths() && rings.MaxLength > shortEnough { // long cycles are nearly always too many
		budget /= 8
		if rings.Pairs > smallEnough {
			budget = 0
		}
	}
	listed := newRingList(rings, byVertex)
	if budget > 0 || rings.Graph == nil {
		if complete, err := rings.list(budget, listed.add); complete || err != nil {
			return listed.cut(ctx, err)
		}
	}
	g, err := rings.Graph()
	if err != nil {
		return Cut{}, err
	}
	if rings.byPaths() {
		return cutByPaths(ctx, g, rings, byVertex)
	}
	return cutBySearch(ctx, g, rings, listed)
}

// cutBySearch starts from a cut that is sure to be complete, and puts back each item through which the search
// then finds no ring. The set stays a cut at each step. An item that stays has a ring that no other breaks, and
// putting back more cannot change that.
func cutBySearch(ctx context.Context, g *cycles.Graph, rings *Rings, listed *ringList) (cut Cut, err error) {
	var items []cycles.Edge
	if rings.Gates != nil {
		items = rings.Gates()
	}
	if items == nil {
		all := *rings
		all.MinLength = min(rings.MinLength, 2)
		cut, err = cutByPaths(ctx, g, &all, listed.byVertex)
		items = cut.Items
	}
	set := NewSet(rings, listed.byVertex)
	var candidates []cycles.Edge
	for _, item := range items {
		item = itemAt([]uint32{item.From, item.To}, 0, set.byVertex, set.undirected)
		if !set.items[item] {
			set.Put(item, true)
			candidates = append(candidates, item)
		}
	}
	cut = Cut{}
	for _, item := range candidates {
		if err != nil {
			return Cut{}, err
		}
		set.Put(item, false)
		scope := Scope{Pair: &item, Without: set}
		if set.byVertex {
			scope = Scope{Among: []uint32{item.From}, Without: set}
		}
		var ring []uint32
		ring, err = rings.first(scope)
		if ring != nil {
			set.Put(item, true)
			cut.Items = append(cut.Items, item)
			listed.add(ring)
		}
	}
	cut.LowerBound = len(listed.pack())
	return cut, err
}
