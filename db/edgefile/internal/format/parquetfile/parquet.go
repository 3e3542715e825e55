package parquetfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/tabular"
)

// parquetReader reads the columns of one file side by side, a page of each at a time. It never touches a
// column of lists, since one row of that may be of any size.
type parquetReader struct {
	*table.File
	opened    *parquet.File
	columns   []*parquetColumn
	lists     []string // names of the other columns
	unitsLost bool     // it has an Arrow schema that cannot be read

	shared []string // the cells that every row starts with
	kinds  []scan.CellKind
	groups []parquet.RowGroup // that are not yet begun
	left   int64              // rows in the current group
	read   int64

	text []byte // of the cells of a batch
	ends []int  // in text, of each cell
}

// openParquet reads a footer. No rows may be read before checkPages has passed.
func openParquet(f *table.File, r io.ReaderAt, size int64) (*parquetReader, error) {
	var footer [8]byte
	if _, err := r.ReadAt(footer[:], size-8); err != nil || string(footer[4:]) != "PAR1" || int64(binary.LittleEndian.Uint32(footer[:])) > size {
		return nil, f.Fault(scan.ErrBadFile, 0, "the Parquet file is cut off or encrypted: it does not end in its footer")
	}
	p := &parquetReader{File: f}
	return p, p.explainFailure(func() error { return p.open(r, size, int64(binary.LittleEndian.Uint32(footer[:]))) })
}

// explainFailure runs a call into the Parquet library. It turns the library's errors, and its panics
// on malformed files, into errors of this package.
func (p *parquetReader) explainFailure(call func() error) error { return p.explain(recovered(call)) }

func recovered(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return call()
}

func (p *parquetReader) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.As(err, new(limitError)):
		return p.Fault(scan.ErrBadFile, 0, "the Parquet file is beyond a limit: %s", err)
	}
	return p.Fault(scan.ErrBadFile, 0, "the Parquet file is damaged: %.200s", err)
}

// open checks all that the file claims, before the library allocates by any of it.
func (p *parquetReader) open(r io.ReaderAt, size, footerSize int64) error {
	if err := checkFooter(r, size, footerSize); err != nil {
		return err
	}
	file, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return err
	}
	ignored := map[string]bool{}
	if copies, found := file.Lookup(tabular.CopiesKey); found {
		named := p.NamesColumns()
		for _, name := range strings.SplitN(copies, ",", scan.MaxColumns) {
			ignored[name] = !slices.Contains(named, name)
		}
	}
	var units map[string]time.Duration
	if schema, found := file.Lookup(arrowSchemaKey); found {
		var ok bool
		units, ok = arrowDurations(schema)
		p.unitsLost = !ok
	}
	elements := slices.DeleteFunc(slices.Clone(file.Metadata().Schema), func(e format.SchemaElement) bool { return !e.Type.Valid })
	seen := map[string]int{}
	for _, leaf := range p.flatColumns(file.Root()) {
		name := strings.Join(leaf.Path(), ".")
		if ignored[name] {
			continue
		}
		c := &parquetColumn{leaf: leaf, name: name, key: name, parquetType: typeOf(&elements[leaf.Index()], leaf.Type(), units[name])}
		if seen[name] > 0 {
			c.key = table.WithPosition(name, seen[name])
		}
		seen[name]++
		p.columns = append(p.columns, c)
	}
	p.opened = file
	p.groups = file.RowGroups()
	return nil
}

// flatColumns returns the columns below a group that have one value a row, and notes the others.
func (p *parquetReader) flatColumns(group *parquet.Column) (flat []*parquet.Column) {
	for _, c := range group.Columns() {
		isWrapper := len(c.Columns()) == 1 && c.Columns()[0].Repeated() && slices.Contains(listWrappers, c.Columns()[0].Name())
		switch {
		case c.MaxRepetitionLevel() > 0 || isWrapper:
			p.lists = append(p.lists, strings.Join(c.Path(), "."))
		case c.Leaf():
			flat = append(flat, c)
		default:
			flat = append(flat, p.flatColumns(c)...)
		}
	}
	return flat
}

// listWrappers are the names that writers give to the repeated field within a list or a map.
var listWrappers = []string{"list", "array", "bag", "key_value", "map"}

func (p *parquetReader) has(name string) bool {
	return slices.ContainsFunc(p.columns, func(c *parquetColumn) bool { return c.name == name })
}

// holdsText reports whether every value in a column of bytes is text.
func (p *parquetReader) holdsText(c *parquetColumn) (bool, error) {
	alone := &parquetReader{File: p.File, opened: p.opened, columns: []*parquetColumn{c}, groups: p.groups}
	defer alone.closePages()
	isText := true
	err := p.explainFailure(func() error {
		if err := alone.checkPages(); err != nil {
			return err
		}
		var last []byte // a long value of a dictionary may stand in every row, and is judged once
		for ; isText && alone.findRow(); alone.left-- {
			if err := c.fill(); err != nil {
				return err
			}
			v := c.take()
			if b := v.ByteArray(); !v.IsNull() && !bytes.Equal(b, last) {
				isText = isPlainText(b)
				last = append(last[:0], b...)
			}
		}
		return nil
	})
	return isText, err
}

