package index

import (
	"encoding/binary"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// cyclesPerBlock trades the size of the postings against the time to read one cycle.
const cyclesPerBlock = 128

// block is some cycles of an index, each in a slot.
//
// It is stored as a msgpack array of two byte strings of varints. The first gives for each slot the
// length, and unless that is zero, how many vertices are as in the cycle before, then the others.
// So 5 7 9, an empty slot and 5 7 8 are 3 0 5 7 9, 0, 3 2 8. The second gives for each link the
// signed change in time and in serial from the link before.
type block struct {
	ends     []int // of each slot, in vertices and in links
	vertices []uint32
	links    []cycles.Link
}

func (b *block) reset() { b.ends, b.vertices, b.links = b.ends[:0], b.vertices[:0], b.links[:0] }

func (b *block) full() bool { return len(b.ends) == cyclesPerBlock }

func (b *block) add(c Cycle) {
	b.vertices = append(b.vertices, c.Vertices...)
	b.links = append(b.links, c.Links...)
	b.ends = append(b.ends, len(b.vertices))
}

// at returns a slot's cycle, which has no vertices if it was removed.
func (b *block) at(slot int) Cycle {
	begin, end := 0, b.ends[slot]
	if slot > 0 {
		begin = b.ends[slot-1]
	}
	if len(b.links) == 0 {
		return Cycle{Vertices: b.vertices[begin:end]}
	}
	return Cycle{b.vertices[begin:end], b.links[begin:end]}
}

// members returns the block's vertices in order, each once.
func (b *block) members() []uint32 { return slices.Compact(slices.Sorted(slices.Values(b.vertices))) }

// encode returns the block's value, valid until the packer's next use.
func (b *block) encode(p *codec.Packer) []byte {
	vertices := make([]byte, 0, 8*len(b.ends))
	var previous []uint32
	for slot := range b.ends {
		cycle := b.at(slot).Vertices
		vertices = binary.AppendUvarint(vertices, uint64(len(cycle)))
		if len(cycle) == 0 {
			continue
		}
		shared := 0
		for shared < min(len(cycle)-1, len(previous)) && cycle[shared] == previous[shared] {
			shared++
		}
		vertices = binary.AppendUvarint(vertices, uint64(shared))
		for _, v := range cycle[shared:] {
			vertices = binary.AppendUvarint(vertices, uint64(v))
		}
		previous = cycle
	}
	links := []byte{}
	var last cycles.Link
	for _, l := range b.links {
		links = binary.AppendVarint(links, l.Time-last.Time)
		links = binary.AppendVarint(links, l.Serial-last.Serial)
		last = l
	}
	p.Reset().Array(2)
	p.Binary(vertices)
	p.Binary(links)
	return p.Bytes()
}

// decode reads a block whose vertices must be below a limit.
func (b *block) decode(u *codec.Unpacker, data []byte, limit uint32, perEdge bool) error {
	b.reset()
	u.Reset(data).ArrayOf(2)
	vertices := codec.Varints{Data: u.Binary()}
	links := codec.Varints{Data: u.Binary()}
	if err := u.Done("a block of an index"); err != nil {
		return err
	}
	var previous []uint32
	var last cycles.Link
	for len(vertices.Data) > 0 && !b.full() {
		begin := len(b.vertices)
		if length := vertices.Unsigned(); length > 0 {
			shared := vertices.Unsigned()
			if shared > uint64(len(previous)) || shared >= length || length-shared > uint64(len(vertices.Data)) {
				return codec.Damaged("a block of an index holds a cycle of impossible length")
			}
			b.vertices = append(b.vertices, previous[:shared]...)
			for range length - shared {
				v := vertices.Unsigned()
				vertices.Bad = vertices.Bad || v >= uint64(limit)
				b.vertices = append(b.vertices, uint32(v))
			}
			previous = b.vertices[begin:]
		}
		cycle := b.vertices[begin:]
		for i := 0; i < len(cycle) && perEdge && !links.Bad; i++ {
			last.From, last.To = cycle[i], cycle[(i+1)%len(cycle)]
			last.Time += links.Signed()
			last.Serial += links.Signed()
			b.links = append(b.links, last)
		}
		b.ends = append(b.ends, len(b.vertices))
	}
	if vertices.Bad || links.Bad || len(vertices.Data) > 0 || len(links.Data) > 0 {
		return codec.Damaged("a block of an index is malformed")
	}
	return nil
}
