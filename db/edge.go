package db

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
)

// MaxNameLength is the most bytes in the name of a vertex, a graph or an index, and in the key of an edge.
const MaxNameLength = 16 << 10

// The bounds of an edge's time, in seconds since 1970.
const (
	startOf1678 = -9214560000
	startOf2262 = 9214646400
)

// Edge leads from one vertex to another. Only From and To are required. A vertex's name is any
// UTF-8 text that is not empty, and is kept exactly. Parallel edges and self-loops are kept.
type Edge struct {
	From, To string
	// Time is zero for none, or lies in the years 1678 to 2261. It comes back in UTC.
	Time time.Time
	// Amount is empty or a decimal number. It is compared as a float64 and comes back as it was given.
	Amount     string
	Label      string
	Properties map[string]string
	// Key tells the edge from all others: a graph holds at most one edge for each key. Either all edges of a
	// graph have one, or none.
	Key string
	// Booking is empty, or says in whose bank statement the edge was read. A [Delivery] then knows its other side.
	Booking Booking
}

// Booking is one side of a transfer.
type Booking string

// The sides.
const (
	Debit  Booking = store.Debit  // in the statement of From
	Credit Booking = store.Credit // in the statement of To
)

func newEdge(from, to string, d *store.Attributes) Edge {
	e := Edge{From: from, To: to, Amount: d.Amount, Label: d.Label, Properties: d.Properties, Key: d.Key, Booking: Booking(d.Booking)}
	if d.Time != store.NoTime {
		e.Time = time.Unix(0, d.Time).UTC()
	}
	return e
}

func checkName(kind, name string) error {
	switch {
	case name == "":
		return fmt.Errorf("%w: a %s needs a name", ErrInvalidInput, kind)
	case len(name) > MaxNameLength:
		return fmt.Errorf("%w: the %s name %.40q... is longer than %d bytes", ErrInvalidInput, kind, name, MaxNameLength)
	case !utf8.ValidString(name):
		return fmt.Errorf("%w: the %s name %q is not UTF-8", ErrInvalidInput, kind, name)
	}
	return nil
}

func (e *Edge) bare() bool {
	return e.Time.IsZero() && e.Amount == "" && e.Label == "" && len(e.Properties) == 0 && e.Key == "" && e.Booking == ""
}

// attributes checks the edge's attributes and returns them as they are stored.
func (e *Edge) attributes() (store.Attributes, error) {
	d := store.Attributes{Time: store.NoTime, Amount: e.Amount, Label: e.Label, Properties: e.Properties, Key: e.Key, Booking: string(e.Booking)}
	if !e.Time.IsZero() {
		if seconds := e.Time.Unix(); seconds < startOf1678 || seconds >= startOf2262 {
			return d, fmt.Errorf("%w: the time %v is outside the years 1678 to 2261", ErrInvalidInput, e.Time)
		}
		d.Time = e.Time.UnixNano()
	}
	if e.Amount != "" && !decimal.IsPlain(e.Amount) {
		x, err := strconv.ParseFloat(e.Amount, 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) || strings.ContainsAny(e.Amount, "xX_") {
			return d, fmt.Errorf("%w: the amount %.40q is not a decimal number", ErrInvalidInput, e.Amount)
		}
	}
	if e.Key != "" && (len(e.Key) > MaxNameLength || !utf8.ValidString(e.Key)) {
		return d, fmt.Errorf("%w: the key %.40q is not UTF-8, or is longer than %d bytes", ErrInvalidInput, e.Key, MaxNameLength)
	}
	if e.Booking != "" && e.Booking != Debit && e.Booking != Credit {
		return d, fmt.Errorf("%w: the booking %.40q is neither %s nor %s", ErrInvalidInput, string(e.Booking), Debit, Credit)
	}
	if e.Label == "" && e.Properties == nil {
		return d, nil
	}
	valid := utf8.ValidString(e.Label)
	for key, value := range e.Properties {
		valid = valid && utf8.ValidString(key) && utf8.ValidString(value)
	}
	if !valid {
		return d, fmt.Errorf("%w: a label or property is not UTF-8", ErrInvalidInput)
	}
	return d, nil
}
