package store

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/query"
)

// linker turns rows, which come in order, into links.
type linker struct {
	labels *labels
	wanted query.Attributes

	// The label of the last row that had one.
	extra *columns.Extra
	label uint32
	// The pair of the last bare edge, and how many it has had.
	barePair  pairs.Pair
	bareEdges int64
}

const allAttributes = query.Time | query.Amount | query.Label

func (v *View) newLinker(wanted query.Attributes) linker {
	return linker{labels: &v.cache.labels, wanted: wanted}
}

// appendLinks appends a link for each row. What is not wanted is zero.
func (k *linker) appendLinks(dst []cycles.Link, rows []columns.Row) []cycles.Link {
	dst = slices.Grow(dst, len(rows))[:len(dst)+len(rows)]
	links := dst[len(dst)-len(rows):]
	for i := range rows {
		row, l := &rows[i], &links[i]
		l.From, l.To = row.Pair.Vertex(), row.Pair.Neighbor()
		l.Time, l.Serial = row.Time, row.Serial
		l.Amount, l.Label = 0, 0
		if layers.IsBare(row) {
			l.Time, l.Serial = NoTime, k.nextBareSerial(row.Pair)
		}
		if k.wanted&query.Time == 0 {
			l.Time = 0
		}
		if k.wanted&query.Amount != 0 {
			l.Amount = row.Value()
		}
		if k.wanted&query.Label != 0 && row.Extra != nil {
			l.Label = k.labelOf(row.Extra)
		}
	}
	return dst
}

func (k *linker) nextBareSerial(p pairs.Pair) int64 {
	if p != k.barePair {
		k.barePair, k.bareEdges = p, 0
	}
	k.bareEdges++
	return bareLink(p, k.bareEdges-1).Serial
}

func (k *linker) labelOf(extra *columns.Extra) uint32 {
	if extra != k.extra {
		k.extra, k.label = extra, k.labels.number(extra.Label)
	}
	return k.label
}

// linkOf returns the link of a row that is not bare.
func (v *View) linkOf(row *columns.Row) cycles.Link {
	return cycles.Link{
		From: row.Pair.Vertex(), To: row.Pair.Neighbor(), Time: row.Time, Serial: row.Serial,
		Amount: row.Value(), Label: v.cache.labels.number(row.Label()),
	}
}

// ScanLinks visits every edge as it was stored, bare ones too, in order of (From, To). A batch is
// valid only during the call. Attributes that are not wanted are zero; those that are wanted and
// missing are NoTime, NaN and the label 0.
func (v *View) ScanLinks(ctx context.Context, wanted query.Attributes, visit func([]cycles.Link) error) error {
	v.Loads++
	return v.edges.Scan(ctx, layers.Added, v.asLinks(wanted, visit))
}

func (v *View) asLinks(wanted query.Attributes, visit func([]cycles.Link) error) func([]columns.Row) error {
	k := v.newLinker(wanted)
	var links []cycles.Link
	return func(rows []columns.Row) error {
		links = k.appendLinks(links[:0], rows)
		return visit(links)
	}
}

// ScanEdges visits every edge as it was stored, in the order of the ids, with a pair's bare edges
// last. The attributes are valid only during the call.
func (v *View) ScanEdges(ctx context.Context, visit func(cycles.Link, *Attributes) error) error {
	v.Loads++
	k, properties := v.newLinker(allAttributes), layers.NewPropertyReader(&v.edges, nil)
	previous := columns.FirstOf(0)
	var links []cycles.Link
	var d Attributes
	err := v.edges.Scan(ctx, layers.Added, func(rows []columns.Row) (err error) {
		links = k.appendLinks(links[:0], rows)
		for i := 0; i < len(rows) && err == nil; i++ {
			row := &rows[i]
			if row.Compare(previous) <= 0 && !layers.IsBare(row) {
				return codec.Damaged("the attributes of the edges are out of order")
			}
			previous = row.ID
			d, err = attributesOf(row, properties)
			if err == nil {
				err = visit(links[i], &d)
			}
		}
		return err
	})
	return cmp.Or(err, properties.Close())
}
