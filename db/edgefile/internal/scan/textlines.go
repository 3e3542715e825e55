package scan

import (
	"errors"
	"io"
	"strings"
)

// EachLine calls read for every line that is neither blank nor a comment, and skips bad rows if it may.
func (f *Input) EachLine(lines *LineReader, read func(line string) error) error {
	for {
		line, err := f.NextTextLine(lines)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && f.hasContent(line) {
			err = read(line)
		}
		if err := f.Tolerate(err); err != nil {
			return err
		}
	}
}

// NextTextLine returns the next line without a byte-order mark, or io.EOF. One that is not text is an error.
func (f *Input) NextTextLine(lines *LineReader) (string, error) {
	line, err := lines.Next()
	switch {
	case err != nil:
		return "", err
	case strings.Contains(line, "\x00"):
		return "", f.Fault(ErrBadFile, lines.Number, "this is not text")
	}
	return strings.TrimPrefix(line, "\ufeff"), nil
}

func (f *Input) hasContent(line string) bool {
	return strings.TrimSpace(line) != "" && (f.NoComments || !IsComment(line))
}

// ContentLines returns up to n lines of a text that are neither blank nor comments.
func (f *Input) ContentLines(text string, n int) (found []string) {
	lines := LinesOf(text)
	for line, err := lines.Next(); err == nil && len(found) < n; line, err = lines.Next() {
		if f.hasContent(line) {
			found = append(found, line)
		}
	}
	return found
}

// OpeningText returns the first block that has content, without using it up.
func (f *Input) OpeningText(lines *LineReader) (string, error) {
	return lines.Sample(func(text string) bool { return len(f.ContentLines(text, 1)) > 0 })
}
