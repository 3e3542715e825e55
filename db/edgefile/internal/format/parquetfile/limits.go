package parquetfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// The Parquet library allocates whatever a file claims, and Go cannot recover from a lack of memory.
// So every claim is checked before the library sees it: those of the footer in this file, and those
// of the pages in pages.go. The limits grow with the file, since some writers put a whole
// column into one page. The library's metadata cannot serve for this: decoding the footer allocates already,
// and nothing holds a page to the sizes that the footer gives.

const (
	spareMemory   = 128 << 20
	memoryPerByte = 20
	spareRows     = 1 << 20
	rowsPerByte   = 100
	maxFields     = 4 * scan.MaxColumns // a column of lists takes three
	// maxDecimalSize is in bytes. Writing out the digits takes more than linear time.
	maxDecimalSize = 512
)

// limitError says that a file may be sound, but asks for more than it is allowed.
type limitError string

func (e limitError) Error() string { return string(e) }

func beyondLimit(format string, args ...any) error { return limitError(fmt.Sprintf(format, args...)) }

// allowedMemory returns what the footer of a file may take, and what its pages may take at one time.
func allowedMemory(fileSize int64) int64 { return spareMemory + memoryPerByte*fileSize }

func tooMuchMemory(what string, fileSize int64) error {
	return beyondLimit("%s would take more than %d MiB of memory, which is %d MiB plus %d times the file's size",
		what, allowedMemory(fileSize)>>20, spareMemory>>20, memoryPerByte)
}

func checkFooter(r io.ReaderAt, size, footerSize int64) error {
	footer := make([]byte, min(footerSize, size-8))
	if _, err := r.ReadAt(footer, size-8-int64(len(footer))); err != nil {
		return err
	}
	used, memory, err := measureThrift(footer)
	if err != nil {
		return fmt.Errorf("its footer: %w", err)
	}
	if memory > allowedMemory(size) {
		return tooMuchMemory("its footer", size)
	}
	var metadata format.FileMetaData
	if err := thrift.Unmarshal(new(thrift.CompactProtocol), footer[:used], &metadata); err != nil {
		return err
	}
	columns, err := checkSchema(metadata.Schema)
	if err != nil {
		return err
	}
	return checkRowGroups(&metadata, columns, size)
}

// checkSchema returns the number of columns. The fields are a tree, in depth-first order.
func checkSchema(fields []format.SchemaElement) (columns int, err error) {
	if len(fields) > maxFields {
		return 0, beyondLimit("its schema has more than %d fields", maxFields)
	}
	type group struct{ childrenLeft, pathLength int }
	open := []group{{childrenLeft: 1}}
	names := 0
	for _, field := range fields {
		for len(open) > 1 && open[len(open)-1].childrenLeft == 0 {
			open = open[:len(open)-1]
		}
		parent := &open[len(open)-1]
		parent.childrenLeft--
		pathLength := parent.pathLength + len(field.Name) + 1
		names += pathLength
		if field.NumChildren.V > 0 {
			open = append(open, group{int(field.NumChildren.V), pathLength})
		}
		if field.Type.Valid {
			columns++
		}
		switch {
		case len(open) > scan.MaxDepth:
			return 0, beyondLimit("its fields are nested more than %d deep", scan.MaxDepth)
		case columns > scan.MaxColumns:
			return 0, beyondLimit("it has more than %d columns", scan.MaxColumns)
		case names > scan.MaxRowLength:
			return 0, beyondLimit("the names of its columns are longer than %d MiB", scan.MaxRowLength>>20)
		case field.TypeLength.V > scan.MaxRowLength:
			return 0, beyondLimit("the values of column %.40q are longer than %d MiB", field.Name, scan.MaxRowLength>>20)
		}
	}
	return columns, nil
}

func checkRowGroups(metadata *format.FileMetaData, columns int, size int64) error {
	var rows, packed int64
	for _, group := range metadata.RowGroups {
		if len(group.Columns) != columns || group.NumRows < 0 {
			return errors.New("a row group does not fit the schema")
		}
		if group.NumRows > spareRows+rowsPerByte*size-rows {
			return beyondLimit("it claims more than %d rows plus %d for each of its bytes", spareRows, rowsPerByte)
		}
		rows += group.NumRows
		for i := range group.Columns {
			length := group.Columns[i].MetaData.TotalCompressedSize
			if length < 0 || length > size-packed {
				return errors.New("its columns claim more bytes than it has")
			}
			packed += length
		}
	}
	if rows != metadata.NumRows {
		return fmt.Errorf("it promises %d rows and has %d", metadata.NumRows, rows)
	}
	return nil
}
