package vertices

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/internal/text/intern"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
)

// Dictionary holds the ids of the names that a writer has used. Once looking names up has cost about as much
// as reading them all would, it holds them all.
type Dictionary struct {
	ids map[string]uint32
	// byValue holds the id plus one of names that are small numbers, if the dictionary is complete.
	byValue  []uint32
	complete bool
	// Reads counts the names that have been looked up one by one.
	Reads int64
}

const (
	// namesPerRead is how many names can be read in order for the cost of looking one up, times eight: a writer
	// that has come so far is likely to go on.
	namesPerRead = 2048
	// mostNamesKept bounds a dictionary that is not complete.
	mostNamesKept = 1 << 20
)

func (d *Dictionary) get(name string) (id uint32, known bool) {
	if value, isNumber := intern.SmallNumber(name); isNumber && value < len(d.byValue) {
		return d.byValue[value] - 1, d.byValue[value] != 0
	}
	id, known = d.ids[name]
	return id, known
}

// set keeps the name, which must not change.
func (d *Dictionary) set(name string, id uint32) {
	if value, isNumber := intern.SmallNumber(name); isNumber && value < len(d.byValue) {
		d.byValue[value] = id + 1
		return
	}
	if !d.complete && len(d.ids) >= mostNamesKept {
		clear(d.ids)
	}
	if d.ids == nil {
		d.ids = map[string]uint32{}
	}
	d.ids[name] = id
}

func (d *Dictionary) remove(name string) {
	if value, isNumber := intern.SmallNumber(name); isNumber && value < len(d.byValue) {
		d.byValue[value] = 0
	}
	delete(d.ids, name)
}

// Writer changes the vertices, and their counts in the record. Its Reader sees the changes at once, and the storage
// after [Writer.Flush]. It is for one goroutine.
type Writer struct {
	*Reader
	ctx        context.Context
	ids        *Dictionary
	leastReads int64

	lastNames *namePage // the page that new names go to
	unwritten bool      // it has changed since it was stored
	// The vertices whose ids are not stored yet.
	heldNames []string
	heldIDs   []uint32
	retired   map[string]uint32 // removed vertices, which get their ids back if they return
}

// NewWriter takes over a reader. The dictionary may be that of the last writer, if all its changes were kept. It is
// not completed before so many names have been looked up.
func NewWriter(ctx context.Context, r *Reader, ids *Dictionary, leastReads int64) *Writer {
	r.writer = &Writer{Reader: r, ctx: ctx, ids: ids, leastReads: leastReads, retired: map[string]uint32{}}
	return r.writer
}

// Add returns the id of a name, and adds the vertex if there is none.
func (w *Writer) Add(name string) (id uint32, added bool, err error) {
	if id, known := w.ids.get(name); known {
		return id, false, nil
	}
	name = strings.Clone(name)
	id, found, err := w.lookUp(name)
	if added = !found && err == nil; added {
		if id, found = w.retired[name]; !found {
			id, err = w.appendName(name)
		}
		delete(w.retired, name)
		w.record.Vertices++
		w.heldNames, w.heldIDs = append(w.heldNames, name), append(w.heldIDs, id)
	}
	if err == nil {
		w.ids.set(name, id)
	}
	return id, added, err
}

// Remove removes a vertex with its properties. Its id keeps the name.
func (w *Writer) Remove(name string, id uint32) error {
	for _, property := range w.record.VertexProperties {
		w.SetValue(id, property, "")
	}
	w.retired[name] = id
	return w.Drop([]string{name})
}

// Drop removes vertices that have no properties, and that will not return. It sorts the names.
func (w *Writer) Drop(names []string) error {
	slices.Sort(names) // Pebble takes keys faster in order
	w.record.Vertices -= int64(len(names))
	var key []byte
	err := w.flushIDs()
	for i := 0; i < len(names) && err == nil; i++ {
		w.ids.remove(names[i])
		key = idKey(key, names[i])
		err = cmp.Or(w.storage.Delete(key), context.Cause(w.ctx))
	}
	return err
}

// Removed returns, in order, the ids that [Writer.Remove] has taken and that have not returned.
func (w *Writer) Removed() []uint32 { return slices.Sorted(maps.Values(w.retired)) }

// Flush stores all changes.
func (w *Writer) Flush() error { return cmp.Or(w.flushIDs(), w.flushNames(), w.flushValues()) }

// readAllIDs completes the dictionary.
func (w *Writer) readAllIDs() error {
	d := Dictionary{complete: true, byValue: make([]uint32, 1<<21+2*int(w.record.IDs))}
	var err error
	if w.record.Vertices < int64(w.record.IDs) { // the pages still hold the names of removed vertices
		err = w.ScanVertices("", func(name string, id uint32) bool {
			d.set(name, id)
			return w.ctx.Err() == nil
		})
	} else {
		err = w.ScanNames(w.ctx, d.set)
	}
	if err := cmp.Or(err, context.Cause(w.ctx)); err != nil {
		return err
	}
	*w.ids = d
	return nil
}

// lookUp returns the id of a name that the dictionary lacks.
func (w *Writer) lookUp(name string) (id uint32, found bool, err error) {
	d := w.ids
	if d.complete {
		return 0, false, nil
	}
	d.Reads++
	if d.Reads < w.leastReads+int64(w.record.IDs)/namesPerRead {
		return w.ID(name)
	}
	err = w.readAllIDs()
	id, found = d.get(name)
	return id, found, err
}

// flushIDs stores the ids of new vertices. Pebble takes keys several times faster if they come in order.
// w may be nil.
func (w *Writer) flushIDs() error {
	if w == nil || len(w.heldNames) == 0 {
		return nil
	}
	names, ids := w.heldNames, w.heldIDs
	w.heldNames, w.heldIDs = nil, nil
	var key, value []byte
	for _, i := range nameorder.SortedByBytes(names) {
		key = idKey(key, names[i])
		value = binary.AppendUvarint(value[:0], uint64(ids[i]))
		if err := w.storage.Set(key, value); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) appendName(name string) (id uint32, err error) {
	switch {
	case w.record.IDs >= catalog.MaxVertices:
		return 0, fmt.Errorf("the graph has given out all its %d ids; optimize it to free those of removed vertices", catalog.MaxVertices)
	case w.record.IDs%namesPerPage == 0:
		err, w.lastNames = w.flushNames(), &namePage{}
	case w.lastNames == nil:
		var data []byte
		data, err = w.storage.Get(namePageKey(w.record.IDs / namesPerPage))
		if err == nil {
			w.lastNames, err = decodeNamePage(data)
		}
	}
	if err != nil {
		return 0, err
	}
	w.lastNames.names, w.unwritten = append(w.lastNames.names, name), true
	w.record.IDs++
	return w.record.IDs - 1, nil
}

func (w *Writer) flushNames() error {
	if w == nil || !w.unwritten {
		return nil
	}
	w.unwritten = false
	return w.storage.Set(namePageKey((w.record.IDs-1)/namesPerPage), w.lastNames.encode())
}
