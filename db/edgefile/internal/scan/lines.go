package scan

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	// MaxRowLength is the most bytes in a line, or in a row that spans lines.
	MaxRowLength = 16 << 20
	// BlockSize is how much is read at a time. The first block is the sample by which a file is judged.
	BlockSize = 256 << 10
)

// LineReader cuts text into lines that end in LF, CRLF or CR. Lines are parts of one string for
// each block, so that reading one allocates nothing.
type LineReader struct {
	Input   *Input
	Source  io.Reader // nil at the end
	Size    int64     // bytes taken from source
	started bool      // a byte order mark can no longer come
	afterCR bool      // the last block ended in CR, so an LF that follows ends no line
	// unbroken is set for a parser that does not go by lines, which may then be of any length.
	unbroken bool

	pending []byte  // the start of a line that is not complete yet
	Ahead   []Block // read, but not reached yet
	Reached int     // blocks so far
	Block   string  // whole lines that have not been handed out
	HasCR   bool

	Number int64  // of the last line handed out
	ending string // and how it ended
}

// Block is whole lines of text, and what reading them brought to light. None of that is told
// until the block is reached, so reading ahead changes neither the messages nor their order.
type Block struct {
	Text string
	Err  error // with it, Text is not for reading
}

var (
	errLongLine = errors.New("the line is too long")
	errNotUTF8  = errors.New("the text is not UTF-8")
)

// LinesOf reads lines from a string.
func LinesOf(text string) *LineReader {
	return &LineReader{Block: text, HasCR: true}
}

// Next returns the next line, or io.EOF.
func (r *LineReader) Next() (string, error) {
	for r.Block == "" {
		if err := r.Fill(); err != nil {
			return "", err
		}
	}
	r.Number++
	end := 0
	if r.HasCR {
		for end < len(r.Block) && r.Block[end] != '\n' && r.Block[end] != '\r' {
			end++
		}
	} else {
		end = strings.IndexByte(r.Block, '\n')
		if end < 0 {
			end = len(r.Block)
		}
	}
	after := min(end+1, len(r.Block))
	if r.HasCR && strings.HasPrefix(r.Block[end:], "\r\n") {
		after++
	}
	line := r.Block[:end]
	r.ending = r.Block[end:after]
	r.Block = r.Block[after:]
	return line, nil
}

// Head returns the first bytes, which may end within a line, without using them up.
func (r *LineReader) Head() (string, error) {
	if !r.started && len(r.pending) == 0 && r.Source != nil {
		if err := r.readMore(); err != nil {
			return "", err
		}
	}
	return string(r.pending[:min(len(r.pending), 64<<10)]), nil
}

// Sample returns the first lines without using them up. It reads on until enough accepts them.
func (r *LineReader) Sample(enough func(text string) bool) (string, error) {
	for r.Block == "" || (!enough(r.Block) && len(r.Block) < MaxRowLength) {
		err := r.Fill()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return "", err
		}
	}
	return r.Block, nil
}

// Read hands out the text for a parser that does not go by lines.
func (r *LineReader) Read(p []byte) (int, error) {
	r.unbroken = true
	for r.Block == "" {
		if err := r.Fill(); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.Block)
	r.Number += int64(strings.Count(r.Block[:n], "\n"))
	r.Block = r.Block[n:]
	return n, nil
}

// Fill adds whole lines to the block, or returns io.EOF.
func (r *LineReader) Fill() error {
	if len(r.Ahead) == 0 {
		r.ReadAhead()
	}
	b := r.Ahead[0]
	r.Ahead = slices.Delete(r.Ahead, 0, 1)
	r.Reached++
	if errors.Is(b.Err, errLongLine) {
		return r.Input.Fault(ErrBadFile, r.Number+1+int64(strings.Count(r.Block, "\n")),
			"the line is longer than %d MiB; is this an edge file?", MaxRowLength>>20)
	}
	if errors.Is(b.Err, errNotUTF8) {
		return r.refuseText(r.Block + b.Text)
	}
	if b.Err != nil {
		return b.Err
	}
	r.Block += b.Text
	r.HasCR = strings.IndexByte(r.Block, '\r') >= 0
	return nil
}

