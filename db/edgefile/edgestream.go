package edgefile

import (
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/lcdb-go/lcdb/db"
)

// edgeStream hands on the edges of a format that has no columns of its own, as soon as they are read.
// They pass through a table with the columns source, target and the attributes, so all options hold for them.
type edgeStream struct {
	table *table
	cells []string
}

// newEdgeStream learns how attributes are written from the sample, whose rows start with the two ends.
func (f *file) newEdgeStream(sample []row, attributes ...string) (*edgeStream, error) {
	if f.Source == "" && f.Target == "" {
		f.Source, f.Target = "source", "target"
	}
	header := append([]string{"source", "target"}, attributes...)
	t, err := f.tableWith(header, sample[:min(len(sample), mostSampled)])
	return &edgeStream{table: t, cells: make([]string, len(header))}, err
}

// add hands on an edge, given as its ends and then its attributes. Those left out are empty.
func (s *edgeStream) add(line int64, cells ...string) error {
	n := copy(s.cells, cells)
	clear(s.cells[n:])
	return s.table.emit(row{line: line, cells: s.cells})
}

// declareVertex keeps a vertex that may have no edge.
func (f *file) declareVertex(line int64, name string) error {
	if name == "" || len(name) > db.MaxNameLength {
		return f.fault(ErrBadRow, line, "a vertex has no name, or one longer than %d bytes", db.MaxNameLength)
	}
	f.reader.vertices = append(f.reader.vertices, strings.Clone(name))
	return nil
}

// eachLine calls read for every line that is neither blank nor a comment, and skips bad rows if it may.
func (f *file) eachLine(lines *lineReader, read func(line string) error) error {
	for {
		line, err := f.nextTextLine(lines)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && f.hasContent(line) {
			err = read(line)
		}
		if err := f.tolerate(err); err != nil {
			return err
		}
	}
}

// nextTextLine returns the next line without a byte-order mark, or io.EOF. One that is not text is an error.
func (f *file) nextTextLine(lines *lineReader) (string, error) {
	line, err := lines.next()
	switch {
	case err != nil:
		return "", err
	case strings.Contains(line, "\x00"):
		return "", f.fault(ErrBadFile, lines.number, "this is not text")
	case lines.invalidUTF8 && !utf8.ValidString(line):
		return "", f.fault(ErrBadRow, lines.number, "%.40q is not UTF-8; name the file's encoding with Options.Encoding", line)
	}
	return strings.TrimPrefix(line, "\ufeff"), nil
}

func (f *file) hasContent(line string) bool {
	return strings.TrimSpace(line) != "" && (f.NoComments || !isComment(line))
}

// contentLines returns up to n lines of a text that are neither blank nor comments.
func (f *file) contentLines(text string, n int) (found []string) {
	lines := linesOf(text)
	for line, err := lines.next(); err == nil && len(found) < n; line, err = lines.next() {
		if f.hasContent(line) {
			found = append(found, line)
		}
	}
	return found
}

// openingText returns the first block that has content, without using it up.
func (f *file) openingText(lines *lineReader) (string, error) {
	return lines.sample(func(text string) bool { return len(f.contentLines(text, 1)) > 0 })
}

// optionsSayTable reports whether the options speak of columns or a header, which only a table has.
func (c clues) optionsSayTable() bool {
	f := c.file
	return f.side != nil || f.Source != "" || f.Target != "" || f.Header != nil
}

// wholeLines returns the head without a last line that may be cut, and whether the text may go on.
func (c clues) wholeLines() (text string, goesOn bool) {
	const nearlyFull = 60 << 10
	if len(c.head) < nearlyFull {
		return c.head, c.file.Live
	}
	return c.head[:strings.LastIndexByte(c.head, '\n')+1], true
}

// unquotedName takes the spaces off a name, and the quotes if they enclose all of it.
func unquotedName(text string) string {
	text = strings.TrimSpace(text)
	if len(text) >= 2 && quotedLength(text) == len(text) {
		return text[1 : len(text)-1]
	}
	return text
}

// quotedLength returns the length of the quoted name at the start of a text, or zero if there is none.
func quotedLength(text string) int {
	if text == "" || (text[0] != '"' && text[0] != '\'') {
		return 0
	}
	end := strings.IndexByte(text[1:], text[0])
	if end < 0 {
		return 0
	}
	return end + 2
}

// splitNames cuts a list of any length at a separator that is outside quotes. Empty names at its end are dropped.
func splitNames(text string, separator byte) (names []string) {
	separators := string(rune(separator))
	if separator == blanks {
		separators = " \t"
	}
	for text != "" {
		text = strings.TrimLeft(text, " ")
		quoted := quotedLength(text)
		if quoted < len(text) && !strings.Contains(separators+" ", text[quoted:quoted+1]) {
			quoted = 0 // an apostrophe, as in 's-Hertogenbosch
		}
		end := len(text)
		if at := strings.IndexAny(text[quoted:], separators); at >= 0 {
			end = quoted + at
		}
		if name := unquotedName(text[:end]); name != "" || separator != blanks {
			names = append(names, name)
		}
		text = text[min(end+1, len(text)):]
	}
	for len(names) > 0 && names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	return names
}
