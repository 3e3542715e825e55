package store

import (
	"bytes"
	"cmp"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/codec"
)

// PropertyReader reads some properties of one edge after another. It is quickest if the edges come in
// the order of [View.ScanLinks]. It is for one goroutine, and must be closed before its view changes.
type PropertyReader struct {
	view     *View
	names    []string
	iterator *pebble.Iterator
	key      []byte
	passed   []byte // the iterator stands on the first key at or after this one
}

// ReadProperties returns a reader of the named properties.
func (v *View) ReadProperties(names []string) *PropertyReader {
	return &PropertyReader{view: v, names: names, key: v.Area.key(propertyTable)}
}

// Read sets a value for each name, which is empty if the link lacks it. The link needs its time and its
// serial, and in an undirected graph may lie either way. After a failure the view's error is set.
func (p *PropertyReader) Read(l *cycles.Link, values []string) {
	clear(values)
	switch v := p.view; {
	case l.Serial <= 0:
	case !v.Chunked:
		attributes, err := v.Attributes(*l)
		v.Fail(err)
		for i, name := range p.names {
			values[i] = attributes.Properties[name]
		}
	case !p.seek(IDOf(*l)) && (!v.Undirected || !p.seek(IDOf(l.Reversed()))):
	default:
		data, err := p.iterator.ValueAndErr()
		v.Fail(cmp.Or(classify(err), p.pick(data, values)))
	}
}

// seek moves to an edge's key, and reports whether there is one.
func (p *PropertyReader) seek(id EdgeID) bool {
	const mostSteps = 8 // a seek costs about as much
	p.key = id.row().Append(p.key[:tablePrefixLength])
	if p.iterator == nil {
		var err error
		p.iterator, err = newIterator(p.view.reader, p.view.Area.key(propertyTable))
		p.view.Fail(err)
		if err != nil {
			return false
		}
	}
	it, order := p.iterator, -1
	if p.passed != nil && bytes.Compare(p.passed, p.key) <= 0 {
		order = p.compare()
		for steps := 0; order < 0 && steps < mostSteps; steps++ {
			it.Next()
			order = p.compare()
		}
	}
	if order < 0 {
		it.SeekGE(p.key)
		order = p.compare()
	}
	p.passed = append(p.passed[:0], p.key...)
	return order == 0
}

// compare says where the iterator stands, relative to the key.
func (p *PropertyReader) compare() int {
	if !p.iterator.Valid() {
		p.view.Fail(classify(p.iterator.Error()))
		return 1
	}
	return bytes.Compare(p.iterator.Key(), p.key)
}

func (p *PropertyReader) pick(data []byte, values []string) error {
	r := codec.Varints{Data: data}
	for len(r.Data) > 0 {
		name, value := r.Bytes(), r.Bytes()
		for i := range p.names {
			if p.names[i] == string(name) {
				values[i] = string(value)
			}
		}
	}
	if r.Bad {
		return errPropertiesCutShort()
	}
	return nil
}

// Close frees the reader's iterator. The reader may be used again.
func (p *PropertyReader) Close() {
	if p.iterator != nil {
		p.view.Fail(classify(p.iterator.Close()))
	}
	p.iterator, p.passed = nil, nil
}
