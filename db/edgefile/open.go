package edgefile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// maxDepth is how deeply the elements of GraphML, GML, DOT and JSON may be nested.
const maxDepth = 200

func (f *file) read(input Input) error {
	if f.Format != "" && !slices.Contains(Formats(), f.Format) {
		return f.fault(ErrBadOption, 0, "unknown format %q; choose one of %s", f.Format, strings.Join(Formats(), ", "))
	}
	raw, err := input.Open()
	if err != nil {
		return err
	}
	defer raw.Close()
	if folder, ok := asFolder(raw); ok {
		return f.readFolder(folder)
	}
	plain, release, err := f.decompress(bufio.NewReader(raw))
	if err != nil {
		return f.readFault(err)
	}
	defer release()
	head, err := f.peek(plain, 8)
	if err != nil {
		return f.readFault(err)
	}
	switch {
	case f.Format == "parquet" || (f.Format == "" && bytes.HasPrefix(head, []byte("PAR1")) && len(head) > 4 && head[4] < ' ' && head[4] != '\t'):
		f.summary.Format = "parquet"
		return f.withRandomAccess(raw, plain, f.readParquet)
	case f.Format == "xlsx" || (f.Format == "" && bytes.HasPrefix(head, []byte("PK\x03\x04"))):
		f.summary.Format = "xlsx"
		return f.withRandomAccess(raw, plain, f.readWorkbook)
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return f.fault(ErrBadFile, 0, "this is an old or encrypted Excel file; save it as xlsx or CSV")
	}
	lines, err := f.decode(plain)
	if err != nil {
		return err
	}
	return f.readText(lines)
}

func (f *file) readText(lines *lineReader) error {
	f.summary.Format = f.Format
	if ending := f.cluesIn("").ending; f.Format == "" && (f.Delimiter == 0 || ending == ".sif" || ending == ".adjlist") {
		head, err := lines.head()
		if err != nil {
			return err
		}
		f.summary.Format = recognize(f.cluesIn(head))
	}
	chosen, known := formatNamed(f.summary.Format)
	if !known {
		return f.readDelimited(lines)
	}
	if f.side != nil && !chosen.isTable {
		return f.fault(ErrBadFile, 0, "this is a graph in the format %s, not a table; read it as an edge file", f.summary.Format)
	}
	return chosen.readText(f, lines)
}

// withRandomAccess serves the formats that have their table of contents at the end. What is not a
// plain file goes to a scratch file first.
func (f *file) withRandomAccess(raw, plain io.Reader, read func(io.ReaderAt, int64) error) error {
	if file, ok := raw.(seekable); ok && f.summary.Compression == "" {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return read(file, info.Size())
		}
	}
	return withScratchFile(func(scratch *os.File) error {
		size, err := io.Copy(scratch, plain)
		if err != nil {
			return f.readFault(err)
		}
		return read(scratch, size)
	})
}

// withScratchFile calls use with an empty file that is gone afterwards. Where the system allows it, the
// file is unlinked at once, so that a process that is killed leaves nothing behind.
func withScratchFile(use func(*os.File) error) error {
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

// lazyPattern compiles a pattern at its first use, so that programs start without the cost.
func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// seekable is an [os.File], or a wrapper of one.
type seekable interface {
	io.ReaderAt
	Stat() (os.FileInfo, error)
}
