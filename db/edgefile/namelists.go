package edgefile

import "strings"

// unquotedName takes the spaces off a name, and the quotes if they enclose all of it.
func unquotedName(text string) string {
	text = strings.TrimSpace(text)
	if len(text) >= 2 && quotedLength(text) == len(text) {
		return text[1 : len(text)-1]
	}
	return text
}

// quotedLength returns the length of the quoted name at the start of a text, or zero if there is none.
func quotedLength(text string) int {
	if text == "" || (text[0] != '"' && text[0] != '\'') {
		return 0
	}
	end := strings.IndexByte(text[1:], text[0])
	if end < 0 {
		return 0
	}
	return end + 2
}

// splitNames cuts a list of any length at a separator that is outside quotes. Empty names at its end are dropped.
func splitNames(text string, separator byte) (names []string) {
	separators := string(rune(separator))
	if separator == blanks {
		separators = " \t"
	}
	for text != "" {
		text = strings.TrimLeft(text, " ")
		quoted := quotedLength(text)
		if quoted < len(text) && !strings.Contains(separators+" ", text[quoted:quoted+1]) {
			quoted = 0 // an apostrophe, as in 's-Hertogenbosch
		}
		end := len(text)
		if at := strings.IndexAny(text[quoted:], separators); at >= 0 {
			end = quoted + at
		}
		if name := unquotedName(text[:end]); name != "" || separator != blanks {
			names = append(names, name)
		}
		text = text[min(end+1, len(text)):]
	}
	for len(names) > 0 && names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	return names
}
