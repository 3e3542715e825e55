package render

import (
	"math"
	"math/big"
	"strconv"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db"
)

// totalOf writes a measure of some edges' amounts as a JSON number.
func totalOf(edges []db.Edge, measure kernel.Measure) string {
	links := make([]cycles.Link, len(edges))
	for i, e := range edges {
		links[i].Amount, _ = strconv.ParseFloat(e.Amount, 64) // the query admits no edge without one
	}
	x := measure.Of(links)
	if math.Abs(x) >= math.MaxFloat64 || (x == 0 && measure == kernel.Product) {
		return beyondFloats(links, measure)
	}
	if size := math.Abs(x); size != 0 && (size < 1e-9 || size >= 1e21) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// beyondFloats writes a total whose exponent may be too large or too small for a float64.
func beyondFloats(links []cycles.Link, measure kernel.Measure) string {
	const precision, digits = 128, 15
	x := new(big.Float).SetPrec(precision)
	combine := x.Add
	if measure == kernel.Product {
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
