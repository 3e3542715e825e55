package edgefile

import (
	"slices"
	"strings"
	"unicode"
)

// The usual names of a column of currencies, as fold writes them, best first.
const unconvertedNames = "currency paymentcurrency ccy currencycode transactioncurrency txcurrency curr cur waehrung währung devise moneda"

// currencyWatch finds out whether amounts that are not converted are in more than one currency.
// It is comparable, as part of [knowledge].
type currencyWatch struct{ first, second string }

// hasWrittenAmounts is false if the amounts are converted or defined, and so presumably in one currency.
func (c *columns) hasWrittenAmounts() bool {
	at := c.at[amountRole]
	return at >= 0 && c.currency < 0 && !slices.ContainsFunc(c.computed, func(column computedColumn) bool { return column.at == at })
}

// unconvertedColumn returns the column that seems to give the currency of the amounts, or -1.
func unconvertedColumn(c *columns) int {
	if !c.hasWrittenAmounts() {
		return -1
	}
	ofAmount := fold(c.name(c.at[amountRole])) + "currency " // as in InstructedAmountCurrency
	if strings.HasPrefix(ofAmount, "amountreceived") {
		ofAmount = "receivingcurrency "
	}
	if at := bestNamed(ofAmount+unconvertedNames, c.header, c.taken()); at >= 0 {
		return at
	}
	return slices.IndexFunc(c.header, func(name string) bool {
		return len(name) <= longestUsualName && strings.HasSuffix(fold(name), "currency")
	})
}

// watchCurrency takes note of the currency of a row's amount: the one in its column, or else the one written with it.
func (t *table) watchCurrency(r row, amount string) {
	var currency string
	switch at := t.unconverted; {
	case t.currencies.second != "" || t.currency >= 0:
		return
	case 0 <= at && at < len(r.cells):
		currency = r.cells[at]
	default:
		currency = currencyIn(amount)
	}
	w := &t.currencies
	switch {
	case currency == w.first || isMissing(currency) || strings.EqualFold(currency, w.first):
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
func (t *table) rememberCurrencies() {
	column := ""
	if t.unconverted >= 0 {
		column = t.name(t.unconverted)
	}
	for _, currency := range []string{t.currencies.first, t.currencies.second} {
		if currency != "" {
			t.file.reader.hints.seen.AddCurrency(currency, column)
		}
	}
}
