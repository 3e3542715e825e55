package scan

import (
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
)

// MaxColumns is the most cells in a row.
const MaxColumns = 1 << 14

// Row is the cells of one line, or of several if a quoted cell spans them.
type Row struct {
	Line  int64
	Cells []string
	Kinds []CellKind // of the first cells, in a format that has types; the others are text
}

// Attribute is a name and a value of an edge or a vertex.
type Attribute struct{ Name, Value string }

// Filled drops the attributes that have no value, in place.
func Filled(attributes ...Attribute) []Attribute {
	return slices.DeleteFunc(attributes, func(a Attribute) bool { return a.Value == "" })
}

// CellKind is the type that a format gives a cell.
type CellKind byte

// The kinds of cells.
const (
	TextCell   CellKind = iota
	NumberCell          // written as programs do, whatever the file's text cells use
	NestedCell          // an object or an array
	AbsentCell          // of a side table, whose object has no such member; an empty cell says more
)

// Kind returns that of the cell at a position.
func (r Row) Kind(at int) CellKind {
	if at < 0 || at >= len(r.Kinds) {
		return TextCell
	}
	return r.Kinds[at]
}

// LastLine returns the line on which a row of text ends.
func (r Row) LastLine() int64 {
	text := strings.Join(r.Cells, " ")
	return r.Line + int64(strings.Count(text, "\n")+strings.Count(text, "\r")-strings.Count(text, "\r\n"))
}

// Blanks as a delimiter stands for any run of spaces and tabs.
const Blanks = ' '

// Splitter cuts lines into cells. It differs from encoding/csv in what real files need: cells
// between runs of blanks, spaces trimmed outside quotes but not inside, and lines that end in CR.
type Splitter struct {
	Input     *Input
	Lines     *LineReader
	Delimiter byte
	cells     []string
}

// IsBlank reports whether a byte is a space or a tab.
func IsBlank(b byte) bool { return b == ' ' || b == '\t' }

// IsComment reports whether a line starts with the mark of a comment.
func IsComment(line string) bool {
	for i := range len(line) {
		if !IsBlank(line[i]) {
			return line[i] == '#' || line[i] == '%' || strings.HasPrefix(line[i:], "// ")
		}
	}
	return false
}

// Split returns the row that starts with line. It has no cells if all of them are empty.
// They are valid until the next call.
func (s *Splitter) Split(line string) (Row, error) {
	if cells := s.splitPlain(line); cells != nil {
		return Row{Line: s.Lines.Number, Cells: cells}, nil
	}
	return s.splitAny(line)
}

func (s *Splitter) splitAny(line string) (Row, error) {
	r := Row{Line: s.Lines.Number}
	s.cells = s.cells[:0]
	filled := false
	for more := true; more; {
		if len(s.cells) == MaxColumns {
			return r, s.Input.Fault(ErrBadRow, r.Line, "the row has more than %d cells", MaxColumns)
		}
		for line != "" && IsBlank(line[0]) && (line[0] != s.Delimiter || s.Delimiter == Blanks) {
			line = line[1:]
		}
		if s.Delimiter == Blanks && (line == "" || (len(s.cells) >= 2 && (line[0] == '#' || line[0] == '{'))) {
			break // a remark, or the attributes that networkx writes
		}
		var cell string
		if line != "" && line[0] == '"' {
			var err error
			cell, line, more, err = s.quoted(line, r.Line)
			if err != nil {
				return r, err
			}
		} else {
			cell, line, more = s.unquoted(line)
		}
		s.cells = append(s.cells, cell)
		filled = filled || cell != ""
	}
	if filled {
		r.Cells = s.cells
	}
	return r, nil
}

// NextLine returns the line on which a row may start. Files that were joined each bring their byte-order mark.
func (s *Splitter) NextLine() (string, error) {
	line, err := s.Lines.Next()
	return strings.TrimPrefix(line, "\ufeff"), err
}

// Alone splits one line without reading on. It gives no cells if the line is not a whole row.
func (s *Splitter) Alone(line string) Row {
	single := Splitter{Input: s.Input, Lines: LinesOf(""), Delimiter: s.Delimiter}
	r, _ := single.Split(line)
	return r
}

// unquoted reads a cell up to the next delimiter, and reports whether there was one.
func (s *Splitter) unquoted(line string) (cell, rest string, more bool) {
	if s.Delimiter == Blanks {
		end := 0
		for end < len(line) && !IsBlank(line[end]) {
			end++
		}
		return line[:end], line[end:], end < len(line)
	}
	end := 0
	for end < len(line) && line[end] != s.Delimiter {
		end++
	}
	cell = line[:end]
	// Only a cell with a byte outside printable ASCII at either end can need trimming.
	if end > 0 && (cell[0]-'!' > '~'-'!' || cell[end-1]-'!' > '~'-'!') {
		cell = strings.TrimFunc(cell, unicode.IsSpace)
	}
	return cell, line[min(end+1, len(line)):], end < len(line)
}

// quoted reads a cell that starts with a quote, in which a doubled quote stands for one.
func (s *Splitter) quoted(line string, first int64) (cell, rest string, more bool, err error) {
	cell, rest, closed := strings.Cut(line[1:], `"`)
	if !closed || strings.HasPrefix(rest, `"`) {
		cell, rest, err = s.joinQuoted(line, first)
		if err != nil {
			return "", "", false, err
		}
	}
	stray, after, more := s.unquoted(rest)
	switch {
	case stray == "":
		return cell, after, more, nil
	case s.Lines.Number > first: // rows may have been swallowed, so skipping this one would not do
		err = s.Input.Fault(ErrBadFile, first, "a quote is closed only in the middle of a cell on line %d", s.Lines.Number)
	case s.Delimiter == '\t' || s.Delimiter == Blanks: // such files often have no quoting at all
		cell, rest, more = s.unquoted(line)
	default:
		err = s.Input.Fault(ErrBadRow, first, "text follows a closing quote; write a quote within a cell as two")
	}
	return cell, rest, more, err
}

// joinQuoted puts together a quoted cell that has doubled quotes or spans lines.
// rest is what follows the closing quote.
func (s *Splitter) joinQuoted(line string, first int64) (cell, rest string, err error) {
	var text strings.Builder
	for rest = line[1:]; ; {
		part, after, closed := strings.Cut(rest, `"`)
		text.WriteString(part)
		rest = after
		if closed && strings.HasPrefix(rest, `"`) {
			text.WriteByte('"')
			rest = rest[1:]
			continue
		}
		if closed {
			return text.String(), rest, nil
		}
		text.WriteString(s.Lines.ending)
		rest, err = s.Lines.Next()
		if errors.Is(err, io.EOF) || text.Len() > MaxRowLength {
			return "", "", s.Input.Fault(ErrBadFile, first, "a quote is never closed; write a quote within a cell as two")
		}
		if err != nil {
			return "", "", err
		}
	}
}

// NextWords returns the words of the next line that is neither blank nor a comment, or nil at the end.
// A remark may follow them.
func (s *Splitter) NextWords() (Row, error) {
	for {
		line, err := s.Lines.Next()
		if errors.Is(err, io.EOF) {
			return Row{Line: s.Lines.Number}, nil
		}
		if err != nil {
			return Row{}, err
		}
		if !IsComment(line) {
			if r, err := s.Split(line); err != nil || r.Cells != nil {
				return r, err
			}
		}
	}
}
