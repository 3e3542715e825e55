package store

import (
	"cmp"
	"math"
	"strconv"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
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
	Key        string
	Booking    string // the side of the transfer in whose statement the edge was first read
}

// Bare reports whether there are no attributes.
func (d *Attributes) Bare() bool {
	return d.Time == NoTime && d.Amount == "" && d.Label == "" && !d.inSheets()
}

// inSheets reports whether the edge has what a row does not hold.
func (d *Attributes) inSheets() bool { return len(d.Properties) > 0 || d.Key != "" || d.Booking != "" }

// appendSheeted appends that part.
func (d *Attributes) appendSheeted(dst []byte) []byte {
	dst = columns.AppendOwn(columns.AppendProperties(dst, d.Properties), columns.BookingProperty, d.Booking)
	return columns.AppendOwn(dst, columns.KeyProperty, d.Key)
}

// set reads the attributes from a row, and from what appendSheeted wrote for it.
func (d *Attributes) set(row *columns.Row, sheeted []byte) error {
	*d = Attributes{Time: row.Time, Amount: row.AmountText(), Label: row.Label()}
	if !row.HasProperties() {
		return nil
	}
	return columns.VisitProperties(sheeted, func(name, value string) {
		switch name {
		case columns.KeyProperty:
			d.Key = value
		case columns.BookingProperty:
			d.Booking = value
		default:
			remember(&d.Properties, name, value)
		}
	})
}

// sameAs reports whether two edges agree in all but their ends, keys and sides. Amounts go by their value, and an empty
// property equals a missing one.
func (d *Attributes) sameAs(other *Attributes) bool {
	return d.Time == other.Time && d.Label == other.Label && (d.Amount == "") == (other.Amount == "") && d.fits(other) && other.fits(d)
}

// fits reports whether an edge has the amount, the label and each property that a pattern gives.
func (d *Attributes) fits(pattern *Attributes) bool {
	for name, value := range pattern.Properties {
		if value != "" && d.Properties[name] != value {
			return false
		}
	}
	return (pattern.Label == "" || d.Label == pattern.Label) &&
		(pattern.Amount == "" || d.Amount == pattern.Amount || decimal.Canonical(d.Amount) == decimal.Canonical(pattern.Amount))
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

// tally counts a row in (by 1) or out (by -1).
func (r *Record) tally(row *columns.Row, by int64) {
	r.Attributed += by
	if row.Time != NoTime {
		r.Timed += by
	}
	if row.Amount != 0 || (row.Extra != nil && row.Extra.Amount != "") {
		r.Valued += by
	}
	if row.Label() != "" {
		r.Labeled += by
	}
}

// noteProperties enters the names of an edge's properties.
func (r *Record) noteProperties(properties map[string]string) {
	for name := range properties {
		r.Properties = withName(r.Properties, name)
	}
}

// attributesOf returns the attributes of a row.
func attributesOf(row *columns.Row, properties *layers.PropertyReader) (d Attributes, err error) {
	if layers.IsBare(row) {
		return Attributes{Time: NoTime}, nil
	}
	var sheeted []byte
	if row.HasProperties() {
		sheeted, err = properties.All(row.ID)
	}
	if err == nil {
		err = d.set(row, sheeted)
	}
	return d, err
}

// Attributes returns the attributes of a link, which in an undirected graph may lie either way.
func (v *View) Attributes(l cycles.Link) (Attributes, error) {
	if l.Serial <= 0 {
		return Attributes{Time: NoTime}, nil
	}
	v.lookups.Lock()
	defer v.lookups.Unlock()
	row, found, err := v.lookups.edges.Find(IDOf(l).row())
	if !found && err == nil && v.Undirected {
		row, found, err = v.lookups.edges.Find(IDOf(l.Reversed()).row())
	}
	if !found {
		return Attributes{}, cmp.Or(err, codec.Damaged("the attributes of an edge are missing"))
	}
	return attributesOf(&row, v.lookups.properties)
}
