package table

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// findCurrency finds the column by which amounts are converted: the one that the options name, or else
// the one that the graph remembers. It is for use once the column of amounts is settled.
func (f *File) findCurrency(c *Columns, rows int) (err error) {
	remembered := f.Graph.Hints.currency
	hasAmounts := c.At[amountRole] >= 0
	switch {
	case f.Currency == scan.None:
		return nil
	case f.Currency != "" && !hasAmounts:
		return f.Fault(scan.ErrBadOption, c.HeaderLine, "%v needs amounts to convert; %v",
			message.Option("Currency"), message.Option("Amount").Set("a column"))
	case f.Currency != "":
		c.currency, err = f.findColumn(c, message.Option("Currency"), f.Currency)
		if err != nil {
			return err
		}
	case remembered == "" || f.Exported || !hasAmounts || rows == 0:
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
	if f, ok := ParseFactor(amount); ok {
		if product := f.Times(rate); IsNumber(product) {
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
