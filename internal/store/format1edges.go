package store

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/codec"
	"github.com/lcdb-go/lcdb/internal/columns"
	"github.com/lcdb-go/lcdb/internal/pairs"
)

// This file reads the attributes of a graph that is not chunked. Each edge that has any has a key.

// encode returns the value of the edge's key, valid until the packer's next use. It is empty for
// an edge that has only a time. Fingerprints rest on these bytes in every format.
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

func (v *View) format1Attributes(l cycles.Link) (Attributes, error) {
	value, err := get(v.reader, IDOf(l).row().Append(v.Area.key(attributeTable)))
	if value == nil && err == nil && v.Undirected {
		value, err = get(v.reader, IDOf(l.Reversed()).row().Append(v.Area.key(attributeTable)))
	}
	if value == nil {
		return Attributes{}, cmp.Or(err, errNoAttributes())
	}
	return decodeAttributes(new(codec.Unpacker), l.Time, value)
}

// format1Reader reads edges from where its iterator stands.
type format1Reader struct {
	view       *View
	iterator   *pebble.Iterator
	unpacker   codec.Unpacker
	attributes Attributes
}

// read visits the edges of a pair that have attributes, and returns their number.
func (r *format1Reader) read(p pairs.Pair, visit func(cycles.Link, *Attributes) error) (found int64, err error) {
	it := r.iterator
	for ; it.Valid(); it.Next() {
		key := it.Key()[tablePrefixLength:]
		if len(key) != columns.IDLength {
			return 0, errStrayAttributes()
		}
		id := columns.DecodeID(key)
		if id.Pair > p {
			break
		}
		if id.Pair < p || id.Serial <= 0 || id.Serial == math.MaxInt64 {
			return 0, errStrayAttributes()
		}
		value, err := it.ValueAndErr()
		if err == nil {
			r.attributes, err = decodeAttributes(&r.unpacker, id.Time, value)
		}
		if err == nil {
			err = visit(r.link(id), &r.attributes)
		}
		if err != nil {
			return 0, classify(err)
		}
		found++
	}
	return found, classify(it.Error())
}

func (r *format1Reader) link(id columns.ID) cycles.Link {
	return cycles.Link{
		From: id.Pair.Vertex(), To: id.Pair.Neighbor(), Time: id.Time, Serial: id.Serial,
		Amount: r.attributes.Value(), Label: r.view.cache.labels.number(r.attributes.Label),
	}
}

// appendFormat1Links appends the edges of a pair that have attributes.
func (v *View) appendFormat1Links(links []cycles.Link, p pairs.Pair) ([]cycles.Link, error) {
	f := &v.rows
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.format1 == nil {
		it, err := newIterator(v.reader, v.Area.key(attributeTable))
		if err != nil {
			return links, err
		}
		f.format1 = &format1Reader{view: v, iterator: it}
	}
	f.format1.iterator.SeekGE(binary.BigEndian.AppendUint64(v.Area.key(attributeTable), uint64(p)))
	_, err := f.format1.read(p, func(l cycles.Link, _ *Attributes) error {
		links = append(links, l)
		return nil
	})
	return links, err
}

func (v *View) scanFormat1(ctx context.Context, visit func(cycles.Link, *Attributes) error, bare func(cycles.Link) error) error {
	it, err := newIterator(v.reader, v.Area.key(attributeTable))
	if err != nil {
		return err
	}
	it.First()
	r := &format1Reader{view: v, iterator: it}
	err = v.scanPairs(ctx, func(p pairs.Pair) (int64, error) { return r.read(p, visit) }, bare)
	if err == nil && it.Valid() {
		err = errStrayAttributes()
	}
	return cmp.Or(err, classify(it.Close()))
}
