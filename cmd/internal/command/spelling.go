package command

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// The spellings of the library's options in the front ends.
var (
	AsFlags      message.Spelling = asFlag
	AsHTTPFields message.Spelling = asHTTPField
	// AsMarkedFields puts each field between U+E000 and U+E001, for a form that has its own labels. A message
	// quotes users' text with such characters escaped.
	AsMarkedFields message.Spelling = asMarkedField
)

// fileFlags holds the flags of edgefile.Options whose names do not follow from their fields.
var fileFlags = map[string]string{"Format": "input-format", "Label": "label-column", "VertexID": "vertex-id"}

// typedValues holds the values that are typed otherwise than the library writes them.
var typedValues = map[string]string{
	"a column": "COL", "a column, or none": "COL, or none", "a tab": "tab", "a space": "space", "a comma": ",",
	"'.'": "point", "','": "comma",
	"time.Second": "s", "time.Millisecond": "ms", "time.Microsecond": "us", "time.Nanosecond": "ns",
}

// NameOf returns the name of the option that a message mentions, as in min-length.
func NameOf(m message.Mention) string {
	if m.Owner == message.OfQuery {
		at := slices.IndexFunc(Options(), func(r query.Rule) bool { return r.Field == m.Field })
		return Options()[at].Name
	}
	if name, isSpecial := fileFlags[m.Field]; isSpecial {
		return name
	}
	return strings.ToLower(regexp.MustCompile(`\B[A-Z]`).ReplaceAllString(m.Field, "-$0"))
}

// asFlag repeats the flag between two values, and not in a longer list.
func asFlag(m message.Mention) string {
	flag := "--" + NameOf(m)
	var alternatives []string
	for i, value := range m.Values {
		typed := cmp.Or(typedValues[value], value)
		switch {
		case value == "true":
			typed = flag
		case value == "false":
			typed = "--no-" + NameOf(m)
		case i == 0 || len(m.Values) == 2:
			typed = flag + " " + typed
		}
		alternatives = append(alternatives, typed)
	}
	text := cmp.Or(message.Alternatives(alternatives), flag)
	if m.IsAdvice {
		return "pass " + text
	}
	return text
}

// asHTTPField spells an option of files as a flag, since only the command line reads files.
func asHTTPField(m message.Mention) string {
	if m.Owner == message.OfFile {
		return asFlag(m)
	}
	if m.IsAdvice {
		return "set " + FieldName(NameOf(m))
	}
	return FieldName(NameOf(m))
}

func asMarkedField(m message.Mention) string {
	if m.Owner == message.OfFile {
		return asFlag(m)
	}
	field := FieldName(NameOf(m))
	return strings.TrimSuffix(asHTTPField(m), field) + "\ue000" + field + "\ue001"
}

// FieldName returns an option's name as HTTP spells it.
func FieldName(name string) string { return strings.ReplaceAll(name, "-", "_") }
