// Package textual quotes users' text for each format, so that it stays text: it
// cannot end a cell or a line, become markup or a formula, or steer a terminal.
package textual

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// isControl reports whether a character can move a terminal's cursor or reorder the text around it.
func isControl(c rune) bool {
	if c < utf8.RuneSelf {
		return c < ' ' || c == 0x7f
	}
	return unicode.IsControl(c) || unicode.Is(unicode.Bidi_Control, c) || c == '\u2028' || c == '\u2029'
}

// Name returns a name for people to read: as it is, or quoted if it could be misread.
func Name(name string) string {
	if name == "" || strings.ContainsFunc(name, isControl) || strings.Contains(name, "->") || name[0] == '"' || strings.TrimSpace(name) != name {
		return strconv.Quote(name)
	}
	return name
}

// Message makes text of several lines safe for a terminal.
func Message(text string) string {
	var safe strings.Builder
	for _, c := range text {
		if isControl(c) && c != '\n' && c != '\t' {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(c), "'"))
		} else {
			safe.WriteRune(c)
		}
	}
	return safe.String()
}

// AppendName appends what [Name] returns.
func AppendName(dst []byte, name string) []byte { return append(dst, Name(name)...) }

// AppendTSV escapes backslashes and control characters as C does.
func AppendTSV(dst []byte, name string) []byte {
	for _, c := range name {
		switch {
		case c == '\\':
			dst = append(dst, `\\`...)
		case isControl(c):
			dst = append(dst, strings.Trim(strconv.QuoteRuneToASCII(c), "'")...)
		default:
			dst = utf8.AppendRune(dst, c)
		}
	}
	return dst
}

// AppendSpreadsheetTSV is [AppendTSV] with an apostrophe before a name that a spreadsheet would run.
// TSV is mostly read by programs, so names such as @scope/package, which call nothing, are left alone.
func AppendSpreadsheetTSV(dst []byte, name string) []byte {
	if mayRunInTSV(name) {
		dst = append(dst, '\'')
	}
	return AppendTSV(dst, name)
}

func mayRunInTSV(name string) bool {
	start := strings.TrimLeft(name, `" `)
	mayCall := start != "" && strings.IndexByte("+-@", start[0]) >= 0 && strings.ContainsAny(name, "(|!")
	return mayCall || strings.HasPrefix(start, "=") || (isFormula(start) && start[0] != '@')
}

// isPlainWord reports whether a cell is of letters, digits and a few signs that mean nothing to a reader of CSV.
func isPlainWord(cell string) bool {
	for i := range len(cell) {
		if c := cell[i]; c-'0' > 9 && (c|0x20)-'a' > 'z'-'a' && c != '.' && c != '_' && c != ':' && (c != '-' || i == 0) {
			return false
		}
	}
	return true
}

// appendCSV appends a cell. Unless exact, it escapes a risky one.
func appendCSV(dst []byte, cell string, exact bool) []byte {
	if isPlainWord(cell) {
		return append(dst, cell...)
	}
	if !exact && IsRiskyCell(cell) {
		cell = Escape(cell)
	}
	// Without quotes, a reader would drop what looks like a comment, a byte order mark or padding.
	first, _ := utf8.DecodeRuneInString(cell)
	droppable := strings.ContainsRune("#%\ufeff", first) || strings.HasPrefix(cell, "//") || strings.TrimSpace(cell) != cell
	if !droppable && !strings.ContainsAny(cell, ",\"\r\n;\t|") {
		return append(dst, cell...)
	}
	return appendInQuotes(dst, strings.ReplaceAll(cell, `"`, `""`))
}

func appendInQuotes(dst []byte, text string) []byte {
	dst = append(dst, '"')
	dst = append(dst, text...)
	return append(dst, '"')
}

// isFormula reports whether a spreadsheet would evaluate a cell. A plain number such as -5 is no
// formula, but -Inf, -0x1p2 and others that only Go takes for numbers are.
func isFormula(cell string) bool {
	if start := strings.TrimLeft(cell, " \t\r\n"); start == "" || strings.IndexByte("=+-@", start[0]) < 0 {
		return false
	}
	_, err := strconv.ParseFloat(cell, 64)
	return err != nil || strings.ContainsAny(cell, "nNxX_")
}

// HasControls reports whether text has control characters, tabs and line breaks included.
func HasControls(text string) bool { return strings.ContainsFunc(text, isControl) }

// IsRiskyCell reports whether a cell of CSV could run in a spreadsheet or steer a terminal.
func IsRiskyCell(cell string) bool {
	return isFormula(cell) || strings.ContainsFunc(cell, func(c rune) bool { return isControl(c) && c != '\n' && c != '\t' })
}

// Escape returns an apostrophe, which makes a spreadsheet take a cell for text, and then the text in
// printable characters with no space at its end. The escapes are those of a Go string, but quotes stay:
//
//	=SUM("a")   ->  '=SUM("a")
//	a<ESC>\b    ->  'a\x1b\\b
func Escape(text string) string {
	quoted := strconv.Quote(strings.ReplaceAll(text, `"`, "\xff")) // a byte that is in no UTF-8 stands in for quotes
	escaped := afterQuote.Replace(quoted[1 : len(quoted)-1])
	if rest, found := strings.CutSuffix(escaped, " "); found {
		escaped = rest + `\x20`
	}
	return "'" + escaped
}

// afterQuote puts the quotes back. Its first pair skips an escaped backslash, which xff may follow.
var afterQuote = strings.NewReplacer(`\\`, `\\`, `\xff`, `"`, "\ufffd", `\ufffd`)

// Unescape undoes [Escape], and leaves other text as it is.
func Unescape(text string) string {
	if escaped, found := strings.CutPrefix(text, "'"); found {
		if plain, err := strconv.Unquote(`"` + strings.ReplaceAll(escaped, `"`, `\"`) + `"`); err == nil {
			return plain
		}
	}
	return text
}

// AppendListed appends a name for a list with tabs between names, from which [ReadListed] gets it back. Only a
// name that could be misread or could run is escaped.
func AppendListed(dst []byte, name string) []byte {
	if HasControls(name) || mayRunInTSV(name) || strings.TrimSpace(name) != name || strings.HasPrefix(name, "'") || strings.HasPrefix(name, `"`) {
		name = Escape(name)
	}
	return append(dst, name...)
}

// ReadListed undoes [AppendListed], and leaves other text as it is.
func ReadListed(cell string) string {
	if name := Unescape(cell); string(AppendListed(nil, name)) == cell {
		return name
	}
	return cell
}

// AppendCSVRow appends a row with its line end.
func AppendCSVRow(dst []byte, exact bool, cells ...string) []byte {
	for _, cell := range cells {
		dst = append(appendCSV(dst, cell, exact), ',')
	}
	return append(dst[:len(dst)-1], '\n')
}
