package query

import (
	"math"
	"time"
)

// Edge is what a query's filter sees of an edge.
type Edge struct {
	Time   time.Time // zero for none
	Amount float64   // NaN for none
	Label  string    // empty for none
}

func (e *Edge) has(wanted Attributes) bool {
	return (wanted&Time == 0 || !e.Time.IsZero()) &&
		(wanted&Amount == 0 || !math.IsNaN(e.Amount)) &&
		(wanted&Label == 0 || e.Label != "")
}

// Needs returns the attributes that an edge must have to lie on one of the query's cycles.
func (q *Query) Needs() (needed Attributes) {
	for rule := range q.Given() {
		if !rule.lenient {
			needed |= rule.Reads
		}
	}
	return needed
}

// Filter returns the test of whether the query admits an edge: it has what the query needs, and
// passes every rule of [KindEdge] but the expressions, which only a graph can judge. It returns nil if
// all edges pass, given that each has the attributes in common. The query must not change while the test is in use.
func (q *Query) Filter(common Attributes) func(Edge) bool {
	needed := q.Needs() &^ common
	var tests []func(*Query, Edge) bool
	for i := range table {
		if rule := &table[i]; rule.admits != nil && rule.form.given(q) {
			tests = append(tests, rule.admits)
		}
	}
	if needed == 0 && tests == nil {
		return nil
	}
	return func(e Edge) bool {
		for _, admits := range tests {
			if !admits(q, e) {
				return false
			}
		}
		return e.has(needed)
	}
}
