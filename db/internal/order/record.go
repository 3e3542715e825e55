package order

import (
	"encoding/binary"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
)

// recordWriter makes the records by which cycles are sorted.
type recordWriter struct {
	*engine.Run
	own  index.Cycle
	data []byte
}

// record has the measure, the length, a key for each name, each link's time and serial, and the ids. It is
// valid until the next call.
func (w *recordWriter) record(key uint64, c index.Cycle) []byte {
	r, own := w.Run, &w.own
	own.Links = append(own.Links[:0], c.Links...)
	if len(own.Links) > 0 {
		own.Vertices = naming.AppendVertices(own.Vertices[:0], r.Speller.ArrangeLinks(own.Links))
	} else {
		own.Vertices = r.Naming.Arrange(append(own.Vertices[:0], c.Vertices...))
	}
	return w.pack(key, own)
}

// pack is record for a cycle as it is written.
func (w *recordWriter) pack(key uint64, own *index.Cycle) []byte {
	data := appendNames(w.Naming, binary.BigEndian.AppendUint64(w.data[:0], key), own.Vertices)
	for _, l := range own.Links {
		data = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(data, uint64(l.Time)^1<<63), uint64(l.Serial)^1<<63)
	}
	for _, v := range own.Vertices {
		data = binary.BigEndian.AppendUint32(data, v)
	}
	w.data = data
	return data
}

// appendNames appends a cycle's length, and a key for each name.
func appendNames(n *naming.Naming, dst []byte, vertices []uint32) []byte {
	dst = binary.BigEndian.AppendUint32(dst, uint32(len(vertices)))
	for _, v := range vertices {
		if ranks := n.Ranks; ranks != nil {
			dst = binary.BigEndian.AppendUint32(dst, ranks[v])
		} else {
			dst = nameorder.AppendKey(dst, n.Names.Name(v))
		}
	}
	return dst
}

// readRecord reads a record from its length on.
func readRecord(r *plan.Plan, record []byte, c *index.Cycle) {
	n := int(binary.BigEndian.Uint32(record))
	ids := len(record) - 4*n
	c.Vertices, c.Links = c.Vertices[:0], c.Links[:0]
	for i := range n {
		c.Vertices = append(c.Vertices, binary.BigEndian.Uint32(record[ids+4*i:]))
	}
	for i, links := 0, n-r.Gap(); i < links && r.ByChoice; i++ {
		stamp := record[ids-16*(links-i):]
		c.Links = append(c.Links, cycles.Link{
			From: c.Vertices[i], To: c.Vertices[(i+1)%n],
			Time: int64(binary.BigEndian.Uint64(stamp) ^ 1<<63), Serial: int64(binary.BigEndian.Uint64(stamp[8:]) ^ 1<<63),
		})
	}
}

// Key returns text by which cycles, as they are written, compare by length, then by names, then by the times of their edges.
func Key(r *engine.Run, c index.Cycle) string { return string((&recordWriter{Run: r}).pack(0, &c)) }
