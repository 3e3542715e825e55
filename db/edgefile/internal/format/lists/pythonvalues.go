package lists

import (
	"cmp"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// printedValue is a value as Python prints it.
type printedValue struct {
	bracket byte // that opens it, or zero for a text or a number
	quoted  bool
	text    string
	items   []printedValue
	keys    []string // of the items, in a dict
}

// String gives the text, or spells a nested value as a name such as (0, 1).
func (v printedValue) String() string {
	var text strings.Builder
	v.writeTo(&text)
	return text.String()
}

func (v printedValue) writeTo(text *strings.Builder) {
	if v.bracket == 0 {
		text.WriteString(v.text)
		return
	}
	text.WriteByte(v.bracket)
	for i, item := range v.items {
		if i > 0 {
			text.WriteString(", ")
		}
		if i < len(v.keys) {
			text.WriteString(v.keys[i] + ": ")
		}
		if item.quoted {
			text.WriteString("'" + strings.ReplaceAll(item.text, "'", `\'`) + "'")
		} else {
			item.writeTo(text)
		}
	}
	text.WriteByte(closingBracket(v.bracket))
}

func (v printedValue) isNone() bool { return v.text == "None" && !v.quoted }

func isOpeningBracket(c byte) bool { return c == '(' || c == '[' || c == '{' }

func closingBracket(opening byte) byte { return ")]}"[strings.IndexByte("([{", opening)] }

// mostPrintedItems bounds the values within one tuple, or one list of successors.
const mostPrintedItems = 1 << 20

// valueScanner reads printed values from lines. It takes a further line only when it needs one.
type valueScanner struct {
	*table.File
	lines *scan.LineReader
	rest  string // of the current line
	items int    // within the outermost value so far
	ended error  // why there are no more lines: io.EOF, or a fault
}

// peek returns the next byte that is no blank and no comment, or zero at the end.
func (s *valueScanner) peek() byte {
	for s.ended == nil {
		s.rest = strings.TrimSpace(s.rest)
		if s.rest != "" && s.rest[0] != '#' {
			return s.rest[0]
		}
		s.rest, s.ended = s.NextTextLine(s.lines)
	}
	return 0
}

// fault returns the one at which the lines ended, if any.
func (s *valueScanner) fault() error {
	if errors.Is(s.ended, io.EOF) {
		return nil
	}
	return s.ended
}

func (s *valueScanner) unexpected(wanted string) error {
	if s.rest == "" {
		return cmp.Or(s.fault(), s.Fault(scan.ErrBadFile, s.lines.Number, "the text is cut off where %s should follow", wanted))
	}
	return s.Fault(scan.ErrBadFile, s.lines.Number, "%.40q stands where %s should", s.rest, wanted)
}

func (s *valueScanner) value(depth int) (printedValue, error) {
	s.items++
	if depth == 0 {
		s.items = 0
	}
	if depth > scan.MaxDepth || s.items > mostPrintedItems {
		return printedValue{}, s.Fault(scan.ErrBadFile, s.lines.Number, "a value is nested more than %d deep, or has more than %d parts", scan.MaxDepth, mostPrintedItems)
	}
	switch next := s.peek(); {
	case isOpeningBracket(next):
		s.rest = s.rest[1:]
		return s.bracketed(next, depth)
	case strings.HasPrefix(s.rest, "u'") || strings.HasPrefix(s.rest, "b'") || strings.HasPrefix(s.rest, `u"`) || strings.HasPrefix(s.rest, `b"`):
		s.rest = s.rest[1:]
		return s.quotedText()
	case next == '\'' || next == '"':
		return s.quotedText()
	}
	return s.bare(depth)
}

// bare reads a number, a name without quotes, or a call such as np.int64(7), which stands for its one argument.
func (s *valueScanner) bare(depth int) (printedValue, error) {
	end := 0
	for end < len(s.rest) && strings.IndexByte(",()[]{}", s.rest[end]) < 0 && !strings.HasPrefix(s.rest[end:], ": ") && s.rest[end:] != ":" {
		end++
	}
	if end == 0 {
		return printedValue{}, s.unexpected("a value")
	}
	word := strings.TrimSpace(s.rest[:end])
	s.rest = s.rest[end:]
	if !strings.HasPrefix(s.rest, "(") {
		return printedValue{text: word}, nil
	}
	arguments, err := s.value(depth + 1)
	isConversion := strings.HasPrefix(word, "np.") || strings.HasPrefix(word, "numpy.") || word == "Decimal" || word == "Timestamp"
	switch {
	case len(arguments.items) == 1 && isConversion:
		return arguments.items[0], err
	case len(arguments.items) == 0 && word == "set":
		return arguments, err
	}
	return printedValue{text: word + arguments.String()}, err
}

// bracketed reads what follows an opening bracket, up to the one that closes it.
func (s *valueScanner) bracketed(bracket byte, depth int) (printedValue, error) {
	v := printedValue{bracket: bracket}
	err := s.eachItem(bracket, func() error {
		item, err := s.value(depth + 1)
		if err == nil && bracket == '{' && s.take(":") {
			v.keys = append(v.keys, item.String())
			item, err = s.value(depth + 1)
		}
		v.items = append(v.items, item)
		return err
	})
	if err == nil && v.keys != nil && len(v.keys) != len(v.items) {
		err = s.Fault(scan.ErrBadFile, s.lines.Number, "a dict has a key without a value")
	}
	return v, err
}

// eachItem calls read at each item after an opening bracket, and takes the commas and the closing bracket.
func (s *valueScanner) eachItem(bracket byte, read func() error) error {
	closing := string(closingBracket(bracket))
	for separated := true; ; separated = s.peek() != 0 && s.take(",") {
		if s.peek() != 0 && s.take(closing) {
			return nil
		}
		if !separated {
			return s.unexpected("a comma or " + closing)
		}
		if err := read(); err != nil {
			return err
		}
	}
}

// take passes over a mark if it is next on this line.
func (s *valueScanner) take(mark string) (found bool) {
	s.rest, found = strings.CutPrefix(strings.TrimLeft(s.rest, " \t"), mark)
	return found
}

func (s *valueScanner) quotedText() (printedValue, error) {
	quote, rest := s.rest[0], s.rest[1:]
	var text strings.Builder
	for rest != "" && rest[0] != quote {
		if rest[0] == '\\' && len(rest) > 1 && (rest[1] == '\'' || rest[1] == '"') {
			rest = rest[1:]
		} else if c, _, after, err := strconv.UnquoteChar(rest, quote); err == nil {
			text.WriteRune(c)
			rest = after
			continue
		}
		text.WriteByte(rest[0]) // Python keeps a backslash that escapes nothing
		rest = rest[1:]
	}
	if rest == "" {
		return printedValue{}, s.Fault(scan.ErrBadFile, s.lines.Number, "a quote is never closed")
	}
	s.rest = rest[1:]
	return printedValue{text: text.String(), quoted: true}, nil
}
