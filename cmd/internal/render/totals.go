package render

import (
	"math"
	"math/big"
	"strconv"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// total is a measure of a cycle's amounts that is shown only if the query has to do with it.
type total struct {
	name    string
	measure kernel.Measure
}

func totalsOf(q query.Query) (totals []total) {
	if q.Sum != nil || q.Highest == query.Sum || q.Lowest == query.Sum {
		totals = append(totals, total{"sum", kernel.Sum})
	}
	if q.Product != nil || q.Highest == query.Product || q.Lowest == query.Product {
		totals = append(totals, total{"product", kernel.Product})
	}
	return totals
}

// of writes the total of some edges as a JSON number.
func (t total) of(edges []db.Edge) string {
	links := make([]cycles.Link, len(edges))
	for i, e := range edges {
		links[i].Amount, _ = strconv.ParseFloat(e.Amount, 64) // the query admits no edge without one
	}
	x := t.measure.Of(links)
	if math.Abs(x) >= math.MaxFloat64 || (x == 0 && t.measure == kernel.Product) {
		return t.beyondFloats(links)
	}
	if size := math.Abs(x); size != 0 && (size < 1e-9 || size >= 1e21) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// beyondFloats writes a total whose exponent may be too large or too small for a float64.
func (t total) beyondFloats(links []cycles.Link) string {
	const precision, digits = 128, 15
	x := new(big.Float).SetPrec(precision)
	combine := x.Add
	if t.measure == kernel.Product {
		combine = x.SetInt64(1).Mul
	}
	for _, l := range links {
		combine(x, big.NewFloat(min(max(l.Amount, -math.MaxFloat64), math.MaxFloat64)))
	}
	if x.Sign() == 0 {
		return "0"
	}
	return x.Text('g', digits)
}
