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
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lcdb-go/lcdb/internal/text/message"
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

// Decode returns the file's lines in UTF-8. Its encoding is that of a byte-order mark, or else of the
// option, or else of XML's declaration, or else UTF-8.
func (f *Input) Decode(r *bufio.Reader) (*LineReader, error) {
	head, err := f.Peek(r, 512)
	if err != nil {
		return nil, f.ReadFault(err)
	}
	f.Summary.Encoding = cmp.Or(f.Encoding, xmlEncoding(head), "utf-8")
	named := namedEncoding(f.Summary.Encoding)
	if named == nil {
		return nil, f.Fault(ErrBadOption, 0, "unknown encoding %q; %v", f.Summary.Encoding, encodingOption.Set("windows-1252", "utf-8", "utf-16le"))
	}
	var fallback transform.Transformer = transform.Nop // the decoder of UTF-8 would replace what the lines must refuse
	if named != unicode.UTF8 {
		fallback = named.NewDecoder()
	} else if len(head) == 0 || head[0] < utf8.RuneSelf { // no mark, so nothing to transform
		return &LineReader{Input: f, Source: r}, nil
	}
	for mark, name := range map[string]string{"\xef\xbb\xbf": "utf-8", "\xff\xfe": "utf-16le", "\xfe\xff": "utf-16be"} {
		if bytes.HasPrefix(head, []byte(mark)) {
			f.Summary.Encoding = name
		}
	}
	return &LineReader{Input: f, Source: transform.NewReader(r, unicode.BOMOverride(fallback))}, nil
}

var encodingOption = message.Option("Encoding")

var xmlDeclaration = LazyPattern(`^<\?xml[^>]*encoding=["']([-\w]+)`)

// xmlEncoding returns what XML declares, unless that is a form of Unicode: to be legible here it must be UTF-8.
func xmlEncoding(head []byte) string {
	if bytes.HasPrefix(head, []byte("<?xml")) {
		if match := xmlDeclaration().FindSubmatch(head); match != nil && !bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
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
