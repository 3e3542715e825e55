package edgefile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/lcdb-go/lcdb/internal/tabular"
)

// readParquet takes every column that has one value a row. Its line numbers are row numbers.
func (f *file) readParquet(r io.ReaderAt, size int64) error {
	var footer [8]byte
	if _, err := r.ReadAt(footer[:], size-8); err != nil || string(footer[4:]) != "PAR1" || int64(binary.LittleEndian.Uint32(footer[:])) > size {
		return f.fault(ErrBadFile, 0, "the Parquet file is cut off or encrypted: it does not end in its footer")
	}
	p := &parquetReader{file: f}
	defer p.closePages()
	if err := p.explainFailure(func() error { return p.open(r, size) }); err != nil {
		return err
	}
	var t *table
	for {
		var rows []row
		err := p.explainFailure(func() (err error) {
			rows, err = p.next()
			return err
		})
		if t == nil && err == nil {
			t, err = f.tableWith(p.header, rows)
		}
		for i := 0; i < len(rows) && err == nil; i++ {
			err = f.tolerate(t.emit(rows[i]))
		}
		if err != nil {
			return err
		}
		if len(rows) == 0 {
			return t.finish()
		}
	}
}

// parquetReader reads the columns side by side, a page of each at a time. It never touches a
// column of lists, since one row of that may be of any size.
type parquetReader struct {
	*file
	columns []*parquetColumn
	header  []string
	kinds   []cellKind
	groups  []parquet.RowGroup // that are not yet begun
	left    int64              // rows in the current group
	read    int64
}

// explainFailure runs a call into the Parquet library. It turns the library's errors, and its panics
// on malformed files, into errors of this package.
func (p *parquetReader) explainFailure(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if errors.As(err, new(limitError)) {
			err = p.fault(ErrBadFile, 0, "the Parquet file is beyond a limit: %s", err)
		} else if err != nil {
			err = p.fault(ErrBadFile, 0, "the Parquet file is damaged: %.200s", err)
		}
	}()
	return call()
}

// open checks all that the file claims, before the library allocates by any of it.
func (p *parquetReader) open(r io.ReaderAt, size int64) error {
	if err := checkFooter(r, size); err != nil {
		return err
	}
	file, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return err
	}
	ignored := map[string]bool{}
	if copies, found := file.Lookup(tabular.CopiesKey); found {
		named := p.namesColumns()
		for _, name := range strings.SplitN(copies, ",", maxColumns) {
			ignored[name] = !slices.Contains(named, name)
		}
	}
	var leaves []*parquet.Column
	for _, leaf := range flatColumns(file.Root()) {
		name := strings.Join(leaf.Path(), ".")
		if ignored[name] {
			continue
		}
		leaves = append(leaves, leaf)
		p.header = append(p.header, name)
		p.kinds = append(p.kinds, kindOf(leaf.Type()))
		p.columns = append(p.columns, &parquetColumn{index: leaf.Index(), write: valueWriter(leaf.Type())})
	}
	p.groups = file.RowGroups()
	return checkPages(file, leaves)
}

// flatColumns returns the columns below a group that have one value a row.
func flatColumns(group *parquet.Column) (flat []*parquet.Column) {
	for _, c := range group.Columns() {
		if !c.Leaf() {
			flat = append(flat, flatColumns(c)...)
		} else if c.MaxRepetitionLevel() == 0 {
			flat = append(flat, c)
		}
	}
	return flat
}

// next returns some rows, or none at the end. They are few if they are large: one long value in a
// dictionary may stand in every row.
func (p *parquetReader) next() (rows []row, err error) {
	text := 0
	for len(rows) < mostSampled && len(rows)*len(p.columns) < mostHeldCells && text < maxRowLength && p.findRow() {
		cells, length, err := p.readRow()
		if err != nil {
			return nil, err
		}
		p.left--
		p.read++
		text += length
		rows = append(rows, row{p.read, cells, p.kinds})
	}
	return rows, nil
}

// findRow moves on to a group that has rows left, and reports whether there is one.
func (p *parquetReader) findRow() bool {
	for p.left == 0 && len(p.groups) > 0 {
		p.closePages()
		chunks := p.groups[0].ColumnChunks()
		for _, c := range p.columns {
			c.pages = chunks[c.index].Pages()
		}
		p.left = p.groups[0].NumRows()
		p.groups = p.groups[1:]
	}
	return p.left > 0
}

// readRow returns the cells of one row, and the length of their text.
func (p *parquetReader) readRow() (cells []string, length int, err error) {
	cells = make([]string, len(p.columns))
	for i, c := range p.columns {
		v, err := c.next()
		if err != nil {
			return nil, 0, err
		}
		if v.IsNull() {
			continue
		}
		size := 0
		if v.Kind() == parquet.ByteArray || v.Kind() == parquet.FixedLenByteArray {
			size = len(v.ByteArray())
		}
		if p.kinds[i] == numberCell && size > maxDecimalSize {
			return nil, 0, beyondLimit("row %d has a decimal of more than %d bytes", p.read+1, maxDecimalSize)
		}
		if length+size > maxRowLength {
			return nil, 0, beyondLimit("row %d is longer than %d MiB", p.read+1, maxRowLength>>20)
		}
		cells[i] = c.write(v)
		length += len(cells[i])
	}
	return cells, length, nil
}

func (p *parquetReader) closePages() {
	for _, c := range p.columns {
		c.releasePage()
		if c.pages != nil {
			_ = c.pages.Close() // it only gives back buffers
			c.pages = nil
		}
	}
}

// parquetColumn is the reading of one column of a row group.
type parquetColumn struct {
	index  int
	write  func(parquet.Value) string
	pages  parquet.Pages
	page   parquet.Page
	values parquet.ValueReader // of page
	buffer [64]parquet.Value
	unread []parquet.Value // in buffer
}

// next returns a value that is valid until the next call.
func (c *parquetColumn) next() (parquet.Value, error) {
	for len(c.unread) == 0 {
		if c.page == nil {
			page, err := c.pages.ReadPage()
			if err != nil {
				return parquet.Value{}, err
			}
			c.page = page
			c.values = page.Values()
		}
		n, err := c.values.ReadValues(c.buffer[:])
		if err != nil && !errors.Is(err, io.EOF) {
			return parquet.Value{}, err
		}
		c.unread = c.buffer[:n]
		if n == 0 {
			c.releasePage()
		}
	}
	v := c.unread[0]
	c.unread = c.unread[1:]
	return v, nil
}

func (c *parquetColumn) releasePage() {
	parquet.Release(c.page)
	c.page, c.values, c.unread = nil, nil, nil
}
