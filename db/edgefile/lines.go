package edgefile

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	// maxRowLength is the most bytes in a line, or in a row that spans lines.
	maxRowLength = 16 << 20
	// blockSize is how much is read at a time. The first block is the sample by which a file is judged.
	blockSize = 256 << 10
)

// lineReader cuts text into lines that end in LF, CRLF or CR. Lines are parts of one string for
// each block, so that reading one allocates nothing.
type lineReader struct {
	file          *file
	source        io.Reader // nil at the end
	size          int64     // bytes taken from source
	encodingKnown bool
	windows1252   bool
	started       bool // a byte order mark can no longer come
	afterCR       bool // the last block ended in CR, so an LF that follows ends no line
	// unbroken is set for a parser that does not go by lines, which may then be of any length.
	unbroken bool

	pending []byte // the start of a line that is not complete yet
	block   string // whole lines that have not been handed out
	hasCR   bool
	// invalidUTF8 is set while the block holds bytes that are not UTF-8.
	invalidUTF8 bool

	number int64  // of the last line handed out
	ending string // and how it ended
}

// linesOf reads lines from a string.
func linesOf(text string) *lineReader {
	return &lineReader{block: text, hasCR: true}
}

// next returns the next line, or io.EOF.
func (r *lineReader) next() (string, error) {
	for r.block == "" {
		if err := r.fill(); err != nil {
			return "", err
		}
	}
	r.number++
	end := 0
	if r.hasCR {
		for end < len(r.block) && r.block[end] != '\n' && r.block[end] != '\r' {
			end++
		}
	} else {
		end = strings.IndexByte(r.block, '\n')
		if end < 0 {
			end = len(r.block)
		}
	}
	after := min(end+1, len(r.block))
	if r.hasCR && strings.HasPrefix(r.block[end:], "\r\n") {
		after++
	}
	line := r.block[:end]
	r.ending = r.block[end:after]
	r.block = r.block[after:]
	return line, nil
}

// head returns the first bytes, which may end within a line, without using them up.
func (r *lineReader) head() (string, error) {
	if !r.started && len(r.pending) == 0 && r.source != nil {
		if err := r.readMore(); err != nil {
			return "", err
		}
	}
	return string(r.pending[:min(len(r.pending), 64<<10)]), nil
}

// sample returns the first lines without using them up. It reads on until enough accepts them.
func (r *lineReader) sample(enough func(text string) bool) (string, error) {
	for r.block == "" || (!enough(r.block) && len(r.block) < maxRowLength) {
		err := r.fill()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return "", err
		}
	}
	return r.block, nil
}

// Read hands out the text for a parser that does not go by lines.
func (r *lineReader) Read(p []byte) (int, error) {
	r.unbroken = true
	for r.block == "" {
		if err := r.fill(); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.block)
	r.block = r.block[n:]
	return n, nil
}

// fill adds whole lines to the block, or returns io.EOF.
func (r *lineReader) fill() error {
	if r.source == nil && len(r.pending) == 0 {
		return io.EOF
	}
	end := r.completeLines(0)
	for end == 0 && r.source != nil {
		if len(r.pending) > maxRowLength {
			return r.file.fault(ErrBadFile, r.number+1+int64(strings.Count(r.block, "\n")),
				"the line is longer than %d MiB; is this an edge file?", maxRowLength>>20)
		}
		had := len(r.pending)
		if err := r.readMore(); err != nil {
			return err
		}
		end = r.completeLines(max(0, had-1))
	}
	if r.source == nil {
		end = len(r.pending)
	}
	text := r.transcode(r.pending[:end])
	r.pending = append(r.pending[:0], r.pending[end:]...)
	if !r.started {
		r.started = true
		text = strings.TrimPrefix(text, "\ufeff")
	}
	if r.afterCR {
		text = strings.TrimPrefix(text, "\n")
	}
	r.afterCR = strings.HasSuffix(text, "\r")
	r.block += text
	r.hasCR = strings.IndexByte(r.block, '\r') >= 0
	return nil
}

// completeLines returns how much of pending can be handed out, given that no line ends before from.
func (r *lineReader) completeLines(from int) int {
	for end := len(r.pending); end > from; end-- {
		c := r.pending[end-1]
		awaitsLF := c == '\r' && end == len(r.pending) && !r.file.Live
		if (c == '\n' || c == '\r' || (r.unbroken && c < utf8.RuneSelf)) && !awaitsLF {
			return end
		}
	}
	return 0
}

func (r *lineReader) readMore() error {
	r.pending = slices.Grow(r.pending, blockSize)
	for goal := len(r.pending) + blockSize; len(r.pending) < goal; {
		n, err := r.source.Read(r.pending[len(r.pending):goal])
		r.size += int64(n)
		r.pending = r.pending[:len(r.pending)+n]
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure, not the end
			r.source = nil
			return nil
		}
		if err != nil {
			return r.file.readFault(err)
		}
		if n > 0 && r.file.Live {
			return nil
		}
	}
	return nil
}

// transcode returns text as UTF-8. Text that has bytes above ASCII, none of which form a UTF-8
// character, is taken for Windows-1252.
func (r *lineReader) transcode(text []byte) string {
	valid := utf8.Valid(text)
	if !r.encodingKnown && slices.ContainsFunc(text, func(b byte) bool { return b >= utf8.RuneSelf }) {
		r.encodingKnown = true
		r.windows1252 = !bytes.ContainsFunc(text, func(c rune) bool { return c >= utf8.RuneSelf && c != utf8.RuneError }) && !valid
		if r.windows1252 {
			r.file.summary.Encoding = "windows-1252"
			r.file.notice(0, "the text is not UTF-8 and is read as Windows-1252; set Options.Encoding if it is another")
		}
	}
	if r.windows1252 {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(text) // every byte has a meaning
		valid = true
	}
	r.invalidUTF8 = !valid || (r.invalidUTF8 && r.block != "")
	return string(text)
}
