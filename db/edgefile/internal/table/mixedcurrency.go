package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// The usual names of a column of currencies, as fold writes them, best first.
const unconvertedNames = "currency paymentcurrency ccy currencycode transactioncurrency txcurrency curr cur waehrung währung devise moneda"

// currencyWatch finds out whether amounts that are not converted are in more than one currency.
// It is comparable, as part of [knowledge].
type currencyWatch struct{ first, second string }

// hasWrittenAmounts is false if the amounts are converted or defined, and so presumably in one currency.
func (c *Columns) hasWrittenAmounts() bool {
	at := c.At[amountRole]
	return at >= 0 && c.currency < 0 && !slices.ContainsFunc(c.Computed, func(column ComputedColumn) bool { return column.At == at })
}

// unconvertedColumn returns the column that seems to give the currency of the amounts, or -1.
func unconvertedColumn(c *Columns) int {
	if !c.hasWrittenAmounts() {
		return -1
	}
	ofAmount := Fold(c.Name(c.At[amountRole])) + "currency " // as in InstructedAmountCurrency
	if strings.HasPrefix(ofAmount, "amountreceived") {
		ofAmount = "receivingcurrency "
	}
	if at := bestNamed(ofAmount+unconvertedNames, c.header, c.taken()); at >= 0 {
		return at
	}
	return slices.IndexFunc(c.header, func(name string) bool {
		return len(name) <= longestUsualName && strings.HasSuffix(Fold(name), "currency")
	})
}

// watchCurrency takes note of the currency of a row's amount: the one in its column, or else the one written with it.
func (t *Table) watchCurrency(r scan.Row, amount string) {
	var currency string
	switch at := t.unconverted; {
	case t.Currencies.second != "" || t.currency >= 0:
		return
	case 0 <= at && at < len(r.Cells):
		currency = r.Cells[at]
	default:
		currency = currencyIn(amount)
	}
	w := &t.Currencies
	switch {
	case currency == w.first || IsMissing(currency) || strings.EqualFold(currency, w.first):
	case w.first == "":
		w.first = strings.ToUpper(strings.Clone(currency))
	default:
		w.second = strings.ToUpper(strings.Clone(currency))
	}
}

// currencyIn returns the sign or the code that an amount is written with, or "".
func currencyIn(amount string) string {
	if amount[0]-'0' <= 9 && amount[len(amount)-1]-'0' <= 9 {
		return ""
	}
	mark := strings.TrimFunc(amount, func(c rune) bool { return !unicode.IsUpper(c) && !unicode.Is(unicode.Sc, c) })
	if mark == "E" || strings.ContainsAny(mark, "0123456789") { // an exponent, or a sign and a code at either end
		return ""
	}
	return mark
}

// rememberCurrencies hands what the table has seen to the graph.
func (t *Table) rememberCurrencies() {
	column := ""
	if t.unconverted >= 0 {
		column = t.Name(t.unconverted)
	}
	for _, currency := range []string{t.Currencies.first, t.Currencies.second} {
		if currency != "" {
			t.file.Graph.Hints.Samples.AddCurrency(currency, column)
		}
	}
}
