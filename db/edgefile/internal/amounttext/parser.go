// Package amounttext reads amounts as people write them, and multiplies them without losing a digit.
package amounttext

import (
	"errors"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/currency"

	"github.com/lcdb-go/lcdb/internal/text/decimal"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// IsNumber is [decimal.IsNumber] with a short cut for the plain numbers that most cells hold.
func IsNumber(text string) bool { return decimal.IsPlain(text) || decimal.IsNumber(text) }

// Parser rewrites amounts as plain decimal numbers with the same digits.
type Parser struct {
	Decimal       byte // zero until an amount shows it
	PointMayGroup bool // the file comes from a place where a point may group thousands
}

// ErrMarkOrSeparator is the error for an amount that can be read in two ways.
var ErrMarkOrSeparator = message.New("may have a decimal mark or a thousands separator; %v", message.Option("Decimal").Set("'.'", "','"))

// Learn takes the decimal mark from the first amount that proves one, unless it is known.
func (p *Parser) Learn(sample []string) {
	for _, text := range sample {
		if p.Decimal == 0 {
			digits, _ := StripCurrencyAndSign(strings.TrimSuffix(text, "%"))
			p.Decimal = decimalMark(digits)
		}
	}
}

// stripCurrency takes off a currency's letters: a code such as EUR at either end, or US$ or R$ in front.
func stripCurrency(text string) string {
	if len(text) > 4 && IsCurrency(text[:3]) {
		return text[3:]
	}
	if len(text) > 4 && IsCurrency(text[len(text)-3:]) {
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

// HasSoundSign reports whether what stands around the digits of an amount is at most one sign or one
// pair of brackets, and at most one symbol of a currency.
func HasSoundSign(text, digits string) bool {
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

// IsCurrency tells EUR from MIO, which multiplies.
func IsCurrency(code string) bool {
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

// Parse returns an amount as a plain number: (1.234,50 €) becomes -1234.50. Groups of digits must
// have their usual sizes, so that 1,5 in a column of decimal points is an error and not 15.
func (p *Parser) Parse(text string) (string, error) {
	if _, whole := decimal.Short(text); whole {
		return text, nil
	}
	if IsNumber(text) && (p.Decimal == '.' || !strings.Contains(text, ".")) {
		return text, nil
	}
	if unit, is := signAmounts[text]; is {
		return unit, nil
	}
	if number, is := strings.CutSuffix(text, "%"); is {
		return p.parsePercentage(strings.TrimRightFunc(number, unicode.IsSpace))
	}
	digits, negative := StripCurrencyAndSign(text)
	if !HasSoundSign(text, digits) {
		return "", errors.New("is not a number")
	}
	if digits == "" && negative && strings.ContainsFunc(text, func(c rune) bool { return unicode.Is(unicode.Sc, c) }) {
		return "0", nil // as spreadsheets show it for accountants
	}
	if p.Decimal == 0 {
		p.Decimal = decimalMark(digits)
	}
	mark := p.Decimal
	if mark == 0 {
		if strings.Contains(digits, ",") || (p.PointMayGroup && strings.Contains(digits, ".")) {
			return "", ErrMarkOrSeparator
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
func (p *Parser) parsePercentage(number string) (string, error) {
	if !strings.ContainsAny(number, "0123456789") || strings.Contains(number, "%") {
		return "", errors.New("is not a number")
	}
	plain, err := p.Parse(number)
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
