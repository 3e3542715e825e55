package store

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/internal/codec"
	"github.com/lcdb-go/lcdb/internal/pairs"
)

// NoTime is the time of an edge that has none.
const NoTime = math.MinInt64

// Attributes are an edge's attributes. An edge that has any has a key of its own. An edge that has
// none is only counted in its pair's entry.
type Attributes struct {
	Time       int64 // nanoseconds since 1970, or NoTime
	Amount     string
	Label      string
	Properties map[string]string
}

// Bare reports whether there are no attributes.
func (d *Attributes) Bare() bool {
	return d.Time == NoTime && d.Amount == "" && d.Label == "" && len(d.Properties) == 0
}

// EdgeID tells an edge from all others, and orders edges as their keys do.
type EdgeID struct {
	From, To uint32
	Time     int64
	// Serial counts the graph's edges that have attributes, from 1. Those of bare edges are not
	// stored, and are zero or less.
	Serial int64
}

const edgeIDLength = 24

func (id EdgeID) append(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint64(dst, uint64(pairs.Make(id.From, id.To)))
	dst = binary.BigEndian.AppendUint64(dst, uint64(id.Time)^1<<63)
	return binary.BigEndian.AppendUint64(dst, uint64(id.Serial))
}

func decodeEdgeID(data []byte) EdgeID {
	return EdgeID{
		binary.BigEndian.Uint32(data), binary.BigEndian.Uint32(data[4:]),
		int64(binary.BigEndian.Uint64(data[8:]) ^ 1<<63), int64(binary.BigEndian.Uint64(data[16:])),
	}
}

// encode returns the value of the edge's key, valid until the packer's next use. It is empty for
// an edge that has only a time.
func (d *Attributes) encode(p *codec.Packer) []byte {
	p.Reset()
	if d.Amount != "" || d.Label != "" || len(d.Properties) > 0 {
		p.Array(3)
		p.Text(d.Amount)
		p.Text(d.Label)
		p.TextMap(d.Properties)
	}
	return p.Bytes()
}

func decodeAttributes(u *codec.Unpacker, time int64, data []byte) (Attributes, error) {
	if len(data) == 0 {
		return Attributes{Time: time}, nil
	}
	u.Reset(data).ArrayOf(3)
	d := Attributes{time, u.Text(), u.Text(), u.TextMap()}
	return d, u.Done("the attributes of an edge")
}

// tally counts an edge with attributes in (by 1) or out (by -1).
func (r *Record) tally(d *Attributes, by int64) {
	r.Attributed += by
	if d.Time != NoTime {
		r.Timed += by
	}
	if d.Amount != "" {
		r.Valued += by
	}
	if d.Label != "" {
		r.Labeled += by
	}
	for name := range d.Properties {
		if at, known := slices.BinarySearch(r.Properties, name); !known {
			r.Properties = slices.Insert(slices.Clip(r.Properties), at, strings.Clone(name))
		}
	}
}
