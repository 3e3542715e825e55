// Package decimal reads the usual spellings of numbers faster than strconv does.
package decimal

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
