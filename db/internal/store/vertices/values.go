package store

import (
	"cmp"
	"context"
	"encoding/binary"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/lcdb-go/lcdb/db/internal/store/disk"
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

func (a Area) columnKey(property string) []byte { return codec.AppendText(a.key(valueTable), property) }

func (a Area) valuePageKey(id valuePageID) []byte {
	return binary.BigEndian.AppendUint32(a.columnKey(id.property), id.number)
}

type valuePageID struct {
	property string
	number   uint32
}

// valuePages is the pages that a view has read, and those of them that its transaction has to write.
type valuePages struct {
	mu        sync.Mutex
	known     map[valuePageID]*valuePage
	unwritten map[valuePageID]bool
}

// valuePage returns a page, which is empty if it cannot be read.
func (v *View) valuePage(id valuePageID) *valuePage {
	v.values.mu.Lock()
	defer v.values.mu.Unlock()
	page := v.values.known[id]
	if page == nil {
		page = new(valuePage)
		data, err := disk.Get(v.reader, v.Area.valuePageKey(id))
		v.Fail(cmp.Or(err, decodeValues(page[:], data)))
		remember(&v.values.known, id, page)
	}
	return page
}

// VertexValue returns one property of one vertex. If it cannot be read, the view's error is set.
func (v *View) VertexValue(id uint32, property string) string {
	return v.valuePage(valuePageID{property, id / valuesPerPage})[id%valuesPerPage]
}

// VertexValues returns one property of every id.
func (v *View) VertexValues(ctx context.Context, property string) ([]string, error) {
	if v.txn != nil {
		if err := v.txn.flushValues(); err != nil {
			return nil, err
		}
	}
	values, prefix := make([]string, v.IDs), v.Area.columnKey(property)
	return values, disk.ScanPrefix(v.reader, prefix, func(key, data []byte) error {
		if len(key) != len(prefix)+4 {
			return codec.Damaged("a page of the vertices' properties has a wrong key")
		}
		first := min(uint64(binary.BigEndian.Uint32(key[len(prefix):]))*valuesPerPage, uint64(v.IDs))
		return cmp.Or(decodeValues(values[first:min(first+valuesPerPage, uint64(v.IDs))], data), context.Cause(ctx))
	})
}

// PropertiesOf returns all that a vertex has, or nil. If they cannot be read, the view's error is set.
func (v *View) PropertiesOf(id uint32) (properties map[string]string) {
	for _, property := range v.VertexProperties {
		if value := v.VertexValue(id, property); value != "" {
			remember(&properties, property, value)
		}
	}
	return properties
}

// withName returns a sorted list that has a name, without changing the given one.
func withName(names []string, name string) []string {
	if at, known := slices.BinarySearch(names, name); !known {
		return slices.Insert(slices.Clip(names), at, strings.Clone(name))
	}
	return names
}

// SetVertexValue sets a property of a vertex, or with an empty value takes it away.
func (t *Txn) SetVertexValue(id uint32, property, value string) error {
	names := withName(t.VertexProperties, property)
	t.dirty = t.dirty || len(names) > len(t.VertexProperties)
	t.VertexProperties = names
	pageID := valuePageID{property, id / valuesPerPage}
	slot := &t.valuePage(pageID)[id%valuesPerPage]
	if *slot != value {
		*slot = strings.Clone(value)
		remember(&t.values.unwritten, pageID, true)
		t.noteAltered(id)
	}
	return t.Err()
}

func (t *Txn) noteAltered(id uint32) {
	remember(&t.altered, id, true)
	t.work.memos = nil
	t.Stamp, t.dirty = newStamp(), true
}

// Altered returns, in order, the vertices that were there before the transaction, and whose properties
// it has set to other values or that it has removed. It may have undone that since.
func (t *Txn) Altered() []uint32 {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(t.altered)), func(id uint32) bool { return id >= t.Base.IDs })
}

// CountChanged returns how many of those are still there, with other properties than before.
func (t *Txn) CountChanged() (changed int64) {
	removed := map[uint32]bool{}
	for _, id := range t.retired {
		removed[id] = true
	}
	for _, id := range t.Altered() {
		if !removed[id] && !maps.Equal(t.PropertiesOf(id), t.Base.PropertiesOf(id)) {
			changed++
		}
	}
	return changed
}

func (t *Txn) flushValues() error {
	for id := range t.values.unwritten {
		var err error
		if data := encodeValues(t.values.known[id][:]); len(data) == 0 {
			err = t.batch.Delete(t.Area.valuePageKey(id), nil)
		} else {
			err = t.batch.Set(t.Area.valuePageKey(id), data, nil)
		}
		if err := cmp.Or(err, t.checkSize()); err != nil {
			return err
		}
	}
	t.values.unwritten = nil
	return nil
}

// VertexValue gives a vertex, by its provisional id, a property. It returns the value that it had.
func (l *Loader) VertexValue(id uint32, property, value string) (earlier string) {
	l.record.VertexProperties = withName(l.record.VertexProperties, property)
	if value == "" {
		return ""
	}
	column := l.values[property]
	if int(id) >= len(column) {
		column = append(column, make([]string, int(id)+1-len(column))...)
		remember(&l.values, property, column)
	}
	earlier, column[id] = column[id], value
	return earlier
}

// writeValues writes the columns. provisional turns a final id into the one that the loader gave out.
func (l *Loader) writeValues(w *tableWriter, provisional func(id uint32) uint32) error {
	area := w.bulk.area
	byKey := func(a, b string) int { return slices.Compare(area.columnKey(a), area.columnKey(b)) }
	for _, property := range slices.SortedFunc(maps.Keys(l.values), byKey) {
		column := l.values[property]
		for first := uint32(0); first < l.record.IDs; first += valuesPerPage {
			var page valuePage
			for i := range min(valuesPerPage, l.record.IDs-first) {
				if at := provisional(first + i); int(at) < len(column) {
					page[i] = column[at]
				}
			}
			if data := encodeValues(page[:]); len(data) > 0 {
				if err := w.set(area.valuePageKey(valuePageID{property, first / valuesPerPage}), data); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// scanVertexValues visits every value that is not missing, a property at a time.
func (v *View) scanVertexValues(ctx context.Context, visit func(id uint32, property, value string) error) error {
	for _, property := range v.VertexProperties {
		values, err := v.VertexValues(ctx, property)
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
