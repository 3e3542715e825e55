package store

import (
	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/codec"
	"github.com/lcdb-go/lcdb/internal/columns"
)

// PropertyReader reads some properties of one edge after another. It is quickest if the edges come in
// the order of [View.ScanLinks]. It is for one goroutine, and must be closed before its view changes.
type PropertyReader struct {
	view   *View
	names  []string
	keys   *Keys
	sheets *columns.SheetReader
	key    []byte
}

// ReadProperties returns a reader of the named properties.
func (v *View) ReadProperties(names []string) *PropertyReader {
	keys := v.keys(v.Area)
	return &PropertyReader{view: v, names: names, keys: keys, sheets: columns.NewSheetReader(keys, names)}
}

// Read sets a value for each name, which is empty if the link lacks it. The link needs its time and its
// serial, and in an undirected graph may lie either way. After a failure the view's error is set.
func (p *PropertyReader) Read(l *cycles.Link, values []string) {
	found, err := p.read(IDOf(*l), values)
	if !found && err == nil && p.view.Undirected {
		found, err = p.read(IDOf(l.Reversed()), values)
	}
	if !found {
		clear(values)
		p.view.Fail(err)
	}
}

func (p *PropertyReader) read(id EdgeID, values []string) (found bool, err error) {
	switch v := p.view; {
	case id.Serial <= 0:
		return false, nil
	case id.Serial <= v.BuiltSerials:
		return p.sheets.Values(id.row(), values)
	case !v.Chunked:
		attributes, err := v.Attributes(cycles.Link{From: id.From, To: id.To, Time: id.Time, Serial: id.Serial})
		for i, name := range p.names {
			values[i] = attributes.Properties[name]
		}
		return err == nil, err
	}
	p.key = id.row().Append(append(p.key[:0], byte(propertyTable)))
	data, err := p.keys.getNear(p.key)
	if data == nil {
		return false, err
	}
	clear(values)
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
		return false, errPropertiesCutShort()
	}
	return true, nil
}

// Close frees the reader's iterators.
func (p *PropertyReader) Close() { p.view.Fail(p.keys.Close()) }
