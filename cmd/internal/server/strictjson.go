package server

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// checkUnambiguous refuses valid JSON that encoding/json would read as something that was not sent.
// That package turns invalid UTF-8 and half a surrogate pair into U+FFFD, which makes one name of
// many, and of a member that is given twice it keeps the last.
func checkUnambiguous(ctx context.Context, text []byte) error {
	if !utf8.Valid(text) {
		return errors.New("it is not UTF-8")
	}
	var open []map[string]bool // the members so far of each object that has begun and not ended
	var last []byte            // the latest string, with its quotes
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '{':
			if err := ctx.Err(); err != nil {
				return err
			}
			open = append(open, map[string]bool{})
		case '}':
			open = open[:len(open)-1]
		case '"':
			length, err := stringLength(text[i:])
			if err != nil {
				return err
			}
			last = text[i : i+length]
			i += length - 1
		case ':':
			name := memberName(last, len(open))
			members := open[len(open)-1]
			if members[name] {
				return fmt.Errorf("the member %.60q is given twice", name)
			}
			members[name] = true
		}
	}
	return nil
}

// stringLength measures the valid JSON string at the start of text, and fails on a lone surrogate.
func stringLength(text []byte) (int, error) {
	const escape = len(`\u0000`)
	i := 1
	for text[i] != '"' {
		switch {
		case text[i] != '\\':
			i++
		case !utf16.IsSurrogate(escapedRune(text[i:])):
			i += 2
		case utf16.DecodeRune(escapedRune(text[i:]), escapedRune(text[i+escape:])) == utf8.RuneError:
			return 0, fmt.Errorf("%s is half a surrogate pair, and no character", text[i:i+escape])
		default:
			i += 2 * escape
		}
	}
	return i + 1, nil
}

// escapedRune returns the value of the \u escape at the start of text, or 0 if there is none.
func escapedRune(text []byte) rune {
	if !bytes.HasPrefix(text, []byte(`\u`)) {
		return 0
	}
	value, _ := strconv.ParseUint(string(text[2:6]), 16, 16) // the JSON is valid
	return rune(value)
}

// memberName returns a name as the decoder compares it: in any case for the members of the body
// and of its edges, and exactly for properties, which lie deeper.
func memberName(quoted []byte, depth int) string {
	const edgeDepth = 2
	name := string(quoted[1 : len(quoted)-1])
	if strings.Contains(name, `\`) {
		_ = json.Unmarshal(quoted, &name) // the JSON is valid
	}
	if depth > edgeDepth {
		return name
	}
	return strings.ToLower(strings.ToUpper(name))
}
