package index

import (
	"maps"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// Counts is a number of cycles for each length that has any, in order of length.
type Counts []Count

// Count is the number of cycles of one length.
type Count struct {
	Length int
	Cycles int64
}

// Total returns the number of cycles.
func (c Counts) Total() (total int64) {
	for _, n := range c {
		total += n.Cycles
	}
	return total
}

func (c *Counts) add(length int, by int64) {
	at := 0
	for at < len(*c) && (*c)[at].Length < length {
		at++
	}
	if at == len(*c) || (*c)[at].Length != length {
		*c = slices.Insert(*c, at, Count{Length: length})
	}
	(*c)[at].Cycles += by
	if (*c)[at].Cycles == 0 {
		*c = slices.Delete(*c, at, at+1)
	}
}

// encode returns a msgpack array of [length, cycles], valid until the packer's next use.
func (c Counts) encode(p *codec.Packer) []byte {
	p.Reset().Array(len(c))
	for _, n := range c {
		p.Array(2)
		p.Int(int64(n.Length))
		p.Int(n.Cycles)
	}
	return p.Bytes()
}

func decodeCounts(u *codec.Unpacker, data []byte) (counts Counts, err error) {
	if data == nil {
		return nil, nil
	}
	for range u.Reset(data).Array() {
		u.ArrayOf(2)
		counts = append(counts, Count{int(u.Int(1, math.MaxInt32)), u.Int(1, math.MaxInt64)})
	}
	return counts, u.Done("the counts of a vertex in an index")
}

// vertexCounts counts cycles by vertex and length.
type vertexCounts map[uint32]*Counts

func (c vertexCounts) add(cycle Cycle, by int64) {
	for _, v := range cycle.Vertices {
		counts := c[v]
		if counts == nil {
			counts = &Counts{}
			c[v] = counts
		}
		counts.add(len(cycle.Vertices), by)
	}
}

func (c vertexCounts) equal(other vertexCounts) bool {
	return maps.EqualFunc(c, other, func(a, b *Counts) bool { return slices.Equal(*a, *b) })
}