// ReadAhead adds a block to those ahead, and returns it.
func (r *LineReader) ReadAhead() Block {
	b := r.readBlock()
	r.Ahead = append(r.Ahead, b)
	return b
}

func (r *LineReader) readBlock() Block {
	if r.Source == nil && len(r.pending) == 0 {
		return Block{Err: io.EOF}
	}
	end := r.completeLines(0)
	for end == 0 && r.Source != nil {
		if len(r.pending) > MaxRowLength {
			return Block{Err: errLongLine}
		}
		had := len(r.pending)
		if err := r.readMore(); err != nil {
			return Block{Err: err}
		}
		end = r.completeLines(max(0, had-1))
	}
	if r.Source == nil {
		end = len(r.pending)
	}
	isValid := utf8.Valid(r.pending[:end])
	if first := bytes.IndexByte(r.pending[:end], '\n') + 1; !isValid && r.Input.Live && first > 0 && utf8.Valid(r.pending[:first]) {
		end, isValid = first, true // the rows of a stream count up to the fault, however they arrive
	}
	b := Block{Text: string(r.pending[:end])}
	if !isValid {
		b.Err = errNotUTF8
	}
	r.pending = append(r.pending[:0], r.pending[end:]...)
	if !r.started {
		r.started = true
		b.Text = strings.TrimPrefix(b.Text, "\ufeff")
	}
	if r.afterCR {
		b.Text = strings.TrimPrefix(b.Text, "\n")
	}
	r.afterCR = strings.HasSuffix(b.Text, "\r")
	return b
}

// completeLines returns how much of pending can be handed out, given that no line ends before from.
func (r *LineReader) completeLines(from int) int {
	for end := len(r.pending); end > from; end-- {
		c := r.pending[end-1]
		awaitsLF := c == '\r' && end == len(r.pending) && !r.Input.Live
		if (c == '\n' || c == '\r' || (r.unbroken && c < utf8.RuneSelf)) && !awaitsLF {
			return end
		}
	}
	return 0
}

func (r *LineReader) readMore() error {
	size := r.Input.BlockSize
	r.pending = slices.Grow(r.pending, size)
	for goal := len(r.pending) + size; len(r.pending) < goal; {
		n, err := r.Source.Read(r.pending[len(r.pending):goal])
		r.Size += int64(n)
		r.pending = r.pending[:len(r.pending)+n]
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure, not the end
			r.Source = nil
			return nil
		}
		if err != nil {
			return r.Input.ReadFault(err)
		}
		if n > 0 && r.Input.Live {
			return nil
		}
	}
	return nil
}

// refuseText names the first line that is not UTF-8, in text that follows the lines handed out. That is no
// bad row: to skip it would be to lose every name with an accent.
func (r *LineReader) refuseText(text string) error {
	if strings.Contains(text, "\x00") {
		return r.Input.NotText()
	}
	lines := LinesOf(text)
	line, err := lines.Next()
	for err == nil && utf8.ValidString(line) {
		line, err = lines.Next()
	}
	shown := line
	for word := range strings.FieldsFuncSeq(line, func(c rune) bool { return strings.ContainsRune(" \t,;|\"<>", c) }) {
		if !utf8.ValidString(word) {
			shown = word
			break
		}
	}
	return r.Input.Fault(ErrBadFile, r.Number+lines.Number, "%.40q is not UTF-8; %v if the file is from Windows in western Europe or America, "+
		"or name another, such as windows-1250 (central Europe), windows-1254 (Turkey) or shift_jis", shown, encodingOption.Set("windows-1252"))
}

// NotText returns the error for an input that is full of zero bytes.
func (f *Input) NotText() error {
	return f.Fault(ErrBadFile, 0, "this is not text in UTF-8, nor a format that lcdb reads; if it is text, %v",
		encodingOption.Set("windows-1252", "utf-16le", "utf-16be"))
}
