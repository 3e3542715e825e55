package store

import (
	"encoding/binary"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
)

// cyclesPerBlock trades the size of the lookups against the time to read one cycle.
const cyclesPerBlock = 128

// Cycle is a cycle as an index holds it. Its memory belongs to whoever hands it over.
type Cycle struct {
	Vertices []uint32
	// Links is empty unless the index is per edge. A stored link has only its ends, time and serial.
	Links []cycles.Link
}

// block is some cycles of an index. A removed cycle leaves an empty slot, so that places stay valid.
//
// It is a msgpack array of two byte strings of varints. The first gives for each slot the length,
// and unless that is zero, how many vertices are as in the cycle before, then the others. The second
// gives for each link the signed change in time and in serial from the link before.
type block struct {
	ends     []int
	vertices []uint32
	links    []cycles.Link
}

func (b *block) reset() { b.ends, b.vertices, b.links = b.ends[:0], b.vertices[:0], b.links[:0] }

func (b *block) add(c Cycle) {
	b.vertices, b.links = append(b.vertices, c.Vertices...), append(b.links, c.Links...)
	b.ends = append(b.ends, len(b.vertices))
}

func (b *block) at(slot int) Cycle {
	begin := 0
	if slot > 0 {
		begin = b.ends[slot-1]
	}
	if len(b.links) == 0 {
		return Cycle{Vertices: b.vertices[begin:b.ends[slot]]}
	}
	return Cycle{b.vertices[begin:b.ends[slot]], b.links[begin:b.ends[slot]]}
}

// members returns the block's vertices, each once.
func (b *block) members() []uint32 { return slices.Compact(slices.Sorted(slices.Values(b.vertices))) }

// encode returns the block's value, valid until the packer's next use.
func (b *block) encode(p *packer) []byte {
	vertices, links := make([]byte, 0, 8*len(b.ends)), []byte{}
	var previous []uint32
	for slot := range b.ends {
		cycle, shared := b.at(slot).Vertices, 0
		vertices = binary.AppendUvarint(vertices, uint64(len(cycle)))
		if len(cycle) == 0 {
			continue
		}
		for shared < min(len(cycle)-1, len(previous)) && cycle[shared] == previous[shared] {
			shared++
		}
		vertices = binary.AppendUvarint(vertices, uint64(shared))
		for _, v := range cycle[shared:] {
			vertices = binary.AppendUvarint(vertices, uint64(v))
		}
		previous = cycle
	}
	var last cycles.Link
	for _, l := range b.links {
		links, last = binary.AppendVarint(binary.AppendVarint(links, l.Time-last.Time), l.Serial-last.Serial), l
	}
	p.buf.Reset()
	p.array(2)
	p.binary(vertices)
	p.binary(links)
	return p.buf.Bytes()
}

func (b *block) decode(u *unpacker, data []byte, ids uint32, perEdge bool) error {
	b.reset()
	u.reset(data).arrayOf(2)
	r, stamps := bytesReader{data: u.binary()}, bytesReader{data: u.binary()}
	if err := u.done("a block of an index"); err != nil {
		return err
	}
	var previous []uint32
	var last cycles.Link
	for len(r.data) > 0 && len(b.ends) < cyclesPerBlock {
		begin := len(b.vertices)
		if length := r.uvarint(); length > 0 {
			shared := r.uvarint()
			if shared > uint64(len(previous)) || shared >= length || length-shared > uint64(len(r.data)) {
				return damaged("a block of an index holds a cycle of impossible length")
			}
			b.vertices = append(b.vertices, previous[:shared]...)
			for range length - shared {
				v := r.uvarint()
				r.bad = r.bad || v >= uint64(ids)
				b.vertices = append(b.vertices, uint32(v))
			}
			previous = b.vertices[begin:]
		}
		for i, cycle := 0, b.vertices[begin:]; i < len(cycle) && perEdge && !stamps.bad; i++ {
			last = cycles.Link{From: cycle[i], To: cycle[(i+1)%len(cycle)], Time: last.Time + stamps.varint(), Serial: last.Serial + stamps.varint()}
			b.links = append(b.links, last)
		}
		b.ends = append(b.ends, len(b.vertices))
	}
	if r.bad || stamps.bad || len(r.data) > 0 || len(stamps.data) > 0 {
		return damaged("a block of an index is malformed")
	}
	return nil
}

func (r *bytesReader) varint() int64 {
	x := r.uvarint()
	return int64(x>>1) ^ -int64(x&1)
}
