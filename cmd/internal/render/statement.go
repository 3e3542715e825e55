package render

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
	"github.com/lcdb-go/lcdb/query"
)

// Statement is all edges of one vertex. In an undirected graph they all start there.
type Statement struct {
	Vertex string
	Edges  []*db.Edge
	Info   db.Info
}

// StatementOrders lists what a statement can be sorted by.
var StatementOrders = []string{"time", "amount", "counterparty", "direction", "label"}

// StatementForms describes a page of a statement, and the table of [Statement.WriteCSV].
var StatementForms = column.Forms{
	JSON: column.Object("Statement", column.Required("total", column.Integer, ""), column.Required("edges", column.ListOf(EdgeType), ""),
		column.Required("totals", column.ListOf(column.StructOf[Total]("", column.Required("direction", &column.Type{JSON: "string", Choices: []string{"in", "out"}}, ""))),
			"By direction and currency. A self-loop counts in both directions, and undirected edges count as out")),
	Tables: [][]column.Field{edgeResult(db.Info{}).Table()},
}

// Total is the edges of one direction and one currency. A self-loop counts in both directions.
type Total struct {
	Direction string      `json:"direction"`
	Currency  string      `json:"currency,omitempty"`
	Edges     int         `json:"edges"`
	Amount    json.Number `json:"amount,omitempty"`
}

// Totals adds up the amounts exactly. Those that may be in any of several currencies have no sum.
func (s *Statement) Totals() ([]Total, error) {
	type kind struct{ direction, currency string }
	counts, sums := map[kind]int{}, map[kind]decimal.Exact{}
	currency, property := currencyOf(s.Info)
	for _, e := range s.Edges {
		amount, err := decimal.ParseExact(cmp.Or(e.Amount, "0"))
		if err != nil {
			return nil, fmt.Errorf("%w: on the edge from %q to %q, %w", query.ErrInvalid, e.From, e.To, err)
		}
		add := func(direction string) {
			k := kind{direction, cmp.Or(currency, e.Properties[property])}
			if counts[k]++; e.Amount != "" {
				sums[k] = sums[k].Add(amount)
			}
		}
		if e.From == s.Vertex {
			add("out")
		}
		if e.To == s.Vertex && !s.Info.Undirected {
			add("in")
		}
	}
	totals := []Total{}
	currencies, _ := s.Info.Currencies()
	areMixed := len(currencies) > 1
	for _, k := range slices.SortedFunc(maps.Keys(counts), func(a, b kind) int {
		return cmp.Or(strings.Compare(a.currency, b.currency), strings.Compare(a.direction, b.direction))
	}) {
		total := Total{Direction: k.direction, Currency: k.currency, Edges: counts[k]}
		if sum, hasAmounts := sums[k]; hasAmounts && (k.currency != "" || !areMixed) {
			total.Amount = json.Number(sum.String())
		}
		totals = append(totals, total)
	}
	return totals, nil
}

// Order returns the places of the first n edges, by one of [StatementOrders] and then by time. What lacks a value is lowest.
func (s *Statement) Order(by string, isFalling bool, n int) []int {
	byValue, times := s.comparison(by), slices.Repeat([]int64{math.MinInt64}, len(s.Edges))
	for i, e := range s.Edges {
		if !e.Time.IsZero() {
			times[i] = e.Time.UnixNano()
		}
	}
	first := Foremost[int]{Most: n, Compare: func(a, b int) int {
		if isFalling {
			a, b = b, a
		}
		return cmp.Or(byValue(a, b), cmp.Compare(times[a], times[b]), a-b)
	}}
	for i := range s.Edges {
		first.Add(i)
	}
	return first.InOrder()
}

func (s *Statement) comparison(by string) func(a, b int) int {
	switch by {
	case "amount":
		amounts := slices.Repeat([]float64{math.Inf(-1)}, len(s.Edges))
		for i := range s.Edges {
			if amount, err := strconv.ParseFloat(s.Edges[i].Amount, 64); err == nil {
				amounts[i] = amount
			}
		}
		return func(a, b int) int { return cmp.Compare(amounts[a], amounts[b]) }
	case "counterparty":
		return func(a, b int) int { return nameorder.Compare(s.counterparty(a), s.counterparty(b)) }
	case "direction":
		return func(a, b int) int { return strings.Compare(s.direction(a), s.direction(b)) }
	case "label":
		return func(a, b int) int { return strings.Compare(s.Edges[a].Label, s.Edges[b].Label) }
	}
	return func(_, _ int) int { return 0 }
}

func (s *Statement) counterparty(edge int) string {
	if s.Edges[edge].From == s.Vertex {
		return s.Edges[edge].To
	}
	return s.Edges[edge].From
}

func (s *Statement) direction(edge int) string {
	if s.Edges[edge].From == s.Vertex {
		return "out"
	}
	return "in"
}

// WriteCSV writes the edges at some places, as a table that loads as a graph.
func (s *Statement) WriteCSV(w io.Writer, order []int) error {
	edges := numbered(listed(order), func(_ int64, at int) db.Edge { return *s.Edges[at] })
	return writeItems(w, Style{Format: "csv"}, edgeResult(s.Info), edges)
}
