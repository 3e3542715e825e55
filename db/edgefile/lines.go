package edgefile

import (
	"bytes"
	"encoding/binary"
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
	file          *source
	source        io.Reader // nil at the end
	size          int64     // bytes taken from source
	encodingKnown bool
	windows1252   bool
	started       bool // a byte order mark can no longer come
	afterCR       bool // the last block ended in CR, so an LF that follows ends no line
	// unbroken is set for a parser that does not go by lines, which may then be of any length.
	unbroken bool

	pending []byte  // the start of a line that is not complete yet
	ahead   []block // read, but not reached yet
	reached int     // blocks so far
	block   string  // whole lines that have not been handed out
	hasCR   bool
	// invalidUTF8 is set while the block holds bytes that are not UTF-8.
	invalidUTF8 bool

	number int64  // of the last line handed out
	ending string // and how it ended
}

// block is whole lines of text, and what reading them brought to light. None of that is told
// until the block is reached, so reading ahead changes neither the messages nor their order.
type block struct {
	text        string
	invalidUTF8 bool
	first1252   bool  // this text showed that the file is in Windows-1252
	err         error // instead of text
}

var errLongLine = errors.New("the line is too long")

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
	if len(r.ahead) == 0 {
		r.readAhead()
	}
	b := r.ahead[0]
	r.ahead = slices.Delete(r.ahead, 0, 1)
	r.reached++
	if errors.Is(b.err, errLongLine) {
		return r.file.fault(errBadFile, r.number+1+int64(strings.Count(r.block, "\n")),
			"the line is longer than %d MiB; is this an edge file?", maxRowLength>>20)
	}
	if b.err != nil {
		return b.err
	}
	if b.first1252 {
		r.file.summary.Encoding = "windows-1252"
		r.file.notice(0, "the text is not UTF-8 and is read as Windows-1252; set Options.Encoding if it is another")
	}
	r.invalidUTF8 = b.invalidUTF8 || (r.invalidUTF8 && r.block != "")
	r.block += b.text
	r.hasCR = strings.IndexByte(r.block, '\r') >= 0
	return nil
}

// readAhead adds a block to those ahead, and returns it.
func (r *lineReader) readAhead() block {
	b := r.readBlock()
	r.ahead = append(r.ahead, b)
	return b
}

func (r *lineReader) readBlock() block {
	if r.source == nil && len(r.pending) == 0 {
		return block{err: io.EOF}
	}
	end := r.completeLines(0)
	for end == 0 && r.source != nil {
		if len(r.pending) > maxRowLength {
			return block{err: errLongLine}
		}
		had := len(r.pending)
		if err := r.readMore(); err != nil {
			return block{err: err}
		}
		end = r.completeLines(max(0, had-1))
	}
	if r.source == nil {
		end = len(r.pending)
	}
	b := r.transcode(r.pending[:end])
	r.pending = append(r.pending[:0], r.pending[end:]...)
	if !r.started {
		r.started = true
		b.text = strings.TrimPrefix(b.text, "\ufeff")
	}
	if r.afterCR {
		b.text = strings.TrimPrefix(b.text, "\n")
	}
	r.afterCR = strings.HasSuffix(b.text, "\r")
	return b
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
	size := r.file.blockSize
	r.pending = slices.Grow(r.pending, size)
	for goal := len(r.pending) + size; len(r.pending) < goal; {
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
func (r *lineReader) transcode(text []byte) block {
	if isASCII(text) {
		return block{text: string(text)}
	}
	b := block{invalidUTF8: !utf8.Valid(text)}
	if !r.encodingKnown {
		r.encodingKnown = true
		r.windows1252 = b.invalidUTF8 && !bytes.ContainsFunc(text, func(c rune) bool { return c >= utf8.RuneSelf && c != utf8.RuneError })
		b.first1252 = r.windows1252
	}
	if r.windows1252 {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(text) // every byte has a meaning
		b.invalidUTF8 = false
	}
	b.text = string(text)
	return b
}

func isASCII(text []byte) bool {
	var bits uint64
	for ; len(text) >= 32; text = text[32:] {
		bits |= binary.LittleEndian.Uint64(text) | binary.LittleEndian.Uint64(text[8:])
		bits |= binary.LittleEndian.Uint64(text[16:]) | binary.LittleEndian.Uint64(text[24:])
	}
	for _, c := range text {
		bits |= uint64(c)
	}
	return bits&0x8080808080808080 == 0
}
