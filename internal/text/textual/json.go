package textual

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

// AppendJSON appends text as a JSON string. Bytes that are not UTF-8 become U+FFFD.
func AppendJSON(dst []byte, text string) []byte {
	if !strings.ContainsFunc(text, func(c rune) bool { return c == '"' || c == '\\' || c == utf8.RuneError || isControl(c) }) {
		return appendInQuotes(dst, text)
	}
	quoted, _ := json.Marshal(text) // a string cannot fail
	return appendEscapingControls(dst, quoted)
}

// WriteJSON writes a value as one line of JSON. Unlike encoding/json, it escapes every character
// that could steer a terminal, such as U+009B and U+202E.
func WriteJSON(w io.Writer, value any) error {
	encoded, err := json.Marshal(value)
	if err != nil {
		return err
	}
	line := appendEscapingControls(make([]byte, 0, len(encoded)+1), encoded)
	_, err = w.Write(append(line, '\n'))
	return err
}

// appendEscapingControls needs compact JSON, in which a control character can only be in a string.
func appendEscapingControls(dst, encoded []byte) []byte {
	for _, c := range string(encoded) {
		if isControl(c) {
			dst = fmt.Appendf(dst, `\u%04x`, c)
		} else {
			dst = utf8.AppendRune(dst, c)
		}
	}
	return dst
}

// AppendJSONNumber appends a decimal number with its digits, in the stricter form that JSON has:
// +007.50 becomes 7.50, .5 becomes 0.5 and 5.e3 becomes 5e3.
func AppendJSONNumber(dst []byte, number string) []byte {
	digits := strings.TrimLeft(number, "+-")
	if number[0] == '-' {
		dst = append(dst, '-')
	}
	digits = strings.TrimLeft(digits, "0")
	if digits == "" || digits[0]-'0' > 9 {
		dst = append(dst, '0')
	}
	if at := strings.IndexByte(digits, '.'); at >= 0 && (at == len(digits)-1 || digits[at+1]-'0' > 9) {
		digits = digits[:at] + digits[at+1:]
	}
	return append(dst, digits...)
}

// AppendJSONProperties appends the member "properties" with a comma before it, if there are any.
func AppendJSONProperties(dst []byte, properties map[string]string) []byte {
	if len(properties) == 0 {
		return dst
	}
	return AppendJSONObject(append(dst, `,"properties":`...), properties)
}

// AppendJSONObject appends an object of texts, in order of name.
func AppendJSONObject(dst []byte, members map[string]string) []byte {
	dst = append(dst, '{')
	for i, name := range slices.Sorted(maps.Keys(members)) {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = append(AppendJSON(dst, name), ':')
		dst = AppendJSON(dst, members[name])
	}
	return append(dst, '}')
}
