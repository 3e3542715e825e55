package table

import (
	"errors"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/currency"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// IsNumber is [decimal.IsNumber] with a short cut for the plain numbers that most cells hold.
func IsNumber(text string) bool { return decimal.IsPlain(text) || decimal.IsNumber(text) }

// amountParser rewrites amounts as plain decimal numbers with the same digits.
type amountParser struct {
	decimal       byte // zero until an amount shows it
	pointMayGroup bool // the file comes from a place where a point may group thousands
}

var errMarkOrSeparator = message.New("%w; %v", ambiguity("may have a decimal mark or a thousands separator"), message.Option("Decimal").Set("'.'", "','"))

// amountParserFor returns a parser that has learnt how the numbers in a column are written.
func (f *File) amountParserFor(rows []scan.Row, at int) amountParser {
	var written []string
	for _, r := range rows {
		if at >= 0 && at < len(r.Cells) && r.Kind(at) == scan.TextCell && !IsMissing(r.Cells[at]) {
			written = append(written, r.Cells[at])
		}
	}
	commaBefore := f.Side == nil && f.Graph.Hints.decimal == ","
	p := amountParser{decimal: f.Decimal, pointMayGroup: commaBefore || f.Summary.Delimiter == ';'}
	p.learn(written)
	return p
}

func (p *amountParser) learn(sample []string) {
	for _, text := range sample {
		if p.decimal == 0 {
			digits, _ := StripCurrencyAndSign(strings.TrimSuffix(text, "%"))
			p.decimal = decimalMark(digits)
		}
	}
}

// stripCurrency takes off a currency's letters: a code such as EUR at either end, or US$ or R$ in front.
func stripCurrency(text string) string {
	if len(text) > 4 && isCurrency(text[:3]) {
		return text[3:]
	}
	if len(text) > 4 && isCurrency(text[len(text)-3:]) {
		return text[:len(text)-3]
	}
	country, rest, found := strings.Cut(text, "$")
	if found && len(country) <= 2 && strings.TrimFunc(country, unicode.IsUpper) == "" {
		return rest
	}
	return text
}

// StripCurrencyAndSign takes off a currency and a sign, which accountants also write behind or as brackets.
func StripCurrencyAndSign(text string) (digits string, negative bool) {
	text = stripCurrency(text)
	digits = strings.TrimFunc(text, func(c rune) bool {
		negative = negative || c == '-' || c == '−' || c == '('
		return strings.ContainsRune("+-−()", c) || unicode.IsSpace(c) || unicode.Is(unicode.Sc, c)
	})
	return digits, negative
}

// hasSoundSign reports whether what stands around the digits of an amount is at most one sign or one
// pair of brackets, and at most one symbol of a currency.
func hasSoundSign(text, digits string) bool {
	before, after, _ := strings.Cut(text, digits)
	signs, symbols := 0, 0
	for _, c := range before + after {
		if strings.ContainsRune("+-−()", c) {
			signs++
		}
		if unicode.Is(unicode.Sc, c) {
			symbols++
		}
	}
	if strings.ContainsAny(text, "()") {
		return symbols <= 1 && signs == 2 && strings.Contains(before, "(") && strings.Contains(after, ")")
	}
	return symbols <= 1 && signs <= 1
}

// isCurrency tells EUR from MIO, which multiplies.
func isCurrency(code string) bool {
	if code[0]-'A' > 'Z'-'A' || strings.ToUpper(code) != code {
		return false
	}
	_, err := currency.ParseISO(code)
	return err == nil || code == "BTC" || code == "ETH"
}

// decimalMark returns the mark that a number proves to be in use, or zero.
//
//	1,234,567  point  a mark that repeats groups thousands
//	1.234,5    comma  so does one that another follows
//	0,125      comma  no group of thousands follows a zero
//	1,234      zero   it may be either
func decimalMark(digits string) byte {
	last := strings.LastIndexAny(digits, ".,")
	if last < 0 {
		return 0
	}
	mark, whole := digits[last], digits[:last]
	switch {
	case strings.IndexByte(whole, mark) >= 0:
		return '.' + ',' - mark // the other one
	case len(digits)-last != 4 || len(whole) > 3 || whole == "" || whole[0] == '0':
		return mark
	}
	return 0
}

// parse returns an amount as a plain number: (1.234,50 €) becomes -1234.50. Groups of digits must
// have their usual sizes, so that 1,5 in a column of decimal points is an error and not 15.
func (p *amountParser) parse(text string) (string, error) {
	if _, whole := decimal.Short(text); whole {
		return text, nil
	}
	if IsNumber(text) && (p.decimal == '.' || !strings.Contains(text, ".")) {
		return text, nil
	}
	if unit, is := signAmounts[text]; is {
		return unit, nil
	}
	if number, is := strings.CutSuffix(text, "%"); is {
		return p.parsePercentage(strings.TrimRightFunc(number, unicode.IsSpace))
	}
	digits, negative := StripCurrencyAndSign(text)
	if !hasSoundSign(text, digits) {
		return "", errors.New("is not a number")
	}
	if digits == "" && negative && strings.ContainsFunc(text, func(c rune) bool { return unicode.Is(unicode.Sc, c) }) {
		return "0", nil // as spreadsheets show it for accountants
	}
	if p.decimal == 0 {
		p.decimal = decimalMark(digits)
	}
	mark := p.decimal
	if mark == 0 {
		if strings.Contains(digits, ",") || (p.pointMayGroup && strings.Contains(digits, ".")) {
			return "", errMarkOrSeparator
		}
		mark = '.'
	}
	whole, fraction, hasFraction := strings.Cut(digits, string(mark))
	groups := strings.FieldsFunc(whole, func(c rune) bool { return strings.ContainsRune(".,'’_", c) || unicode.IsSpace(c) })
	valid := len(groups) < 2 || (len(groups[0]) <= 3 && groups[0][0] != '0' && len(groups[len(groups)-1]) == 3)
	for i, group := range groups {
		valid = valid && (i == 0 || len(group) == 2 || len(group) == 3) // India groups by two
	}
	plain := strings.Join(groups, "")
	separators := utf8.RuneCountInString(whole) - len(plain)
	valid = valid && separators == max(0, len(groups)-1) // one between each two groups, and no other
	if hasFraction {
		plain += "." + fraction
	}
	if negative {
		plain = "-" + plain
	}
	if !valid || !IsNumber(plain) {
		if mark == ',' {
			return "", errors.New("is not a number with a decimal comma, as other amounts are")
		}
		return "", errors.New("is not a number")
	}
	return plain, nil
}

// signAmounts are those of a diagram of influences.
var signAmounts = map[string]string{"+": "1", "-": "-1", "−": "-1"}

// parsePercentage returns a hundredth of the number before a percent sign, exactly.
func (p *amountParser) parsePercentage(number string) (string, error) {
	if !strings.ContainsAny(number, "0123456789") || strings.Contains(number, "%") {
		return "", errors.New("is not a number")
	}
	plain, err := p.parse(number)
	if err != nil {
		return "", err
	}
	percent, ok := ParseFactor(plain)
	hundredth, _ := ParseFactor("0.01")
	if !ok || !IsNumber(percent.Times(hundredth)) {
		return "", errors.New("is too long or too large")
	}
	return percent.Times(hundredth), nil
}

// IsZero reports whether a text is the number zero.
func IsZero(number string) bool {
	x, err := strconv.ParseFloat(number, 64)
	return err == nil && x == 0
}
