package edgefile

import (
	"errors"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/currency"
)

// isNumber reports whether text is a decimal number as programs write it.
func isNumber(text string) bool {
	for i := range len(text) {
		if c := text[i]; c-'0' > 9 && c != '.' && c != '-' && c != '+' && c|0x20 != 'e' {
			return false
		}
	}
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

// amountParser rewrites amounts as plain decimal numbers with the same digits.
type amountParser struct {
	decimal      byte // zero until an amount shows it
	pointInDoubt bool // the file comes from a place where a point may group thousands
}

func (p *amountParser) learn(sample []string) {
	for _, text := range sample {
		if p.decimal == 0 {
			digits, _ := undress(text)
			p.decimal = decimalMark(digits)
		}
	}
}

// undress takes off a currency and a sign, which accountants also write behind or as brackets.
func undress(text string) (digits string, negative bool) {
	if len(text) > 4 && isCurrency(text[:3]) {
		text = text[3:]
	} else if len(text) > 4 && isCurrency(text[len(text)-3:]) {
		text = text[:len(text)-3]
	} else if country, rest, found := strings.Cut(text, "$"); found && len(country) <= 2 && strings.TrimFunc(country, unicode.IsUpper) == "" {
		text = rest // as in US$ and R$
	}
	digits = strings.TrimFunc(text, func(c rune) bool {
		negative = negative || c == '-' || c == '−' || c == '('
		return strings.ContainsRune("+-−()", c) || unicode.IsSpace(c) || unicode.Is(unicode.Sc, c)
	})
	return digits, negative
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
func decimalMark(digits string) byte {
	last := strings.LastIndexAny(digits, ".,")
	if last < 0 {
		return 0
	}
	mark, whole := digits[last], digits[:last]
	switch {
	case strings.IndexByte(whole, mark) >= 0:
		return '.' + ',' - mark
	case len(digits)-last != 4 || len(whole) > 3 || whole == "" || whole[0] == '0':
		return mark
	}
	return 0
}

func (p *amountParser) parse(text string) (string, error) {
	if isNumber(text) && (p.decimal == '.' || !strings.Contains(text, ".")) {
		return text, nil
	}
	digits, negative := undress(text)
	if digits == "" && negative && strings.ContainsFunc(text, func(c rune) bool { return unicode.Is(unicode.Sc, c) }) {
		return "0", nil // as spreadsheets show it for accountants
	}
	if p.decimal == 0 {
		p.decimal = decimalMark(digits)
	}
	mark := p.decimal
	if mark == 0 {
		if strings.Contains(digits, ",") || (p.pointInDoubt && strings.Contains(digits, ".")) {
			return "", doubt("may have a decimal mark or a thousands separator; set Options.Decimal to '.' or ','")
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
	if hasFraction {
		plain += "." + fraction
	}
	if negative {
		plain = "-" + plain
	}
	if !valid || !isNumber(plain) || (len(groups) == 1 && groups[0] != whole) {
		if mark == ',' {
			return "", errors.New("is not a number with a decimal comma, as other amounts are")
		}
		return "", errors.New("is not a number")
	}
	return plain, nil
}
