package store

import (
	"math"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/internal/columns"
	"github.com/lcdb-go/lcdb/internal/pairs"
)

// NoTime is the time of an edge that has none.
const NoTime = columns.NoTime

// Attributes are an edge's attributes. An edge that has any has a row in the columns. An edge that has
// none is only counted in its pair's entry.
type Attributes struct {
	Time       int64 // nanoseconds since 1970, or NoTime
	Amount     string
	Label      string
	Properties map[string]string
}

// Bare reports whether there are no attributes.
func (d *Attributes) Bare() bool {
	return d.Time == NoTime && d.Amount == "" && d.Label == "" && len(d.Properties) == 0
}

// EdgeID tells an edge from all others, and orders edges as their keys do.
type EdgeID struct {
	From, To uint32
	Time     int64
	// Serial is positive for an edge that has attributes. It tells apart the edges that join the same
	// vertices, either way, at the same time, and rises in the order in which those of one pair came.
	// Those of bare edges are not stored, and are zero or less.
	Serial int64
}

func (id EdgeID) row() columns.ID {
	return columns.ID{Pair: pairs.Make(id.From, id.To), Time: id.Time, Serial: id.Serial}
}

// Value returns the amount as a number, or NaN if there is none.
func (d *Attributes) Value() float64 {
	if d.Amount == "" {
		return math.NaN()
	}
	x, _ := strconv.ParseFloat(d.Amount, 64) // it was checked when it was stored
	return x
}

// split returns what a row holds of the attributes, besides the time.
func (d *Attributes) split() (columns.Decimal, columns.Extra) {
	amount := columns.ParseDecimal(d.Amount)
	extra := columns.Extra{Label: d.Label, HasProperties: len(d.Properties) > 0}
	if amount == 0 {
		extra.Amount = d.Amount
	}
	return amount, extra
}

// row returns the row of an edge. It shares no memory with the attributes.
func (d *Attributes) row(id EdgeID) columns.Row {
	amount, extra := d.split()
	row := columns.Row{ID: id.row(), Amount: amount}
	if extra != (columns.Extra{}) {
		row.Extra = &columns.Extra{Amount: strings.Clone(extra.Amount), Label: strings.Clone(extra.Label), HasProperties: extra.HasProperties}
	}
	return row
}

// attributesOf returns a row's attributes, without the properties.
func attributesOf(row *columns.Row) Attributes {
	return Attributes{Time: row.Time, Amount: row.AmountText(), Label: row.Label()}
}

// tally counts an edge with attributes in (by 1) or out (by -1).
func (r *Record) tally(d *Attributes, by int64) {
	r.Attributed += by
	if d.Time != NoTime {
		r.Timed += by
	}
	if d.Amount != "" {
		r.Valued += by
	}
	if d.Label != "" {
		r.Labeled += by
	}
	if len(d.Properties) == 0 {
		return
	}
	for name := range d.Properties {
		r.Properties = withName(r.Properties, name)
	}
}
