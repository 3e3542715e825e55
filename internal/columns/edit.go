package columns

import (
	"slices"

	"github.com/lcdb-go/lcdb/internal/pairs"
)

// mostPending bounds the rows that wait, at 10 MiB.
const mostPending = 1 << 18

// mostUnpacked is how many chunks a series of added rows changes before they are written, and so
// how many chunks' worth of rows are kept for reuse.
const mostUnpacked = 128

// Add puts in a row whose id is new. Rows wait until the table is read or flushed, and then go in
// in order, so that many of them cost one visit to each chunk.
func (t *Table) Add(r Row) error {
	t.pending = append(t.pending, r)
	if len(t.pending) < mostPending {
		return nil
	}
	return t.settle()
}

// Part must be called for each pair that comes into the out-lists without a row. It parts the chunk
// around the pair from the out-lists. A pair that leaves them needs no call: either its rows have been
// removed, or it lay within no chunk that follows them.
func (t *Table) Part(p pairs.Pair) error { return t.Add(Row{ID: firstOf(p)}) }

// settle carries out what is pending.
func (t *Table) settle() error {
	if len(t.pending) == 0 {
		return nil
	}
	pending := t.pending
	t.pending = pending[:0]
	slices.SortFunc(pending, func(a, b Row) int { return a.Compare(b.ID) })
	earlier := len(t.changed)
	for _, r := range pending {
		// The rows are in order, so the chunks that they have left behind need not wait as rows.
		if len(t.changed)-earlier >= mostUnpacked && !t.recent.covers(r.ID) {
			if err := t.dropChanged(); err != nil {
				return err
			}
			earlier = 0
		}
		h, err := t.chunk(r.ID)
		switch {
		case err != nil:
			return err
		case r.Serial > 0:
			t.insert(h, r)
		case h.stored != nil && h.stored.follows:
			t.change(h)
		}
	}
	return nil
}

// change makes a chunk's rows ready to be changed, and has them written at the next flush.
func (t *Table) change(h *heldChunk) {
	if c := h.stored; c != nil {
		h.rows = c.appendRows(t.newRows())
		h.stored = nil
		t.weight += rowsWeight
	}
	if !h.changed {
		h.changed = true
		t.changed = append(t.changed, h)
	}
}

// newRows returns no rows, with room for a chunk that is about to be split.
func (t *Table) newRows() []Row {
	last := len(t.spare) - 1
	if last < 0 {
		return make([]Row, 0, perChunk+1)
	}
	rows := t.spare[last]
	t.spare = t.spare[:last]
	return rows
}

func (t *Table) insert(h *heldChunk, r Row) {
	t.change(h)
	h.rows = slices.Insert(h.rows, h.search(r.ID), r)
	if len(h.rows) <= perChunk {
		return
	}
	const half = perChunk / 2
	lower := &heldChunk{low: h.low, high: h.rows[half-1].ID, rows: append(t.newRows(), h.rows[:half]...)}
	if first := lower.rows[0].ID; first.Compare(lower.low) < 0 {
		lower.low = first
	}
	h.low = lower.high.next()
	h.rows = slices.Delete(h.rows, 0, half)
	t.held = slices.Insert(t.held, t.position(lower.high), lower)
	t.weight += 1 + rowsWeight
	t.change(lower)
}

// Remove takes out the row that has an id, and returns it.
func (t *Table) Remove(id ID) (r Row, found bool, err error) {
	h, at, err := t.locate(id)
	if err != nil || at == h.len() || h.row(at).ID != id {
		return Row{}, false, err
	}
	t.change(h)
	r = h.rows[at]
	h.rows = slices.Delete(h.rows, at, at+1)
	return r, true, nil
}

// Flush writes all changes to the store.
func (t *Table) Flush() error {
	if err := t.settle(); err != nil {
		return err
	}
	return t.writeChanged()
}

// writeChanged writes the changed chunks, and holds them on as they are stored.
func (t *Table) writeChanged() error {
	for _, h := range t.changed {
		data, err := t.write(h)
		if err != nil {
			return err
		}
		h.stored = &Chunk{}
		if err := h.stored.decode(data, t.out); err != nil {
			return err
		}
	}
	t.changed = nil
	return nil
}

// dropChanged writes the changed chunks, and forgets them.
func (t *Table) dropChanged() error {
	for _, h := range t.changed {
		if _, err := t.write(h); err != nil {
			return err
		}
	}
	held := len(t.held)
	t.held = slices.DeleteFunc(t.held, func(h *heldChunk) bool { return h.stored == nil })
	t.weight -= held - len(t.held)
	t.changed, t.recent = nil, nil
	return nil
}

// write stores a chunk, and takes its rows away. It returns the bytes, valid until the next call.
func (t *Table) write(h *heldChunk) ([]byte, error) {
	rows := h.rows
	h.rows, h.changed = nil, false
	t.weight -= rowsWeight
	if len(t.spare) < mostUnpacked {
		t.spare = append(t.spare, rows[:0])
	}
	if len(rows) == 0 { // its ids now belong in the next chunk
		at := t.position(h.high)
		t.held = slices.Delete(t.held, at, at+1)
		t.weight--
		t.recent = nil
		return nil, t.store.Delete(key(h.high))
	}
	if t.encoder == nil {
		t.encoder = new(encoder)
	}
	data := t.encoder.encode(rows, false)
	return data, t.store.Set(key(h.high), data)
}
