package edgefile

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/parquetfile"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/workbook"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/tabular"
)

func readInput(f *table.File, input Input) error {
	if err := readFormat(f, input); err != nil {
		return err
	}
	return f.Finish()
}

func readFormat(f *table.File, input Input) error {
	if f.Format != "" && !slices.Contains(Formats(), f.Format) {
		return f.Fault(ErrBadOption, 0, "unknown format %q; choose one of %s", f.Format, strings.Join(Formats(), ", "))
	}
	raw, err := input.Open()
	if err != nil {
		return err
	}
	defer raw.Close()
	if declared, ok := raw.(tabular.DeclaredInput); ok {
		f.Declared = declared.Declaration
	}
	if folder, ok := parquetfile.AsFolder(raw); ok {
		return parquetfile.ReadFolder(f, folder)
	}
	plain, release, err := f.Decompress(bufio.NewReader(raw))
	if err != nil {
		return f.ReadFault(err)
	}
	defer release()
	head, err := f.Peek(plain, 16)
	if err != nil {
		return f.ReadFault(err)
	}
	switch {
	case f.Format == "parquet" || (f.Format == "" && bytes.HasPrefix(head, []byte("PAR1")) && len(head) > 4 && head[4] < ' ' && head[4] != '\t'):
		f.Summary.Format = "parquet"
		return f.WithRandomAccess(raw, plain, func(r io.ReaderAt, size int64) error { return parquetfile.Read(f, r, size) })
	case f.Format == "xlsx" || (f.Format == "" && bytes.HasPrefix(head, []byte("PK\x03\x04"))):
		f.Summary.Format = "xlsx"
		return f.WithRandomAccess(raw, plain, func(r io.ReaderAt, size int64) error { return workbook.Read(f, r, size) })
	}
	if err := refuseByMagic(f, head); err != nil {
		return err
	}
	lines, err := f.Decode(plain)
	if err != nil {
		return err
	}
	return readText(f, lines)
}

func readText(f *table.File, lines *scan.LineReader) error {
	f.Summary.Format = f.Format
	if ending := format.CluesIn(f, "").Ending; f.Format == "" && (f.Delimiter == 0 || ending == ".sif" || ending == ".adjlist") {
		head, err := lines.Head()
		if err != nil {
			return err
		}
		clues := format.CluesIn(f, head)
		if clues.Head != "" {
			if err := refuseByClues(clues); err != nil {
				return err
			}
		}
		f.Summary.Format = recognize(clues)
	}
	chosen := formatNamed(f.Summary.Format)
	if f.Side != nil && !chosen.isTable {
		return f.Fault(ErrBadFile, 0, "this is a graph in the format %s, not a table; read it as an edge file", f.Summary.Format)
	}
	return chosen.readText(f, lines)
}
