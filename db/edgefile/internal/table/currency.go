package table

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// findCurrency finds the column by which amounts are converted: the one that the options name, or else
// the one that the graph remembers. It is for use once the column of amounts is settled. The sample
// has no rows also if the first is very long.
func (f *File) findCurrency(c *Columns, rows []scan.Row) (err error) {
	c.ofCodes = c.columnsOfCodes(rows)
	remembered := f.Graph.Hints.currency
	hasAmounts := c.At[amountRole] >= 0
	switch {
	case f.Currency == scan.None:
		if f.Like == nil {
			f.Graph.Hints.Samples.IgnoresCurrencies = true
		}
		return nil
	case f.Currency != "" && !hasAmounts:
		return f.Fault(scan.ErrBadOption, c.HeaderLine, "%v needs amounts to convert; %v",
			message.Option("Currency"), message.Option("Amount").Set("a column"))
	case f.Currency != "":
		c.currency, err = f.findColumn(c, message.Option("Currency"), f.Currency)
		if err != nil {
			return err
		}
	case remembered == "" && f.Graph.hasOwnRates && (len(rows) > 0 || unconvertedColumn(c) >= 0):
		c.currency = unconvertedColumn(c)
		if c.currency < 0 {
			return f.Fault(scan.ErrBadOption, c.HeaderLine, "%v needs to know each row's currency; %v", message.Option("Rates"), message.Option("Currency").Set("a column"))
		}
		f.Notify(c.HeaderLine, "amounts are converted by the currency in %q; %v to choose another column", c.Name(c.currency), message.Option("Currency").Set())
	case remembered == "" || f.Exported || !hasAmounts || (len(rows) == 0 && !slices.Contains(c.allNames(), remembered)):
		return nil
	default:
		c.currency = slices.Index(c.allNames(), remembered)
	}
	switch {
	case c.currency < 0:
		return f.Fault(scan.ErrAmbiguous, c.HeaderLine, "the graph converts amounts by the currency in %.40q, and this file has no such column; %v",
			remembered, message.Option("Currency").Set("a column, or none"))
	case c.currency == c.At[amountRole]:
		return f.Fault(scan.ErrBadOption, c.HeaderLine, "%v and %v are the same column", message.Option("Currency"), message.Option("Amount"))
	case len(f.Graph.rates) == 0:
		return f.Fault(scan.ErrBadOption, 0, "there are no rates for the currencies in %.40q; %v with a table of the columns currency and rate",
			c.Name(c.currency), message.Option("Rates").Set())
	}
	c.rates = f.Graph.rates
	f.Graph.Hints.currency = cmp.Or(remembered, strings.Clone(c.Name(c.currency)))
	return nil
}

// convert returns a row's amount times the rate of its currency.
func (t *Table) convert(r scan.Row, amount string) (string, error) {
	currency := r.Cells[t.currency]
	rate, known := t.rates[currency]
	if !known {
		return "", t.noRate(r.Line, currency)
	}
	if f, ok := amounttext.ParseFactor(amount); ok {
		if product := f.Times(rate); amounttext.IsNumber(product) {
			return product, nil
		}
	}
	return "", t.file.Fault(scan.ErrBadRow, r.Line, "the amount %.40q in %s is too large or too long to convert", amount, t.Name(t.At[amountRole]))
}

func (t *Table) noRate(line int64, currency string) error {
	if currency == "" {
		return t.file.Fault(scan.ErrBadRow, line, "the amount has no currency: %s is empty", t.Name(t.currency))
	}
	return t.file.Fault(scan.ErrBadRow, line, "the currency %.40q in %s has no rate; %v with a table that has it (there are rates for %s)",
		currency, t.Name(t.currency), message.Option("Rates").Set(), t.file.rateNames())
}

// rateNames lists the currencies for a message. Many rows may need it.
func (f *File) rateNames() string {
	if f.currencies == "" {
		f.currencies = Excerpt(slices.Sorted(maps.Keys(f.Graph.rates)))
	}
	return f.currencies
}

// The usual names of a column of currencies, as fold writes them, best first.
const unconvertedNames = "currency paymentcurrency ccy currencycode transactioncurrency txcurrency curr cur waehrung währung devise moneda"

// currencyWatch finds out whether amounts that are not converted are in more than one currency.
// It is comparable, as part of [learntState].
type currencyWatch struct{ first, second string }

