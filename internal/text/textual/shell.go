package textual

import (
	"fmt"
	"regexp"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\w@%+:,./-][\w@%+=:,./-]*$`)

// ShellWord quotes a word for a POSIX shell. One with control characters is written as $'...', which
// is safe to paste into a terminal.
func ShellWord(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	if !HasControls(word) {
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	quoted := []byte("$'")
	for _, c := range word {
		if !isControl(c) && c != '\'' && c != '\\' {
			quoted = append(quoted, string(c)...)
			continue
		}
		for _, b := range []byte(string(c)) {
			quoted = fmt.Appendf(quoted, `\%03o`, b)
		}
	}
	return string(quoted) + "'"
}