func isFullBatch(rows, width, text int) bool {
	return rows >= scan.MostSampled || rows*width >= scan.MostHeldCells || text >= scan.MaxRowLength
}

// next fills a batch with some rows, or none at the end. They are few if they are large:
// one long value in a dictionary may stand in every row.
func (p *parquetReader) next(b *rowBatch) error {
	p.text, p.ends = p.text[:0], p.ends[:0]
	count, width := 0, len(p.shared)
	for ; !isFullBatch(count, width, len(p.text)) && p.findRow(); count++ {
		if err := p.readRow(); err != nil {
			return err
		}
		p.left--
		p.read++
	}
	// The rows share one text and one array of cells, which saves an allocation for each cell.
	if cap(b.rows) < count {
		b.cells, b.rows = make([]string, count*width), make([]scan.Row, count)
	}
	text, begin, ends := string(p.text), 0, p.ends
	rows := b.rows[:count]
	for i := range rows {
		row := b.cells[i*width : (i+1)*width : (i+1)*width]
		copy(row, p.shared)
		for _, c := range p.columns {
			row[c.at], begin, ends = text[begin:ends[0]], ends[0], ends[1:]
		}
		r := &rows[i] // filled in place, which is several times as fast as copying a row
		r.Line, r.Cells, r.Kinds = p.read-int64(count-1-i), row, p.kinds
	}
	b.rows, b.length = rows, len(text)
	return nil
}

// findRow moves on to a group that has rows left, and reports whether there is one.
func (p *parquetReader) findRow() bool {
	for p.left == 0 && len(p.groups) > 0 {
		p.closePages()
		chunks := p.groups[0].ColumnChunks()
		for _, c := range p.columns {
			c.pages = chunks[c.leaf.Index()].Pages()
		}
		p.left = p.groups[0].NumRows()
		p.groups = p.groups[1:]
	}
	return p.left > 0
}

// readRow adds the cells of one row to the batch.
func (p *parquetReader) readRow() error {
	text, ends := p.text, p.ends
	for _, c := range p.columns {
		if len(c.unread) == 0 {
			if err := c.fill(); err != nil {
				return err
			}
		}
		v := c.take()
		size := 0
		if v.Kind() == parquet.ByteArray || v.Kind() == parquet.FixedLenByteArray {
			size = len(v.ByteArray())
		}
		if size > maxDecimalSize && c.kind() == scan.NumberCell {
			return beyondLimit("row %d has a decimal of more than %d bytes", p.read+1, maxDecimalSize)
		}
		if len(text)-len(p.text)+size > scan.MaxRowLength {
			return beyondLimit("row %d is longer than %d MiB", p.read+1, scan.MaxRowLength>>20)
		}
		if !v.IsNull() {
			text = c.write(text, v)
		}
		ends = append(ends, len(text))
	}
	p.text, p.ends = text, ends
	return nil
}

func (p *parquetReader) closePages() {
	for _, c := range p.columns {
		c.closePages()
	}
}

// keepColumns stops reading the other columns, whose cells are empty from now on.
func (p *parquetReader) keepColumns(isUsed func(at int) bool) {
	p.columns = slices.DeleteFunc(p.columns, func(c *parquetColumn) bool {
		if isUsed(c.at) {
			return false
		}
		c.closePages()
		return true
	})
}

// parquetColumn is the reading of one column of a row group.
type parquetColumn struct {
	parquetType
	leaf  *parquet.Column
	name  string
	key   string // the name, made distinct within the file
	at    int    // in a row
	write appender

	pages  parquet.Pages
	page   parquet.Page
	values parquet.ValueReader // of page
	buffer [64]parquet.Value
	unread []parquet.Value // in buffer
}

// fill reads values, unless some are unread.
func (c *parquetColumn) fill() error {
	for len(c.unread) == 0 {
		if c.page == nil {
			page, err := c.pages.ReadPage()
			if err != nil {
				return err
			}
			c.page = page
			c.values = page.Values()
		}
		n, err := c.values.ReadValues(c.buffer[:])
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		c.unread = c.buffer[:n]
		if n == 0 {
			c.releasePage()
		}
	}
	return nil
}

// take returns an unread value, which is valid until the next fill.
func (c *parquetColumn) take() *parquet.Value {
	v := &c.unread[0]
	c.unread = c.unread[1:]
	return v
}

func (c *parquetColumn) closePages() {
	c.releasePage()
	if c.pages != nil {
		_ = c.pages.Close() // it only gives back buffers
		c.pages = nil
	}
}

func (c *parquetColumn) releasePage() {
	parquet.Release(c.page)
	c.page, c.values, c.unread = nil, nil, nil
}
