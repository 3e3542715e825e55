package store

import (
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// MakeRoomForKey looks up the key of an edge that is about to be added. It removes the edge that has that key,
// unless it is the same, or the other side of the same transfer. beforeRemoval may read the graph, and must not change it.
func (t *Txn) MakeRoomForKey(from, to uint32, d *Attributes, beforeRemoval func() error) (Outcome, error) {
	row, found, err := t.findKey(d.Key)
	if !found || err != nil {
		return New, err
	}
	if p := pairs.Make(from, to); row.Time == d.Time && (row.Pair == p || row.Pair == t.reverseIfUndirected(p)) {
		stored, err := t.comparedAttributes(&row, d.Booking != "")
		if d.Booking != "" && stored.Booking != d.Booking && stored.Fits(&Attributes{Amount: d.Amount}) {
			return Skipped, err
		}
		if err != nil || stored.SameAs(d) {
			return Unchanged, err
		}
	}
	if err := beforeRemoval(); err != nil {
		return Replaced, err
	}
	_, err = t.RemoveKey(d.Key)
	return Replaced, err
}

// RemoveKey removes the edge that has a key, and returns how many that were.
func (t *Txn) RemoveKey(key string) (removed int, err error) {
	row, found, err := t.findKey(key)
	if !found || err != nil {
		return 0, err
	}
	return 1, t.removeRows([]columns.Row{row})
}

func (t *Txn) findKey(key string) (columns.Row, bool, error) {
	t.work.filters.Room = t.memory / 4
	return t.lookups.edges.FindKey(key, &t.work.filters)
}

// comparedAttributes returns the attributes of a row, but perhaps not its key, nor its booking unless that is asked
// for. That spares most graphs the sheets.
func (v *View) comparedAttributes(row *columns.Row, booking bool) (Attributes, error) {
	if len(v.Properties) == 0 && !booking && row.HasProperties() {
		return Attributes{Time: row.Time, Amount: row.AmountText(), Label: row.Label()}, nil
	}
	return v.lookups.properties.Attributes(row)
}
