package edgefile

import (
	"bufio"
	"bytes"
	"slices"
	"strings"
)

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
		return readAnyDelimited(f, lines)
	}
	if f.side != nil && !chosen.isTable {
		return f.fault(ErrBadFile, 0, "this is a graph in the format %s, not a table; read it as an edge file", f.summary.Format)
	}
	return chosen.readText(f, lines)
}
