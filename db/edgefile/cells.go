package edgefile

import (
	"errors"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxColumns is the most cells in a row.
const maxColumns = 1 << 14

// row is the cells of one line, or of several if a quoted cell spans them.
type row struct {
	line  int64
	cells []string
	kinds []cellKind // of the first cells, in a format that has types; the others are text
}

type cellKind byte

const (
	textCell   cellKind = iota
	numberCell          // written as programs do, whatever the file's text cells use
	nestedCell          // an object or an array
	absentCell          // of a side table, whose object has no such member; an empty cell says more
)

func (r row) kind(at int) cellKind {
	if at < 0 || at >= len(r.kinds) {
		return textCell
	}
	return r.kinds[at]
}

// lastLine returns the line on which a row of text ends.
func (r row) lastLine() int64 {
	text := strings.Join(r.cells, " ")
	return r.line + int64(strings.Count(text, "\n")+strings.Count(text, "\r")-strings.Count(text, "\r\n"))
}

// blanks as a delimiter stands for any run of spaces and tabs.
const blanks = ' '

// splitter cuts lines into cells. It differs from encoding/csv in what real files need: cells
// between runs of blanks, spaces trimmed outside quotes but not inside, and lines that end in CR.
type splitter struct {
	file      *source
	lines     *lineReader
	delimiter byte
	cells     []string
}

func isBlank(b byte) bool { return b == ' ' || b == '\t' }

func isComment(line string) bool {
	for i := range len(line) {
		if !isBlank(line[i]) {
			return line[i] == '#' || line[i] == '%' || strings.HasPrefix(line[i:], "// ")
		}
	}
	return false
}

// split returns the row that starts with line. It has no cells if all of them are empty.
// They are valid until the next call.
func (s *splitter) split(line string) (row, error) {
	if cells := s.splitPlain(line); cells != nil {
		return row{line: s.lines.number, cells: cells}, nil
	}
	return s.splitAny(line)
}

func (s *splitter) splitAny(line string) (row, error) {
	r := row{line: s.lines.number}
	s.cells = s.cells[:0]
	filled := false
	for more := true; more; {
		if len(s.cells) == maxColumns {
			return r, s.file.fault(errBadRow, r.line, "the row has more than %d cells", maxColumns)
		}
		for line != "" && isBlank(line[0]) && (line[0] != s.delimiter || s.delimiter == blanks) {
			line = line[1:]
		}
		if s.delimiter == blanks && (line == "" || (len(s.cells) >= 2 && (line[0] == '#' || line[0] == '{'))) {
			break // a remark, or the attributes that networkx writes
		}
		var cell string
		if line != "" && line[0] == '"' {
			var err error
			cell, line, more, err = s.quoted(line, r.line)
			if err != nil {
				return r, err
			}
		} else {
			cell, line, more = s.unquoted(line)
		}
		if s.lines.invalidUTF8 && !utf8.ValidString(cell) {
			return r, s.file.fault(errBadRow, r.line, "%.40q is not UTF-8; name the file's encoding with Options.Encoding", cell)
		}
		s.cells = append(s.cells, cell)
		filled = filled || cell != ""
	}
	if filled {
		r.cells = s.cells
	}
	return r, nil
}

// nextLine returns the line on which a row may start. Files that were joined each bring their byte-order mark.
func (s *splitter) nextLine() (string, error) {
	line, err := s.lines.next()
	return strings.TrimPrefix(line, "\ufeff"), err
}

// alone splits one line without reading on. It gives no cells if the line is not a whole row.
func (s *splitter) alone(line string) row {
	single := splitter{file: s.file, lines: linesOf(""), delimiter: s.delimiter}
	r, _ := single.split(line)
	return r
}

// unquoted reads a cell up to the next delimiter, and reports whether there was one.
func (s *splitter) unquoted(line string) (cell, rest string, more bool) {
	if s.delimiter == blanks {
		end := 0
		for end < len(line) && !isBlank(line[end]) {
			end++
		}
		return line[:end], line[end:], end < len(line)
	}
	end := 0
	for end < len(line) && line[end] != s.delimiter {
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
func (s *splitter) quoted(line string, first int64) (cell, rest string, more bool, err error) {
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
	case s.lines.number > first: // rows may have been swallowed, so skipping this one would not do
		err = s.file.fault(errBadFile, first, "a quote is closed only in the middle of a cell on line %d", s.lines.number)
	case s.delimiter == '\t' || s.delimiter == blanks: // such files often have no quoting at all
		cell, rest, more = s.unquoted(line)
	default:
		err = s.file.fault(errBadRow, first, "text follows a closing quote; write a quote within a cell as two")
	}
	return cell, rest, more, err
}

// joinQuoted puts together a quoted cell that has doubled quotes or spans lines.
// rest is what follows the closing quote.
func (s *splitter) joinQuoted(line string, first int64) (cell, rest string, err error) {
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
		text.WriteString(s.lines.ending)
		rest, err = s.lines.next()
		if errors.Is(err, io.EOF) || text.Len() > maxRowLength {
			return "", "", s.file.fault(errBadFile, first, "a quote is never closed; write a quote within a cell as two")
		}
		if err != nil {
			return "", "", err
		}
	}
}

// nextWords returns the words of the next line that is neither blank nor a comment, or nil at the end.
// A remark may follow them.
func (s *splitter) nextWords() (row, error) {
	for {
		line, err := s.lines.next()
		if errors.Is(err, io.EOF) {
			return row{line: s.lines.number}, nil
		}
		if err != nil {
			return row{}, err
		}
		if !isComment(line) {
			if r, err := s.split(line); err != nil || r.cells != nil {
				return r, err
			}
		}
	}
}
