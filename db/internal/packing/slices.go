package packing

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/packing/solver"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/slicing"
	"github.com/lcdb-go/lcdb/db/internal/slicing/trim"
)

// A packing goes through its cycles again and again, so it cannot take the slices as they come. It goes through them once,
// and notes the pairs that lie on a ring. The links of those pairs then stand in for the whole graph.
//
// The query has the same cycles there. Each cycle lies within a slice, so all its pairs are kept, with all their links.
// And leaving links out makes no new cycle, unless they are chords. So a chordless query keeps every link between two
// vertices that lie on rings.

// ringParts is the vertices and the pairs that lie on some rings.
type ringParts struct {
	vertices trim.Bits
	pairs    map[cycles.Edge]bool
	items    int64 // the vertices of all rings together
}

// readBySlices returns the part of the graph that the cycles use, or nil if they are too many to go through.
func (p *packer) readBySlices(ctx context.Context) (*cycles.Graph, *cycles.Multigraph, error) {
	parts, err := p.findRingParts(ctx)
	if parts == nil || err != nil {
		return nil, nil, err
	}
	var links []cycles.Link
	var found int64
	kept := p.columns()
	err = p.ScanSeen(ctx, func(seen []cycles.Link) {
		seen = slices.DeleteFunc(seen, func(l cycles.Link) bool {
			return parts.vertices.Of(l.From)&parts.vertices.Of(l.To) == 0 || (!p.Query.Chordless && !parts.pairs[cycles.Edge{From: l.From, To: l.To}])
		})
		if found += int64(len(seen)); p.Fits(p.memoryOfPart(found, parts.items)) {
			links = append(links, kept.ClearOthers(seen)...)
		}
	})
	if err := cmp.Or(err, p.Refuse("the edges on its cycles and a pool of those", p.memoryOfPart(found, parts.items))); err != nil {
		return nil, nil, err
	}
	p.Report.Note("keep the %d edges between vertices that follow each other on a cycle", len(links))
	pairs, err := p.GraphOf(ctx, graphs.AppendPairs(nil, links))
	if err != nil {
		return nil, nil, err
	}
	part, err := p.MultigraphOf(ctx, int(p.View.IDs), links)
	return pairs, part, err
}

// findRingParts returns nil if the rings are more than a pass of the packing could take, or their pairs do not fit.
func (p *packer) findRingParts(ctx context.Context) (*ringParts, error) {
	parts := &ringParts{vertices: trim.NewBits(p.View.IDs), pairs: map[cycles.Edge]bool{}}
	most := min(solver.StepsOfPass(p.steps()), int64(p.Thresholds.Listed))
	areFew := true
	err := slicing.EachRing(ctx, p.Reader, p.All(), func(ring []uint32) bool {
		for i, u := range ring {
			v := ring[(i+1)%len(ring)]
			parts.vertices.Or(u, 1)
			parts.pairs[cycles.Edge{From: u, To: v}] = true
			if p.View.Undirected {
				parts.pairs[cycles.Edge{From: v, To: u}] = true
			}
		}
		parts.items += int64(len(ring))
		areFew = parts.items <= most && p.Fits(p.bytesPerPacked()*int64(len(parts.pairs)))
		return areFew
	})
	if !areFew {
		return nil, err
	}
	return parts, err
}

// memoryOfPart is what packing takes on a part of the graph with so many links, whose rings have so many vertices together.
func (p *packer) memoryOfPart(links, items int64) int64 {
	const perVertex = 100
	return p.MemoryOfVertices() + perVertex*int64(p.View.IDs) + (p.bytesPerPacked()+p.BytesPerLink(plan.ToList))*links + solver.PoolBytesFor(max(items, links))
}
