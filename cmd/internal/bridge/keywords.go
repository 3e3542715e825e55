package bridge

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Keyword returns Python's name for a flag.
func Keyword(flag string) string {
	return cmp.Or(map[string]string{"from": "from_", "max-length": "k", "number": "n"}[flag], strings.ReplaceAll(flag, "-", "_"))
}

// mention is text of the user's, which stays as it is; a command; a flag, maybe with a value; or a flag with a vertex's name.
var mention = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'lcdb ([a-z]+(?: (?:create|list|log|drop))?)[^']*'|` +
	`(\s|^|\()(?:--((?:real|missing)-names) ('[^' ]*'|[^\s,;]+)|(?:--([a-z][a-z-]*)|-(k|n)\b)( [A-Z][A-Z:,]*\b| [a-z0-9][a-z0-9-]*\b)?)`)

// words are the values that messages give to flags. Any other word in lower case after a flag is prose.
var words = map[string][]string{
	"repeats": {"stop", "skip", "keep"}, "keep": {"all"}, "time": {"none"}, "amount": {"none"}, "currency": {"none"},
	"label-column": {"none"}, "encoding": {"windows-1252", "utf-8", "utf-16le", "utf-16be"}, "decimal": {"point", "comma"},
	"time-unit": {"s", "ms", "us", "ns"}, "time-format": {"dmy", "mdy", "excel"},
	"input-format": {"adjacency", "arrows", "edges", "jsonl", "matrix", "sif"},
}

// InKeywords rewrites the command line's text for Python's users.
func InKeywords(text string) string {
	return mention.ReplaceAllStringFunc(text, func(found string) string {
		part := mention.FindStringSubmatch(found)
		command, before, flag, value := part[1], part[2], part[5]+part[6], strings.TrimSpace(part[7])
		switch {
		case command != "":
			return Method(command) + "()"
		case part[3] != "":
			return before + Keyword(part[3]) + "=" + strconv.Quote(strings.Trim(part[4], "'"))
		case flag == "":
			return found
		case slices.Contains(words[flag], value):
			return before + Keyword(flag) + "=" + strconv.Quote(value)
		case value != strings.ToLower(value) || isPosition(flag, value):
			return before + Keyword(flag) + "=" + value
		}
		return before + Keyword(flag) + part[7]
	})
}

// isPosition reports whether a flag is given a column by its number.
func isPosition(flag, value string) bool {
	_, err := strconv.Atoi(value)
	return err == nil && slices.Contains([]string{"source", "target", "time", "amount"}, flag)
}

// Method returns Python's name for a command.
func Method(command string) string {
	return cmp.Or(map[string]string{"index create": "create_index", "index drop": "drop_index", "index list": "indexes", "index log": "index_log"}[command], command)
}
