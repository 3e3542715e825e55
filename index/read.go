package index

import (
	"context"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// Place is where a cycle is in an index. Places rise as cycles are read, and later changes never
// move a cycle.
type Place uint64

// View reads an index, on one goroutine.
type View struct {
	index    *Index
	in       Reader
	vertices uint32
	perEdge  bool
	unpacker codec.Unpacker
}

// View returns a view of the index in its storage. The graph's vertices are numbered below
// vertices, and any other number is damage.
func (x *Index) View(in Reader, vertices uint32) *View {
	return &View{index: x, in: in, vertices: vertices, perEdge: holdsLinks(&x.Definition)}
}

// CountsAt returns the number of cycles that contain a vertex.
func (v *View) CountsAt(vertex uint32) (Counts, error) {
	data, err := v.in.Get(numberedKey(countTable, vertex))
	if err != nil {
		return nil, err
	}
	return decodeCounts(&v.unpacker, data)
}

// ScanCounts visits the counts of every vertex that lies on a cycle.
func (v *View) ScanCounts(visit func(vertex uint32, counts Counts)) error {
	for next := uint32(0); ; {
		vertex, data, err := seekNumber(v.in, countTable, next)
		if data == nil {
			return err
		}
		if vertex >= v.vertices {
			return codec.Damaged("an index has counts for a vertex that does not exist")
		}
		counts, err := decodeCounts(&v.unpacker, data)
		if err != nil {
			return err
		}
		visit(vertex, counts)
		next = vertex + 1
	}
}

// Scan visits, from a place on and until visit returns false, the cycles of the blocks that have all
// the given vertices. Some of those cycles may lack them.
func (v *View) Scan(ctx context.Context, through []uint32, from Place, visit func(Cycle, Place) bool) error {
	pagers := make([]pairs.Pager, len(through))
	for i := range pagers {
		pagers[i] = pairs.NewReader(postings, v.in)
	}
	var b block
	for next := uint32(min(from/cyclesPerBlock, numberLimit)); ctx.Err() == nil; {
		wanted, err := v.index.nextCommonBlock(pagers, through, next)
		if err != nil || wanted >= v.index.Blocks {
			return err
		}
		number, data, err := seekNumber(v.in, blockTable, wanted)
		switch {
		case err != nil:
			return err
		case len(through) > 0 && (data == nil || number != wanted):
			return codec.Damaged("an index points to a block that is missing")
		case data == nil || number >= v.index.Blocks:
			return nil
		}
		if err := b.decode(&v.unpacker, data, v.vertices, v.perEdge); err != nil {
			return err
		}
		for slot := range b.ends {
			c, place := b.at(slot), Place(number)*cyclesPerBlock+Place(slot)
			if place >= from && len(c.Vertices) > 0 && !visit(c, place) {
				return nil
			}
		}
		next = number + 1
	}
	return context.Cause(ctx)
}

// nextCommonBlock returns the first block from a number on that has all the vertices, or x.Blocks.
//
// It leaps from list to list, so that a hub's long list is not read beside a short one. With the
// postings 1 2 3 ... 900 and 500 700, the first list offers 1, the second raises that to 500, and
// the first agrees.
func (x *Index) nextCommonBlock(pagers []pairs.Pager, vertices []uint32, number uint32) (uint32, error) {
	for i, agreed := 0, 0; agreed < len(vertices) && number < x.Blocks; i = (i + 1) % len(vertices) {
		next := x.Blocks
		_, last := pairs.Row(vertices[i])
		err := pairs.Visit(pagers[i], pairs.Make(vertices[i], number), last, func(part []pairs.Entry) bool {
			next = part[0].Pair.Neighbor()
			return false
		})
		if err != nil {
			return 0, err
		}
		agreed++
		if next != number {
			number, agreed = next, 1
		}
	}
	return number, nil
}
