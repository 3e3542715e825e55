package columns

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// The properties of edges lie in sheets. A sheet is up to 256 edges in order, under the id of
// the last: one key has their ids, and one more for each property has its values. So a query decodes only
// the properties that it names.

// sheetPrefix is the first byte of a sheet's keys.
const sheetPrefix = 'y'

// fullSheet is the bytes of values at which a sheet ends early.
const fullSheet = 256 << 10

// nameMark stands between a sheet's key and the name of a property, which may be empty.
const nameMark = '='

func sheetKey(dst []byte, bound ID) []byte { return bound.Append(append(dst[:0], sheetPrefix)) }

// SheetWriter writes the sheets of a new graph. It must be closed.
type SheetWriter struct {
	out     pairs.Setter
	ids     []ID
	columns map[string]*sheetColumn
	recent  *sheetColumn // where edges have only a key, it spares every look-up
	size    int
	key     []byte
}

// sheetColumn is the values of the first so many rows. Each stands after one more than its length, and a
// missing one is a zero.
type sheetColumn struct {
	name string
	rows int
	data []byte
}

// NewSheetWriter returns a writer.
func NewSheetWriter(out pairs.Setter) *SheetWriter {
	return &SheetWriter{out: out, columns: map[string]*sheetColumn{}}
}

// Add takes the next edge. Its properties are as [AppendProperties] writes them.
func (w *SheetWriter) Add(id ID, properties []byte) error {
	for r := (codec.Varints{Data: properties}); len(r.Data) > 0; {
		name, value := r.Bytes(), r.Bytes()
		c := w.recent
		if c == nil || c.name != string(name) {
			c = w.column(name)
		}
		c.data = append(c.data, make([]byte, len(w.ids)-c.rows)...)
		c.data = append(binary.AppendUvarint(c.data, uint64(len(value))+1), value...)
		c.rows = len(w.ids) + 1
	}
	w.ids = append(w.ids, id)
	w.size += len(properties)
	if len(w.ids) < perChunk && w.size < fullSheet {
		return nil
	}
	return w.Close()
}

func (w *SheetWriter) column(name []byte) *sheetColumn {
	if w.recent = w.columns[string(name)]; w.recent == nil {
		w.recent = &sheetColumn{name: string(name)}
		w.columns[w.recent.name] = w.recent
	}
	return w.recent
}

// Close ends the current sheet.
func (w *SheetWriter) Close() error {
	if len(w.ids) == 0 {
		return nil
	}
	w.key = sheetKey(w.key, w.ids[len(w.ids)-1])
	err := w.out.Set(w.key, encodeIDs(w.ids))
	for _, name := range slices.Sorted(maps.Keys(w.columns)) {
		switch c := w.columns[name]; {
		case c.rows == 0:
			delete(w.columns, name)
		case err == nil:
			err = w.out.Set(append(append(w.key, nameMark), name...), c.data)
			c.rows, c.data = 0, c.data[:0]
		}
	}
	w.ids, w.size = w.ids[:0], 0
	return err
}

// encodeIDs writes their number, and columns of tails, heads, times and serials.
func encodeIDs(ids []ID) []byte {
	var columns [4][perChunk]int64
	for i, id := range ids {
		columns[0][i], columns[1][i] = int64(id.Pair.Vertex()), int64(id.Pair.Neighbor())
		columns[2][i], columns[3][i] = id.Time, id.Serial
	}
	data := binary.AppendUvarint(nil, uint64(len(ids)))
	for i := range columns {
		data = appendPacked(data, columns[i][:len(ids)])
	}
	return data
}

func decodeIDs(ids []ID, data []byte) ([]ID, error) {
	r := &codec.Varints{Data: append(make([]byte, 0, len(data)+padding), data...)}
	n := int(min(r.Unsigned(), perChunk))
	var columns [4][perChunk]int64
	for i := range columns {
		if column := readPacked(r, n); !r.Bad && n > 0 {
			column.unpack(columns[i][:n])
		}
	}
	if r.Bad || n == 0 || len(r.Data) > 0 {
		return nil, errBadSheet()
	}
	for i := range n {
		ids = append(ids, ID{pairs.Make(uint32(columns[0][i]), uint32(columns[1][i])), columns[2][i], columns[3][i]})
	}
	return ids, nil
}

