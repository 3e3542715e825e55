package decimal

import "strings"

// Canonical returns one spelling for all amounts of the same value, such as 12.5 for 12.50 and 1.25e1. An empty
// text stays empty, and so does an amount that is too long for [ParseExact] stay as it is.
func Canonical(amount string) string {
	if amount == "" {
		return ""
	}
	if '1' <= amount[0] && amount[0] <= '9' && IsPlain(amount) {
		if strings.Contains(amount, ".") {
			return strings.TrimSuffix(strings.TrimRight(amount, "0"), ".")
		}
		return amount
	}
	x, err := ParseExact(amount)
	if err != nil {
		return amount
	}
	return x.String()
}
