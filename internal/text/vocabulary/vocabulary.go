// Package vocabulary remembers a few of the labels and currencies that a graph's files had, so that a query can be
// checked without a look at every edge.
package vocabulary

import (
	"slices"
	"strings"
)

// The record of a graph is written with every commit, so it has room for only so much.
const (
	mostLabels     = 32
	mostCurrencies = 2
	longestValue   = 64
)

// Values is db.Vocabulary, which describes the fields, for the packages below db. Its lists are never changed in
// place, so copies may share them.
type Values struct {
	Labels, Currencies []string
	CurrencyColumn     string
	IgnoresCurrencies  bool
	ConvertsCurrencies bool
	AmountsAreRates    bool
}

// CurrenciesOf returns the currencies of a graph with these values and columns, and their column by its name as a
// property. There are none if they are ignored, or if the amounts are the rates of a market.
func CurrenciesOf(v Values, columns map[string]string) Values {
	areEnds := v.CurrencyColumn != "" && (v.CurrencyColumn == columns["source"] || v.CurrencyColumn == columns["target"])
	if v.IgnoresCurrencies || areEnds || v.AmountsAreRates {
		return Values{}
	}
	return Values{Currencies: v.Currencies, CurrencyColumn: strings.TrimPrefix(v.CurrencyColumn, "prop:")}
}

var noCurrency = []string{"", "NA", "N/A", "#N/A", "NAN", "NULL", "NONE", `\N`, "-"}

// AddCurrencyOf notes the currency among an edge's properties, and reports whether that was news.
func (v *Values) AddCurrencyOf(properties map[string]string) bool {
	before := len(v.Currencies)
	if v.CurrencyColumn == "" || v.ConvertsCurrencies {
		return false
	}
	if currency := strings.ToUpper(properties[strings.TrimPrefix(v.CurrencyColumn, "prop:")]); !slices.Contains(noCurrency, currency) {
		v.AddCurrency(currency, "")
	}
	return len(v.Currencies) > before
}

// Add takes in what other knows besides, as far as there is room.
func (v *Values) Add(other Values) {
	for _, label := range other.Labels {
		v.AddLabel(label)
	}
	for _, currency := range other.Currencies {
		v.AddCurrency(currency, "")
	}
	v.AddCurrency("", other.CurrencyColumn)
	v.IgnoresCurrencies = v.IgnoresCurrencies || other.IgnoresCurrencies
	v.ConvertsCurrencies = v.ConvertsCurrencies || other.ConvertsCurrencies
	v.AmountsAreRates = v.AmountsAreRates || other.AmountsAreRates
}

// Clone returns a copy that shares nothing.
func (v Values) Clone() Values {
	v.Labels, v.Currencies = slices.Clone(v.Labels), slices.Clone(v.Currencies)
	return v
}

// AddLabel notes a label, if there is room.
func (v *Values) AddLabel(label string) { v.Labels = withValue(v.Labels, label, mostLabels) }

// AddCurrency notes a currency and the column that it came from, if there is room. Either may be empty.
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
	values = append(slices.Clip(values), strings.Clone(value))
	slices.Sort(values)
	return values
}
