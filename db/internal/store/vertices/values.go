package vertices

import (
	"cmp"
	"context"
	"encoding/binary"
	"strings"
	"sync"

	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// Each property of the vertices is a column of its own, so that a query reads only what it names.

const valuesPerPage = 256

// valuePage holds one property of consecutive ids. A value that is missing is empty. Stored, it is each
// value after its length, up to the last that is not missing. A page that has none is not stored.
type valuePage [valuesPerPage]string

func encodeValues(values []string) (data []byte) {
	for len(values) > 0 && values[len(values)-1] == "" {
		values = values[:len(values)-1]
	}
	for _, value := range values {
		data = codec.AppendText(data, value)
	}
	return data
}

// decodeValues fills as many of the values as the page has.
func decodeValues(values []string, data []byte) error {
	r, text := codec.Varints{Data: data}, string(data)
	for i := 0; i < len(values) && len(r.Data) > 0; i++ {
		size := len(r.Bytes())
		end := len(text) - len(r.Data)
		values[i] = text[end-size : end]
	}
	if r.Bad || len(r.Data) > 0 {
		return codec.Damaged("a page of the vertices' properties has the wrong length")
	}
	return nil
}

func columnKey(property string) []byte { return codec.AppendText([]byte{keyspace.Values}, property) }

func (id valuePageID) key() []byte {
	return binary.BigEndian.AppendUint32(columnKey(id.property), id.number)
}

type valuePageID struct {
	property string
	number   uint32
}

// valuePages is the pages that a reader has read, and those of them that its writer has to write.
type valuePages struct {
	mu        sync.Mutex
	known     map[valuePageID]*valuePage
	unwritten map[valuePageID]bool
}

// valuePage returns a page, which is empty if it cannot be read.
func (r *Reader) valuePage(id valuePageID) *valuePage {
	r.values.mu.Lock()
	defer r.values.mu.Unlock()
	page := r.values.known[id]
	if page == nil {
		page = new(valuePage)
		data, err := r.storage.Get(id.key())
		r.fail(cmp.Or(err, decodeValues(page[:], data)))
		if r.values.known == nil {
			r.values.known, r.values.unwritten = map[valuePageID]*valuePage{}, map[valuePageID]bool{}
		}
		r.values.known[id] = page
	}
	return page
}

// VertexValue returns one property of one vertex. If it cannot be read, the reader is told of the failure.
func (r *Reader) VertexValue(id uint32, property string) string {
	return r.valuePage(valuePageID{property, id / valuesPerPage})[id%valuesPerPage]
}

// VertexValues returns one property of every id.
func (r *Reader) VertexValues(ctx context.Context, property string) ([]string, error) {
	if err := r.flushValues(); err != nil {
		return nil, err
	}
	values, prefix := make([]string, r.record.IDs), columnKey(property)
	return values, r.scan(prefix, prefix, func(key, data []byte) error {
		if len(key) != len(prefix)+4 {
			return codec.Damaged("a page of the vertices' properties has a wrong key")
		}
		first := min(uint64(binary.BigEndian.Uint32(key[len(prefix):]))*valuesPerPage, uint64(r.record.IDs))
		return cmp.Or(decodeValues(values[first:min(first+valuesPerPage, uint64(r.record.IDs))], data), context.Cause(ctx))
	})
}

// PropertiesOf returns all that a vertex has, or nil. If they cannot be read, the reader is told of the failure.
func (r *Reader) PropertiesOf(id uint32) (properties map[string]string) {
	for _, property := range r.record.VertexProperties {
		if value := r.VertexValue(id, property); value != "" {
			if properties == nil {
				properties = map[string]string{}
			}
			properties[property] = value
		}
	}
	return properties
}

// ScanVertexValues visits every value that is not missing, a property at a time.
func (r *Reader) ScanVertexValues(ctx context.Context, visit func(id uint32, property, value string) error) error {
	for _, property := range r.record.VertexProperties {
		values, err := r.VertexValues(ctx, property)
		for id := 0; id < len(values) && err == nil; id++ {
			if values[id] != "" {
				err = visit(uint32(id), property, values[id])
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// SetValue sets a property of a vertex, or with an empty value takes it away. It reports whether that is a change.
func (w *Writer) SetValue(id uint32, property, value string) (changed bool) {
	w.record.VertexProperties = catalog.WithName(w.record.VertexProperties, property)
	pageID := valuePageID{property, id / valuesPerPage}
	slot := &w.valuePage(pageID)[id%valuesPerPage]
	if changed = *slot != value; changed {
		*slot, w.values.unwritten[pageID] = strings.Clone(value), true
	}
	return changed
}

func (r *Reader) flushValues() (err error) {
	r.values.mu.Lock()
	defer r.values.mu.Unlock()
	for id := range r.values.unwritten {
		if data := encodeValues(r.values.known[id][:]); len(data) == 0 {
			err = r.storage.Delete(id.key())
		} else {
			err = r.storage.Set(id.key(), data)
		}
		if err != nil {
			return err
		}
	}
	clear(r.values.unwritten)
	return nil
}
