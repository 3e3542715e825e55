package precheck

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/internal/text/expression"
	"github.com/lcdb-go/lcdb/internal/text/lookalike"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// boundOnCurrencies says that a bound on amounts is taken in each edge's own currency, unless the query names that.
func boundOnCurrencies(_ context.Context, q *question) (message.Notice, error) {
	currencies, column := q.info.Currencies()
	namesColumn := slices.ContainsFunc(q.query.Columns(), func(name string) bool { return expression.Find([]string{column}, name) != nil })
	if len(currencies) < 2 || (q.query.MinAmount == nil && q.query.MaxAmount == nil) || q.query.MixCurrencies || q.query.Product != nil || namesColumn {
		return nil, nil
	}
	return message.New("the graph was given several currencies, such as %q and %q, and a bound on amounts holds in each edge's own; %v converts them when loading",
		currencies[0], currencies[1], message.Option("Rates")), nil
}

// negativeProduct says that a product cannot be below zero, if no amount is.
func negativeProduct(ctx context.Context, q *question) (message.Notice, error) {
	if q.query.Product == nil || q.query.Product.High >= 0 || q.info.WithAmount == 0 {
		return nil, nil
	}
	for e, err := range q.graph.Edges(ctx) {
		if amount, _ := strconv.ParseFloat(e.Amount, 64); err != nil || amount < 0 {
			return nil, err
		}
	}
	return message.New("no amount is negative, so no product is below zero, as %v asks; if signs are coded otherwise, make them 1 and -1 with %v when loading",
		message.Rule("Product"), message.Option("Define")), nil
}

// negativeAmounts warns of a rule that was written for amounts above zero, if the graph has only ones below.
// Sums and products are not such rules. A ratio is refused, since it cannot judge them at all.
func negativeAmounts(ctx context.Context, q *question) (message.Notice, error) {
	forPositive := q.query.Ratio != nil || isPositive(q.query.MinAmount) || isPositive(q.query.MaxAmount)
	if !forPositive || q.info.WithAmount == 0 {
		return nil, nil
	}
	example := ""
	for e, err := range q.graph.Edges(ctx) {
		amount, _ := strconv.ParseFloat(e.Amount, 64) // zero for none
		if err != nil || amount > 0 {
			return nil, err
		}
		if amount < 0 && example == "" {
			example = e.Amount
		}
	}
	if example == "" {
		return nil, nil
	}
	column := "COL"
	if name := q.info.Columns["amount"]; isPlainWord(name) {
		column = name
	}
	doubt := message.New("all amounts are negative, such as %.40s, and the query is for positive ones; %v with '%s=abs(%[3]s)' when loading",
		example, message.Option("Define").Set(), column)
	if q.query.Ratio != nil {
		return nil, refusal(doubt)
	}
	return doubt, nil
}

// isPlainWord reports whether a name is of ASCII letters and underscores, so that an expression can have it unquoted.
func isPlainWord(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(c rune) bool { return c != '_' && (c|0x20 < 'a' || c|0x20 > 'z') })
}

func isPositive(bound *float64) bool { return bound != nil && *bound > 0 }

// nearLabel warns of a label that no edge has, if it is nearly a known one. The known labels are those that
// the load noted and those on the first edges. Only a label that is near one of them costs a scan of all edges.
// One that differs only in case is refused, unless the query has both.
func nearLabel(ctx context.Context, q *question) (message.Notice, error) {
	const enough = 200
	known := q.info.Vocabulary.Labels
	asked := slices.DeleteFunc(slices.Concat(q.query.Labels, q.query.AvoidLabels), func(label string) bool { return slices.Contains(known, label) })
	if len(asked) == 0 || q.info.WithLabel == 0 {
		return nil, nil
	}
	near := func(label string) int {
		return slices.IndexFunc(known, func(other string) bool { return lookalike.IsNear(label, other) })
	}
	edges := 0
	for e, err := range q.graph.Edges(ctx) {
		if err != nil {
			return nil, err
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
			doubt := message.New("no edge has the label %.60q; did you mean %.60q? Labels must match exactly", label, known[at])
			if strings.EqualFold(label, known[at]) && !slices.Contains(slices.Concat(q.query.Labels, q.query.AvoidLabels), known[at]) {
				return nil, refusal(doubt)
			}
			return doubt, nil
		}
	}
	return nil, nil
}

// undirectedRates warns of a product over undirected edges, which takes a rate for both directions.
// Amounts that are only signs are the same both ways.
func undirectedRates(ctx context.Context, q *question) (message.Notice, error) {
	const enough = 200
	isRanked := slices.Contains(q.values["highest"], "product") || slices.Contains(q.values["lowest"], "product")
	if !q.info.Undirected || (q.query.Product == nil && !isRanked) {
		return nil, nil
	}
	seen := 0
	for e, err := range q.graph.Edges(ctx) {
		seen++
		if err != nil || seen > enough {
			return nil, err
		}
		if amount, _ := strconv.ParseFloat(e.Amount, 64); amount > 0 && amount != 1 {
			return message.New("the graph is undirected, so a product takes %.40s both from %.40q to %.40q and back; "+
				"if amounts are rates, read the file as directed and %v", e.Amount, e.From, e.To, message.Option("Reverse").Set("the rate back, such as 1/price")), nil
		}
	}
	return nil, nil
}
