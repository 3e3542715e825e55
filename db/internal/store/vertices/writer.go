package store

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/text/intern"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
)

// dictionary holds the ids of the names that a writer has used. Once looking names up has cost about as much
// as reading them all would, it holds them all.
type dictionary struct {
	ids map[string]uint32
	// byValue holds the id plus one of names that are small numbers, if the dictionary is complete.
	byValue  []uint32
	complete bool
	reads    int64
}

const (
	// namesPerRead is how many names can be read in order for the cost of looking one up, times eight: a writer
	// that has come so far is likely to go on.
	namesPerRead = 2048
	// mostNamesKept bounds a dictionary that is not complete.
	mostNamesKept = 1 << 20
)

func (d *dictionary) get(name string) (id uint32, known bool) {
	if value, isNumber := intern.SmallNumber(name); isNumber && value < len(d.byValue) {
		return d.byValue[value] - 1, d.byValue[value] != 0
	}
	id, known = d.ids[name]
	return id, known
}

// set keeps the name, which must not change.
func (d *dictionary) set(name string, id uint32) {
	if value, isNumber := intern.SmallNumber(name); isNumber && value < len(d.byValue) {
		d.byValue[value] = id + 1
		return
	}
	if !d.complete && len(d.ids) >= mostNamesKept {
		clear(d.ids)
	}
	remember(&d.ids, name, id)
}

func (d *dictionary) remove(name string) {
	if value, isNumber := intern.SmallNumber(name); isNumber && value < len(d.byValue) {
		d.byValue[value] = 0
	}
	delete(d.ids, name)
}

// readAllIDs completes the dictionary.
func (t *Txn) readAllIDs() error {
	d := dictionary{complete: true, byValue: make([]uint32, 1<<21+2*int(t.IDs))}
	var err error
	if t.Vertices < int64(t.IDs) { // the pages still hold the names of removed vertices
		err = t.ScanVertices("", func(name string, id uint32) bool {
			d.set(name, id)
			return t.ctx.Err() == nil
		})
	} else {
		err = t.scanNames(t.ctx, d.set)
	}
	if err := cmp.Or(err, context.Cause(t.ctx)); err != nil {
		return err
	}
	t.work.ids = d
	return nil
}

// scanNames visits the name of each id, without keeping the pages.
func (v *View) scanNames(ctx context.Context, visit func(name string, id uint32)) error {
	if v.txn != nil {
		if err := v.txn.flushNames(); err != nil {
			return err
		}
	}
	var id uint32
	err := disk.ScanPrefix(v.reader, v.Area.key(nameTable), func(_, value []byte) error {
		page, err := decodeNamePage(value)
		if err != nil {
			return err
		}
		for _, name := range page.names {
			visit(name, id)
			id++
		}
		return context.Cause(ctx)
	})
	if err == nil && id != v.IDs {
		return codec.Damaged("the pages hold %d names, and should hold %d", id, v.IDs)
	}
	return err
}

// lookUp returns the id of a name that the dictionary lacks.
func (t *Txn) lookUp(name string) (id uint32, found bool, err error) {
	d := &t.work.ids
	if d.complete {
		return 0, false, nil
	}
	d.reads++
	if d.reads < t.store.thresholds.Reads+int64(t.IDs)/namesPerRead {
		return t.ID(name)
	}
	err = t.readAllIDs()
	id, found = d.get(name)
	return id, found, err
}

// AddVertex returns the id of a name, and adds the vertex if there is none.
func (t *Txn) AddVertex(name string) (uint32, error) {
	if id, known := t.work.ids.get(name); known {
		return id, nil
	}
	name = strings.Clone(name)
	id, found, err := t.lookUp(name)
	if !found && err == nil {
		id, found = t.retired[name]
		if found {
			delete(t.retired, name)
			t.noteAltered(id)
		} else {
			id, err = t.appendName(name)
		}
		t.Vertices, t.dirty = t.Vertices+1, true
		t.heldNames, t.heldIDs = append(t.heldNames, name), append(t.heldIDs, id)
	}
	if err == nil {
		t.work.ids.set(name, id)
	}
	return id, cmp.Or(err, t.checkSize())
}

// flushIDs puts the ids of new vertices in the batch. Pebble takes keys several times faster if they come in order.
// t may be nil.
func (t *Txn) flushIDs() error {
	if t == nil || len(t.heldNames) == 0 {
		return nil
	}
	names, ids := t.heldNames, t.heldIDs
	t.heldNames, t.heldIDs = nil, nil
	key, value := t.Area.key(idTable), []byte{}
	for _, i := range nameorder.SortedByBytes(names) {
		key = append(key[:tablePrefixLength], names[i]...)
		value = binary.AppendUvarint(value[:0], uint64(ids[i]))
		if err := cmp.Or(t.batch.Set(key, value, nil), t.checkSize()); err != nil {
			return err
		}
	}
	return nil
}

func (t *Txn) appendName(name string) (id uint32, err error) {
	switch {
	case t.IDs >= MaxVertices:
		return 0, fmt.Errorf("the graph has given out all its %d ids; optimize it to free those of removed vertices", MaxVertices)
	case t.IDs%namesPerPage == 0:
		err, t.lastNames = t.flushNames(), &namePage{}
	case t.lastNames == nil:
		var data []byte
		data, err = disk.Get(t.reader, t.Area.namePageKey(t.IDs/namesPerPage))
		if err == nil {
			t.lastNames, err = decodeNamePage(data)
		}
	}
	if err != nil {
		return 0, err
	}
	t.lastNames.names, t.unwritten = append(t.lastNames.names, name), true
	t.work.noteNew(t.IDs)
	t.IDs++
	t.edges.Limit = t.IDs
	return t.IDs - 1, nil
}

func (t *Txn) flushNames() error {
	if !t.unwritten {
		return nil
	}
	t.unwritten = false
	return t.batch.Set(t.Area.namePageKey((t.IDs-1)/namesPerPage), t.lastNames.encode(), nil)
}

// RemoveVertex removes a vertex with its edges and properties, and returns how many edges that were.
func (t *Txn) RemoveVertex(name string, id uint32) (removed int, err error) {
	for _, property := range t.VertexProperties {
		if err := t.SetVertexValue(id, property, ""); err != nil {
			return 0, err
		}
	}
	t.noteAltered(id)
	t.KeepVertex(id) // from being removed twice
	t.Vertices--
	t.work.ids.remove(name)
	remember(&t.retired, name, id)
	if err := cmp.Or(t.flushIDs(), t.batch.Delete(append(t.Area.key(idTable), name...), nil)); err != nil {
		return 0, err
	}
	return t.removeSelected(layers.ListOf(layers.Out, id), layers.ListOf(layers.In, id))
}
