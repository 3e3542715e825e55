package precheck

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/lookalike"
	"github.com/lcdb-go/lcdb/internal/params"
	"github.com/lcdb-go/lcdb/internal/seen"
	"github.com/lcdb-go/lcdb/query"
)

// parsed returns the query, or an empty one if it is invalid, which running it will report.
func parsed(info db.Info, values query.Values) query.Query {
	request, err := params.Parse(values, params.TimeUnit(info))
	if err != nil {
		return query.Query{}
	}
	return request.Query
}

// mixedCurrencies warns of a rule on amounts that are in several currencies, unless the query minds their column.
func mixedCurrencies(_ context.Context, _ *db.Reader, info db.Info, values query.Values) (string, error) {
	read := seen.FromHints(info.Hints)
	if len(read.Currencies) < 2 {
		return "", nil
	}
	q := parsed(info, values)
	mindsColumn := slices.ContainsFunc(q.Columns(), func(name string) bool {
		return strings.Contains(strings.ToLower(name), "curr") || name == read.CurrencyColumn
	})
	if q.Needs()&query.Amount == 0 || mindsColumn {
		return "", nil
	}
	cure := "give the currencies a column, and set Options.Currency and Options.Rates when loading"
	if read.CurrencyColumn != "" {
		cure = fmt.Sprintf("set Options.Currency to %q and Options.Rates when loading, or keep to one at a time with Query.Same", read.CurrencyColumn)
	}
	return fmt.Sprintf("the amounts are in several currencies, such as %q and %q, and are compared as they stand; %s",
		read.Currencies[0], read.Currencies[1], cure), nil
}

// negativeAmounts warns of a rule that was written for amounts above zero, if the graph has only ones below.
// Sums and products are not such rules.
func negativeAmounts(ctx context.Context, g *db.Reader, info db.Info, values query.Values) (string, error) {
	if info.WithAmount == 0 || (values["ratio"] == nil && values["min-amount"] == nil && values["max-amount"] == nil) {
		return "", nil
	}
	q := parsed(info, values)
	if q.Ratio == nil && !isPositive(q.MinAmount) && !isPositive(q.MaxAmount) {
		return "", nil
	}
	example := ""
	for e, err := range g.Edges(ctx) {
		amount, _ := strconv.ParseFloat(e.Amount, 64) // zero for none
		if err != nil || amount > 0 {
			return "", err
		}
		if amount < 0 && example == "" {
			example = e.Amount
		}
	}
	if example == "" {
		return "", nil
	}
	column := "COL"
	if name := info.Columns["amount"]; name != "" && !strings.ContainsFunc(name, func(c rune) bool { return c != '_' && (c|0x20 < 'a' || c|0x20 > 'z') }) {
		column = name
	}
	return fmt.Sprintf("all amounts are negative, such as %.40s, and the query is for positive ones; set Options.Define with '%s=abs(%[2]s)' when loading", example, column), nil
}

func isPositive(bound *float64) bool { return bound != nil && *bound > 0 }

// nearLabel warns of a label that no edge has, if one of the first labels that were read, or of those on the
// first edges, is nearly the same. Only then are all edges looked at.
func nearLabel(ctx context.Context, g *db.Reader, info db.Info, values query.Values) (string, error) {
	const enough = 200
	known := seen.FromHints(info.Hints).Labels
	asked := slices.DeleteFunc(slices.Concat(values["label"], values["avoid-label"]), func(label string) bool { return slices.Contains(known, label) })
	if len(asked) == 0 || info.WithLabel == 0 {
		return "", nil
	}
	near := func(label string) int {
		return slices.IndexFunc(known, func(other string) bool { return lookalike.IsNear(label, other) })
	}
	edges := 0
	for e, err := range g.Edges(ctx) {
		if err != nil {
			return "", err
		}
		edges++
		if edges <= enough && e.Label != "" && !slices.Contains(known, e.Label) {
			known = append(known, e.Label)
		}
		asked = slices.DeleteFunc(asked, func(label string) bool { return label == e.Label || (edges == enough && near(label) < 0) })
		if len(asked) == 0 {
			break
		}
	}
	for _, label := range asked {
		if at := near(label); at >= 0 {
			return fmt.Sprintf("no edge has the label %.60q; did you mean %.60q? Labels must match exactly", label, known[at]), nil
		}
	}
	return "", nil
}
