package packing

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/packing/solver"
	"github.com/lcdb-go/lcdb/db/internal/tangle"
)

// filler adds to a packing whatever fits, as a search meets it. What has been taken stays in the graph that is being
// searched, so after many cycles in vain the search starts again without it.
type filler struct {
	*packer
	sets    []solver.Set
	isTaken map[uint32]bool
	gone    *tangle.Set // the vertices that are taken, or the pairs that have no link left
	hasLost bool        // gone has grown since the search began
	free    map[cycles.Edge][]cycles.Link
}

func (p *packer) fill(sets []solver.Set, looked func(steps int, isTaken bool) bool) ([]solver.Set, error) {
	f := &filler{packer: p, isTaken: map[uint32]bool{}, gone: tangle.NewSet(p.rings, !p.ByEdge), free: map[cycles.Edge][]cycles.Link{}}
	for _, set := range sets {
		f.take(set)
	}
	valueOf, patience := p.newValuer(), 4096+p.rings.Pairs
	isBrief := false
	for longest, isWhole := min(max(3, p.Search.MinLength), p.Search.MaxLength), false; ; {
		misses, goesOn := 0, true
		f.hasLost, isWhole = false, true
		err := p.rings.Each(tangle.Scope{MaxLength: longest, Without: f.gone.Clone(), IsBrief: isBrief, IsQuiet: true}, func(ring []uint32) bool {
			before, steps := len(f.sets), len(ring)
			switch {
			case f.isSevered(ring):
			case p.ByEdge:
				steps *= stepsPerListOfLinks
				f.takeChoices(ring)
			default:
				f.take(solver.Set{Items: slices.Clone(ring), Value: valueOf(ring)})
			}
			if len(f.sets) == before {
				misses++
			}
			isWhole, goesOn = misses < patience || !f.hasLost, looked(steps, len(f.sets) > before)
			return isWhole && goesOn
		})
		if err != nil || !goesOn || (isWhole && longest == p.Search.MaxLength) {
			return f.sets, err
		}
		if !isWhole && misses < ringsAhead { // other threads would only run ahead of a search that is soon given up
			isBrief = true
		}
		if isWhole { // short cycles go first, since they are fewer and leave less for the long search
			longest = min(2*longest, p.Search.MaxLength)
		}
		if longest > int(p.View.IDs) {
			longest = p.Search.MaxLength
		}
	}
}

const (
	// stepsPerListOfLinks is what finding a pair's free links takes.
	stepsPerListOfLinks = 16
	// ringsAhead is about how many rings a further thread finds before their turn.
	ringsAhead = 1 << 16
)

// isSevered reports whether a ring has something that is gone.
func (f *filler) isSevered(ring []uint32) bool {
	for i, v := range ring {
		if f.gone.Severs(v, ring[(i+1)%len(ring)]) {
			return true
		}
	}
	return false
}

func (f *filler) take(set solver.Set) {
	if set.Value <= 0 || f.HasStopped() {
		return
	}
	f.sets = append(f.sets, set)
	for _, item := range set.Items {
		f.isTaken[item] = true
	}
	for _, item := range set.Items {
		lost := cycles.Edge{From: item, To: item}
		if f.ByEdge {
			lost = cycles.Edge{From: f.linkOf[item].From, To: f.linkOf[item].To}
		}
		// A pair that is taken away would be no chord any longer.
		if !f.ByEdge || (!f.Query.Chordless && len(f.firstFree(lost.From, lost.To, 1)) == 0) {
			f.gone.Put(lost, true)
			f.hasLost = true
		}
	}
}

// firstFree returns up to so many of the earliest links from u to v that are not taken.
func (f *filler) firstFree(u, v uint32, most int) (free []cycles.Link) {
	pair := cycles.Edge{From: u, To: v}
	links, isKnown := f.free[pair]
	if !isKnown {
		links = f.between(u, v)
	}
	for len(links) > 0 && f.isTaken[uint32(links[0].Serial)] {
		links = links[1:]
	}
	f.free[pair] = links
	for i := 0; i < len(links) && len(free) < most; i++ {
		if !f.isTaken[uint32(links[i].Serial)] {
			free = append(free, links[i])
		}
	}
	return free
}

// takeChoices takes one choice of a ring after another. It looks among the earliest links first, so that a ring
// with thousands of choices to give does not take the square of that.
func (f *filler) takeChoices(vertices []uint32) {
	for most, hasMore := 4, true; hasMore && !f.HasStopped(); {
		before := len(f.sets)
		hasMore = false
		ring := f.NewRing(func(u, v uint32) []cycles.Link {
			free := f.firstFree(u, v, most)
			hasMore = hasMore || len(free) == most
			return free
		})
		best := f.bestChoice(nil, ring, vertices)
		f.take(solver.Set{Items: appendNumbers(nil, best), Value: f.valueOf(best...)})
		if len(f.sets) > before {
			hasMore = true
		} else {
			most *= 4
		}
	}
}
