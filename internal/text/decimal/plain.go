// Package decimal recognizes decimal numbers, and reads their usual spellings faster than strconv does.
package decimal

import "strconv"

// IsPlain reports whether text is digits, with at most one point and perhaps a minus in front, and
// is too short to overflow a float64. Other text may still be a number, such as 1e6.
func IsPlain(text string) bool {
	const longest = 300
	if _, ok := Short(text); ok {
		return true
	}
	if text != "" && text[0] == '-' {
		text = text[1:]
	}
	points := 0
	for i := range len(text) {
		if text[i]-'0' <= 9 {
			continue
		}
		if text[i] != '.' {
			return false
		}
		points++
	}
	return points <= 1 && points < len(text) && len(text) <= longest
}

// IsNumber reports whether text is a decimal number as programs write it, with or without an exponent.
// Unlike [strconv.ParseFloat] it takes no Inf, NaN or hexadecimal.
func IsNumber(text string) bool {
	for i := range len(text) {
		if c := text[i]; c-'0' > 9 && c != '.' && c != '-' && c != '+' && c|0x20 != 'e' {
			return false
		}
	}
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}
