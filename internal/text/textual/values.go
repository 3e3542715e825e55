package textual

import (
	"encoding/csv"
	"errors"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
)

// ParseSize reads a number of bytes such as 512MiB.
func ParseSize(text string) (int64, error) {
	n, err := humanize.ParseBytes(text)
	if err != nil || n == 0 || n > 1<<62 {
		return 0, errors.New("give a size such as 512MiB or 4GB")
	}
	return int64(n), nil
}

// ParsePair reads two names as one row of CSV.
func ParsePair(text string) (from, to string, err error) {
	// Package csv drops a carriage return before a line feed even within quotes. A byte that is in
	// no name stands in for it meanwhile.
	const lineEnd, hidden = "\r\n", "\xff\n"
	reader := csv.NewReader(strings.NewReader(strings.ReplaceAll(strings.TrimSuffix(text, lineEnd), lineEnd, hidden)))
	reader.TrimLeadingSpace = true
	rows, err := reader.ReadAll()
	if err != nil || len(rows) != 1 || len(rows[0]) != 2 || slices.Contains(rows[0], "") {
		return "", "", errors.New(`give two names with a comma between them, and put a name that has a comma in "quotes"`)
	}
	return strings.ReplaceAll(rows[0][0], hidden, lineEnd), strings.ReplaceAll(rows[0][1], hidden, lineEnd), nil
}

// FormatPair writes two names as [ParsePair] reads them.
func FormatPair(from, to string) string { return quote(from) + "," + quote(to) }

func quote(name string) string {
	if strings.ContainsAny(name, ",\"\r\n") || strings.TrimSpace(name) != name {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}
