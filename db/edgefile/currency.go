package edgefile

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// findCurrency finds the column by which amounts are converted: the one that the options name, or else
// the one that the graph remembers. It is for use once the column of amounts is settled.
func (f *file) findCurrency(c *columns, rows int) (err error) {
	remembered := f.reader.hints.currency
	hasAmounts := c.at[amountRole] >= 0
	switch {
	case f.Currency == noColumn:
		return nil
	case f.Currency != "" && !hasAmounts:
		return f.fault(errBadOption, c.headerLine, "Options.Currency needs amounts to convert; set Options.Amount to a column")
	case f.Currency != "":
		c.currency, err = f.findColumn(c, "Options.Currency", f.Currency)
		if err != nil {
			return err
		}
	case remembered == "" || f.exported || !hasAmounts || rows == 0:
		return nil
	default:
		c.currency = slices.Index(c.allNames(), remembered)
	}
	switch {
	case c.currency < 0:
		return f.fault(errAmbiguous, c.headerLine, "the graph converts amounts by the currency in %.40q, and this file has no such column; "+
			"set Options.Currency to a column, or none", remembered)
	case c.currency == c.at[amountRole]:
		return f.fault(errBadOption, c.headerLine, "Options.Currency and Options.Amount are the same column")
	case len(f.reader.rates) == 0:
		return f.fault(errBadOption, 0, "there are no rates for the currencies in %.40q; set Options.Rates with a table of the columns currency and rate", c.name(c.currency))
	}
	c.rates = f.reader.rates
	f.reader.hints.currency = cmp.Or(remembered, strings.Clone(c.name(c.currency)))
	return nil
}

// convert returns a row's amount times the rate of its currency.
func (t *table) convert(r row, amount string) (string, error) {
	currency := r.cells[t.currency]
	rate, known := t.rates[currency]
	if !known {
		return "", t.noRate(r.line, currency)
	}
	if f, ok := parseFactor(amount); ok {
		if product := f.times(rate); isNumber(product) {
			return product, nil
		}
	}
	return "", t.file.fault(errBadRow, r.line, "the amount %.40q in %s is too large or too long to convert", amount, t.name(t.at[amountRole]))
}

func (t *table) noRate(line int64, currency string) error {
	if currency == "" {
		return t.file.fault(errBadRow, line, "the amount has no currency: %s is empty", t.name(t.currency))
	}
	return t.file.fault(errBadRow, line, "the currency %.40q in %s has no rate; set Options.Rates with a table that has it (there are rates for %s)",
		currency, t.name(t.currency), t.file.rateNames())
}

// rateNames lists the currencies for a message. Many rows may need it.
func (f *file) rateNames() string {
	if f.currencies == "" {
		f.currencies = excerpt(slices.Sorted(maps.Keys(f.reader.rates)))
	}
	return f.currencies
}
