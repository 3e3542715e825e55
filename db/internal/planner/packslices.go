package planner

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/packing"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// A packing goes through its cycles again and again, so it cannot take the slices as they come. It goes through them once,
// and notes the pairs that lie on a ring. The links of those pairs then stand in for the whole graph.
//
// The query has the same cycles there. Each cycle lies within a slice, so all its pairs are kept, with all their links.
// And leaving links out makes no new cycle, unless they are chords. So a chordless query keeps every link between two
// vertices that lie on rings.

// ringParts is the vertices and the pairs that lie on some rings.
type ringParts struct {
	vertices bitSet
	pairs    map[cycles.Edge]bool
	items    int64 // the vertices of all rings together
}

// readBySlices gives the run the part of the graph that its cycles use. It does nothing if they are too many to go through.
func (p *packer) readBySlices(ctx context.Context) error {
	parts, err := p.findRingParts(ctx)
	if err != nil {
		return withoutEnough(err)
	}
	columns := p.columnsFor(toList)
	columns.amounts = columns.amounts || p.ByAmount
	var links []cycles.Link
	var found int64
	err = p.scanSeen(ctx, func(seen []cycles.Link) {
		seen = slices.DeleteFunc(seen, func(l cycles.Link) bool {
			return parts.vertices.bit(l.From)&parts.vertices.bit(l.To) == 0 || (!p.query.Chordless && !parts.pairs[cycles.Edge{From: l.From, To: l.To}])
		})
		if found += int64(len(seen)); p.fits(p.memoryOfPart(found, parts.items)) {
			links = append(links, columns.clearOthers(seen)...)
		}
	})
	if need := p.memoryOfPart(found, parts.items); err != nil || !p.fits(need) {
		return cmp.Or(err, p.errMemory("the edges on its cycles and a pool of those", need))
	}
	p.note("keep the %d edges between vertices that follow each other on a cycle", len(links))
	vertices, undirected := int(p.view.IDs), p.view.Undirected
	p.graph, err = cancellable.Run(ctx, len(links), func() *cycles.Graph { return graphOfPairs(vertices, appendPairs(nil, links), undirected) })
	if err != nil {
		return err
	}
	p.links, err = cancellable.Run(ctx, len(links), func() *cycles.Multigraph { return cycles.NewMultigraph(vertices, links, undirected) })
	return err
}

// findRingParts returns errEnough if the rings are more than a pass of the packing could take, or their pairs do not fit.
func (p *packer) findRingParts(ctx context.Context) (*ringParts, error) {
	parts := &ringParts{vertices: newBitSet(p.view.IDs), pairs: map[cycles.Edge]bool{}}
	most := min(packing.StepsOfPass(p.steps()), int64(p.view.Thresholds().Listed))
	var tooMany error
	err := p.eachSlice(ctx, func(s *slice) error {
		err := p.listRingsAsFound(ctx, s.graph, s.search, func(ring []uint32) bool {
			for i := range ring {
				u, v := s.ids[ring[i]], s.ids[ring[(i+1)%len(ring)]]
				parts.vertices.set(u, 1)
				parts.pairs[cycles.Edge{From: u, To: v}] = true
				if p.view.Undirected {
					parts.pairs[cycles.Edge{From: v, To: u}] = true
				}
			}
			if parts.items += int64(len(ring)); parts.items > most || !p.fits(p.bytesPerPacked()*int64(len(parts.pairs))) {
				tooMany = errEnough
			}
			return tooMany == nil
		})
		return cmp.Or(p.outcome(err), tooMany)
	})
	return parts, err
}

// memoryOfPart is what packing takes on a part of the graph with so many links, whose rings have so many vertices together.
func (p *packer) memoryOfPart(links, items int64) int64 {
	const perVertex = 100
	return p.memoryOfVertices() + perVertex*int64(p.view.IDs) + (p.bytesPerPacked()+p.bytesPerLink(toList))*links + packing.PoolBytesFor(max(items, links))
}
