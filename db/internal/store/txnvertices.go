package store

import (
	"cmp"
	"context"
	"maps"
	"math/bits"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/db/internal/store/resident"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// AddVertex returns the id of a name, and adds the vertex if there is none.
func (t *Txn) AddVertex(name string) (uint32, error) {
	id, added, err := t.vertices.Add(name)
	switch {
	case t.IDs > t.edges.Limit:
		t.work.noteNew(id)
		t.edges.Limit, t.dirty = t.IDs, true
	case added: // it has returned
		t.noteAltered(id)
	}
	return id, err
}

// RemoveVertex removes a vertex with its edges and properties, and returns how many edges that were.
func (t *Txn) RemoveVertex(name string, id uint32) (removed int, err error) {
	t.noteAltered(id)
	t.KeepVertex(id) // from being removed twice
	if err := cmp.Or(t.vertices.Remove(name, id), t.Err()); err != nil {
		return 0, err
	}
	return t.removeSelected(layers.ListOf(layers.Out, id), layers.ListOf(layers.In, id))
}

// SetVertexValue sets a property of a vertex, or with an empty value takes it away.
func (t *Txn) SetVertexValue(id uint32, property, value string) error {
	known := len(t.VertexProperties)
	if t.vertices.SetValue(id, property, value) {
		t.noteAltered(id)
	}
	t.dirty = t.dirty || len(t.VertexProperties) > known
	return t.Err()
}

func (t *Txn) noteAltered(id uint32) {
	remember(&t.altered, id, true)
	t.work.memos = nil
	t.Stamp, t.dirty = catalog.NewStamp(), true
}

// Altered returns, in order, the vertices that were there before the transaction, and whose properties
// it has set to other values or that it has removed. It may have undone that since.
func (t *Txn) Altered() []uint32 {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(t.altered)), func(id uint32) bool { return id >= t.Base.IDs })
}

// CountChanged returns how many of those are still there, with other properties than before.
func (t *Txn) CountChanged() (changed int64) {
	removed := t.vertices.Removed()
	for _, id := range t.Altered() {
		if _, gone := slices.BinarySearch(removed, id); !gone && !maps.Equal(t.PropertiesOf(id), t.Base.PropertiesOf(id)) {
			changed++
		}
	}
	return changed
}

// A vertex is stranded if [Txn.RemoveBefore] has taken an edge of it in this transaction, and it has no edge and no
// property now. It goes at the commit, so a vertex that gets its next edge before then costs nothing.

// idSet is a sparse set of ids: a word for each 64 of them.
type idSet map[uint32]uint64

func (s idSet) add(id uint32) { s[id/64] |= 1 << (id % 64) }

func (s idSet) remove(id uint32) {
	if word, found := s[id/64]; found {
		s[id/64] = word &^ (1 << (id % 64))
	}
}

func (s idSet) sorted() (ids []uint32) {
	for _, at := range slices.Sorted(maps.Keys(s)) {
		for word := s[at]; word != 0; word &= word - 1 {
			ids = append(ids, 64*at+uint32(bits.TrailingZeros64(word)))
		}
	}
	return ids
}

// degrees counts the edges of each vertex, once reading lists one by one has cost a part of what that does.
type degrees struct {
	counts []uint32 // nil until then
	seeks  int64
}

// patch counts some edges of a pair, or takes them away if by is negative.
func (d *degrees) patch(p pairs.Pair, by int64) {
	if d.counts == nil {
		return
	}
	if missing := int(max(p.Vertex(), p.Neighbor())) + 1 - len(d.counts); missing > 0 {
		d.counts = append(d.counts, make([]uint32, missing)...)
	}
	d.counts[p.Vertex()] += uint32(by)
	d.counts[p.Neighbor()] += uint32(by)
}

func (t *Txn) readDegrees() error {
	all := degrees{counts: make([]uint32, t.IDs)}
	err := t.edges.ScanPairs(t.ctx, layers.Out, func(page []pairs.Entry) error {
		for _, e := range page {
			all.patch(e.Pair, e.Count)
		}
		return nil
	})
	if err == nil {
		t.work.degrees = all
	}
	return err
}

// hasEdge is for a vertex that has had one in this transaction.
func (t *Txn) hasEdge(id uint32) (bool, error) {
	d := &t.work.degrees
	if d.counts == nil && !t.small() && d.seeks >= t.store.thresholds.Reads+(t.Pairs+int64(t.IDs))/pairsPerRead {
		if err := t.readDegrees(); err != nil {
			return false, err
		}
	}
	if d.counts != nil {
		return d.counts[id] > 0, nil
	}
	for _, direction := range resident.Directions {
		entries, err := t.lookups.edges.Entries(layers.ListOf(direction, id))
		d.seeks += 1 + int64(len(entries))/256
		if len(entries) > 0 || err != nil {
			return true, err
		}
	}
	return false, context.Cause(t.ctx)
}

// Stranded returns the vertices that a commit would take away now, in order.
func (t *Txn) Stranded() (stranded []uint32, err error) {
	for _, id := range t.expiredEnds.sorted() {
		hasEdge, err := t.hasEdge(id)
		if err != nil {
			return nil, err
		}
		if !hasEdge && t.PropertiesOf(id) == nil {
			stranded = append(stranded, id)
		}
	}
	return stranded, t.Err()
}

// KeepVertex spares a vertex whose edges have expired so far.
func (t *Txn) KeepVertex(id uint32) { t.expiredEnds.remove(id) }

// DropStranded removes the stranded vertices, and returns how many. Only the commit may follow. They are on no
// cycle, and their ids keep their names, which is all that an expression sees of them. So neither the indexes nor the memos change.
func (t *Txn) DropStranded() (int, error) {
	ids, err := t.Stranded()
	t.expiredEnds = nil
	if len(ids) == 0 || err != nil {
		return 0, err
	}
	names, gone := t.Names(), make([]string, len(ids))
	for i, id := range ids {
		gone[i] = names.Name(id)
	}
	return len(ids), cmp.Or(t.vertices.Drop(gone), t.Err())
}

// DueForRenumbering reports whether the ids of removed vertices outnumber all that a rebuild would write. So they
// take a bounded share of the disk and of memory, and each pays a bounded share of the rebuild that frees it.
func (t *Txn) DueForRenumbering() bool {
	live := t.store.thresholds.DeadIDs + t.Vertices + t.Edges
	for _, x := range t.Indexes {
		live += x.Counts.Total() + x.Log.Last - x.Log.First
	}
	return int64(t.IDs)-t.Vertices > max(live, t.cache.deadIDsTolerated)
}

// PutOffRenumbering notes why a rebuild has failed, and allows twice the dead ids before the next try.
func (t *Txn) PutOffRenumbering(cause error) {
	t.Base.cache.deadIDsTolerated = 2 * (int64(t.Base.IDs) - t.Base.Vertices)
	if t.ctx.Err() == nil {
		t.store.upkeep.note("freeing the ids of expired vertices", cause)
	}
}
