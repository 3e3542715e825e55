package columns

import "github.com/lcdb-go/lcdb/internal/text/decimal"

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
	return d.Time == NoTime && d.Amount == "" && d.Label == "" && !d.InSheets()
}

// InSheets reports whether the edge has what a row does not hold.
func (d *Attributes) InSheets() bool { return len(d.Properties) > 0 || d.Key != "" || d.Booking != "" }

// AppendSheeted appends that part.
func (d *Attributes) AppendSheeted(dst []byte) []byte {
	dst = AppendOwn(AppendProperties(dst, d.Properties), BookingProperty, d.Booking)
	return AppendOwn(dst, KeyProperty, d.Key)
}

// Set reads the attributes from a row, and from what AppendSheeted wrote for it.
func (d *Attributes) Set(row *Row, sheeted []byte) error {
	*d = Attributes{Time: row.Time, Amount: row.AmountText(), Label: row.Label()}
	if !row.HasProperties() {
		return nil
	}
	return VisitProperties(sheeted, func(name, value string) {
		switch name {
		case KeyProperty:
			d.Key = value
		case BookingProperty:
			d.Booking = value
		default:
			if d.Properties == nil {
				d.Properties = map[string]string{}
			}
			d.Properties[name] = value
		}
	})
}

// SameAs reports whether two edges agree in all but their ends, keys and sides. Amounts go by their value, and an empty
// property equals a missing one.
func (d *Attributes) SameAs(other *Attributes) bool {
	return d.Time == other.Time && d.Label == other.Label && (d.Amount == "") == (other.Amount == "") && d.Fits(other) && other.Fits(d)
}

// Fits reports whether an edge has the amount, the label and each property that a pattern gives.
func (d *Attributes) Fits(pattern *Attributes) bool {
	for name, value := range pattern.Properties {
		if value != "" && d.Properties[name] != value {
			return false
		}
	}
	return (pattern.Label == "" || d.Label == pattern.Label) &&
		(pattern.Amount == "" || d.Amount == pattern.Amount || decimal.Canonical(d.Amount) == decimal.Canonical(pattern.Amount))
}

// Value returns the amount as a number, or NaN if there is none.
func (d *Attributes) Value() float64 { return (&Extra{Amount: d.Amount}).value() }

// Matches reports whether an edge Fits a pattern, and has its time if it gives one.
func (d *Attributes) Matches(pattern *Attributes) bool {
	return (pattern.Time == NoTime || pattern.Time == d.Time) && d.Fits(pattern)
}
