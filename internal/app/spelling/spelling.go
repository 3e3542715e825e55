// Package spelling rewrites the library's messages for the users of a front end.
//
// The library names its own fields, and a front end respells them as what its users type:
//
//	set Options.TimeFormat to dmy or mdy    pass --time-format dmy or --time-format mdy
//	set Options.Header to false             pass --no-header
//	set Options.Source and Options.Target   pass --source and --target
//	Query.MinLength is negative             --min-length is negative, or min_length is negative
//
// "set" opens a clause that lasts to the next semicolon or line end. Within it, "to" after a field is
// dropped if a value follows: a number, a quoted string, true, false, or one of the field's known values.
// So "set Options.Source to choose another" keeps its "to". Unknown fields stay as they are, and so
// does everything in a Go-quoted string, since that is how messages show users' text.
package spelling

import (
	"strconv"
	"strings"
)

// AsFlags respells the fields in a message as flags. queryNames maps a field of query.Query to the
// name of its option, as in MinLength to min-length, and may be nil.
func AsFlags(message string, queryNames map[string]string) string {
	return respell(message, queryNames, false)
}

// AsHTTPFields is like [AsFlags], but respells the fields of a query as those of a request.
func AsHTTPFields(message string, queryNames map[string]string) string {
	return respell(message, queryNames, true)
}

// option is a field as a front end knows it.
type option struct {
	name   string  // --min-length or min_length
	values []value // those that messages name
}

// value is one value of a field, as the library writes it and as the flag takes it.
type value struct{ inLibrary, inFlag string }

// words returns values that the library and the flag write alike.
func words(list string) (values []value) {
	for _, word := range strings.Fields(list) {
		values = append(values, value{word, word})
	}
	return values
}

var columnValues = []value{{"none", "none"}, {"a column", "COL"}}

// fileOptions holds the fields of edgefile.Options that have a flag.
var fileOptions = map[string]option{
	"Format":      {name: "--input-format", values: words("edges csv tsv json jsonl sif adjacency matrix arrows tuples")},
	"Encoding":    {name: "--encoding"},
	"Delimiter":   {name: "--delimiter", values: []value{{`'\t'`, "tab"}, {"' '", "space"}}},
	"Sheet":       {name: "--sheet"},
	"Header":      {name: "--header"},
	"NoComments":  {name: "--no-comments"},
	"Source":      {name: "--source", values: columnValues},
	"Target":      {name: "--target", values: columnValues},
	"Time":        {name: "--time", values: columnValues},
	"Amount":      {name: "--amount", values: columnValues},
	"Label":       {name: "--label-column", values: columnValues},
	"Keep":        {name: "--keep", values: []value{{"all", "all"}}},
	"Define":      {name: "--define"},
	"Currency":    {name: "--currency", values: columnValues},
	"Rates":       {name: "--rates"},
	"Vertices":    {name: "--vertices"},
	"VertexID":    {name: "--vertex-id", values: columnValues},
	"TimeFormat":  {name: "--time-format", values: []value{{"dmy", "dmy"}, {"mdy", "mdy"}, {"excel", "excel"}}},
	"Decimal":     {name: "--decimal", values: []value{{"'.'", "point"}, {"','", "comma"}}},
	"Undirected":  {name: "--undirected"},
	"SkipBadRows": {name: "--skip-bad-rows"},
	"TimeUnit": {name: "--time-unit", values: []value{
		{"time.Second", "s"}, {"time.Millisecond", "ms"}, {"time.Microsecond", "us"}, {"time.Nanosecond", "ns"},
		{"time.Minute", "m"}, {"time.Hour", "h"},
	}},
}

