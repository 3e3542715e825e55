package format

import (
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// UnquotedName takes the spaces off a name, and the quotes if they enclose all of it.
func UnquotedName(text string) string {
	text = strings.TrimSpace(text)
	if len(text) >= 2 && QuotedLength(text) == len(text) {
		return text[1 : len(text)-1]
	}
	return text
}

// QuotedLength returns the length of the quoted name at the start of a text, or zero if there is none.
func QuotedLength(text string) int {
	if text == "" || (text[0] != '"' && text[0] != '\'') {
		return 0
	}
	end := strings.IndexByte(text[1:], text[0])
	if end < 0 {
		return 0
	}
	return end + 2
}

// SplitNames cuts a list of any length at a separator that is outside quotes. Empty names at its end are dropped.
func SplitNames(text string, separator byte) (names []string) {
	separators := string(rune(separator))
	if separator == scan.Blanks {
		separators = " \t"
	}
	for text != "" {
		text = strings.TrimLeft(text, " ")
		quoted := QuotedLength(text)
		if quoted < len(text) && !strings.Contains(separators+" ", text[quoted:quoted+1]) {
			quoted = 0 // an apostrophe, as in 's-Hertogenbosch
		}
		end := len(text)
		if at := strings.IndexAny(text[quoted:], separators); at >= 0 {
			end = quoted + at
		}
		if name := UnquotedName(text[:end]); name != "" || separator != scan.Blanks {
			names = append(names, name)
		}
		text = text[min(end+1, len(text)):]
	}
	for len(names) > 0 && names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	return names
}
