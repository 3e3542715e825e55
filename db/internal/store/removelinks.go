package store

import (
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// RemoveLinks removes edges that a scan of the transaction has given with their times, in the order of that scan, and
// returns how many. A bare one stands for all the bare edges of its pair.
func (t *Txn) RemoveLinks(links []cycles.Link) (removed int, err error) {
	for len(links) > 0 {
		p := pairs.Make(links[0].From, links[0].To)
		chosen, bare := map[columns.ID]bool{}, false
		for ; len(links) > 0 && pairs.Make(links[0].From, links[0].To) == p; links = links[1:] {
			l := &links[0]
			chosen[columns.ID{Pair: p, Time: l.Time, Serial: l.Serial}], bare = true, bare || l.Serial <= 0
		}
		rows, err := t.lookups.edges.Edges(nil, layers.PairOf(p.Vertex(), p.Neighbor()))
		if err != nil {
			return 0, err
		}
		rows = slices.DeleteFunc(rows, func(row columns.Row) bool {
			if layers.IsBare(&row) {
				return !bare
			}
			return !chosen[row.ID]
		})
		if err := t.removeRows(rows); err != nil {
			return 0, err
		}
		removed += len(rows)
	}
	return removed, nil
}

// Matches reports whether [Txn.RemoveBetween] takes an edge with these attributes for a pattern.
func (d *Attributes) Matches(pattern *Attributes) bool {
	return (pattern.Time == NoTime || pattern.Time == d.Time) && d.fits(pattern)
}
