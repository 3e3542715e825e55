package store

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/resident"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// own returns the transaction's own changes.
func (t *Txn) own() *layers.Stack {
	own := t.edges
	own.Layers, own.Partial = own.Layers[t.ownLayers:], true
	own.Log = layers.NewLog(own.Log.Changes[t.ownChanges:])
	return &own
}

// changedPairs returns the pairs whose edges have changed, unless they are too many to be known.
func (t *Txn) changedPairs() (changed []pairs.Pair, known bool) {
	own := t.edges.Log.Changes[t.ownChanges:]
	if len(t.edges.Layers) > t.ownLayers || len(own) > mostJournaled {
		return nil, false
	}
	changed = make([]pairs.Pair, len(own))
	for i := range own {
		changed[i] = own[i].Pair
	}
	return changed, true
}

// CountEdges returns how many edges the transaction has added and removed. One that came and went is in neither.
func (t *Txn) CountEdges() (added, removed int64, err error) {
	added, removed = t.changed[layers.Added], t.changed[layers.Removed]
	if added == 0 || removed == 0 {
		return added, removed, nil
	}
	var kept int64
	err = t.own().Scan(t.ctx, layers.Added, func(rows []columns.Row) error {
		kept += int64(len(rows))
		return nil
	})
	return kept, removed - (added - kept), err
}

// Delta is the edges that [Txn.CountEdges] counts, in order of time.
type Delta struct{ Added, Removed []cycles.Link }

// Delta returns what the transaction has done to the edges. The caller must not change it.
func (t *Txn) Delta() (*Delta, error) {
	if t.delta != nil {
		return t.delta, nil
	}
	added, err := t.ownLinks(layers.Added)
	if err != nil {
		return nil, err
	}
	removed, err := t.ownLinks(layers.Removed)
	if err != nil {
		return nil, err
	}
	t.delta = &Delta{added, removed}
	return t.delta, nil
}

func (t *Txn) ownLinks(side layers.Side) (links []cycles.Link, err error) {
	if t.changed[side] == 0 {
		return nil, nil
	}
	k := t.newLinker(allAttributes)
	err = t.own().Scan(t.ctx, side, func(rows []columns.Row) error {
		links = k.appendLinks(links, rows)
		return nil
	})
	// The bare edges that have come or gone are the last of their pair.
	nearby := t.Nearby()
	var stayed int64
	for i := len(links) - 1; i >= 0 && err == nil; i-- {
		l := &links[i]
		if l.Serial > 0 {
			continue
		}
		if i+1 == len(links) || links[i+1].From != l.From || links[i+1].To != l.To {
			stayed = nearby.bareEdges(pairs.Make(l.From, l.To))
			if side == layers.Added {
				stayed -= 1 - l.Serial/2
			}
			err = cmp.Or(t.Err(), context.Cause(t.ctx))
		}
		l.Serial -= 2 * stayed
	}
	slices.SortFunc(links, resident.CompareByTime)
	return links, err
}
