package edgefile

import (
	"errors"
	"io"
	"strings"
	"unicode/utf8"
)

// eachLine calls read for every line that is neither blank nor a comment, and skips bad rows if it may.
func (f *source) eachLine(lines *lineReader, read func(line string) error) error {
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
func (f *source) nextTextLine(lines *lineReader) (string, error) {
	line, err := lines.next()
	switch {
	case err != nil:
		return "", err
	case strings.Contains(line, "\x00"):
		return "", f.fault(errBadFile, lines.number, "this is not text")
	case lines.invalidUTF8 && !utf8.ValidString(line):
		return "", f.fault(errBadRow, lines.number, "%.40q is not UTF-8; name the file's encoding with Options.Encoding", line)
	}
	return strings.TrimPrefix(line, "\ufeff"), nil
}

func (f *source) hasContent(line string) bool {
	return strings.TrimSpace(line) != "" && (f.NoComments || !isComment(line))
}

// contentLines returns up to n lines of a text that are neither blank nor comments.
func (f *source) contentLines(text string, n int) (found []string) {
	lines := linesOf(text)
	for line, err := lines.next(); err == nil && len(found) < n; line, err = lines.next() {
		if f.hasContent(line) {
			found = append(found, line)
		}
	}
	return found
}

// openingText returns the first block that has content, without using it up.
func (f *source) openingText(lines *lineReader) (string, error) {
	return lines.sample(func(text string) bool { return len(f.contentLines(text, 1)) > 0 })
}