// hasWrittenAmounts is false if the amounts are converted, also by a definition, or if their column is named for one currency
// or for rates. A column of currencies beside them then says nothing about them.
func (c *Columns) hasWrittenAmounts() bool {
	at := c.At[amountRole]
	if at < 0 || c.currency >= 0 || slices.ContainsFunc(c.Computed, func(column ComputedColumn) bool { return column.At == at && column.converts }) {
		return false
	}
	isOriginal := func(name string) bool { // which an export has beside a converted amount
		name, isProperty := strings.CutPrefix(name, PropertyPrefix)
		return c.kind >= 0 && isProperty && (strings.Contains(Fold(name), "amount") || BestColumn(amountRole, []string{name}, nil) == 0)
	}
	return !slices.ContainsFunc(c.header, isOriginal) && !namesCodeOrRate(c.Name(at))
}

// namesCodeOrRate reports whether a column's name is like amount_usd or fx_rate.
func namesCodeOrRate(name string) bool {
	words := strings.FieldsFunc(strings.ToUpper(name), func(c rune) bool { return !unicode.IsLetter(c) })
	return slices.ContainsFunc(words, func(word string) bool {
		return word == "RATE" || word == "FX" || (len(word) == 3 && amounttext.IsCurrency(word) && !strings.Contains(codesThatAreWords, word))
	})
}

// tellsOfConversion reports whether an amount that is computed from a column is presumably in one currency.
func tellsOfConversion(column string) bool {
	return namesCodeOrRate(column) || strings.HasSuffix(Fold(column), "rate") || isCurrencyName(column)
}

func isCurrencyName(column string) bool {
	folded := Fold(strings.TrimPrefix(column, PropertyPrefix))
	return strings.HasSuffix(folded, "currency") || slices.Contains(strings.Fields(unconvertedNames), folded)
}

const codesThatAreWords = "ALL TOP TRY MOP CUP PEN SOS BOB"

// keepCurrencies makes a property of the column of currencies if the first rows of a new graph have several, so that
// queries can tell them apart.
func (f *File) keepCurrencies(c *Columns, rows []scan.Row) {
	at := c.unconverted
	if at < 0 || f.Like != nil || f.Currency == scan.None || f.Reverse != "" || slices.Contains(c.taken(), at) {
		return
	}
	var w currencyWatch
	for _, r := range rows {
		if at < len(r.Cells) && r.Line > c.HeaderLine {
			w.note(r.Cells[at])
		}
	}
	if w.second != "" {
		c.keep(at, f.Unescape(c.propertyNames()[at]))
	}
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
	for at, name := range c.header {
		isEnd := at == c.At[SourceRole] || at == c.At[TargetRole]
		if !isEnd && len(name) <= longestUsualName && isCurrencyName(name) {
			return at
		}
	}
	if len(c.ofCodes) == 1 { // two are rather the sides of a market
		return c.ofCodes[0]
	}
	return -1
}

// columnsOfCodes finds the currencies under a name that does not show them, such as unit or Valuta.
func (c *Columns) columnsOfCodes(rows []scan.Row) (found []int) {
	if c.At[amountRole] < 0 {
		return nil
	}
	claimed := slices.Concat(c.claimed(), c.inputs)
	for at := range c.header {
		hasCode := false
		hasOther := slices.ContainsFunc(rows, func(r scan.Row) bool {
			if at >= len(r.Cells) || IsMissing(r.Cells[at]) {
				return false
			}
			hasCode = true
			return len(r.Cells[at]) != 3 || !amounttext.IsCurrency(r.Cells[at])
		})
		if hasCode && !hasOther && !slices.Contains(claimed, at) {
			found = append(found, at)
		}
	}
	return found
}

// watchCurrency takes note of the currency of a row's amount: the one in its column, or else the one written with it.
func (t *Table) watchCurrency(r scan.Row, amount string) {
	var currency string
	switch at := t.unconverted; {
	case t.Currencies.second != "" || t.currency >= 0 || t.file.Currency == scan.None:
		return
	case 0 <= at && at < len(r.Cells):
		currency = r.Cells[at]
	default:
		currency = currencyIn(amount)
	}
	if t.Currencies.note(currency) && t.file.Live { // a stream may never end
		t.rememberCurrencies()
	}
}

func (w *currencyWatch) note(currency string) (isNew bool) {
	switch {
	case currency == w.first || IsMissing(currency) || strings.EqualFold(currency, w.first):
		return false
	case w.first == "":
		w.first = strings.ToUpper(strings.Clone(currency))
	default:
		w.second = strings.ToUpper(strings.Clone(currency))
	}
	return true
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
