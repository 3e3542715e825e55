package scan

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/bzip2"
	"errors"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"sync"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ReadFault explains an error from the underlying reader.
func (f *Input) ReadFault(err error) error {
	var system *fs.PathError
	var ours *FileError
	switch {
	case errors.As(err, &system) || errors.As(err, &ours) || errors.Is(err, ErrStopped):
		return err
	case f.Summary.Compression == "":
		return &FileError{err, f.at(0, "%v", err)}
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return f.Fault(ErrBadFile, 0, "the %s data is cut off; fetch or copy the file again", f.Summary.Compression)
	}
	return f.Fault(ErrBadFile, 0, "the %s data is damaged (%v); fetch or copy the file again", f.Summary.Compression, err)
}

// Peek returns the first bytes. A live input may not have more than one yet.
func (f *Input) Peek(r *bufio.Reader, n int) ([]byte, error) {
	if _, err := r.Peek(1); errors.Is(err, io.EOF) && f.Summary.Compression == "" {
		return nil, nil
	} else if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if f.Live {
		n = min(n, r.Buffered())
	}
	head, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}

// maxWindow bounds the memory that a zstd header can claim. It is what zstd --long writes.
const maxWindow = 128 << 20

// Decompress unpacks the input if it is compressed. release must be called after the last read.
func (f *Input) Decompress(r *bufio.Reader) (plain *bufio.Reader, release func(), err error) {
	head, err := f.Peek(r, 10)
	var inner io.Reader
	release = func() {}
	switch {
	case err != nil:
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		f.Summary.Compression = "gzip"
		inner, err = gzip.NewReader(r)
	case len(head) == 10 && string(head[:3]) == "BZh" && (string(head[4:]) == "1AY&SY" || head[4] == 0x17):
		f.Summary.Compression, inner = "bzip2", bzip2.NewReader(r)
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")) || (len(head) > 3 && head[0]>>4 == 5 && string(head[1:4]) == "\x2a\x4d\x18"):
		f.Summary.Compression = "zstd"
		var d *zstd.Decoder
		d, err = zstd.NewReader(r, zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderConcurrency(1))
		if err == nil {
			inner, release = d, d.Close
		}
	case bytes.HasPrefix(head, []byte("\xfd7zXZ\x00")):
		err = f.Fault(ErrBadFile, 0, "xz is not read; unpack it first, or pipe it in with xz -dc")
	default:
		return r, release, nil
	}
	if err != nil {
		return nil, nil, err
	}
	return bufio.NewReader(inner), release, nil
}

// Decode returns the file's lines in UTF-8.
func (f *Input) Decode(r *bufio.Reader) (*LineReader, error) {
	head, err := f.Peek(r, 512)
	if err != nil {
		return nil, f.ReadFault(err)
	}
	name, enc := detectEncoding(head)
	if declared := xmlEncoding(head); enc == nil && f.Encoding == "" && !strings.HasPrefix(strings.ToLower(declared), "utf") {
		name, enc = cmp.Or(declared, name), namedEncoding(declared)
	}
	if f.Encoding != "" && (enc == nil || head[0] < 0xef) { // a byte-order mark is surer than an option
		name, enc = f.Encoding, namedEncoding(f.Encoding)
		if enc == nil {
			return nil, f.Fault(ErrBadOption, 0, "unknown encoding %q; try utf-8, utf-16le or windows-1252", f.Encoding)
		}
	}
	f.Summary.Encoding = name
	lines := &LineReader{Input: f, Source: r, EncodingKnown: enc != nil}
	if enc != nil && enc != unicode.UTF8 {
		lines.Source = enc.NewDecoder().Reader(r)
	}
	return lines, nil
}

var xmlDeclaration = LazyPattern(`^<\?xml[^>]*encoding=["']([-\w]+)`)

func xmlEncoding(head []byte) string {
	if bytes.HasPrefix(head, []byte("<?xml")) {
		if match := xmlDeclaration().FindSubmatch(head); match != nil {
			return string(match[1])
		}
	}
	return ""
}

func namedEncoding(name string) encoding.Encoding {
	aliases := map[string]string{"utf8": "utf-8", "utf16": "utf-16", "cp1252": "windows-1252", "latin-1": "latin1"}
	if alias, ok := aliases[strings.ToLower(name)]; ok {
		name = alias
	}
	enc, _ := ianaindex.IANA.Encoding(name) // nil if unknown
	return enc
}

// detectEncoding goes by a byte-order mark, or by the zero bytes of UTF-16. Otherwise it returns
// no encoding, and the first text that is not ASCII decides.
func detectEncoding(head []byte) (string, encoding.Encoding) {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case has("\xef\xbb\xbf"):
		return "utf-8", unicode.UTF8
	case has("\xff\xfe\x00\x00") || has("\x00\x00\xfe\xff"):
		return "utf-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe") || (zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8):
		return "utf-16le", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case has("\xfe\xff") || (zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8):
		return "utf-16be", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return "utf-8", nil
}

// MaxDepth is how deeply the elements of GraphML, GML, DOT and JSON may be nested.
const MaxDepth = 200

// WithScratchFile calls use with an empty file that is gone afterwards. Where the system allows it, the
// file is unlinked at once, so that a process that is killed leaves nothing behind.
func WithScratchFile(use func(*os.File) error) error {
	scratch, err := os.CreateTemp("", "lcdb-scratch-*")
	if err != nil {
		return err
	}
	unlinked := os.Remove(scratch.Name()) == nil
	err = use(scratch)
	if closeErr := scratch.Close(); !unlinked {
		return errors.Join(err, closeErr, os.Remove(scratch.Name()))
	}
	return err
}

// LazyPattern compiles a pattern at its first use, so that programs start without the cost.
func LazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// WithRandomAccess serves the formats that have their table of contents at the end. What is not a
// plain file goes to a scratch file first.
func (f *Input) WithRandomAccess(raw, plain io.Reader, read func(io.ReaderAt, int64) error) error {
	if file, ok := raw.(seekable); ok && f.Summary.Compression == "" {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return read(file, info.Size())
		}
	}
	return WithScratchFile(func(scratch *os.File) error {
		size, err := io.Copy(scratch, plain)
		if err != nil {
			return f.ReadFault(err)
		}
		return read(scratch, size)
	})
}

// seekable is an [os.File], or a wrapper of one.
type seekable interface {
	io.ReaderAt
	Stat() (os.FileInfo, error)
}