func respell(message string, queryNames map[string]string, http bool) string {
	var out strings.Builder
	setting := false // within a clause that "set" opened
	for rest := message; rest != ""; {
		field, hasSet := strings.CutPrefix(rest, "set ")
		o, after, found := cutField(field, queryNames, http)
		if !found {
			token := firstToken(rest)
			out.WriteString(token)
			rest = rest[len(token):]
			setting = setting && token != ";" && token != "\n"
			continue
		}
		isFlag := strings.HasPrefix(o.name, "--")
		if hasSet && isFlag {
			out.WriteString("pass ")
		} else if hasSet {
			out.WriteString("set ")
		}
		setting = setting || hasSet
		text := o.name
		if setting && isFlag {
			text, after = o.cutAssignment(after)
		}
		out.WriteString(text)
		rest = after
	}
	return out.String()
}

// firstToken returns the quoted string, the word or else the byte that text starts with. A word
// includes its inner dots and slashes, so that db.Options.Wait and data/Options.Time.csv are one each.
func firstToken(text string) string {
	if text[0] == '"' {
		quoted, err := strconv.QuotedPrefix(text)
		if err == nil {
			return quoted
		}
	}
	end := 0
	for end < len(text) && isWordByte(text[end]) {
		end++
	}
	word := strings.TrimRight(text[:end], ".") // a full stop is no part of it
	return text[:max(1, len(word))]
}

func isWordByte(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || isDigit(c) || c >= 0x80 || strings.IndexByte(`_./\`, c) >= 0
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// cutField returns the option for the field that text starts with, and the text after the field.
func cutField(text string, queryNames map[string]string, http bool) (o option, rest string, found bool) {
	if text == "" {
		return option{}, "", false
	}
	word := firstToken(text)
	rest = text[len(word):]
	dot := strings.LastIndexByte(word, '.')
	owner, field := word[:dot+1], word[dot+1:]
	switch owner {
	case "Options.", "edgefile.Options.":
		o, found = fileOptions[field]
	case "Query.", "query.Query.":
		o.name, found = queryNames[field]
		if http {
			o.name = strings.ReplaceAll(o.name, "-", "_")
		} else {
			o.name = "--" + o.name
		}
	}
	return o, rest, found
}

// cutAssignment reads what follows a field, such as " to dmy or mdy". It returns the flag with those
// values, and the text after them. The flag is repeated between two values, and not in a longer list.
func (o option) cutAssignment(text string) (flags, rest string) {
	rest, found := strings.CutPrefix(text, " to ")
	if !found || rest == "" {
		return o.name, text
	}
	if isDigit(rest[0]) || rest[0] == '"' {
		return o.name + " ", rest
	}
	flags, rest, found = o.cutValue(rest, true)
	if !found {
		return o.name, text
	}
	for inList := false; ; inList = true {
		separator := firstSeparator(rest)
		next, after, found := o.cutValue(rest[len(separator):], !inList && separator != ", ")
		if separator == "" || !found {
			return flags, rest
		}
		flags += separator + next
		rest = after
	}
}

// firstSeparator returns the separator of alternatives that text starts with, or "".
func firstSeparator(text string) string {
	for _, separator := range []string{", or ", " or ", ", "} {
		if strings.HasPrefix(text, separator) {
			return separator
		}
	}
	return ""
}

// cutValue respells the known value that text starts with, after the flag if withFlag.
// True and false are always spelt as flags.
func (o option) cutValue(text string, withFlag bool) (spelt, rest string, found bool) {
	if rest, found := cutWords(text, "true"); found {
		return o.name, rest, true
	}
	if rest, found := cutWords(text, "false"); found {
		if o.name == "--header" {
			return "--no-header", rest, true
		}
		return o.name + "=false", rest, true
	}
	for _, v := range o.values {
		rest, found := cutWords(text, v.inLibrary)
		if found && withFlag {
			return o.name + " " + v.inFlag, rest, true
		}
		if found {
			return v.inFlag, rest, true
		}
	}
	return "", text, false
}

// cutWords is [strings.CutPrefix] for a prefix that may not end within a word.
func cutWords(text, words string) (rest string, found bool) {
	rest, found = strings.CutPrefix(text, words)
	return rest, found && (rest == "" || rest[0] == '.' || !isWordByte(rest[0]))
}
