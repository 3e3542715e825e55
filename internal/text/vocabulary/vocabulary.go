// Package vocabulary remembers a few of the labels and currencies that a graph's files had. They are kept among
// the graph's hints, so that a query can be checked without a look at every edge.
package vocabulary

import (
	"maps"
	"slices"
	"strings"
)

// Each value is a hint of its own, since a graph takes only the hints that are new to it.
const (
	labelPrefix    = "seen_label:"
	currencyPrefix = "seen_currency:"
	columnHint     = "seen_currency_column"
	ignoredHint    = "currencies_ignored"
)

// The record of a graph is written with every commit, so it has room for only so much.
const (
	mostLabels     = 32
	mostCurrencies = 2
	longestValue   = 64
)

// Values are the first few that were read. The graph may have others, and may have lost these.
type Values struct {
	Labels []string
	// Currencies are those of amounts that were not converted.
	Currencies []string
	// CurrencyColumn is empty if they were written with the amounts.
	CurrencyColumn string
	// IgnoresCurrencies says that the graph was loaded to take its amounts as they stand.
	IgnoresCurrencies bool
}

// FromHints returns what [Values.StoreIn] stored.
func FromHints(hints map[string]string) (v Values) {
	for name := range hints {
		if label, found := strings.CutPrefix(name, labelPrefix); found {
			v.Labels = append(v.Labels, label)
		} else if currency, found := strings.CutPrefix(name, currencyPrefix); found {
			v.Currencies = append(v.Currencies, currency)
		}
	}
	slices.Sort(v.Labels)
	slices.Sort(v.Currencies)
	v.CurrencyColumn, v.IgnoresCurrencies = hints[columnHint], hints[ignoredHint] != ""
	return v
}

// CurrenciesOf returns the currencies of a graph with these hints and columns, and their column by its name as a
// property. There are none if they are ignored, or if the amounts are the rates of a market.
func CurrenciesOf(hints, columns map[string]string) Values {
	v := FromHints(hints)
	areEnds := v.CurrencyColumn != "" && (v.CurrencyColumn == columns["source"] || v.CurrencyColumn == columns["target"])
	if v.IgnoresCurrencies || areEnds || hints["reverse"] != "" {
		return Values{}
	}
	return Values{Currencies: v.Currencies, CurrencyColumn: strings.TrimPrefix(v.CurrencyColumn, "prop:")}
}

var noCurrency = []string{"", "NA", "N/A", "#N/A", "NAN", "NULL", "NONE", `\N`, "-"}

// WithCurrencyOf returns a copy of a graph's hints that has the currency among an edge's properties, or nil if there is
// nothing to note.
func WithCurrencyOf(hints, properties map[string]string) map[string]string {
	column := strings.TrimPrefix(hints[columnHint], "prop:")
	currency := strings.ToUpper(properties[column])
	if column == "" || slices.Contains(noCurrency, currency) || hints[currencyPrefix+currency] != "" || hints["currency"] != "" {
		return nil
	}
	v := FromHints(hints)
	before := len(v.Currencies)
	if v.AddCurrency(currency, column); len(v.Currencies) == before {
		return nil
	}
	hints = maps.Clone(hints)
	v.StoreIn(hints)
	return hints
}

// StoreIn adds the values to a graph's hints.
func (v *Values) StoreIn(hints map[string]string) {
	for _, label := range v.Labels {
		hints[labelPrefix+label] = "yes"
	}
	for _, currency := range v.Currencies {
		hints[currencyPrefix+currency] = "yes"
	}
	if v.IgnoresCurrencies {
		hints[ignoredHint] = "yes"
	}
	if v.CurrencyColumn != "" {
		hints[columnHint] = v.CurrencyColumn
	}
}

// WithoutLabels returns a copy of a graph's hints that lacks some labels.
func WithoutLabels(hints map[string]string, labels []string) map[string]string {
	hints = maps.Clone(hints)
	for _, label := range labels {
		delete(hints, labelPrefix+label)
	}
	return hints
}

// AddLabel notes a label, if there is room.
func (v *Values) AddLabel(label string) { v.Labels = withValue(v.Labels, label, mostLabels) }

// AddCurrency notes a currency and the column that it came from, if there is room.
func (v *Values) AddCurrency(currency, column string) {
	v.Currencies = withValue(v.Currencies, currency, mostCurrencies)
	if v.CurrencyColumn == "" && len(column) <= longestValue {
		v.CurrencyColumn = strings.Clone(column)
	}
}

func withValue(values []string, value string, most int) []string {
	if len(values) >= most || value == "" || len(value) > longestValue || slices.Contains(values, value) {
		return values
	}
	return append(values, strings.Clone(value))
}
