package table

import (
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// The usual names of the columns of a table of rates, as fold writes them, best first.
const (
	currencyNames = "currency currencycode ccy code"
	rateNames     = "rate exchangerate fxrate"
)

// ReadRates has read take in a table of rates, which replace those that the graph remembers.
func (r *Gathering) ReadRates(name string, read func(*File) error) error {
	if r.options.Currency == scan.None {
		return scan.BadOption("%v needs to know each row's currency; %v", message.Option("Rates"), message.Option("Currency").Set("a column"))
	}
	table := &rateTable{rates: map[string]string{}, lines: map[string]int64{}}
	table.file = r.newSideFile(name, table)
	if err := read(table.file); err != nil {
		return err
	}
	if len(table.rates) == 0 {
		return table.file.Fault(scan.ErrBadFile, 0, "there are no rates; write a currency and its rate on each line, as in EUR,1.08")
	}
	r.rememberRates(table.file, table.rates)
	r.rates, r.hasOwnRates = parseRates(table.rates), true
	return nil
}

func parseRates(written map[string]string) map[string]amounttext.Factor {
	rates := map[string]amounttext.Factor{}
	for currency, text := range written {
		if rate, ok := parseRate(text); ok {
			rates[currency] = rate
		}
	}
	return rates
}

// rememberRates adds new rates to the hints, and gives notice of any that later files will not get.
func (r *Gathering) rememberRates(f *File, rates map[string]string) {
	all := maps.Clone(rates)
	var changed []string
	for currency, rate := range r.Hints.rates {
		if given, has := all[currency]; has && given != rate {
			changed = append(changed, currency)
		}
		all[currency] = rate
	}
	if changed != nil {
		slices.Sort(changed)
		f.Notify(0, "the rates of %s hold only now; for later files the graph keeps its earlier ones", Excerpt(changed))
	}
	size := 0
	for currency, rate := range all {
		size += len(currency) + len(rate)
	}
	if size >= maxHintSize {
		f.Notify(0, "a graph remembers at most %d KiB of rates, so later files need %v again", maxHintSize>>10, message.Option("Rates"))
		return
	}
	r.Hints.rates = all
}

// parseRate reads a plain number above zero.
func parseRate(text string) (amounttext.Factor, bool) {
	if !amounttext.IsNumber(text) || amounttext.IsZero(text) || text[0] == '-' {
		return amounttext.Factor{}, false
	}
	return amounttext.ParseFactor(text)
}

// rateTable is the reading of a table of currencies and their rates. It needs no header if these are
// its only columns.
type rateTable struct {
	file               *File
	currencyAt, rateAt int
	numbers            amounttext.Parser
	rates              map[string]string // plain numbers
	lines              map[string]int64  // on which each currency was first
}

func (t *rateTable) NamesColumns(cells []string) bool {
	return usualColumn(currencyNames, cells) >= 0 && usualColumn(rateNames, cells) >= 0
}

func (t *rateTable) isHeader(first scan.Row, _ []scan.Row) (bool, error) {
	return len(first.Cells) < 2 || !strings.ContainsAny(first.Cells[len(first.Cells)-1], "0123456789"), nil
}

func (t *rateTable) begin(c *Columns, sample []scan.Row) error {
	t.currencyAt, t.rateAt = usualColumn(currencyNames, c.header), usualColumn(rateNames, c.header)
	switch {
	case t.currencyAt >= 0 && t.rateAt >= 0:
	case c.width != 2 && len(sample) > 0:
		return t.file.Fault(scan.ErrBadFile, c.HeaderLine, "cannot tell the currency and the rate; the table needs two columns with these names")
	case t.currencyAt == 1 || t.rateAt == 0:
		t.currencyAt, t.rateAt = 1, 0
	default:
		t.currencyAt, t.rateAt = 0, 1
	}
	c.needed = max(t.currencyAt, t.rateAt) + 1
	t.numbers = t.file.amountParserFor(sample, t.rateAt)
	return nil
}

func (t *rateTable) take(r scan.Row) (err error) {
	currency, text := strings.Clone(r.Cells[t.currencyAt]), r.Cells[t.rateAt]
	if currency == "" {
		return t.file.Fault(scan.ErrBadFile, r.Line, "the rate %.40q has no currency", text)
	}
	plain := text
	if r.Kind(t.rateAt) != scan.NumberCell {
		plain, err = t.numbers.Parse(text)
	}
	if err != nil && t.numbers.Decimal == 0 && strings.ContainsAny(text, ".,") {
		return t.file.Fault(scan.ErrAmbiguous, r.Line, "the rate %.40q of %.40q may have a decimal mark or a thousands separator; "+
			"write it without separators, or with a fourth decimal", text, currency)
	}
	if len(plain) > amounttext.LongestFactor {
		return t.file.Fault(scan.ErrBadFile, r.Line, "the rate of %.40q has more than %d characters; round it", currency, amounttext.LongestFactor)
	}
	if _, ok := parseRate(plain); !ok {
		return t.file.Fault(scan.ErrBadFile, r.Line, "the rate %.40q of %.40q is not a number above zero, written like the other rates", text, currency)
	}
	earlier, repeated := t.rates[currency]
	if !repeated {
		t.rates[currency], t.lines[currency] = strings.Clone(plain), r.Line
	} else if earlier != plain {
		return t.file.Fault(scan.ErrBadFile, r.Line, "%.40q has the rate %s here and %s on line %d; keep one", currency, plain, earlier, t.lines[currency])
	}
	return nil
}