func errBadSheet() error { return codec.Damaged("a sheet of properties has a wrong key or length") }

// SheetReader finds edges in sheets. It keeps the last sheet, and is quickest for ids in order.
type SheetReader struct {
	in pairs.Seeker
	// names, unless it is nil, is the only properties that are read.
	names []string

	low, high ID // the ids that would belong in the current sheet, if there is one
	ids       []ID
	columns   []sheetValues
	next      int // the row after the one found last
	key       []byte
}

type sheetValues struct {
	name    string
	values  [perChunk]string
	present [perChunk]bool
}

// NewSheetReader returns a reader of the named properties, or with nil of all.
func NewSheetReader(in pairs.Seeker, names []string) *SheetReader {
	return &SheetReader{in: in, names: names, low: lastID}
}

// Values sets a value for each of the reader's names, and reports whether the edge is in a sheet.
func (r *SheetReader) Values(id ID, values []string) (bool, error) {
	row, found, err := r.find(id)
	for i := 0; i < len(values) && found; i++ {
		values[i] = r.columns[i].values[row]
	}
	return found, err
}

// Append appends an edge's properties as [AppendProperties] does, or nothing if it is in no sheet.
func (r *SheetReader) Append(dst []byte, id ID) ([]byte, error) {
	row, found, err := r.find(id)
	for i := 0; i < len(r.columns) && found; i++ {
		if c := &r.columns[i]; c.present[row] {
			dst = codec.AppendText(codec.AppendText(dst, c.name), c.values[row])
		}
	}
	return dst, err
}

func (r *SheetReader) find(id ID) (row int, found bool, err error) {
	if r.next < len(r.ids) && r.ids[r.next] == id {
		r.next++
		return r.next - 1, true, nil
	}
	if id.Compare(r.low) < 0 || id.Compare(r.high) > 0 {
		if err := r.load(id); err != nil {
			r.low, r.ids = lastID, nil
			return 0, false, err
		}
	}
	row, found = slices.BinarySearchFunc(r.ids, id, ID.Compare)
	r.next = row
	if found {
		r.next++
	}
	return row, found, nil
}

// load reads the sheet in which an id belongs.
func (r *SheetReader) load(id ID) error {
	r.low, r.high, r.ids, r.columns = id, lastID, r.ids[:0], r.columns[:0]
	r.key = sheetKey(r.key, id)
	key, data, err := r.in.Seek(r.key)
	if key == nil || err != nil {
		return err
	}
	r.ids, err = decodeIDs(r.ids, data)
	if err != nil {
		return err
	}
	r.high = r.ids[len(r.ids)-1]
	r.low = slices.MinFunc([]ID{id, r.ids[0]}, ID.Compare)
	r.key = sheetKey(r.key, r.high)
	if !bytes.Equal(key, r.key) {
		return errBadSheet()
	}
	r.key = append(r.key, nameMark)
	if r.names == nil {
		return r.loadAll()
	}
	for _, name := range r.names {
		wanted := append(r.key, name...) //nolint:gocritic // the key itself stays the prefix
		key, data, err := r.in.Seek(wanted)
		if !bytes.Equal(key, wanted) {
			data = nil
		}
		if err := cmp.Or(err, r.addColumn(name, data)); err != nil {
			return err
		}
	}
	return nil
}

func (r *SheetReader) loadAll() error {
	for from := r.key; ; {
		key, data, err := r.in.Seek(from)
		name, ofSheet := bytes.CutPrefix(key, r.key)
		if !ofSheet || err != nil {
			return err
		}
		if err := r.addColumn(string(name), data); err != nil {
			return err
		}
		from = append(slices.Clone(key), 0)
	}
}

func (r *SheetReader) addColumn(name string, data []byte) error {
	r.columns = append(r.columns, sheetValues{name: name})
	c, text, rest := &r.columns[len(r.columns)-1], string(data), codec.Varints{Data: data}
	for row := 0; len(rest.Data) > 0; row++ {
		size := rest.Unsigned()
		if rest.Bad || row == len(r.ids) || size > uint64(len(rest.Data))+1 {
			return errBadSheet()
		}
		if size > 0 {
			c.values[row], c.present[row] = text[len(text)-len(rest.Data):][:size-1], true
			rest.Data = rest.Data[size-1:]
		}
	}
	return nil
}
